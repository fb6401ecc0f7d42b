package dense

import "example.org/surrogate-mfg/mfgkit/internal/parallel"

// SolveLower solves L x = b in place. It reads the lower triangle of l.
func SolveLower(l Matrix, x []float64) {
	require(l.Rows == len(x) && l.Cols == len(x) && l.sound())
	for lo := 0; lo < len(x); lo += block {
		hi := min(lo+block, len(x))
		dotRows(x[lo:hi], -1, l.Data[lo*l.Stride:], l.Stride, x[:lo])
		for i := lo; i < hi; i++ {
			row, sum := l.Row(i), x[i]
			for j := lo; j < i; j++ {
				sum -= row[j] * x[j]
			}
			x[i] = sum / row[i]
		}
	}
}

// SolveLowerT solves Lᵀ x = b in place. It reads the lower triangle of l.
func SolveLowerT(l Matrix, x []float64) {
	require(l.Rows == len(x) && l.Cols == len(x) && l.sound())
	for hi := len(x); hi > 0; hi -= block {
		lo := max(hi-block, 0)
		for i := hi - 1; i >= lo; i-- {
			row := l.Row(i)
			x[i] /= row[i]
			for j := lo; j < i; j++ {
				x[j] -= row[j] * x[i]
			}
		}
		addRows(x[:lo], -1, l.Data[lo*l.Stride:], l.Stride, x[lo:hi])
	}
}

var inverses Pool

// InvertLower replaces a lower triangular matrix with its inverse. The strict
// upper triangle is not read, and ends as zero.
func InvertLower(l Matrix) {
	require(l.Rows == l.Cols && l.sound())
	// Each band of columns of the inverse is a solve of its own, kept compact until all are done.
	const band = 4 * tile
	n := l.Rows
	start := func(j int) int { return j*n - j*(j-band)/2 }
	solved := inverses.Get(start(roundUp(n, band)))
	defer inverses.Put(solved)
	parallel.For(n, band, func(lo, hi int) {
		x := Matrix{n - lo, hi - lo, band, solved[start(lo):]}
		x.Zero()
		for j := range x.Cols {
			x.Set(j, j, 1)
		}
		solveLowerMany(l.Slice(lo, n, lo, n), x)
	})
	parallel.For(n, band, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row := l.Row(i)
			for j := 0; j <= i; j += band {
				copy(row[j:min(j+band, i+1)], solved[start(j)+(i-j)*band:])
			}
			clear(row[i+1:])
		}
	})
}

// solveLowerMany solves L X = B in place, on one core.
func solveLowerMany(l, x Matrix) {
	var t [block * (block + 1) / 2]float64
	for lo := 0; lo < l.Rows; lo += block {
		rows := min(block, l.Rows-lo)
		if lo > 0 {
			multiply(&strip{
				c: x.Data[lo*x.Stride:], cRow: x.Stride, rows: rows, cols: x.Cols, depth: lo, alpha: -1,
				a: l.Data[lo*l.Stride:], aRow: l.Stride, aDepth: 1,
				b: x.Data, bDepth: x.Stride, bTile: tile,
			})
		}
		for i := range rows {
			copy(t[triangular(i):], l.Row(lo + i)[lo:lo+i])
			t[triangular(i)+i] = 1 / l.At(lo+i, lo+i)
		}
		substitute(t[:], x.Data, lo*x.Stride, x.Stride, rows, x.Cols)
	}
}
