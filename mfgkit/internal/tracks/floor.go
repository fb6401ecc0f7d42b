package tracks

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// The way to the nearest walker is compared with that to so many. An empty cell amid walkers
// who are scattered at random is then taken for a wall less than twice in a thousand.
const (
	witnesses = 12
	wallRatio = 2
)

// Span returns the range of a coordinate within which further walkers will stay. Each end moves
// out as far as a wall would stand from the outermost, but by a quarter of the range at most.
func (r *Record) Span(axis int) (low, high float64) {
	var lows, highs []float64
	byPlace := func(a, b Row) int { return cmp.Compare(a.Place[axis], b.Place[axis]) }
	for _, track := range r.Tracks {
		lows, highs = append(lows, slices.MinFunc(track, byPlace).Place[axis]), append(highs, -slices.MaxFunc(track, byPlace).Place[axis])
	}
	beyond := func(extremes []float64) float64 {
		slices.Sort(extremes)
		return extremes[0] - min(wallRatio*(extremes[min(witnesses, len(extremes))-1]-extremes[0]), (r.High[axis]-r.Low[axis])/4)
	}
	return beyond(lows), -beyond(highs)
}

// Avoided marks the cells that the walkers keep out of, as they do of walls. Nobody was seen
// in such a cell, and the nearest walker is far away beside the distance from that one to
// the next few. So the margin is narrow where tracks crowd along an edge, and wide where they
// only thin out.
func (r *Record) Avoided(grid *mesh.Mesh) []bool {
	if r.Walkers < witnesses {
		return make([]bool, grid.Cells)
	}
	avoided, marks := slices.Repeat([]bool{true}, grid.Cells), r.marks(grid)
	for _, mark := range marks {
		if cell := grid.CellOf(mark.Place[0], mark.Place[1]); cell != mesh.None {
			avoided[cell] = false
		}
	}
	search := r.newSearch(marks)
	for cell, unvisited := range avoided {
		if unvisited {
			nearest := search.witnessesOf(centre(grid, cell))
			avoided[cell] = len(nearest) == witnesses && nearest[0].distance > wallRatio*(nearest[witnesses-1].distance-nearest[0].distance)
		}
	}
	return withoutSlivers(mesh.New(grid.Axes, nil), avoided)
}

// withoutSlivers keeps the marked cells that are at or beside one with no unmarked neighbour. Thinner
// obstacles are more often gaps that chance left between the tracks.
func withoutSlivers(plain *mesh.Mesh, marked []bool) []bool {
	kept := make([]bool, len(marked))
	for cell := range marked {
		around := slices.DeleteFunc(append([]int32{int32(cell)}, plain.Neighbours(cell)[:]...), func(c int32) bool { return c == mesh.None })
		if !slices.ContainsFunc(around, func(c int32) bool { return !marked[c] }) {
			for _, c := range around {
				kept[c] = true
			}
		}
	}
	return kept
}

func centre(grid *mesh.Mesh, cell int) (p Place) {
	p[0], p[1] = grid.CellPosition(cell)
	return p
}

// marks follows the tracks from row to row, and keeps a place for each of a few walkers in each
// small part of a cell.
func (r *Record) marks(grid *mesh.Mesh) (marks []Row) {
	const parts = 3
	type spot struct{ walkers, last int }
	spots := map[[2]int]spot{}
	for _, track := range r.Tracks {
		for _, row := range r.filled(track, spacing(grid)/2) {
			var at [2]int
			for d, axis := range grid.Axes {
				at[d] = int(math.Floor(parts * (axis.Locate(row.Place[d]) + 0.5)))
			}
			if s := spots[at]; s.walkers == 0 || (s.walkers < witnesses && s.last != row.Walker) {
				spots[at], marks = spot{s.walkers + 1, row.Walker}, append(marks, row)
			}
		}
	}
	return marks
}

// filled adds places on the straight ways between the rows, at most a distance apart.
func (r *Record) filled(track Track, distance float64) Track {
	rows := track[:1:1]
	for _, to := range track[1:] {
		rows = r.extended(rows, to, math.Ceil(r.between(rows.last().Place, to.Place).length()/distance))
	}
	return rows
}
