package dense

// This file defines each kernel by its portable form.

// An instructionSet names a family of kernels. Each implies those before it.
type instructionSet int

const (
	portable instructionSet = iota
	avx2
	avx512
)

// instructions is the family in use.
var instructions = detect()

const (
	// block is the most rows that a kernel takes at once.
	block = 8
	// tile is the number of columns that multiply holds in registers.
	tile = 24
)

// A strip describes c += alpha a b for at most block rows of c. Entry (i, p) of a
// is at i*aRow + p*aDepth, and (p, j) of b at p*bDepth + j/tile*bTile + j%tile,
// so either may be packed or read where it lies. No size is zero.
type strip struct {
	c, a, b           []float64
	rows, cols, depth int
	cRow              int
	aRow, aDepth      int
	bDepth, bTile     int
	alpha             float64
}

func multiplyGo(s *strip) {
	for j := 0; j < s.cols; j += tile {
		b, width := s.b[j/tile*s.bTile:], min(tile, s.cols-j)
		for i := range s.rows {
			c, a := s.c[i*s.cRow+j:][:width], s.a[i*s.aRow:]
			p := 0
			for ; p+4 <= s.depth; p += 4 {
				a0, a1, a2, a3 := a[p*s.aDepth], a[(p+1)*s.aDepth], a[(p+2)*s.aDepth], a[(p+3)*s.aDepth]
				b0, b1 := b[p*s.bDepth:][:width], b[(p+1)*s.bDepth:][:width]
				b2, b3 := b[(p+2)*s.bDepth:][:width], b[(p+3)*s.bDepth:][:width]
				for k := range c {
					c[k] += s.alpha * (a0*b0[k] + a1*b1[k] + a2*b2[k] + a3*b3[k])
				}
			}
			for ; p < s.depth; p++ {
				axpyGo(c, s.alpha*a[p*s.aDepth], b[p*s.bDepth:])
			}
		}
	}
}

// A triangle is a lower triangular matrix of at most block rows, packed by rows,
// with the reciprocals of its diagonal in place of the diagonal.
type triangle []float64

// triangular is the length of a triangle of n rows, and so where row n starts.
func triangular(n int) int { return n * (n + 1) >> 1 }

// substituteGo solves t y = x in place. Row i of x starts at x[first+i*stride],
// and stride may be negative.
func substituteGo(t triangle, x []float64, first, stride, rows, cols int) {
	for i := range rows {
		row, weights := x[first+i*stride:][:cols], t[triangular(i):]
		for j := range i {
			axpyGo(row, -weights[j], x[first+j*stride:])
		}
		for k := range row {
			row[k] *= weights[i]
		}
	}
}

// dotRowsGo adds alpha a x to y, where a has len(y) <= block rows.
func dotRowsGo(y []float64, alpha float64, a []float64, stride int, x []float64) {
	for i := range y {
		y[i] += alpha * dotGo(x, a[i*stride:])
	}
}

// addRowsGo adds alpha aᵀ x to y, where a has len(x) <= block rows.
func addRowsGo(y []float64, alpha float64, a []float64, stride int, x []float64) {
	for i, weight := range x {
		axpyGo(y, alpha*weight, a[i*stride:])
	}
}

// transposeFourGo turns four rows into four columns. Their length is a positive multiple of four.
func transposeFourGo(to []float64, toStride int, from []float64, fromStride, length int) {
	r0, r1, r2, r3 := from[:length], from[fromStride:][:length], from[2*fromStride:][:length], from[3*fromStride:][:length]
	for j := range r0 {
		out := to[j*toStride:][:4]
		out[0], out[1], out[2], out[3] = r0[j], r1[j], r2[j], r3[j]
	}
}

func dotGo(x, y []float64) float64 {
	y = y[:len(x)]
	var even, odd float64
	for i := 1; i < len(x); i += 2 {
		even += x[i-1] * y[i-1]
		odd += x[i] * y[i]
	}
	if len(x)%2 == 1 {
		even += x[len(x)-1] * y[len(x)-1]
	}
	return even + odd
}

func axpyGo(y []float64, alpha float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += alpha * v
	}
}

// extendAddGo adds rows [lo, hi) of the upper triangle of update to front.
func extendAddGo(front, update Matrix, e *Embedding, lo, hi int) {
	for i := lo; i < hi; i++ {
		index := e.Index[i:]
		to, from := front.Row(int(index[0])), update.Row(i)[i:][:len(index)]
		for k, j := range index {
			to[j] += from[k]
		}
	}
}
