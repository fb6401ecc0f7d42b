package mfgkit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// total sums the values of the density at one step.
type total struct{ time, observed, predicted, variance float64 }

// bound is the observed total over the predicted one, moved by so many standard deviations.
func (t total) bound(deviations float64) float64 {
	return (t.observed + deviations*math.Sqrt(t.variance)) / t.predicted
}

// totalWarnings tells of values of the density whose total changes in a game that keeps its mass.
// It compares them with the fit, so a crowd that only walks away from the sensors does not count.
func (f *Fit) totalWarnings() note.List {
	const level, leastChange = 0.01, 1.05
	game := f.result.Game
	if game.Stationary() || game.Mesh.Exits != nil || game.Inflow != nil || game.Others != nil || f.record.Settings.InfSup {
		return nil
	}
	totals := f.totals()
	if len(totals) < 2 {
		return nil
	}
	margin := -distuv.UnitNormal.Quantile(level / float64(len(totals)))
	low := slices.MinFunc(totals, func(a, b total) int { return cmp.Compare(a.bound(margin), b.bound(margin)) })
	high := slices.MaxFunc(totals, func(a, b total) int { return cmp.Compare(a.bound(-margin), b.bound(-margin)) })
	if high.bound(-margin) <= low.bound(margin) || high.bound(0) < leastChange*low.bound(0) {
		return nil
	}
	verb, from, to := "grows", low, high
	if high.time < low.time {
		verb, from, to = "falls", high, low
	}
	mass, when := massOf(game), f.guess.units.DescribeTime
	return note.List{note.New("total_changes", note.Grave, "the values' total %s from about %.3g at t = %s to %.3g at t = %s, but nobody enters or leaves the game, so its one mass is wrong for some times",
		verb, mass*from.bound(0), when(from.time), mass*to.bound(0), when(to.time)).
		Advise("if people come or go, give the game an inflow or exits, and otherwise scale the values of each time to one total")}
}

// totals lists those of the steps at which the fit expects somebody to be seen.
func (f *Fit) totals() (totals []total) {
	data, steps := f.densityData(), map[float64]total{}
	for i, r := range data.residuals() {
		if r.Counted || r.Outlier {
			continue
		}
		step := math.Round((r.Point.T - f.game.spec.Start) / f.game.spec.Dt)
		t, noise := steps[step], data.Noise[i]
		weight := r.Predicted / (r.Predicted + noise) // empty places would add only noise
		steps[step] = total{r.Point.T, t.observed + weight*r.Observed, t.predicted + weight*r.Predicted, t.variance + weight*weight*noise*noise}
	}
	for _, step := range slices.Sorted(maps.Keys(steps)) {
		if t := steps[step]; t.predicted > math.Sqrt(t.variance) {
			totals = append(totals, t)
		}
	}
	return totals
}
