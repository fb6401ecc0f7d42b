package plot

import (
	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Speed draws a fit's slowing law as the speed against the density, with its 95% band and any
// references. The speed is a share of that in an empty place. It reaches a quarter beyond the
// densities that occur, in any experiment.
func Speed(fit *mfgkit.Fit, references ...mfgkit.Slowing) Figure {
	if fit == nil {
		return Figure{err: errNoFit}
	}
	highest := 0.0
	for _, experiment := range fit.Experiments() {
		highest = max(highest, floats.Max(freeValues(experiment.Populations()[0].Density())))
	}
	ms := floats.Span(make([]float64, 80), 0, 1.25*highest)
	estimates, err := fit.RelativeSpeed(ms...)
	if err != nil {
		return Figure{err: err}
	}
	var speeds, sds []float64
	for _, e := range estimates {
		speeds, sds = append(speeds, e.Value), append(sds, e.SD)
	}
	doubt := band(ms, speeds, sds)
	for i := range ms { // no law speeds anybody up, or turns them back
		doubt.Y[i], doubt.Y2[i] = max(doubt.Y[i], 0), min(doubt.Y2[i], max(speeds[i], 1))
	}
	plot := &chart.Plot{X: chart.Axis{Label: "m"}, Y: chart.Axis{Label: "speed / free speed"}, Series: []chart.Series{doubt, {Name: "recovered", X: ms, Y: speeds}}}
	for _, reference := range references {
		if err := fit.Game().Slowing(reference).Err(); err != nil {
			return Figure{err: err}
		}
		series := chart.Series{Name: "reference", X: ms, Colour: chart.Neutral, Dashed: true}
		for _, m := range ms {
			series.Y = append(series.Y, 1/reference.Factor(m))
		}
		plot.Series = append(plot.Series, series)
	}
	return single(chart.Panel{Title: "speed against density, with its 95% band", Plot: plot})
}
