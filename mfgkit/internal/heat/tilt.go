package heat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// leastSum is the smallest sum of a row, against the largest factor on its line, to which the
// terms that underflow add nothing.
const leastSum = 1e-280

// A tilt is the stochastic matrix whose entry (i, j) is proportional to K(i, j) exp(v(j)). Nearly
// all of it is K between two diagonal matrices. Where v spans more than floating point does, the
// rows that would underflow are held one by one.
type tilt struct {
	*diffusion
	factors, norms []float64
	rows           [][]row // by bundle
}

// A row holds the weights of the cells from first on, along the line of one cell.
type row struct {
	cell, first int
	weights     []float64
}

// set tilts a diffusion by v, which it uses up, and writes log K exp(v) to sums. Obstacles get zero.
func (t *tilt) set(d *diffusion, sums, v, spare []float64) {
	if t.diffusion = d; len(t.factors) != len(v) {
		t.factors, t.norms = make([]float64, len(v)), make([]float64, len(v))
	}
	t.rows = slices.Grow(t.rows[:0], len(d.bundles))[:len(d.bundles)]
	d.eachBundle(func(index int, b *bundle) {
		for _, cell := range b.blocked {
			v[cell] = math.Inf(-1)
		}
		d.spreadMaxima(b, sums, v)
		d.eachStretch(b, func(lo, hi int) { dense.Exp(t.factors[lo:hi], floats.SubTo(t.factors[lo:hi], v[lo:hi], sums[lo:hi])) })
		d.apply(b, t.norms, t.factors, spare)
		for _, cell := range b.blocked {
			t.norms[cell], sums[cell] = 1, 0
		}
		t.rows[index] = t.rows[index][:0]
		var scratch []float64
		d.eachStretch(b, func(lo, hi int) {
			for cell := lo; cell < hi; cell++ {
				if t.norms[cell] < leastSum {
					scratch = slices.Grow(scratch[:0], b.logs.Cols)[:b.logs.Cols]
					exact, sum := d.row(b, cell, 1, v, scratch)
					exact.weights = slices.Clone(exact.weights)
					t.rows[index], t.norms[cell], sums[cell] = append(t.rows[index], exact), 1, sum
				}
			}
		})
		d.eachStretch(b, func(lo, hi int) {
			dense.Log(v[lo:hi], t.norms[lo:hi])
			dense.Axpy(sums[lo:hi], 1, v[lo:hi])
			for cell, norm := range t.norms[lo:hi] {
				t.norms[lo+cell] = 1 / norm
			}
		})
	})
}

// row returns that of a cell in the diffusion tilted by a multiple of v, with its weights in scratch,
// and the logarithm of their former sum.
func (d *diffusion) row(b *bundle, cell int, factor float64, v, scratch []float64) (_ row, sum float64) {
	line, i := d.locate(cell)
	most, at, stride := math.Inf(-1), d.cell(line, 0), d.cell(0, 1)
	for j, log := range b.logs.Row(i) {
		if scratch[j] = log + factor*v[at+j*stride]; scratch[j] > most {
			most = scratch[j]
		}
	}
	first, last := 0, b.logs.Cols-1
	for first < last && scratch[first] < most-negligible {
		first++
	}
	for first < last && scratch[last] < most-negligible {
		last--
	}
	weights := scratch[first : last+1]
	floats.AddConst(-most, weights)
	dense.Exp(weights, weights)
	total := floats.Sum(weights)
	floats.Scale(1/total, weights)
	return row{cell, d.cell(line, first), weights}, most + math.Log(total)
}

// mean sets out to the matrix times some values. The scratch is three times their size.
func (t *tilt) mean(out, values, scratch []float64) {
	stride, tilted, spare := t.cell(0, 1), scratch[:len(out)], scratch[len(out):]
	dense.Times(tilted, t.factors, values)
	t.eachBundle(func(_ int, b *bundle) { t.apply(b, out, tilted, spare) })
	dense.Times(out, out, t.norms)
	for _, rows := range t.rows {
		for _, r := range rows {
			sum := 0.0
			for j, weight := range r.weights {
				sum += weight * values[r.first+j*stride]
			}
			out[r.cell] = sum
		}
	}
}
