package ingest

import (
	"cmp"
	"math"
	"slices"
)

// framesOf groups the indices of rows by their times, each sorted along x.
func framesOf(rows []Row) (frames [][]int) {
	order := make([]int, len(rows))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(rows[a].T, rows[b].T), cmp.Compare(rows[a].X, rows[b].X))
	})
	for k, i := range order {
		if k == 0 || rows[i].T != rows[order[k-1]].T {
			frames = append(frames, nil)
		}
		frames[len(frames)-1] = append(frames[len(frames)-1], i)
	}
	return frames
}

// nearest returns the distance from a row to the nearest other in a frame.
func nearest(rows []Row, frame []int, row int) float64 {
	to, distance := rows[row], math.Inf(1)
	middle, _ := slices.BinarySearchFunc(frame, to.X, func(i int, x float64) int { return cmp.Compare(rows[i].X, x) })
	for _, way := range [][2]int{{middle, 1}, {middle - 1, -1}} {
		for k := way[0]; k >= 0 && k < len(frame) && math.Abs(rows[frame[k]].X-to.X) < distance; k += way[1] {
			if frame[k] != row {
				distance = min(distance, math.Hypot(rows[frame[k]].X-to.X, rows[frame[k]].Y-to.Y))
			}
		}
	}
	return distance
}

// resemblance is the median distance from a row to the nearest of some frames before, over that to the
// nearest of its own. It is about 1 for fresh samples, and small if the frames show the same individuals.
func resemblance(rows []Row, frames [][]int, lag int) float64 {
	const sample, fewest = 2000, 100
	var across, within []float64
	for k := lag; k < len(frames) && len(across) < sample; k++ {
		if before, own := frames[k-lag], frames[k]; min(len(before), len(own)) > 2 && len(before) < 2*len(own) {
			for _, i := range own[:min(len(own), sample)] {
				across, within = append(across, nearest(rows, before, i)), append(within, nearest(rows, own, i))
			}
		}
	}
	slices.Sort(across)
	if slices.Sort(within); len(across) < fewest || within[len(within)/2] == 0 {
		return 1
	}
	return across[len(across)/2] / within[len(within)/2]
}

// FramesApart returns how many of the times of positions must lie between two that are to count as
// fresh samples. It is 1 unless they are the frames of a film. The individuals must have left their
// own places, and by several times that lag they have mixed with their neighbours too.
func FramesApart(rows []Row) int {
	const alike, fresh, mixing = 0.5, 0.9, 4
	frames, lag := framesOf(rows), 1
	if resemblance(rows, frames, lag) > alike {
		return 1
	}
	for lag < len(frames) && resemblance(rows, frames, lag) < fresh {
		lag += 1 + lag/2
	}
	return max(min(mixing*lag, len(frames)-1), 1)
}

// Thinned returns the rows of the first time, and of those that follow at a stride.
func Thinned(rows []Row, stride int) []Row {
	times := InstantsOf(rows)
	return slices.DeleteFunc(slices.Clone(rows), func(at Row) bool {
		rank, _ := slices.BinarySearch(times, at.T)
		return rank%stride != 0
	})
}

// heading keeps the rows of the walkers whose whole way has a part along a direction.
func heading(rows []Row, direction [2]float64) []Row {
	ends := map[int][2]Row{}
	for _, at := range rows {
		own, seen := ends[at.Walker]
		if !seen || at.T < own[0].T {
			own[0] = at
		}
		if !seen || at.T > own[1].T {
			own[1] = at
		}
		ends[at.Walker] = own
	}
	return slices.DeleteFunc(rows, func(at Row) bool {
		own := ends[at.Walker]
		return at.Walker == Nobody || (own[1].X-own[0].X)*direction[0]+(own[1].Y-own[0].Y)*direction[1] <= 0
	})
}
