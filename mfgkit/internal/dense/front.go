package dense

import "example.org/surrogate-mfg/mfgkit/internal/parallel"

// FrontShape describes a front: a symmetric matrix of Size rows, held in its upper
// triangle, whose first Pivots unknowns are to be eliminated.
type FrontShape struct{ Pivots, Size int }

// indent is the number of unused values before each row. It makes the pivots end,
// and so every block after the first begin, on a cache line.
func (s FrontShape) indent() int { return -s.Pivots & (line - 1) }

// stride is an odd number of cache lines, so that a column spreads over the whole cache.
func (s FrontShape) stride() int { return roundUp(s.indent()+s.Size, line) | line }

// Memory is the number of values that the front occupies: whole cache lines.
func (s FrontShape) Memory() int { return s.Size * s.stride() }

// Entries is the number of values in the front's Panel.
func (s FrontShape) Entries() int { return s.Pivots*s.Size - triangular(s.Pivots-1) }

// Flops counts the arithmetic of eliminating the pivots.
func (s FrontShape) Flops() float64 {
	squares := func(n float64) float64 { return n * (n + 1) * (2*n + 1) / 6 }
	return squares(float64(s.Size)) - squares(float64(s.Size-s.Pivots))
}

// In returns the front that lies at the start of memory.
func (s FrontShape) In(memory []float64) Matrix {
	return Matrix{s.Size, s.Size, s.stride(), memory[s.indent():s.Memory()]}
}

// Clear zeroes the front that lies at the start of memory.
func (s FrontShape) Clear(memory []float64) { s.clearRows(memory, 0, s.Size) }

func (s FrontShape) clearRows(memory []float64, lo, hi int) {
	const short = 12 * line // below this, one sweep beats skipping the lower triangle
	stride := s.stride()
	if stride < short {
		clear(memory[lo*stride : hi*stride])
		return
	}
	for i := lo; i < hi; i++ {
		clear(memory[i*stride+(s.indent()+i)&^(line-1) : (i+1)*stride])
	}
}

// An Embedding places the unknowns that remain in one front within another.
type Embedding struct {
	// Index is the increasing list of their rows in the receiving front.
	Index []int32
	into  FrontShape
	lanes []uint8 // Index as a set of bits, a byte for each cache line of a row
}

// Embed returns the embedding with the given index into fronts of this shape.
func (s FrontShape) Embed(index []int32) Embedding {
	e := Embedding{Index: index, into: s}
	previous := int32(-1)
	if len(index) > 0 {
		e.lanes = make([]uint8, (s.indent()+int(index[len(index)-1]))/line+1)
	}
	for _, i := range index {
		require(previous < i && int(i) < s.Size)
		column := uint(s.indent()) + uint(i)
		e.lanes[column/line] |= 1 << (column % line)
		previous = i
	}
	return e
}

// Set clears the front at the start of memory, then acts as Add.
func (e *Embedding) Set(memory []float64, from Matrix) { e.transfer(memory, from, true) }

// Add adds what elimination left of the front from to the front at the start of memory.
func (e *Embedding) Add(memory []float64, from Matrix) { e.transfer(memory, from, false) }

func (e *Embedding) transfer(memory []float64, from Matrix, fresh bool) {
	n := len(e.Index)
	require(from.sound())
	update := from.Slice(from.Rows-n, from.Rows, from.Rows-n, from.Rows)
	switch {
	case n == 0 && fresh:
		e.into.Clear(memory)
	case n*n < sharedEntries:
		e.transferRows(memory, update, fresh, 0, n)
	default:
		parallel.For(n, sharedEntries/(2*n)+1, func(lo, hi int) { e.transferRows(memory, update, fresh, lo, hi) })
	}
}

// transferRows clears a few rows at a time, so that they are still in the cache when it adds to them.
func (e *Embedding) transferRows(memory []float64, update Matrix, fresh bool, lo, hi int) {
	const cached = 4096
	front := e.into.In(memory)
	for step := cached/front.Stride + 1; lo < hi; lo += step {
		end := min(lo+step, hi)
		if fresh {
			e.into.clearRows(memory, e.boundary(lo), e.boundary(end))
		}
		extendAdd(front, update, e, lo, end)
	}
}

// boundary shares all the rows of the front between those of the update: row i's share starts here.
func (e *Embedding) boundary(i int) int {
	switch i {
	case 0:
		return 0
	case len(e.Index):
		return e.into.Size
	}
	return int(e.Index[i])
}
