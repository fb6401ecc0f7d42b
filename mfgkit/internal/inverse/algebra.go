package inverse

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// gram returns rowsᵀ rows.
func gram(rows dense.Matrix) dense.Matrix {
	product := dense.New(rows.Cols, rows.Cols)
	dense.Gram(product, rows)
	for i := range product.Rows {
		for j, entry := range product.Row(i)[:i] {
			product.Set(j, i, entry)
		}
	}
	return product
}

// variances returns |root·row|² for each row: the posterior variance of the quantity
// whose derivatives it holds. It skips the zeros of a root that is nearly triangular.
func variances(rows, root dense.Matrix) []float64 {
	const height, width = 2048, 192
	squares, scratch := make([]float64, rows.Rows), dense.New(min(height, rows.Rows), min(width, root.Rows))
	for first := 0; first < root.Rows; first += width {
		last, reach := min(first+width, root.Rows), 0
		for i := first; i < last; i++ {
			reach = max(reach, len(trimmed(root.Row(i))))
		}
		for from := 0; from < rows.Rows; from += height {
			part := rows.Slice(from, min(from+height, rows.Rows), 0, reach)
			whitened := scratch.Slice(0, part.Rows, 0, last-first)
			whitened.Zero()
			dense.MulNT(whitened, 1, part, root.Slice(first, last, 0, reach))
			for i := range part.Rows {
				squares[from+i] += dense.Dot(whitened.Row(i), whitened.Row(i))
			}
		}
	}
	return squares
}

// trimmed drops the zeros that end a row.
func trimmed(row []float64) []float64 {
	for len(row) > 0 && row[len(row)-1] == 0 {
		row = row[:len(row)-1]
	}
	return row
}

// covariances returns rootᵀ root·slopes.
func covariances(root dense.Matrix, slopes []float64) []float64 {
	whitened, product := make([]float64, root.Rows), make([]float64, root.Cols)
	dense.MulVec(whitened, root, slopes)
	dense.MulVecT(product, root, whitened)
	return product
}

func columnMeans(m dense.Matrix) []float64 {
	means := make([]float64, m.Cols)
	dense.MulVecT(means, m, slices.Repeat([]float64{1 / float64(m.Rows)}, m.Rows))
	return means
}

func indices(from, to int) []int {
	list := make([]int, to-from)
	for i := range list {
		list[i] = from + i
	}
	return list
}

// roots replaces squares, which rounding may have left just below zero.
func roots(squares []float64) []float64 {
	for i, square := range squares {
		squares[i] = math.Sqrt(max(square, 0))
	}
	return squares
}
