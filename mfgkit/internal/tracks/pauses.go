package tracks

import (
	"cmp"
	"slices"
)

// A Pause is a stretch of a recording in which nobody is seen, and that is far too long for a
// chance gap between arrivals.
type Pause struct{ From, To float64 }

// Pauses returns them in order.
func (r *Record) Pauses() []Pause {
	const missedArrivals = 20 // at the rate of the time with somebody in view
	var gaps []Pause
	reached, occupied := r.Start, r.Duration()
	for _, track := range slices.SortedFunc(slices.Values(r.Tracks), func(a, b Track) int { return cmp.Compare(a[0].T, b[0].T) }) {
		if gap := track[0].T - reached; gap > longGap*r.Frame {
			gaps, occupied = append(gaps, Pause{reached, track[0].T}), occupied-gap
		}
		reached = max(reached, track.last().T)
	}
	// Where walkers are rare, gaps are the rule, and their median gives the time between arrivals.
	between := occupied / float64(len(r.Tracks))
	if 4*len(gaps) > len(r.Tracks) {
		var lengths []float64
		for _, gap := range gaps {
			lengths = append(lengths, gap.To-gap.From)
		}
		between = max(between, quantile(0.5, lengths))
	}
	return slices.DeleteFunc(gaps, func(gap Pause) bool { return gap.To-gap.From < missedArrivals*between })
}

// CutPauses moves the tracks earlier, so that a frame is left of each pause, and returns those.
func (r *Record) CutPauses() []Pause {
	pauses := r.Pauses()
	for _, track := range r.Tracks {
		cut := 0.0
		for _, pause := range pauses {
			if pause.To <= track[0].T {
				cut += pause.To - pause.From - r.Frame
			}
		}
		for i := range track {
			track[i].T -= cut
		}
	}
	r.measure()
	return pauses
}
