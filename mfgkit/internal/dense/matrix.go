// Package dense is linear algebra on row-major matrices, and on the fronts of a
// sparse Cholesky factorisation.
//
// Everything reduces to a few kernels. They are written in Go, and again in AVX2
// or AVX-512 assembly that is chosen at run time. Large calls share their work
// between cores, in pieces that do not depend on how many there are. Matrices may
// be empty. An output must not overlap an input. Mismatched shapes are the
// caller's bug, and panic.
package dense

// Matrix is a view of Rows × Cols values, with (i, j) at Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zero matrix whose rows are contiguous.
func New(rows, cols int) Matrix {
	return Matrix{rows, cols, cols, Allocate(rows * cols)}
}

// Row returns row i, sharing its storage.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols:m.Cols]
}

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set changes entry (i, j).
func (m Matrix) Set(i, j int, value float64) { m.Data[i*m.Stride+j] = value }

// Slice returns a view of rows [i0, i1) and columns [j0, j1).
func (m Matrix) Slice(i0, i1, j0, j1 int) Matrix {
	require(0 <= i0 && i0 <= i1 && i1 <= m.Rows && 0 <= j0 && j0 <= j1 && j1 <= m.Cols)
	return Matrix{i1 - i0, j1 - j0, m.Stride, m.Data[min(i0*m.Stride+j0, len(m.Data)):]}
}

// Clone returns a copy whose rows are contiguous.
func (m Matrix) Clone() Matrix {
	clone := New(m.Rows, m.Cols)
	for i := range m.Rows {
		copy(clone.Row(i), m.Row(i))
	}
	return clone
}

// Zero clears every entry.
func (m Matrix) Zero() {
	if m.Stride == m.Cols {
		clear(m.Data[:m.Rows*m.Cols])
		return
	}
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// Transposed returns a transposed copy.
func (m Matrix) Transposed() Matrix {
	t := New(m.Cols, m.Rows)
	Transpose(t, m)
	return t
}

// Transpose sets to = fromᵀ.
func Transpose(to, from Matrix) {
	require(to.sound() && from.sound())
	const band = 256 // rows of to that stay in the cache together
	rows, cols := from.Rows&^3, from.Cols&^3
	for j := 0; j < cols; j += band {
		for i := 0; i < rows; i += 4 {
			transposeFour(to.Data[j*to.Stride+i:], to.Stride, from.Data[i*from.Stride+j:], from.Stride, min(band, cols-j))
		}
	}
	for i := range from.Rows {
		j := cols
		if i >= rows {
			j = 0
		}
		for ; j < from.Cols; j++ {
			to.Set(j, i, from.At(i, j))
		}
	}
}

// sound reports whether Data holds every entry, which the assembly takes on trust.
func (m Matrix) sound() bool {
	return m.Rows == 0 || m.Cols == 0 || m.Stride >= 0 && (m.Rows-1)*m.Stride+m.Cols <= len(m.Data)
}

func require(shapesAgree bool) {
	if !shapesAgree {
		panic("dense: mismatched shapes")
	}
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
