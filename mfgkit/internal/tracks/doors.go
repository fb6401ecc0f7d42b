package tracks

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// A tracker also loses walkers and finds them again. So the ends of tracks make a door only if
// there are several, they far outnumber the ends of the other kind, and a fair share of those
// who come near end there.
const (
	fewestEnds  = 3
	oneWay      = 3
	fairShare   = 0.2
	valleyDepth = 2 // how many times more ends on both sides part two doors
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
	for i, e := range entering {
		entering[i].door = r.thresholdOf(e, grid)
	}
	return r.doors(grid, entering, leaving, func(cell int) bool { return grid.Node(cell) != mesh.None })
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
	holdsEnds := make([]bool, grid.Cells)
	for cell, count := range own {
		holdsEnds[cell] = count > 0
	}
	nearEnds := grid.Near(holdsEnds, radius)
	visits, gathered := r.Tally(grid, r.Whole(1)), make([]float64, grid.Cells)
	for cell := range gathered {
		if !nearEnds[cell] || !eligible(cell) {
			continue
		}
		// A door in a wall must not swallow the free cells before it.
		near := slices.DeleteFunc(grid.Within(cell, radius), func(c int) bool { return grid.IsBlocked(c) != grid.IsBlocked(cell) })
		if own[cell] == 0 && !r.amid(grid, cell, near, func(c int) bool { return holdsEnds[c] }) {
			continue
		}
		var count, contrary float64
		for _, c := range near {
			count, contrary = count+own[c], contrary+other[c]
		}
		if count >= float64(min(fewestEnds, len(ends))) && count >= oneWay*contrary &&
			count-contrary >= fairShare*float64(visitors(grid, visits, grid.Within(cell, radius+gap))) {
			gathered[cell] = count
		}
	}
	marked := make([]bool, grid.Cells)
	for cell, count := range gathered {
		// The ends of a random walk scatter, also into the wall between two doors.
		farMore := func(c int) bool { return gathered[c] > valleyDepth*count+3*math.Sqrt(gathered[c]) }
		marked[cell] = count > 0 && !r.amid(grid, cell, grid.Within(cell, 2*(radius+gap)), farMore)
	}
	return credible(grid, marked, own, other, radius)
}

// credible drops the doors that chance could have made, and the chips of larger ones. A door
// must stand out by itself, unless the doors together explain a fair share of all ends.
func credible(grid *mesh.Mesh, marked []bool, own, other []float64, radius float64) (kept []bool) {
	const clearSigma, chipShare = 4, 0.1
	doors := mesh.NewWithExits(grid.Axes, nil, marked).Doors()
	ends, contrary, endsOfDoor := make([]float64, len(doors)), make([]float64, len(doors)), make([]float64, grid.Cells)
	for d, door := range doors {
		for _, cell := range door {
			ends[d], contrary[d] = ends[d]+own[cell], contrary[d]+other[cell]
		}
		for _, cell := range door {
			endsOfDoor[cell] = ends[d]
		}
	}
	explained := floats.Sum(ends) >= fairShare*floats.Sum(own)
	for d, door := range doors {
		isChip := slices.ContainsFunc(door, func(cell int) bool {
			return slices.ContainsFunc(grid.Within(cell, radius), func(c int) bool { return chipShare*endsOfDoor[c] > ends[d] })
		})
		if isChip || !explained && ends[d]-contrary[d] < clearSigma*math.Sqrt(ends[d]+contrary[d]) {
			continue
		}
		if kept == nil {
			kept = make([]bool, grid.Cells)
		}
		for _, cell := range door {
			kept[cell] = true
		}
	}
	return kept
}

// visitors counts the walkers who were in any of some cells.
func visitors(grid *mesh.Mesh, visits [][]Visit, cells []int) int {
	seen := map[int]bool{}
	for _, cell := range cells {
		if n := grid.Node(cell); n != mesh.None {
			for _, visit := range visits[n] {
				seen[visit.Walker] = true
			}
		}
	}
	return len(seen)
}

func countByCell(grid *mesh.Mesh, ends []end) []float64 {
	counts := make([]float64, grid.Cells)
	for _, e := range ends {
		if cell := grid.CellOf(e.door[0], e.door[1]); cell != mesh.None {
			counts[cell]++
		}
	}
	return counts
}

// amid reports whether a cell lies between two others of which something holds, if only round a corner.
func (r *Record) amid(grid *mesh.Mesh, cell int, others []int, holds func(cell int) bool) bool {
	var ways []Place
	for _, other := range others {
		if !holds(other) {
			continue
		}
		way := r.between(centre(grid, cell), centre(grid, other))
		if slices.ContainsFunc(ways, func(w Place) bool { return w.dot(way) < 0 }) {
			return true
		}
		ways = append(ways, way)
	}
	return false
}
