package sparse

import (
	"math/bits"
	"slices"
)

// link gives each element to the front that eliminates the first of its
// unknowns, and works out the rows of every front.
func (p *Plan) link(pattern Pattern) {
	n := len(p.order)
	l := linker{plan: p, starts: p.sortElements(pattern), touched: make([]uint64, n/64+1), rowOf: make([]int32, n)}
	l.link(p.root)
}

// sortElements sorts the elements by the first place in the order that each
// touches, and returns where those of each place start. It drops empty
// ones, and leaves places in p.rows for the linker to turn into rows.
func (p *Plan) sortElements(pattern Pattern) (starts []int32) {
	n, width, count := len(p.order), p.width, 0
	if width > 0 {
		count = len(pattern.Elements) / width
	}
	p.values = count * packed(width)
	placeOf := make([]int32, n)
	for place, unknown := range p.order {
		placeOf[unknown] = int32(place)
	}
	firsts, starts := make([]int32, count), make([]int32, n+3)
	p.places = make([]int32, count*width)
	for e := range firsts {
		first, places := int32(n), p.places[e*width:][:width]
		for i, unknown := range pattern.Elements[e*width:][:width] {
			places[i] = -1
			if unknown >= 0 {
				places[i] = placeOf[unknown]
				first = min(first, places[i])
				p.repeats = p.repeats || slices.Contains(places[:i], places[i])
			}
		}
		firsts[e] = first
		starts[first+2]++
	}
	for place := range n + 1 {
		starts[place+1] += starts[place]
	}
	p.elements, p.rows = make([]int32, starts[n+1]), make([]int32, int(starts[n+1])*width)
	for e, first := range firsts {
		if int(first) == n {
			continue
		}
		k := int(starts[first+1])
		starts[first+1]++
		p.elements[k] = int32(e)
		copy(p.rows[k*width:][:width], p.places[e*width:])
	}
	return starts
}

// packed is the length of a packed triangle of n rows, and so where row n starts.
func packed(n int) int { return n * (n + 1) >> 1 }

// A linker finds the rows of fronts, children first.
type linker struct {
	plan      *Plan
	starts    []int32
	ancestors []*front
	touched   []uint64 // a set of places, empty between fronts
	rowOf     []int32  // by place, in the current front
	found     []int32
}

// link finishes a subtree, and returns the places of the rows after its top front's pivots.
func (l *linker) link(f *front) []int32 {
	var inherited [2][]int32
	l.ancestors = append(l.ancestors, f)
	for i := range f.children {
		inherited[i] = l.link(&f.children[i])
	}
	f.firstElement, f.endElement = int(l.starts[f.first]), int(l.starts[f.first+f.Pivots])
	own := l.plan.rows[f.firstElement*l.plan.width : f.endElement*l.plan.width]
	for _, places := range [][]int32{own, inherited[0], inherited[1]} {
		for _, place := range places {
			if place >= 0 {
				l.touched[place>>6] |= 1 << (place & 63)
			}
		}
	}

	// Only the pivots of f and its ancestors can be touched, so sweeping those sorts the set.
	found := l.found[:0]
	for _, ancestor := range slices.Backward(l.ancestors) {
		for word := ancestor.first >> 6; word <= (ancestor.first+ancestor.Pivots)>>6; word++ {
			for set := l.touched[word]; set != 0; set &= set - 1 {
				if place := word<<6 + bits.TrailingZeros64(set); place >= f.first+f.Pivots {
					l.rowOf[place] = int32(f.Pivots + len(found))
					found = append(found, int32(place))
				}
			}
			l.touched[word] = 0
		}
	}
	l.found, l.ancestors = found, l.ancestors[:len(l.ancestors)-1]
	f.Size = f.Pivots + len(found)
	for i := range f.Pivots {
		l.rowOf[f.first+i] = int32(i)
	}

	l.toRows(own)
	for i := range f.children {
		l.toRows(inherited[i])
		f.children[i].inParent = f.Embed(inherited[i])
	}
	return slices.Clone(found)
}

// toRows replaces places with rows of the current front.
func (l *linker) toRows(places []int32) {
	for i, place := range places {
		if place >= 0 {
			places[i] = l.rowOf[place]
		}
	}
}
