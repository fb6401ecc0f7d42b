package tracks

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// A tracker also loses walkers and finds them again. So the ends of tracks make a door only if
// there are several, they far outnumber the ends of the other kind, and a fair share of those
// who come near end there. Together the doors must explain a fair share of all ends.
const (
	fewestEnds = 3
	oneWay     = 3
	fairShare  = 0.2
)

// exits marks the cells in which walkers leave, or is nil. The grid's obstacles are where nobody
// walks. A track that ends near one leaves into it, so that all its rows lie in free cells.
func (r *Record) exits(grid *mesh.Mesh) []bool {
	var edge []int
	for n := range grid.Nodes {
		for c := range grid.Directions {
			if cell := grid.Beside(n, c); cell != mesh.None && grid.IsBlocked(cell) {
				edge = append(edge, cell)
			}
		}
	}
	slices.Sort(edge)
	edge = slices.Compact(edge)
	leaving, entering := r.ends()
	for _, ends := range [][]end{leaving, entering} {
		for i := range ends {
			ends[i].door = r.doorOf(ends[i], grid, edge)
		}
	}
	return r.doors(grid, leaving, entering, func(cell int) bool { return !grid.IsBlocked(cell) || slices.Contains(edge, cell) })
}

// Entrances marks the free cells in which walkers enter, or is nil.
func (r *Record) Entrances(grid *mesh.Mesh) []bool {
	leaving, entering := r.ends()
	return r.doors(grid, entering, leaving, func(cell int) bool { return grid.Node(cell) != mesh.None })
}

// Origins marks the free cells in which any track begins.
func (r *Record) Origins(grid *mesh.Mesh) []bool {
	marked := make([]bool, grid.Cells)
	for _, track := range r.Tracks {
		if i := slices.IndexFunc(track, func(row Row) bool { return grid.Nearest(row.Place[0], row.Place[1]) != mesh.None }); i >= 0 {
			marked[grid.CellOf(track[i].Place[0], track[i].Place[1])] = true
		}
	}
	return marked
}

// An end is where a track begins or stops while the recording runs.
type end struct {
	at, door Place
	outward  Place // the velocity there, away from the track
}

func (r *Record) ends() (leaving, entering []end) {
	endOf := func(track Track, inward int) end {
		tip, inner := track[(len(track)-1)*(1-inward)/2], 0
		for i := range track { // back by a stride, for a direction
			if inner = (len(track)-1)*(1-inward)/2 + inward*i; r.between(tip.Place, track[inner].Place).length() > strideShare*r.Extent() {
				break
			}
		}
		outward := r.between(track[inner].Place, tip.Place).times(1 / max(math.Abs(tip.T-track[inner].T), r.Frame))
		return end{tip.Place, tip.Place, outward}
	}
	for _, track := range r.Tracks {
		if r.Leaves(track) {
			leaving = append(leaving, endOf(track, -1))
		}
		if r.Enters(track) {
			entering = append(entering, endOf(track, 1))
		}
	}
	return leaving, entering
}

func spacing(grid *mesh.Mesh) float64 {
	return max(grid.Axes[0].Spacing(), grid.Axes[len(grid.Axes)-1].Spacing())
}

// doorOf returns the centre of the cell of the edge that a walker was heading for, or its own
// place if none is within reach.
func (r *Record) doorOf(e end, grid *mesh.Mesh, edge []int) Place {
	aim := e.at.plus(e.outward.times(r.Frame / 2))
	if speed := e.outward.length(); speed > 0 {
		aim = aim.plus(e.outward.times(spacing(grid) / (2 * speed)))
	}
	door, reach := e.at, 1.5*spacing(grid)+2*r.Step
	for _, cell := range edge {
		if distance := r.between(aim, centre(grid, cell)).length(); distance < reach {
			door, reach = centre(grid, cell), distance
		}
	}
	return door
}

// doors marks the eligible cells where ends gather, and those between them.
func (r *Record) doors(grid *mesh.Mesh, ends, opposite []end, eligible func(cell int) bool) []bool {
	if len(ends) == 0 {
		return nil
	}
	radius := max(2.5*spacing(grid), 2*r.Extent()/float64(len(ends))) // few ends lie far apart
	own, other := countByCell(grid, ends), countByCell(grid, opposite)
	var gap float64 // between the last row and the door
	for _, e := range ends {
		gap += r.between(e.at, e.door).length() / float64(len(ends))
	}
	visits := r.Tally(grid, r.Whole(1))
	marked, explained := make([]bool, grid.Cells), 0
	for cell := range marked {
		near := r.within(grid, cell, radius)
		if !eligible(cell) || !r.amid(grid, cell, near, own) {
			continue
		}
		count, contrary, passers := 0, 0, map[int]bool{}
		for _, c := range near {
			count, contrary = count+own[c], contrary+other[c]
		}
		for _, c := range r.within(grid, cell, radius+gap) {
			for i := 0; grid.Node(c) != mesh.None && i < len(visits[grid.Node(c)]); i++ {
				passers[visits[grid.Node(c)][i].Walker] = true
			}
		}
		if count >= min(fewestEnds, len(ends)) && count >= oneWay*contrary && float64(count-contrary) >= fairShare*float64(len(passers)) {
			marked[cell], explained = true, explained+own[cell]
		}
	}
	if float64(explained) < fairShare*float64(len(ends)) {
		return nil
	}
	return marked
}

func countByCell(grid *mesh.Mesh, ends []end) []int {
	counts := make([]int, grid.Cells)
	for _, e := range ends {
		if cell := grid.CellOf(e.door[0], e.door[1]); cell != mesh.None {
			counts[cell]++
		}
	}
	return counts
}

// Near marks the cells whose centres lie within a distance of any of some.
func (r *Record) Near(grid *mesh.Mesh, cells []int, distance float64) []bool {
	near := make([]bool, grid.Cells)
	for _, cell := range cells {
		for _, other := range r.within(grid, cell, distance) {
			near[other] = true
		}
	}
	return near
}

// within lists the cells whose centres lie within a distance of one's.
func (r *Record) within(grid *mesh.Mesh, cell int, distance float64) (cells []int) {
	from := centre(grid, cell)
	for other := range grid.Cells {
		if r.between(from, centre(grid, other)).length() <= distance {
			cells = append(cells, other)
		}
	}
	return cells
}

// amid reports whether a cell holds an end, or lies on the line between two that are near.
func (r *Record) amid(grid *mesh.Mesh, cell int, near, counts []int) bool {
	const straight = -0.9 // the cosine of their directions
	var ways []Place
	for _, other := range near {
		if counts[other] == 0 {
			continue
		}
		way := r.between(centre(grid, cell), centre(grid, other))
		if other == cell || slices.ContainsFunc(ways, func(w Place) bool { return w.dot(way) < straight*w.length()*way.length() }) {
			return true
		}
		ways = append(ways, way)
	}
	return false
}
