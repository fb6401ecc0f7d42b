package diagnose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// trackWarnings says where the fit clearly misses one quantity of the tracks, if it does.
func (f Fit) trackWarnings(data Data) note.List {
	worst := f.worstBlock(data)
	if worst.weight == 0 {
		return nil
	}
	observed, predicted := worst.observed/worst.weight, worst.predicted/worst.weight
	local := func(finding string) note.List {
		return note.List{note.New("tracks_missed", note.Warning, "the game cannot follow the tracks near %s: %s (%.0f standard deviations), so its bands are too narrow",
			f.place(worst.at.X, worst.at.Y, worst.at.T), finding, worst.sigma()).Advise("check the doors, the obstacles and ν, and whether the flow circulates")}
	}
	name := string(data.Name.Plain())
	switch axis := slices.Index(observe.CurrentNames, name); {
	case name == observe.HeadsName:
		return note.List{note.New("heads_missed", note.Warning, "the game cannot follow the tracks: it has %.0f walkers in view when there are %.0f", predicted, observed).Advise("check the exits")}
	case name == observe.JitterName:
		return note.List{note.New("jitter_missed", note.Warning, "the fit has ν = %.2g where the walkers' steps show %.2g", predicted, observed)}
	case axis < 0:
		return local(fmt.Sprintf("the walkers spend %.2g times as long there as the fit says", observed/predicted))
	case f.missesMostFlow():
		return note.List{note.New("flow_missed", note.Grave, "the game misses most of the walkers' velocity along %s, so trust neither the fit's velocities nor its scenarios", f.AxisName(axis)).
			Advise("its agents take the best door, so fit streams that pass each other's doors as populations of their own")}
	default:
		return local(fmt.Sprintf("the walkers move at %.2g along %s, and the fit says %.2g", observed, f.AxisName(axis), predicted))
	}
}

// worstBlock returns the one of any size that the fit misses most clearly, or the zero block if it
// misses none by much. The noise was set for sums over many cells, so it compares those.
func (f Fit) worstBlock(data Data) (worst block) {
	const leastSigma, leastMiss, leastWeight = 5, 0.25, 0.1
	for _, parts := range []float64{2, 4, 8, 16} {
		var typical, usualWeight float64
		blocks := f.blocksOf(data, parts)
		for _, b := range blocks {
			typical, usualWeight = typical+math.Abs(b.observed/b.weight)/float64(len(blocks)), usualWeight+b.weight/float64(len(blocks))
		}
		for _, b := range blocks {
			if b.weight > leastWeight*usualWeight && math.Abs(b.observed-b.predicted) > leastMiss*typical*b.weight && b.sigma() > max(leastSigma, worst.sigma()) {
				worst = b
			}
		}
	}
	return worst
}

// missesMostFlow reports whether most of the square of the walkers' mean velocity lies where the
// fit is off by more than half.
func (f Fit) missesMostFlow() bool {
	var missed, all float64
	for _, part := range MotionData(f.Record) {
		if !slices.Contains(observe.CurrentNames, string(part.Name.Plain())) {
			continue
		}
		for _, b := range f.blocksOf(part, 8) {
			square := b.observed * b.observed / b.weight
			if all += square; 2*math.Abs(b.observed-b.predicted) > math.Abs(b.observed) {
				missed += square
			}
		}
	}
	return 2*missed > all
}

// A block sums counts, or velocities weighted by their precision.
type block struct {
	observed, predicted, variance, weight float64
	at                                    format.Reading // that misses most
	largest                               float64        // miss
}

func (b block) sigma() float64 {
	return math.Abs(b.observed-b.predicted) / math.Sqrt(cmp.Or(b.variance, 1))
}

// blocksOf divides each axis, and the time, into so many parts.
func (f Fit) blocksOf(data Data, parts float64) (blocks []block) {
	g, places := f.Game, map[[3]int]int{}
	for i, r := range data.Readings {
		key := [3]int{2: int(parts * (r.T - g.Start) / (g.Horizon() + cmp.Or(g.Dt, 1)))}
		for d, axis := range g.Mesh.Axes {
			key[d] = int(parts * ([2]float64{r.X, r.Y}[d] - axis.Origin) / axis.Length)
		}
		if _, seen := places[key]; !seen {
			places[key], blocks = len(blocks), append(blocks, block{})
		}
		b, square := &blocks[places[key]], data.Noise[i]*data.Noise[i]
		weight, variance := 1/square, 1/square
		if r.Counted() { // by the larger count, since a few visits to an empty place are no surprise
			weight, variance = 1, square*max(data.Values[i], r.Value)
		}
		b.observed, b.predicted, b.variance, b.weight = b.observed+weight*r.Value, b.predicted+weight*data.Values[i], b.variance+variance, b.weight+weight
		if miss := weight * math.Abs(r.Value-data.Values[i]); miss > b.largest {
			b.at, b.largest = r, miss
		}
	}
	return blocks
}
