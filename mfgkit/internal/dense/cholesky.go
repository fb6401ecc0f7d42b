package dense

import (
	"errors"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

var (
	errNotFinite   = errors.New("the matrix holds NaN or an infinity")
	errNotPositive = errors.New("the matrix is not positive definite")
)

// Cholesky replaces a symmetric matrix, given by its lower triangle, with the
// lower triangular L for which a = L Lᵀ. After an error a is in any state.
func Cholesky(a Matrix) error {
	require(a.Rows == a.Cols && a.sound())
	mirror(a, upper)
	if err := (&elimination{a: a}).factorRows(0, a.Rows); err != nil {
		return err
	}
	mirror(a, lower)
	for i := range a.Rows {
		clear(a.Row(i)[i+1:])
	}
	return nil
}

// mirror overwrites one triangle of a with the transpose of the other.
func mirror(a Matrix, target region) {
	const band = 2 * block
	mirrorBands := func(lo, hi int) {
		for ; lo < hi; lo += band {
			end := min(lo+band, hi)
			to, from := a.Slice(lo, end, end, a.Rows), a.Slice(end, a.Rows, lo, end)
			if target == lower {
				to, from = from, to
			}
			Transpose(to, from)
			for i := lo; i < end; i++ {
				for j := lo; j < i; j++ {
					if target == lower {
						a.Set(i, j, a.At(j, i))
					} else {
						a.Set(j, i, a.At(i, j))
					}
				}
			}
		}
	}
	parallel.For(a.Rows, roundUp(sharedEntries/(a.Rows+1)+1, band), mirrorBands)
}

// An elimination turns leading rows of the upper triangle of a into those of Lᵀ.
// Working on the transpose makes every step run along rows.
type elimination struct {
	a Matrix
	// A front has these too. Its factor goes to the panel, and its pivots are
	// pinned at their floors instead of failing.
	panel  Panel
	floors []float64
}

// factorRows finishes rows [lo, hi), which earlier rows have already updated.
func (e *elimination) factorRows(lo, hi int) error {
	if hi-lo <= block {
		return e.factorBlock(lo, hi)
	}
	middle := hi - roundUp((hi-lo)/2, block) // so only the first block can be short
	if err := e.factorRows(lo, middle); err != nil {
		return err
	}
	e.update(lo, middle, hi)
	return e.factorRows(middle, hi)
}

// update applies the finished rows [lo, middle) to rows [middle, hi).
func (e *elimination) update(lo, middle, hi int) {
	a := &e.a
	if hi == middle {
		return
	}
	finished, cols := a.Data[lo*a.Stride+middle:], a.Cols-middle
	p := product{
		c:     Matrix{hi - middle, cols, a.Stride, a.Data[middle*a.Stride+middle:]},
		a:     Matrix{middle - lo, hi - middle, a.Stride, finished},
		b:     Matrix{middle - lo, cols, a.Stride, finished},
		alpha: -1, transposeA: true, wanted: upper,
	}
	p.add()
}

// factorBlock is factorRows for at most block rows.
func (e *elimination) factorBlock(lo, hi int) error {
	a, rows, rest := &e.a, hi-lo, e.a.Cols-hi
	var t [block * (block + 1) / 2]float64
	for j := range rows {
		row := a.Data[(lo+j)*a.Stride+lo:][:rows]
		pivot, scale := row[j], 0.0
		switch {
		case pivot-pivot != 0:
			return errNotFinite
		case pivot > 0 && (e.floors == nil || pivot > e.floors[lo+j]):
			row[j] = math.Sqrt(pivot)
			scale = 1 / row[j]
		case e.floors == nil:
			return errNotPositive
		}
		t[triangular(j)+j] = scale
		for i := j + 1; i < rows; i++ {
			row[i] *= scale
			t[triangular(i)+j] = row[i]
		}
		for i := j + 1; i < rows; i++ {
			below, weight := a.Data[(lo+i)*a.Stride+lo:][:rows], row[i]
			for k := i; k < rows; k++ {
				below[k] -= weight * row[k]
			}
		}
	}
	if rest > 0 {
		substitute(t[:], a.Data, lo*a.Stride+hi, a.Stride, rows, rest)
	}
	if e.floors != nil {
		diagonal, beside := e.panel.block(lo, hi)
		copy(diagonal, t[:])
		for i := range rows {
			copy(beside[i*rest:][:rest], a.Data[(lo+i)*a.Stride+hi:])
		}
	}
	return nil
}
