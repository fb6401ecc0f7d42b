package sparse

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

const (
	// leafSize is the most unknowns that are eliminated together without a further cut.
	leafSize = 16
	// thinNeck is the share of the average cross-section at which a ring is cut open rather than in two.
	thinNeck = 0.4
	// clearWin is the share of the best cost so far that a later direction must beat.
	clearWin = 0.97
	// forkSize is the fewest unknowns whose two halves are worth a core each.
	forkSize = 600
)

// A point is an unknown and its position.
type point struct {
	at      vector
	unknown int32
}

// A dissector cuts regions of the grid in two, again and again. It serves one goroutine.
//
// A cut is a slab between two level sets of a direction, thick enough that no
// element reaches across. Along an axis that the region still wraps round, the
// coordinate is folded about the middle. So one diagonal cut parts a square torus
// into two diamonds, the best shape for the stencil, at the price of a straight cut.
type dissector struct {
	*geometry
	counts []int32
	folded []point
}

// dissect grows the tree under root, setting the pivots of each front, and
// returns the order of elimination. The top levels, forks of them, may fork.
func dissect(pattern Pattern, root *front, forks int) []int32 {
	points := make([]point, len(pattern.Coords))
	for i, at := range pattern.Coords {
		points[i] = point{at, int32(i)}
	}
	d := dissector{geometry: measure(pattern)}
	d.split(root, region{points, make([]point, len(points)), 0, d.periodic}, forks)
	order := make([]int32, len(points))
	for i := range points {
		order[i] = points[i].unknown
	}
	return order
}

// A region is a run of the final order that is still to be sorted.
type region struct {
	points, spare []point
	first         int
	wrapped       axes // those it may still wrap round
}

func (r region) part(lo, hi int) region {
	return region{r.points[lo:hi], r.spare[lo:hi], r.first + lo, r.wrapped}
}

func (d *dissector) split(f *front, r region, forks int) {
	f.first, f.Pivots = r.first, len(r.points)
	if len(r.points) <= leafSize {
		return
	}
	for axis := range d.period {
		if !r.wrapped.has(axis) {
			continue
		}
		rest, opened := d.open(r, axis)
		if !opened {
			continue
		}
		r.wrapped &^= 1 << axis
		if rest < len(r.points) {
			f.first, f.Pivots, f.children = r.first+rest, len(r.points)-rest, make([]front, 1)
			d.split(&f.children[0], r.part(0, rest), forks)
			return
		}
	}
	folded := d.fold(r)
	best, found := d.bestCut(folded, r.wrapped)
	if !found {
		return
	}
	partition(r, folded, best)
	both := best.below + best.above
	f.first, f.Pivots = r.first+both, len(r.points)-both
	f.children = make([]front, 2)
	below, above := r.part(0, best.below), r.part(best.below, both)
	if f.forks = forks > 0 && len(r.points) >= forkSize; f.forks {
		parallel.Do(
			func() { d.split(&f.children[0], below, forks-1) },
			func() { (&dissector{geometry: d.geometry}).split(&f.children[1], above, forks-1) },
		)
		return
	}
	d.split(&f.children[0], below, 0)
	d.split(&f.children[1], above, 0)
}

func (d *dissector) zeroCounts(n int32) []int32 {
	d.counts = slices.Grow(d.counts[:0], int(n))[:n]
	clear(d.counts)
	return d.counts
}

// open looks for a gap or a thin neck in a region that wraps round an axis. If there
// is one, it renumbers that coordinate to start just after it, moves the points
// of the neck to the end, and returns the number of the rest.
func (d *dissector) open(r region, axis int) (rest int, opened bool) {
	period, thickness := d.period[axis], d.axisReach[axis]
	counts := d.zeroCounts(period)
	for i := range r.points {
		counts[r.points[i].at[axis]]++
	}
	start, neck := int32(0), len(r.points)
	for x := int32(0); x < period && neck > 0; x++ {
		slab := 0
		for k := range thickness {
			slab += int(counts[(x+k)%period])
		}
		if slab < neck {
			start, neck = (x+thickness)%period, slab
		}
	}
	if float64(neck) > thinNeck*float64(len(r.points))*float64(thickness)/float64(period) || neck == len(r.points) {
		return 0, false
	}
	for i := range r.points {
		at := &r.points[i].at[axis]
		if *at -= start; *at < 0 {
			*at += period
		}
	}
	c := cut{from: period - thickness, to: period, below: len(r.points) - neck}
	c.normal[axis] = 1
	if neck > 0 {
		partition(r, r.points, c)
	}
	return c.below, true
}

// A cut separates the points with a level below from those with a level from to on.
type cut struct {
	normal       vector
	from, to     int32
	below, above int // how many of each
}

// cost weighs the separator of n points against the evenness of the halves.
func (c cut) cost(n int) float64 {
	return (float64(n-c.below-c.above) + 0.5) / (float64(c.below) * float64(c.above))
}

// fold returns the points with each wrapped axis folded about its middle.
func (d *dissector) fold(r region) []point {
	if r.wrapped == 0 {
		return r.points
	}
	d.folded = append(d.folded[:0], r.points...)
	for axis, period := range d.period {
		if r.wrapped.has(axis) {
			for i := range d.folded {
				at := &d.folded[i].at[axis]
				*at = min(*at, period-1-*at)
			}
		}
	}
	return d.folded
}

// bestCut tries the most even cut in each direction.
func (d *dissector) bestCut(folded []point, wrapped axes) (best cut, found bool) {
	low, high := bounds(folded)
	for i := range d.directions {
		direction := &d.directions[i]
		c := d.evenCut(folded, direction.normal, direction.reach[wrapped], low, high)
		if n := len(folded); c.below > 0 && c.above > 0 && (!found || c.cost(n) < clearWin*best.cost(n)) {
			best, found = c, true
		}
	}
	return best, found
}

func bounds(points []point) (low, high vector) {
	x0, y0, t0 := points[0].at[0], points[0].at[1], points[0].at[2]
	x1, y1, t1 := x0, y0, t0
	for i := range points {
		at := &points[i].at
		x0, y0, t0 = min(x0, at[0]), min(y0, at[1]), min(t0, at[2])
		x1, y1, t1 = max(x1, at[0]), max(y1, at[1]), max(t1, at[2])
	}
	return vector{x0, y0, t0}, vector{x1, y1, t1}
}

// evenCut places a slab so that its smaller side is as large as can be. The
// points lie in the box from low to high.
func (d *dissector) evenCut(points []point, normal vector, thickness int32, low, high vector) cut {
	var lowest, highest int32
	for axis, n := range normal {
		lowest += min(n*low[axis], n*high[axis])
		highest += max(n*low[axis], n*high[axis])
	}
	counts := d.zeroCounts(highest - lowest + 1 + thickness)
	for i := range points {
		counts[normal.dot(&points[i].at)-lowest]++
	}
	var best cut
	below, above := 0, len(points)
	for _, count := range counts[:thickness] {
		above -= int(count)
	}
	for level := int32(0); above > 0 && above >= min(best.below, best.above); level++ {
		if smaller := min(best.below, best.above); min(below, above) > smaller ||
			min(below, above) == smaller && below+above > best.below+best.above {
			best = cut{normal, lowest + level, lowest + level + thickness, below, above}
		}
		below += int(counts[level])
		above -= int(counts[level+thickness])
	}
	return best
}

// partition sorts the points, stably, into those below the cut, above it and
// within it. It takes their levels from the folded points.
func partition(r region, folded []point, c cut) {
	next := [3]int{0, c.below + c.above, c.below}
	for i := range folded {
		level, side := c.normal.dot(&folded[i].at), 0
		if level >= c.from {
			side++
		}
		if level >= c.to {
			side++
		}
		r.spare[next[side]] = r.points[i]
		next[side]++
	}
	copy(r.points, r.spare)
}
