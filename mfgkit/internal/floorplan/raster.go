package floorplan

import (
	"slices"
	"sort"
)

// Blocked marks the nodes of a lattice that are not walkable, with x slowest. A wall thin
// enough to pass between two nodes blocks the nearer one. It is found from the edges, since
// sampling Contains would miss a partition of a centimetre.
func (p *Plan) Blocked(xs, ys []float64) []bool {
	blocked := make([]bool, len(xs)*len(ys))
	for i, x := range xs {
		for j, y := range ys {
			blocked[i*len(ys)+j] = !p.Contains(x, y)
		}
	}
	outside := slices.Clone(blocked)
	for i, x := range xs {
		for _, wall := range p.wallsAlong(1, x, ys) {
			wall.block(blocked[i*len(ys):], outside[i*len(ys):], 1)
		}
	}
	for j, y := range ys {
		for _, wall := range p.wallsAlong(0, y, xs) {
			wall.block(blocked[j:], outside[j:], len(ys))
		}
	}
	return blocked
}

// A wall stands between two neighbouring nodes of a line.
type wall struct{ nearer, farther int }

func (w wall) block(blocked, outside []bool, stride int) {
	if !outside[w.farther*stride] {
		blocked[w.nearer*stride] = true
	}
}

// wallsAlong finds the stretches that are not walkable on a line of nodes along an axis,
// at the given value of the other coordinate.
func (p *Plan) wallsAlong(axis int, across float64, nodes []float64) (walls []wall) {
	crossings := p.crossings(axis, across)
	for k := 1; k < len(crossings); k++ {
		point := [2]float64{across, across}
		middle := (crossings[k-1] + crossings[k]) / 2
		point[axis] = middle
		next := sort.SearchFloat64s(nodes, middle)
		// Polygons that share an edge may leave a sliver of rounding between them.
		sliver := crossings[k]-crossings[k-1] < 1e-9*(p.Max[axis]-p.Min[axis])
		switch {
		case next == 0 || next == len(nodes) || sliver || p.Contains(point[0], point[1]):
		case middle-nodes[next-1] < nodes[next]-middle:
			walls = append(walls, wall{next - 1, next})
		default:
			walls = append(walls, wall{next, next - 1})
		}
	}
	return walls
}

// crossings returns, in order, where such a line meets the polygons' edges.
func (p *Plan) crossings(axis int, across float64) (places []float64) {
	for _, polygon := range slices.Concat(p.polygons, p.obstacles) {
		for ring := range polygon.NumLinearRings() {
			corners := polygon.LinearRing(ring)
			for k := 1; k < corners.NumCoords(); k++ {
				from, to := corners.Coord(k-1), corners.Coord(k)
				if share := (across - from[1-axis]) / (to[1-axis] - from[1-axis]); share >= 0 && share <= 1 {
					places = append(places, from[axis]+share*(to[axis]-from[axis]))
				}
			}
		}
	}
	slices.Sort(places)
	return places
}
