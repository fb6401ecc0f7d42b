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
		s.backward(p.root, dense.Matrix{})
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

// load returns a front's rows, with those of its pivots taken from b.
func (s *matrixSolve) load(f *front) dense.Matrix {
	stride := wholeLines(s.b.Cols)
	x := dense.Matrix{Rows: f.Size, Cols: s.b.Cols, Stride: stride, Data: s.stack[f.rowAt*stride:][:f.Size*stride]}
	for i, unknown := range s.plan.pivots(f) {
		copy(x.Row(i), s.b.Row(int(unknown)))
	}
	return x
}

func (s *matrixSolve) store(f *front, x dense.Matrix) {
	for i, unknown := range s.plan.pivots(f) {
		copy(s.b.Row(int(unknown)), x.Row(i))
	}
}

func (s *matrixSolve) forward(f *front) dense.Matrix {
	x := s.load(f)
	clear(x.Data[f.Pivots*x.Stride:])
	for i := range f.children {
		child := &f.children[i]
		left := s.forward(child)
		for k, row := range child.inParent.Index {
			dense.Axpy(x.Row(int(row)), 1, left.Row(child.Pivots+k))
		}
	}
	panel := s.panel(f)
	panel.ForwardMany(x)
	s.store(f, x)
	return x
}

func (s *matrixSolve) backward(f *front, parent dense.Matrix) {
	x := s.load(f)
	for k, row := range f.inParent.Index {
		copy(x.Row(f.Pivots+k), parent.Row(int(row)))
	}
	panel := s.panel(f)
	panel.BackwardMany(x)
	s.store(f, x)
	for i := len(f.children) - 1; i >= 0; i-- {
		s.backward(&f.children[i], x)
	}
}
