package dense

import "example.org/surrogate-mfg/mfgkit/internal/parallel"

// sharedEntries is the size from which one pass over a matrix is worth sharing between cores.
const sharedEntries = 1 << 16

// Dot returns xᵀ y. Any of y beyond the length of x is ignored.
func Dot(x, y []float64) float64 { return dot(x, y[:len(x)]) }

// Axpy adds alpha x to y. Any of y beyond the length of x is left alone.
func Axpy(y []float64, alpha float64, x []float64) { axpy(y[:len(x)], alpha, x) }

// MulVec adds a x to y.
func MulVec(y []float64, a Matrix, x []float64) {
	require(len(y) == a.Rows && len(x) == a.Cols && a.sound())
	if a.Rows*a.Cols < 2*sharedEntries {
		mulVec(y, a, x)
		return
	}
	parallel.For(a.Rows, roundUp(sharedEntries/a.Cols+1, block), func(lo, hi int) {
		mulVec(y[lo:hi], a.Slice(lo, hi, 0, a.Cols), x)
	})
}

func mulVec(y []float64, a Matrix, x []float64) {
	for i := 0; i < a.Rows && a.Cols > 0; i += block {
		dotRows(y[i:min(i+block, a.Rows)], 1, a.Data[i*a.Stride:], a.Stride, x)
	}
}

// MulVecT adds aᵀ x to y.
func MulVecT(y []float64, a Matrix, x []float64) {
	require(len(y) == a.Cols && len(x) == a.Rows && a.sound())
	if a.Rows*a.Cols < 2*sharedEntries {
		mulVecT(y, a, x)
		return
	}
	sumParts(Matrix{1, a.Cols, a.Cols, y}, a.Rows, func(sum Matrix, lo, hi int) {
		mulVecT(sum.Row(0), a.Slice(lo, hi, 0, a.Cols), x[lo:hi])
	})
}

func mulVecT(y []float64, a Matrix, x []float64) {
	for i := 0; i < a.Rows && a.Cols > 0; i += block {
		addRows(y, 1, a.Data[i*a.Stride:], a.Stride, x[i:min(i+block, a.Rows)])
	}
}

var partialSums Pool

// sumParts shares a long sum with a small result between cores: add is to add
// terms [lo, hi) to sum, and total receives all n of them.
func sumParts(total Matrix, n int, add func(sum Matrix, lo, hi int)) {
	const parts = 4
	grain, stride := roundUp((n+parts-1)/parts, block), roundUp(total.Cols, line)
	sums := Matrix{parts * total.Rows, total.Cols, stride, partialSums.Get(parts * total.Rows * stride)}
	defer partialSums.Put(sums.Data)
	clear(sums.Data)
	parallel.For(n, grain, func(lo, hi int) {
		first := lo / grain * total.Rows
		add(sums.Slice(first, first+total.Rows, 0, total.Cols), lo, hi)
	})
	for i := range sums.Rows {
		axpy(total.Row(i%total.Rows), 1, sums.Row(i))
	}
}
