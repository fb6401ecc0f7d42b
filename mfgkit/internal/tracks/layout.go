package tracks

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Walled returns a grid without obstacles with those that the walkers avoid. It stays as it is
// if they would part the walkers, since a game needs one space.
func (r *Record) Walled(grid *mesh.Mesh) *mesh.Mesh {
	walled := r.withoutDeserts(mesh.New(grid.Axes, r.Avoided(grid)))
	if _, parts := walled.Parts(); parts != 1 {
		return grid
	}
	return walled
}

// WithExits returns a grid that has none with those by which the walkers leave, if they do. Where
// they leave through a wall, the grid grows by a cell if it may, and otherwise gives up its last.
func (r *Record) WithExits(grid *mesh.Mesh, mayGrow bool) *mesh.Mesh {
	var everywhere, needed [2][2]bool // by axis, below and above
	for d, axis := range grid.Axes {
		everywhere[d] = [2]bool{axis.Walls, axis.Walls}
	}
	shut, ringed := r.Avoided(grid), grown(grid, everywhere)
	for cell := range shut {
		shut[cell] = shut[cell] || grid.IsBlocked(cell)
	}
	found := r.exits(mesh.New(ringed.Axes, carried(shut, grid, ringed)))
	if found == nil {
		return grid
	}
	var places []Place
	for cell, isExit := range found {
		if isExit {
			places = append(places, centre(ringed, cell))
		}
	}
	for i := range places {
		for d, axis := range grid.Axes {
			if x := &places[i][d]; axis.Contains(*x) {
				continue
			} else if mayGrow {
				needed[d][0], needed[d][1] = needed[d][0] || *x < axis.Origin, needed[d][1] || *x > axis.Origin
			} else {
				*x = min(max(*x, axis.Origin), axis.Origin+axis.Length)
			}
		}
	}
	final := grown(grid, needed)
	blocked, exits := carried(grid.Blocked, grid, final), make([]bool, final.Cells)
	for _, p := range places {
		cell := final.CellOf(p[0], p[1])
		blocked[cell], exits[cell] = false, true
	}
	return r.withoutDeserts(mesh.NewWithExits(final.Axes, blocked, exits))
}

// grown returns a plain grid with a further cell on some sides.
func grown(grid *mesh.Mesh, sides [2][2]bool) *mesh.Mesh {
	axes := slices.Clone(grid.Axes)
	for d := range axes {
		axis, spacing := &axes[d], axes[d].Spacing()
		if sides[d][0] {
			axis.Origin -= spacing
		}
		for _, grows := range sides[d] {
			if grows {
				axis.Size, axis.Length = axis.Size+1, axis.Length+spacing
			}
		}
	}
	return mesh.New(axes, nil)
}

// carried moves the marks of obstacles to a grown grid, whose new cells are all marked.
func carried(marks []bool, from, to *mesh.Mesh) []bool {
	moved := make([]bool, to.Cells)
	for cell := range moved {
		old := from.CellOf(to.CellPosition(cell))
		moved[cell] = old == mesh.None || (marks != nil && marks[old])
	}
	return moved
}

// withoutDeserts blocks the connected parts of a grid in which nobody was seen.
func (r *Record) withoutDeserts(grid *mesh.Mesh) *mesh.Mesh {
	partOf, count := grid.Parts()
	seen, blocked := make([]bool, count), carried(grid.Blocked, grid, grid)
	for n, visits := range r.Tally(grid, r.Whole(1)) {
		seen[partOf[n]] = seen[partOf[n]] || visits != nil
	}
	for n, part := range partOf {
		blocked[grid.Cell(n)] = !seen[part]
	}
	return mesh.NewWithExits(grid.Axes, blocked, grid.Exits)
}

// Ungated frees the cells that many walkers cross, if the obstacles would otherwise part them. A gate
// that is narrower than a cell may fall between the nodes.
func (r *Record) Ungated(grid *mesh.Mesh) *mesh.Mesh {
	if _, parts := r.withoutDeserts(grid).Parts(); parts <= 1 {
		return grid
	}
	blocked := slices.Clone(grid.Blocked)
	for cell, visits := range r.Tally(mesh.New(grid.Axes, nil), r.Whole(1)) {
		blocked[cell] = blocked[cell] && float64(len(visits)) < fairShare*float64(r.Walkers)
	}
	return mesh.New(grid.Axes, blocked)
}
