package dense

// A Panel holds the columns of the Cholesky factor L that one front yields. They
// are packed in blocks, in the order that a solve reads them: a triangle, then
// the transpose of what lies below it. Only the first block can be short.
type Panel struct {
	FrontShape
	// The panel is the Entries values of Store from Start. Panels should lie in the
	// order of a forward solve, since a solve fetches its next ones ahead of time.
	Store []float64
	Start int
}

// column is where a block that begins with column j starts in the store.
func (p *Panel) column(j int) int { return p.Start + j*p.Size - triangular(j-1) }

// lookAhead is how many values a solve fetches ahead of itself. The processor's
// own guesses fail on the short rows of small blocks.
const lookAhead = 1024

// fetch prefetches what lies at the given distance from the block of columns [lo, hi).
func (p *Panel) fetch(lo, hi, distance int) {
	from, to := max(p.column(lo)+distance, 0), min(p.column(hi)+distance, len(p.Store))
	if from < to && to-from < 2*lookAhead {
		prefetch(p.Store[from:to])
	}
}

// block returns the two parts of the block of columns [lo, hi).
func (p *Panel) block(lo, hi int) (diagonal triangle, beside []float64) {
	data, split := p.Store[p.column(lo):], triangular(hi-lo)
	return data[:split], data[split:][:(hi-lo)*(p.Size-hi)]
}

// firstBlock is where the first block ends.
func (p *Panel) firstBlock() int { return (p.Pivots-1)&(block-1) + 1 }

// Eliminate fills the panel from a front, and leaves the Schur complement in the
// front's last rows. A pivot that is not above both zero and its floor counts as
// infinite, which pins its unknown at zero. Only NaN or an infinity is an error.
func (p *Panel) Eliminate(front Matrix, floors []float64) error {
	require(front.Rows == p.Size && front.Cols == p.Size && front.sound() && len(floors) == p.Pivots)
	if p.Pivots == 0 {
		return nil
	}
	e := elimination{a: front, panel: *p, floors: floors}
	if err := e.factorRows(0, p.Pivots); err != nil {
		return err
	}
	e.update(0, p.Pivots, p.Size)
	return nil
}

// Forward takes the panel's steps in solving L y = x, where x has Size entries.
func (p *Panel) Forward(x []float64) {
	x = x[:p.Size]
	for lo, hi := 0, p.firstBlock(); hi <= p.Pivots; lo, hi = hi, hi+block {
		t, beside := p.block(lo, hi)
		p.fetch(lo, hi, lookAhead)
		y := x[lo:hi]
		for i, sum := range y {
			row := t[triangular(i):][:i+1]
			for j, weight := range row[:i] {
				sum -= weight * y[j]
			}
			y[i] = sum * row[i]
		}
		addRows(x[hi:], -1, beside, p.Size-hi, y)
	}
}

// Backward takes the panel's steps in solving Lᵀ y = x, where x has Size entries.
func (p *Panel) Backward(x []float64) {
	x = x[:p.Size]
	for hi := p.Pivots; hi > 0; hi -= block {
		lo := max(hi-block, 0)
		t, beside := p.block(lo, hi)
		p.fetch(lo, hi, -lookAhead)
		y := x[lo:hi]
		dotRows(y, -1, beside, p.Size-hi, x[hi:])
		for i := len(y) - 1; i >= 0; i-- {
			row := t[triangular(i):][:i+1]
			solved := y[i] * row[i]
			y[i] = solved
			for j, weight := range row[:i] {
				y[j] -= weight * solved
			}
		}
	}
}

// ForwardMany is Forward on every column of x, which must have some.
func (p *Panel) ForwardMany(x Matrix) {
	require(x.Rows == p.Size && x.Cols > 0 && x.sound())
	s := strip{alpha: -1, cols: x.Cols, cRow: x.Stride, aRow: 1, bDepth: x.Stride, bTile: tile}
	for lo, hi := 0, p.firstBlock(); hi <= p.Pivots; lo, hi = hi, hi+block {
		t, beside := p.block(lo, hi)
		p.fetch(lo, hi, lookAhead)
		substitute(t, x.Data, lo*x.Stride, x.Stride, hi-lo, x.Cols)
		s.b, s.depth, s.aDepth = x.Data[lo*x.Stride:], hi-lo, p.Size-hi
		for i := hi; i < p.Size; i += block {
			s.c, s.a, s.rows = x.Data[i*x.Stride:], beside[i-hi:], min(block, p.Size-i)
			multiply(&s)
		}
	}
}

// BackwardMany is Backward on every column of x, which must have some.
func (p *Panel) BackwardMany(x Matrix) {
	require(x.Rows == p.Size && x.Cols > 0 && x.sound())
	s := strip{alpha: -1, cols: x.Cols, cRow: x.Stride, aDepth: 1, bDepth: x.Stride, bTile: tile}
	var flipped [block * (block + 1) / 2]float64
	for hi := p.Pivots; hi > 0; hi -= block {
		lo := max(hi-block, 0)
		t, beside := p.block(lo, hi)
		p.fetch(lo, hi, -lookAhead)
		s.rows, s.depth, s.aRow = hi-lo, p.Size-hi, p.Size-hi
		if s.depth > 0 {
			s.c, s.a, s.b = x.Data[lo*x.Stride:], beside, x.Data[hi*x.Stride:]
			multiply(&s)
		}
		// Read from its last row up, the transpose of t is lower triangular too.
		k := 0
		for j := s.rows - 1; j >= 0; j-- {
			for i := s.rows - 1; i >= j; i-- {
				flipped[k] = t[triangular(i)+j]
				k++
			}
		}
		substitute(flipped[:], x.Data, (hi-1)*x.Stride, -x.Stride, s.rows, x.Cols)
	}
}
