package plot

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// bandWidth makes a band hold 95% of a normal distribution.
const bandWidth = 1.96

func band(x, mean, sd []float64) chart.Series {
	low, high := slices.Clone(mean), slices.Clone(mean)
	floats.AddScaled(low, -bandWidth, sd)
	floats.AddScaled(high, bandWidth, sd)
	return chart.Series{Kind: chart.Band, X: x, Y: low, Y2: high}
}

// Band draws a field with its 95% band, and any references, along x. In two
// dimensions it follows the row in which the field varies most, and most clearly beyond its band.
func Band(field, sd mfgkit.Field, references ...mfgkit.Field) Figure {
	if err := usable(field, sd); err != nil {
		return Figure{err: err}
	}
	return bandAlong(mostVaried(field, sd), field, sd, references...)
}

// BandAt is Band along the row nearest to y.
func BandAt(y float64, field, sd mfgkit.Field, references ...mfgkit.Field) Figure {
	if err := usable(field); err != nil {
		return Figure{err: err}
	}
	return bandAlong(rowAt(y, field), field, sd, references...)
}

func bandAlong(line transect, field, sd mfgkit.Field, references ...mfgkit.Field) Figure {
	sections, err := line.cut(append([]mfgkit.Field{field, sd}, references...)...)
	if err != nil {
		return Figure{err: err}
	}
	plot := line.profiles(field, func(x []float64, k int) []chart.Series {
		series := []chart.Series{band(x, sections[0][k], sections[1][k]), {Name: field.Name(), X: x, Y: sections[0][k]}}
		for r, reference := range references {
			series = append(series, chart.Series{Name: reference.Name(), X: x, Y: sections[2+r][k], Colour: chart.Neutral + r + min(r, 1), Dashed: true})
		}
		return series
	})
	return single(chart.Panel{Title: "95% band" + line.where(), Plot: plot})
}

// Profiles draws one-dimensional fields as lines, with a slider if they change in time.
func Profiles(fields ...mfgkit.Field) Figure {
	if len(fields) == 0 {
		return Figure{err: errors.New("there is no field to draw")}
	}
	line := transect{axes: fields[0].Grid().Axes()}
	sections, err := line.cut(fields...)
	if err == nil && len(line.axes) > 1 {
		err = errors.New("a profile needs one dimension; use Fields or BandAt")
	}
	if err != nil {
		return Figure{err: err}
	}
	return single(chart.Panel{Plot: line.profiles(fields[0], func(x []float64, k int) (series []chart.Series) {
		for f, field := range fields {
			series = append(series, chart.Series{Name: field.Name(), X: x, Y: sections[f][k], Colour: f, Dashed: f > 0})
		}
		return series
	})})
}

// Marginal draws a fit's f with its 95% band, and any references, each less its value
// at the mean density. It reaches a quarter beyond the densities that occur, in any experiment.
func Marginal(fit *mfgkit.Fit, references ...mfgkit.Coupling) Figure {
	if err := checkCouplings(fit, references...); err != nil {
		return Figure{err: err}
	}
	density := freeValues(fit.Density())
	mean := floats.Sum(density) / float64(len(density))
	for _, experiment := range fit.Experiments() {
		density = append(density, freeValues(experiment.Density())...)
	}
	ms := floats.Span(make([]float64, 80), max(0.75*floats.Min(density), 1e-2*mean), 1.25*floats.Max(density))
	sds, err := fit.CouplingSD(ms)
	if err != nil {
		return Figure{err: err}
	}
	line := func(name string, c mfgkit.Coupling) chart.Series {
		series := chart.Series{Name: name, X: ms}
		for _, m := range ms {
			series.Y = append(series.Y, c.Marginal(m)-c.Marginal(mean))
		}
		return series
	}
	plot := &chart.Plot{X: chart.Axis{Label: "m"}, Y: chart.Axis{Label: "f(m) − f(mean)"}}
	for k, coupling := range fit.Couplings() {
		recovered := line("recovered", coupling)
		if plot.Series = []chart.Series{band(ms, recovered.Y, sds[k]), recovered}; len(sds) > 1 {
			plot.Frames, plot.Series = append(plot.Frames, chart.Frame{Label: timeLabel(fit.Density(), fit.Density().Times()[k]), Series: plot.Series}), nil
		}
	}
	for _, reference := range references {
		series := line("reference", reference)
		series.Colour, series.Dashed = chart.Neutral, true
		plot.Series = append(plot.Series, series)
	}
	return single(chart.Panel{Title: "f with its 95% band", Plot: plot})
}
