package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// leastChange is the relative change of the density over time that calls for a game in time.
const leastChange = 0.3

// From the first share of contrary motion one flow describes the walkers badly, and from the
// second not at all, so they get no doors.
const (
	someContrary = 0.25
	mostContrary = 0.6
)

// doubts lists what the tracks show and their game cannot. That may or may not have a net flow.
func (t *trackSums) doubts(motion tracks.Motion, flows bool) (notes []string) {
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	note(t.Repeats > 0, "%d rows repeat the id and the time of another, and were skipped; if they are other walkers, give each an id of its own", t.Repeats)
	note(t.Jumps > 0, "%d times a walker leaps across the domain, which is taken as leaving and entering again; if an axis wraps round, make it periodic", t.Jumps)
	const fewWalkers = 10
	note(t.Walkers < fewWalkers, "the bands rest on only %d walkers, so they are rough themselves", t.Walkers)
	size := t.Change()
	note(size > leastChange && t.game.Stationary(), "the density changes by about %.0f%% over the recording, and a steady game fits only its mean; let the game run in time", 100*size)
	if motion.Contrary >= someContrary {
		note(true, "walkers cross in different directions: %.0f%% of their motion is not shared by the others at the same place. The fit still tells where they are, "+
			"but one population's flow does not describe them, so trust neither its velocities nor its scenarios; fit each stream as a population of its own", 100*motion.Contrary)
		return notes
	}
	leaving := t.Count(t.Leaves)
	note(t.game.Mesh.Exits == nil && 2*(leaving-t.Count(t.Enters)) > len(t.Tracks),
		"%d of %d tracks end before the recording does, but the game has no exit, so the fit keeps everybody; if they leave, give the grid exits", leaving, len(t.Tracks))
	note(!flows && motion.Streams, "the walkers share a flow of about %.3g, which a steady game without exits cannot have, so the fit tells only where they are; "+
		"give the game exits, or a drift (UnknownDrift, or --unknown drift)", motion.Speed)
	return notes
}

// trackWarnings names the block of the domain where the fit misses the tracks most clearly, if
// it does so by much. The noise was set for sums over many cells, so it compares those.
func (f *Fit) trackWarnings(data fittedData) []string {
	const leastSigma, leastMiss = 5, 0.25
	var worst block
	for _, parts := range []float64{2, 4, 8, 16} {
		blocks, typical := f.blocksOf(data, parts), 0.0
		for _, b := range blocks {
			typical += math.Abs(b.observed/b.weight) / float64(len(blocks))
		}
		for _, b := range blocks {
			if math.Abs(b.observed-b.predicted) > leastMiss*typical*b.weight && b.sigma() > max(leastSigma, worst.sigma()) {
				worst = b
			}
		}
	}
	if worst.weight == 0 {
		return nil
	}
	finding := fmt.Sprintf("the walkers spend %.2g times as long there as the fit says", worst.observed/worst.predicted)
	if axis := slices.Index(currentNames, string(unknown.Key(data.name).Plain())); axis >= 0 {
		finding = fmt.Sprintf("the walkers move at %.2g along %s, and the fit says %.2g", worst.observed/worst.weight, f.game.Grid().Axes()[axis].Name, worst.predicted/worst.weight)
	} else if data.readings[0].Exposure == 0 {
		return []string{fmt.Sprintf("the game cannot follow the tracks at t = %s: %.0f walkers are in view, and the fit says %.0f; check the exits",
			f.guess.units.describeTime(worst.place.T), worst.observed/worst.weight, worst.predicted/worst.weight)}
	}
	return []string{fmt.Sprintf("the game cannot follow the tracks near %s: %s (%.0f standard deviations), so its bands are too narrow; check the doors, the obstacles and ν, and whether the flow circulates",
		f.describeSite(max(f.Density().site(worst.place), 0)), finding, worst.sigma())}
}

// A block sums counts, or velocities weighted by their precision.
type block struct {
	observed, predicted, variance, weight float64
	place                                 Point   // of the reading that misses most
	largest                               float64 // miss
}

func (b block) sigma() float64 {
	return math.Abs(b.observed-b.predicted) / math.Sqrt(cmp.Or(b.variance, 1))
}

// blocksOf divides each axis, and the time, into so many parts.
func (f *Fit) blocksOf(data fittedData, parts float64) (blocks []block) {
	g, places := &f.game.spec, map[[3]int]int{}
	for i, r := range data.readings {
		key := [3]int{2: int(parts * (r.T - g.Start) / (g.Horizon() + cmp.Or(g.Dt, 1)))}
		for d, axis := range g.Mesh.Axes {
			key[d] = int(parts * ([2]float64{r.X, r.Y}[d] - axis.Origin) / axis.Length)
		}
		if _, seen := places[key]; !seen {
			places[key], blocks = len(blocks), append(blocks, block{})
		}
		b, square := &blocks[places[key]], data.Noise[i]*data.Noise[i]
		weight, variance := 1/square, 1/square
		if r.Exposure > 0 { // by the larger count, since a few visits to an empty place are no surprise
			weight, variance = 1, square*max(data.Values[i], r.Value)
		}
		b.observed, b.predicted, b.variance, b.weight = b.observed+weight*r.Value, b.predicted+weight*data.Values[i], b.variance+variance, b.weight+weight
		if miss := weight * math.Abs(r.Value-data.Values[i]); miss > b.largest {
			b.place, b.largest = Point{r.X, r.Y, r.T}, miss
		}
	}
	return blocks
}

// crowdAssumptions are those of every game here that real walkers break.
func (f *Fit) crowdAssumptions() []Assumption {
	if f.record.Tracks == nil {
		return nil
	}
	return []Assumption{
		{Key: "speed_density", Subject: "no speed-density law, so a jam slows nobody and a door has no capacity", Verdict: Untested},
		{Key: "independence", Subject: "independent walkers, who form no groups and take up no room", Verdict: Untested},
		{Key: "foresight", Subject: "walkers who know the whole space and the crowd ahead", Verdict: Untested},
	}
}

// describeTracks says how much the rows are worth.
func (f *Fit) describeTracks() string {
	counts := f.densityData()
	frames := 0.0 // the dispersion of the last set, which is not the start's
	for i, reading := range counts.readings {
		if reading.Tracked {
			frames = counts.Noise[i] * counts.Noise[i]
		}
	}
	return fmt.Sprintf("The bands take the %d walkers as independent, and not their %d rows, of which about %.0f tell as much of the density as one independent position.",
		f.record.Tracks.Walkers, f.record.Tracks.Rows, frames)
}
