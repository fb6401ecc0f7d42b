package tracks

import "math"

// Opposed returns the mean velocities of two streams that traverse the domain against each other, or
// nil if there are none. One population cannot do that: its agents would take the door beside their entrance.
func (r *Record) Opposed() []Place {
	const traverse, leastShare = 0.7, 0.15
	var ways []Place
	var times []float64
	var xx, xy, yy float64
	for _, track := range r.Tracks {
		if way := track.last().plus(track[0].times(-1)); r.Enters(track) && r.Leaves(track) && way.length() > traverse*r.Extent() {
			ways, times = append(ways, way), append(times, track.last().T-track[0].T)
			xx, xy, yy = xx+way[0]*way[0], xy+way[0]*way[1], yy+way[1]*way[1]
		}
	}
	sine, cosine := math.Sincos(math.Atan2(2*xy, xx-yy) / 2) // their principal axis
	streams := make([]Place, 2)
	var durations, counts [2]float64
	for i, way := range ways {
		side := 0
		if way.dot(Place{cosine, sine}) < 0 {
			side = 1
		}
		streams[side], durations[side], counts[side] = streams[side].plus(way), durations[side]+times[i], counts[side]+1
	}
	const againstEachOther = -0.8 // the cosine between them
	if min(counts[0], counts[1]) < max(leastShare*float64(len(ways)), fewestEnds) || streams[0].dot(streams[1]) > againstEachOther*streams[0].length()*streams[1].length() {
		return nil
	}
	return []Place{streams[0].times(1 / durations[0]), streams[1].times(1 / durations[1])}
}
