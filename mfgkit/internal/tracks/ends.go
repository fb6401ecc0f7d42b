package tracks

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Arrivals returns, for each window, how many tracks begin in a unit of time within two frames'
// steps of the marked cells.
func (r *Record) Arrivals(grid *mesh.Mesh, cells []bool, windows Windows) []float64 {
	near, rates := grid.Near(cells, 2*r.Step), make([]float64, windows.Count)
	for _, track := range r.Tracks {
		if cell := grid.CellOf(track[0].Place[0], track[0].Place[1]); r.Enters(track) && cell != mesh.None && near[cell] {
			k := windows.index(track[0].T)
			rates[k] += 1 / max(windows.Overlap(k, r.Start, r.End), windows.Length/2)
		}
	}
	return rates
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
	endOf := func(track Track, tip, inward int) end {
		return end{track[tip].Place, track[tip].Place, r.outward(track, tip, inward)}
	}
	for _, track := range r.Tracks {
		if r.Leaves(track) {
			leaving = append(leaving, endOf(track, len(track)-1, -1))
		}
		if r.Enters(track) {
			entering = append(entering, endOf(track, 0, 1))
		}
	}
	return leaving, entering
}

func spacing(grid *mesh.Mesh) float64 {
	return max(grid.Axes[0].Spacing(), grid.Axes[len(grid.Axes)-1].Spacing())
}

// Thresholds counts the walkers who enter at each node.
func (r *Record) Thresholds(grid *mesh.Mesh) []float64 {
	counts := make([]float64, grid.Nodes)
	_, entering := r.ends()
	for _, e := range entering {
		if at := r.thresholdOf(e, grid); grid.Nearest(at[0], at[1]) != mesh.None {
			counts[grid.Nearest(at[0], at[1])]++
		}
	}
	return counts
}

// thresholdOf follows a walker back for the frame before its first row, as far as the floor is free.
// So an entrance is as thin as the cells allow, and those behind it hold the whole stream.
func (r *Record) thresholdOf(e end, grid *mesh.Mesh) Place {
	const parts = 8
	at := e.at
	for range parts {
		before := at.plus(e.outward.times(r.Frame / parts))
		if grid.Nearest(before[0], before[1]) == mesh.None {
			break
		}
		at = before
	}
	return at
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

// Departures counts the tracks that leave by each of a grid's doors. The strays are those that end
// before the recording does, and at no door.
func (r *Record) Departures(grid *mesh.Mesh) (counts []float64, strays []Row) {
	doors := grid.Doors()
	counts = make([]float64, len(doors))
	for _, track := range r.Tracks {
		if !r.Leaves(track) {
			continue
		}
		nearest, reach := -1, 3*spacing(grid)+2*r.Step
		for d, door := range doors {
			for _, cell := range door {
				if distance := r.between(track.last().Place, centre(grid, cell)).length(); distance < reach {
					nearest, reach = d, distance
				}
			}
		}
		if nearest < 0 {
			strays = append(strays, track.last())
		} else {
			counts[nearest]++
		}
	}
	return counts, strays
}
