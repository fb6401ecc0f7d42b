package sparse

import (
	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

const (
	// sharedSolve is the size of factor from which one solve is worth sharing between cores.
	sharedSolve = 100_000
	// columnsAtOnce bounds the right-hand sides in one sweep, so that fronts stay in the cache.
	columnsAtOnce = 72
)

// Solve solves A x = b in place.
func (f *Factor) Solve(b []float64) {
	p := f.plan
	p.requireUnknowns(len(b))
	s := vectorSolve{Factor: f, b: b, stack: p.vectors.Get(p.solveRows)}
	defer p.vectors.Put(s.stack)
	s.forward(p.root)
	s.backward(p.root, nil)
}

// SolveMany solves A X = B in place, on one core. B has a row for each unknown.
func (f *Factor) SolveMany(b dense.Matrix) {
	p := f.plan
	p.requireUnknowns(b.Rows)
	stack := p.vectors.Get(p.solveRows * wholeLines(min(b.Cols, columnsAtOnce)))
	defer p.vectors.Put(stack)
	for j := 0; j < b.Cols; j += columnsAtOnce {
		s := matrixSolve{Factor: f, b: b.Slice(0, b.Rows, j, min(j+columnsAtOnce, b.Cols)), stack: stack}
		s.forward(p.root)
		s.backward(p.root, nil)
	}
}

func (p *Plan) requireUnknowns(n int) {
	if n != len(p.order) {
		panic("sparse: the right-hand side needs a row for each unknown")
	}
}

// wholeLines rounds a number of values up to fill cache lines.
func wholeLines(n int) int { return (n + 7) &^ 7 }

// pivots returns the unknowns that a front eliminates.
func (p *Plan) pivots(f *front) []int32 { return p.order[f.first:][:f.Pivots] }

// A vectorSolve is one call of Solve. Each front works on a short vector of its
// own rows, so subtrees never write to the same place.
type vectorSolve struct {
	*Factor
	b, stack []float64
}

func (s *vectorSolve) shares(f *front) bool { return f.forks && s.plan.entries >= sharedSolve }

// forward solves L y = b on a subtree, and leaves what it adds to later rows on the stack.
func (s *vectorSolve) forward(f *front) {
	x, pivots := s.stack[f.rowAt:][:f.Size], s.plan.pivots(f)
	for i, unknown := range pivots {
		x[i] = s.b[unknown]
	}
	clear(x[f.Pivots:])
	if s.shares(f) {
		shared := *s
		parallel.For(2, 1, func(i, _ int) { shared.forward(&f.children[i]) })
	}
	for i := range f.children {
		child := &f.children[i]
		if !s.shares(f) {
			s.forward(child)
		}
		index := child.inParent.Index
		for k, value := range s.stack[child.rowAt+child.Pivots:][:len(index)] {
			x[index[k]] += value
		}
	}
	panel := s.panel(f)
	panel.Forward(x)
	for i, unknown := range pivots {
		s.b[unknown] = x[i]
	}
}

// backward solves Lᵀ x = y on a subtree, given the solution on its parent's rows.
func (s *vectorSolve) backward(f *front, parent []float64) {
	x, pivots := s.stack[f.rowAt:][:f.Size], s.plan.pivots(f)
	for i, unknown := range pivots {
		x[i] = s.b[unknown]
	}
	for k, row := range f.inParent.Index {
		x[f.Pivots+k] = parent[row]
	}
	panel := s.panel(f)
	panel.Backward(x)
	for i, unknown := range pivots {
		s.b[unknown] = x[i]
	}
	if s.shares(f) {
		shared := *s
		parallel.For(2, 1, func(i, _ int) { shared.backward(&f.children[i], x) })
		return
	}
	for i := len(f.children) - 1; i >= 0; i-- {
		s.backward(&f.children[i], x)
	}
}

// A matrixSolve is a vectorSolve with a row of values for each unknown.
type matrixSolve struct {
	*Factor
	b     dense.Matrix
	stack []float64
}

// rows returns a front's part of the stack.
func (s *matrixSolve) rows(f *front) dense.Matrix {
	stride := wholeLines(s.b.Cols)
	return dense.Matrix{Rows: f.Size, Cols: s.b.Cols, Stride: stride, Data: s.stack[f.rowAt*stride:][:f.Size*stride]}
}

// gather copies the listed rows of from to consecutive rows of to, starting at the given one.
func gather(to *dense.Matrix, first int, from *dense.Matrix, index []int32) {
	for k, row := range index {
		copy(to.Data[(first+k)*to.Stride:][:to.Cols], from.Data[int(row)*from.Stride:])
	}
}

// scatter copies the first rows of from to the listed rows of to.
func scatter(to, from *dense.Matrix, index []int32) {
	for k, row := range index {
		copy(to.Data[int(row)*to.Stride:][:to.Cols], from.Data[k*from.Stride:])
	}
}

func (s *matrixSolve) forward(f *front) {
	x, pivots := s.rows(f), s.plan.pivots(f)
	gather(&x, 0, &s.b, pivots)
	clear(x.Data[f.Pivots*x.Stride:])
	for i := range f.children {
		child := &f.children[i]
		s.forward(child)
		left := s.stack[(child.rowAt+child.Pivots)*x.Stride:]
		for k, row := range child.inParent.Index {
			dense.Axpy(x.Data[int(row)*x.Stride:], 1, left[k*x.Stride:][:x.Cols])
		}
	}
	panel := s.panel(f)
	panel.ForwardMany(x)
	scatter(&s.b, &x, pivots)
}

func (s *matrixSolve) backward(f *front, parent *dense.Matrix) {
	x, pivots := s.rows(f), s.plan.pivots(f)
	gather(&x, 0, &s.b, pivots)
	gather(&x, f.Pivots, parent, f.inParent.Index)
	panel := s.panel(f)
	panel.BackwardMany(x)
	scatter(&s.b, &x, pivots)
	for i := len(f.children) - 1; i >= 0; i-- {
		s.backward(&f.children[i], &x)
	}
}
