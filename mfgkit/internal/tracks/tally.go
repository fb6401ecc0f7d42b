package tracks

import (
	"cmp"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Visit is what one walker did in one cell during one window of time. Summed over the walkers,
// the time estimates the density and the displacement the net flux, at any frame rate.
type Visit struct {
	Walker int
	Time   float64
	// Way is the centred displacement: half of each step from or to a row in the cell. Followed
	// is the time that those halves took, which is less than Time at the ends of a track.
	Way      Place
	Followed float64
}

// Windows are consecutive stretches of time of one length.
type Windows struct {
	Start, Length float64
	Count         int
}

// Whole returns so many windows that together cover the recording.
func (r *Record) Whole(count int) Windows {
	return Windows{r.Start, r.Duration() / float64(count), count}
}

// Overlap returns how much of window k lies between two times.
func (w Windows) Overlap(k int, from, to float64) float64 {
	opens := w.Start + float64(k)*w.Length
	return max(min(to, opens+w.Length)-max(from, opens), 0)
}

// index returns the window of a time, or the nearest.
func (w Windows) index(t float64) int {
	return int(min(max(math.Floor((t-w.Start)/w.Length), 0), float64(w.Count-1)))
}

// Tally returns the visits to each node of a grid, window after window.
func (r *Record) Tally(grid *mesh.Mesh, windows Windows) [][]Visit {
	return r.tally(grid.Nodes, func(p Place) int { return grid.Nearest(p[0], p[1]) }, windows)
}

// tally is Tally for so many bins of any shape. A place in none has the bin mesh.None.
func (r *Record) tally(bins int, binOf func(Place) int, windows Windows) [][]Visit {
	visits := make([][]Visit, windows.Count*bins)
	for _, track := range r.Tracks {
		for i, row := range track {
			bin := binOf(row.Place)
			if bin == mesh.None {
				continue
			}
			before, after := track[max(i-1, 0)], track[min(i+1, len(track)-1)]
			way := r.between(before.Place, row.Place).plus(r.between(row.Place, after.Place)).times(0.5)
			from, to := r.span(track, i)
			for k := windows.index(from); k <= windows.index(to); k++ {
				time := windows.Overlap(k, from, to)
				if time == 0 {
					continue
				}
				list := &visits[k*bins+bin]
				if len(*list) == 0 || (*list)[len(*list)-1].Walker != row.Walker {
					*list = append(*list, Visit{Walker: row.Walker})
				}
				visit, share := &(*list)[len(*list)-1], time/(to-from)
				visit.Time += time
				visit.Way, visit.Followed = visit.Way.plus(way.times(share)), visit.Followed+share*(after.T-before.T)/2
			}
		}
	}
	return visits
}

// Total sums visits.
func Total(visits []Visit) (sum Visit) {
	for _, visit := range visits {
		sum.Time, sum.Way, sum.Followed = sum.Time+visit.Time, sum.Way.plus(visit.Way), sum.Followed+visit.Followed
	}
	return sum
}

// squares divides the box round the rows into squares, so many along its longer side.
func (r *Record) squares(count int) (bins int, binOf func(Place) int) {
	return count * count, func(p Place) (bin int) {
		for d, x := range p {
			bin = bin*count + min(max(int((x-r.Low[d])/r.Extent()*float64(count)), 0), count-1)
		}
		return bin
	}
}

// DensityMet is the mean density of the others that a walker finds in its own cell.
func (r *Record) DensityMet(grid *mesh.Mesh) float64 {
	var pairs, time float64
	for _, visits := range r.Tally(grid, r.Whole(1)) {
		all := Total(visits).Time
		for _, visit := range visits {
			pairs += visit.Time * (all - visit.Time)
		}
		time += all
	}
	return max(pairs/cmp.Or(time, 1)/r.Duration()/grid.CellVolume(), r.Heads()/grid.Volume())
}
