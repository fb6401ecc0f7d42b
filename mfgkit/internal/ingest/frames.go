package ingest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// framesOf counts the rows of each time in a few dozen bins, which hold about as many along each axis.
func framesOf(rows []Row) (frames [][]float64) {
	const parts = 6
	times, sorted := InstantsOf(rows), [2][]float64{Coordinates(rows, 0), Coordinates(rows, 1)}
	for range times {
		frames = append(frames, make([]float64, parts*parts))
	}
	for _, at := range rows {
		x, _ := slices.BinarySearch(sorted[0], at.X)
		y, _ := slices.BinarySearch(sorted[1], at.Y)
		bin := x*parts/len(rows)*parts + y*parts/len(rows)
		if sorted[1][0] == sorted[1][len(rows)-1] {
			bin = x * parts * parts / len(rows)
		}
		frame, _ := slices.BinarySearch(times, at.T)
		frames[frame][bin]++
	}
	return frames
}

// unlikeness is Pearson's χ² between the frames that lie a lag apart, for each degree of freedom, with
// its standard error. It is at least 1 for fresh samples, and less if they show the same individuals.
func unlikeness(frames [][]float64, lag int) (ratio, sd float64) {
	var squares, freedom float64
	for k := lag; k < len(frames); k++ {
		before, after := floats.Sum(frames[k-lag]), floats.Sum(frames[k])
		for bin, count := range frames[k] {
			if both := frames[k-lag][bin] + count; both > 0 {
				gap := frames[k-lag][bin]*after - count*before
				squares, freedom = squares+gap*gap/(before*after*both), freedom+1
			}
		}
		freedom--
	}
	return squares / max(freedom, 1), 2 / math.Sqrt(max(freedom, 1))
}

// FramesApart returns how many of the times of positions must lie between two that are to count as
// fresh samples. It is 1 unless they are the frames of a film.
func FramesApart(rows []Row) int {
	const fresh = 0.9
	frames, lag := framesOf(rows), 1
	if ratio, sd := unlikeness(frames, lag); ratio+3*sd > fresh {
		return 1
	}
	for ratio := 0.0; ratio < fresh && lag < len(frames)-1; ratio, _ = unlikeness(frames, lag) {
		lag = min(lag+1+lag/4, len(frames)-1)
	}
	return min(2*lag, len(frames)-1) // the widest patterns mix last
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
