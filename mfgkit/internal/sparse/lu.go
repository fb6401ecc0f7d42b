package sparse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// luBlock is how many pivots share one update of the rest of a front.
const luBlock = 24

// An LU is the factorisation L D U of a matrix that has a symmetric pattern but need not be
// symmetric. It follows the plan of a Cholesky factor and does not pivot, which is stable
// where the symmetric part is definite. Solves may run at the same time as each other, but
// not as Factorise.
type LU struct {
	plan *Plan
	// A front keeps the columns of L and the rows of U in its pivots, each as a row. Their unit
	// diagonals are not stored.
	lower, upper []float64
	inverses     []float64 // of D, by place in the order
}

// NewLU returns a factorisation that awaits Factorise.
func (p *Plan) NewLU() *LU {
	return &LU{p, dense.Allocate(p.rectangles), dense.Allocate(p.rectangles), make([]float64, len(p.order))}
}

func rectangle(store []float64, f *front) dense.Matrix {
	return dense.Matrix{Rows: f.Pivots, Cols: f.Size, Stride: f.Size, Data: store[f.rectangleAt:][:f.Pivots*f.Size]}
}

// Factorise factorises the sum of the elements. Their symmetric and their antisymmetric parts
// are each packed as for [Factor.Factorise]. A pivot may be negative, and is dropped if it has
// cancelled to rounding error.
func (lu *LU) Factorise(ctx context.Context, symmetric, skew []float64) error {
	p := lu.plan
	if len(symmetric) != p.values || len(skew) != p.values {
		return fmt.Errorf("sparse factorisation: got %d and %d values for a pattern that needs %d", len(symmetric), len(skew), p.values)
	}
	memory := p.fronts.Get(p.frontMemory + len(p.order))
	defer p.fronts.Put(memory)
	job := luJob{lu, ctx, symmetric, skew, memory, memory[p.frontMemory:]}
	p.findFloors(job.floors, symmetric)
	if err := job.eliminate(p.root); err != nil {
		return fmt.Errorf("sparse factorisation: %w", err)
	}
	return nil
}

// A luJob is one call of Factorise.
type luJob struct {
	*LU
	ctx                             context.Context
	symmetric, skew, memory, floors []float64
}

// eliminate factorises a subtree, and leaves the Schur complement in its top front.
func (job *luJob) eliminate(f *front) error {
	matrix := f.In(job.memory[f.memoryAt:])
	if f.forks {
		var errs [2]error
		parallel.For(2, 1, func(i, _ int) { errs[i] = job.eliminate(&f.children[i]) })
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
	}
	matrix.Zero()
	for i := range f.children {
		child := &f.children[i]
		if !f.forks {
			if err := job.eliminate(child); err != nil {
				return err
			}
		}
		left, index := child.In(job.memory[child.memoryAt:]), child.inParent.Index
		for k, row := range index {
			to := matrix.Row(int(row))
			for j, value := range left.Row(child.Pivots + k)[child.Pivots:] {
				to[index[j]] += value
			}
		}
	}
	if err := job.ctx.Err(); err != nil {
		return err
	}
	job.assemble(f, matrix)
	return job.eliminatePivots(f, matrix)
}

func (job *luJob) assemble(f *front, matrix dense.Matrix) {
	p, data, stride := job.plan, matrix.Data, matrix.Stride
	for k := f.firstElement; k < f.endElement; k++ {
		start, rows := int(p.elements[k])*packed(p.width), p.rows[k*p.width:][:p.width]
		for i, row := range rows {
			if row < 0 {
				continue
			}
			symmetric, skew := job.symmetric[start+packed(i):], job.skew[start+packed(i):]
			data[int(row)*(stride+1)] += symmetric[i]
			for j, col := range rows[:i] {
				if col >= 0 {
					data[int(row)*stride+int(col)] += symmetric[j] + skew[j]
					data[int(col)*stride+int(row)] += symmetric[j] - skew[j]
				}
			}
		}
	}
}

// eliminatePivots is Crout's method within each block of pivots, and a matrix product beyond it.
func (job *luJob) eliminatePivots(f *front, matrix dense.Matrix) error {
	lower, upper := rectangle(job.lower, f), rectangle(job.upper, f)
	inverses, floors := job.inverses[f.first:][:f.Pivots], job.floors[f.first:]
	for from := 0; from < f.Pivots; from += luBlock {
		to := min(from+luBlock, f.Pivots)
		for i := from; i < to; i++ {
			column, row := lower.Row(i)[i:], upper.Row(i)[i:]
			copy(row, matrix.Row(i)[i:])
			for j := range column {
				column[j] = matrix.Data[(i+j)*matrix.Stride+i]
			}
			for j := from; j < i; j++ {
				dense.Axpy(row, -lower.At(j, i), upper.Row(j)[i:])
				dense.Axpy(column, -upper.At(j, i), lower.Row(j)[i:])
			}
			if math.IsNaN(row[0]) || math.IsInf(row[0], 0) {
				return errors.New("a pivot is not finite")
			}
			if inverses[i] = 0; math.Abs(row[0]) > max(math.Abs(floors[i]), 1e-300) {
				inverses[i] = 1 / row[0]
			}
			floats.Scale(inverses[i], column)
		}
		if to < f.Size {
			dense.MulTN(matrix.Slice(to, f.Size, to, f.Size), -1, lower.Slice(from, to, to, f.Size), upper.Slice(from, to, to, f.Size))
		}
		for i := from; i < to; i++ {
			floats.Scale(inverses[i], upper.Row(i)[i:])
		}
	}
	return nil
}

// Solve solves A x = b in place, or else Aᵀ x = b.
func (lu *LU) Solve(b []float64, transposed bool) {
	lu.SolveMany(dense.Matrix{Rows: len(b), Cols: 1, Stride: 1, Data: b}, transposed)
}

// SolveMany is Solve for each column of B, on one core.
func (lu *LU) SolveMany(b dense.Matrix, transposed bool) {
	p := lu.plan
	p.requireUnknowns(b.Rows)
	s := luSolve{LU: *lu, stack: p.vectors.Get(p.solveRows * min(b.Cols, columnsAtOnce))}
	defer p.vectors.Put(s.stack)
	if transposed {
		s.lower, s.upper = s.upper, s.lower
	}
	for j := 0; j < b.Cols; j += columnsAtOnce {
		s.b = b.Slice(0, b.Rows, j, min(j+columnsAtOnce, b.Cols))
		s.forward(p.root)
		s.backward(p.root, nil)
	}
}

// A luSolve walks the tree as a [matrixSolve] does.
type luSolve struct {
	LU
	b     dense.Matrix
	stack []float64
}

func (s *luSolve) rows(f *front) dense.Matrix {
	width := s.b.Cols
	return dense.Matrix{Rows: f.Size, Cols: width, Stride: width, Data: s.stack[f.rowAt*width:][:f.Size*width]}
}

// forward solves L D y = b on a subtree.
func (s *luSolve) forward(f *front) {
	x, pivots, lower := s.rows(f), s.plan.pivots(f), rectangle(s.lower, f)
	gather(&x, 0, &s.b, pivots)
	clear(x.Data[f.Pivots*x.Stride:])
	for i := range f.children {
		child := &f.children[i]
		s.forward(child)
		left := s.stack[(child.rowAt+child.Pivots)*x.Stride:]
		for k, row := range child.inParent.Index {
			if x.Cols == 1 {
				x.Data[row] += left[k]
			} else {
				dense.Axpy(x.Row(int(row)), 1, left[k*x.Stride:][:x.Cols])
			}
		}
	}
	for i := range f.Pivots {
		if x.Cols == 1 {
			dense.Axpy(x.Data[i+1:], -x.Data[i], lower.Row(i)[i+1:])
			continue
		}
		for j := range i {
			dense.Axpy(x.Row(i), -lower.At(j, i), x.Row(j))
		}
	}
	if x.Cols > 1 && f.Pivots > 0 && f.Size > f.Pivots {
		dense.MulTN(x.Slice(f.Pivots, f.Size, 0, x.Cols), -1, lower.Slice(0, f.Pivots, f.Pivots, f.Size), x.Slice(0, f.Pivots, 0, x.Cols))
	}
	for i, unknown := range pivots {
		floats.ScaleTo(s.b.Row(int(unknown)), s.inverses[f.first+i], x.Row(i))
	}
}

// backward solves U x = y on a subtree, given the solution on its parent's rows.
func (s *luSolve) backward(f *front, parent *dense.Matrix) {
	x, pivots, upper := s.rows(f), s.plan.pivots(f), rectangle(s.upper, f)
	gather(&x, 0, &s.b, pivots)
	gather(&x, f.Pivots, parent, f.inParent.Index)
	if x.Cols > 1 && f.Pivots > 0 && f.Size > f.Pivots {
		dense.Mul(x.Slice(0, f.Pivots, 0, x.Cols), -1, upper.Slice(0, f.Pivots, f.Pivots, f.Size), x.Slice(f.Pivots, f.Size, 0, x.Cols))
	}
	for i := f.Pivots - 1; i >= 0; i-- {
		if x.Cols == 1 {
			x.Data[i] -= dense.Dot(upper.Row(i)[i+1:], x.Data[i+1:])
			continue
		}
		for j := i + 1; j < f.Pivots; j++ {
			dense.Axpy(x.Row(i), -upper.At(i, j), x.Row(j))
		}
	}
	scatter(&s.b, &x, pivots)
	for i := len(f.children) - 1; i >= 0; i-- {
		s.backward(&f.children[i], &x)
	}
}
