package dense

import "example.org/surrogate-mfg/mfgkit/internal/parallel"

// Mul adds alpha a b to c.
func Mul(c Matrix, alpha float64, a, b Matrix) {
	(&product{c: c, alpha: alpha, a: a, b: b}).check().add()
}

// MulNT adds alpha a bᵀ to c.
func MulNT(c Matrix, alpha float64, a, b Matrix) {
	(&product{c: c, alpha: alpha, a: a, b: b, transposeB: true}).check().add()
}

// MulTN adds alpha aᵀ b to c.
func MulTN(c Matrix, alpha float64, a, b Matrix) {
	(&product{c: c, alpha: alpha, a: a, b: b, transposeA: true}).check().add()
}

// Gram adds aᵀ a to the lower triangle of c, and leaves the rest in any state.
func Gram(c, a Matrix) {
	(&product{c: c, alpha: 1, a: a, b: a, transposeA: true, wanted: lower}).check().add()
}

const (
	// A packed part of b, at most depthStep × colStep, stays in the second-level
	// cache while strips of a pass through the first.
	depthStep = 192
	colStep   = 10 * tile
	// rowStep is the most rows of c in one core's task.
	rowStep = 40 * tile
	// packedRows is the number of rows of c from which packing b pays.
	packedRows = 128
	// Rows that are a multiple of crowdedStride apart compete for the same sets of the cache.
	crowdedStride = 8 * line
	// sharedProducts is the number of multiplications worth sharing between cores.
	sharedProducts = 1 << 20
)

// A region is the part of a result that must be right. The rest may be overwritten.
type region int8

const (
	whole region = iota
	lower
	upper
)

// A product describes c += alpha a b, with either factor perhaps transposed.
type product struct {
	c, a, b                Matrix
	alpha                  float64
	transposeA, transposeB bool
	wanted                 region
}

// A span is the range [lo, hi).
type span struct{ lo, hi int }

func (s span) size() int { return s.hi - s.lo }

func (m Matrix) shape(transposed bool) (rows, cols int) {
	if transposed {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

func (p *product) check() *product {
	rows, depth := p.a.shape(p.transposeA)
	inner, cols := p.b.shape(p.transposeB)
	require(rows == p.c.Rows && cols == p.c.Cols && depth == inner && p.a.sound() && p.b.sound() && p.c.sound())
	return p
}

func (p *product) add() {
	_, depth := p.a.shape(p.transposeA)
	switch work := p.c.Rows * p.c.Cols * depth; {
	case work >= sharedProducts:
		p.share(depth)
	case work > 0:
		p.addPart(span{0, p.c.Rows}, span{0, p.c.Cols}, span{0, depth})
	}
}

// share cuts the product into tasks. It copies p, so that small products stay off the heap.
func (p product) share(depth int) {
	rows, cols := p.c.Rows, p.c.Cols
	if rows*cols <= colStep*colStep && depth >= 4*max(rows, cols) {
		sumParts(p.c, depth, func(sum Matrix, lo, hi int) {
			part := p
			part.c = sum
			part.addPart(span{0, rows}, span{0, cols}, span{lo, hi})
		})
		return
	}
	// Halve the longer side of a task until there are enough to even out the cores.
	const enough = 8
	down, across := (rows-1)/rowStep+1, (cols-1)/colStep+1
	for down*across < enough && rows*cols*depth/(down*across) > sharedProducts/2 {
		if rows/down > 2*cols/across {
			down *= 2
		} else {
			across *= 2
		}
	}
	height, width := roundUp((rows-1)/down+1, block), roundUp((cols-1)/across+1, tile)
	parallel.For(down*across, 1, func(task, _ int) {
		i, j := task%down*height, task/down*width
		if p.wanted == upper { // the long columns go first
			j = (across-1)*width - j
		}
		p.addPart(span{i, min(i+height, rows)}, span{j, min(j+width, cols)}, span{0, depth})
	})
}

var packings Pool

// addPart adds the given terms of the product to the given rows and columns of c.
func (p *product) addPart(rows, cols, terms span) {
	var packing []float64
	if p.transposeB || rows.size() >= packedRows && terms.size() >= 4*block {
		packing = packings.Get(depthStep * (block + colStep))
		defer packings.Put(packing)
	}
	for j := cols.lo; j < cols.hi; j += colStep {
		rows, cols := rows, span{j, min(j+colStep, cols.hi)}
		switch p.wanted {
		case lower:
			rows.lo = max(rows.lo, cols.lo)
		case upper:
			rows.hi = min(rows.hi, cols.hi)
		}
		for k := terms.lo; k < terms.hi && rows.lo < rows.hi; k += depthStep {
			p.addStrips(rows, cols, span{k, min(k+depthStep, terms.hi)}, packing)
		}
	}
}

// addStrips is addPart for a part of b that fits the cache. Without memory for
// packing, it reads the factors where they lie.
func (p *product) addStrips(rows, cols, terms span, packing []float64) {
	s := strip{alpha: p.alpha, depth: terms.size(), cRow: p.c.Stride, aRow: p.a.Stride, aDepth: 1}
	if p.transposeA {
		s.aRow, s.aDepth = 1, p.a.Stride
	}
	aRow, aDepth := s.aRow, s.aDepth
	var b []float64
	if packing == nil {
		b, s.bDepth, s.bTile = p.b.Data[terms.lo*p.b.Stride+cols.lo:], p.b.Stride, tile
	} else {
		b, s.bDepth, s.bTile = packing[depthStep*block:], tile, tile*s.depth
		p.packB(b, cols, terms)
	}
	for i := rows.lo; i < rows.hi; i += block {
		s.rows, s.cols, s.b = min(block, rows.hi-i), cols.size(), b
		skip := 0
		switch {
		case p.wanted == lower:
			s.cols = min(s.cols, i+s.rows-cols.lo)
		case p.wanted == upper && i > cols.lo && packing == nil:
			skip = i - cols.lo
			s.cols, s.b = s.cols-skip, b[skip:]
		case p.wanted == upper && i > cols.lo:
			skip = (i - cols.lo) / tile * tile
			s.cols, s.b = s.cols-skip, b[skip*s.depth:]
		}
		s.c = p.c.Data[i*s.cRow+cols.lo+skip:]
		s.a, s.aDepth = p.a.Data[i*aRow+terms.lo*aDepth:], aDepth
		if p.transposeA && aDepth%crowdedStride == 0 && packing != nil && s.rows == block && s.cols > 2*tile {
			for k := range s.depth {
				column := [block]float64(s.a[k*aDepth:])
				*(*[block]float64)(packing[k*block:]) = column
			}
			s.a, s.aDepth = packing, block
		}
		multiply(&s)
	}
}

// packB copies part of b so that each tile of columns is contiguous.
func (p *product) packB(packed []float64, cols, terms span) {
	depth := terms.size()
	if p.transposeB {
		for j := cols.lo; j < cols.hi; j += tile {
			from := p.b.Slice(j, min(j+tile, cols.hi), terms.lo, terms.hi)
			Transpose(Matrix{depth, from.Rows, tile, packed[(j-cols.lo)*depth:]}, from)
		}
		return
	}
	for k := range depth {
		row := p.b.Row(terms.lo + k)[cols.lo:cols.hi]
		prefetch(p.b.Row(min(terms.lo+k+4, terms.hi-1))[cols.lo:cols.hi])
		for j := 0; j < len(row); j += tile {
			copy(packed[j*depth+k*tile:][:tile], row[j:])
		}
	}
}
