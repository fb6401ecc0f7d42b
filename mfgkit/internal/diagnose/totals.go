package diagnose

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// TotalWarnings tells of a crowd whose size changes in a game that keeps it.
func (f Fit) TotalWarnings() note.List {
	return slices.Concat(f.headCountWarnings(), f.totalWarnings())
}

// headCountWarnings tells of counts or positions that dwindle in a game that nobody can leave.
// Their likelihood sees only shares of each snapshot, so no residual would show it.
func (f Fit) headCountWarnings() note.List {
	heads, areas := map[float64]float64{}, map[float64]float64{}
	for _, reading := range f.Record.DensityData {
		switch {
		case !reading.Counted() || reading.Tracked:
		case reading.Kind == format.Headcount: // positions, of as many surveys as the exposure says
			heads[reading.T], areas[reading.T] = heads[reading.T]+reading.Value/reading.Exposure, 1
		default:
			heads[reading.T], areas[reading.T] = heads[reading.T]+reading.Value, areas[reading.T]+reading.Exposure
		}
	}
	times := slices.Sorted(maps.Keys(heads))
	if len(times) < 2 || f.Game.Mesh.Exits != nil {
		return nil
	}
	if first, last := times[0], times[len(times)-1]; f.Record.DensityData[0].Kind == format.Census && heads[last] > heads[first] {
		return observe.HeadCountChange([2]float64{heads[first], heads[last]}, [2]float64{first, last}, f.Units)
	}
	deviations := func(from, to float64) float64 { return (heads[to] - heads[from]) / math.Sqrt(heads[to]+heads[from]) }
	first, last := times[0], times[len(times)-1]
	for k := 1; k < len(times); k++ {
		if deviations(times[k-1], times[k]) > 2 || math.Abs(areas[times[k]]/areas[first]-1) > 0.01 {
			return nil
		}
	}
	if !(deviations(first, last) < -3) {
		return nil
	}
	return note.List{note.New("head_count_falls", note.Grave, "the head count falls from %.0f at t = %s to %.0f at t = %s, but the game has no exit, so the fit keeps everybody",
		heads[first], f.Units.DescribeTime(first), heads[last], f.Units.DescribeTime(last)).Advise("that is right for samples of different sizes, but if people leave, give the grid exits")}
}

// total sums the values of the density at one step.
type total struct{ time, observed, predicted, variance float64 }

// bound is the observed total over the predicted one, moved by so many standard deviations.
func (t total) bound(deviations float64) float64 {
	return (t.observed + deviations*math.Sqrt(t.variance)) / t.predicted
}

// totalWarnings tells of values of the density whose total changes in a game that keeps its mass.
// It compares them with the fit, so a crowd that only walks away from the sensors does not count.
func (f Fit) totalWarnings() note.List {
	const level, leastChange = 0.01, 1.05
	game := f.Game
	if game.Stationary() || game.Mesh.Exits != nil || game.Inflow != nil || game.Others != nil || f.Record.Settings.InfSup {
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
	mass, when := game.InitialMass(), f.Units.DescribeTime
	return note.List{note.New("total_changes", note.Grave, "the values' total %s from about %.3g at t = %s to %.3g at t = %s, but nobody enters or leaves the game, so its one mass is wrong for some times",
		verb, mass*from.bound(0), when(from.time), mass*to.bound(0), when(to.time)).
		Advise("if people come or go, give the game an inflow or exits, and otherwise scale the values of each time to one total")}
}

// totals lists those of the steps at which the fit expects somebody to be seen.
func (f Fit) totals() (totals []total) {
	data, steps := DensityData(f.Record), map[float64]total{}
	for i, r := range data.Residuals() {
		if r.Counted() || r.Outlier {
			continue
		}
		step := math.Round((r.T - f.Game.Start) / f.Game.Dt)
		t, noise := steps[step], data.Noise[i]
		weight := r.Predicted / (r.Predicted + noise) // empty places would add only noise
		steps[step] = total{r.T, t.observed + weight*r.Value, t.predicted + weight*r.Predicted, t.variance + weight*weight*noise*noise}
	}
	for _, step := range slices.Sorted(maps.Keys(steps)) {
		if t := steps[step]; t.predicted > math.Sqrt(t.variance) {
			totals = append(totals, t)
		}
	}
	return totals
}
