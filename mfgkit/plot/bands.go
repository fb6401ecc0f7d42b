package plot

import (
	"errors"
	"fmt"
	"math"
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
// dimensions it follows the row in which the field varies most.
func Band(field, sd mfgkit.Field, references ...mfgkit.Field) Figure {
	if err := usable(field); err != nil {
		return Figure{err: err}
	}
	axes, values := field.Grid().Axes(), withGaps(field)
	ys, variation := axes[len(axes)-1].Nodes, map[int]float64{}
	best := 0
	for i := len(ys); i < len(values); i++ {
		change := math.Abs(values[i] - values[i-len(ys)])
		if math.IsNaN(change) { // a wall is no variation
			continue
		}
		if variation[i%len(ys)] += change; variation[i%len(ys)] > variation[best] {
			best = i % len(ys)
		}
	}
	return BandAt(ys[best], field, sd, references...)
}

// BandAt is Band along the row nearest to y.
func BandAt(y float64, field, sd mfgkit.Field, references ...mfgkit.Field) Figure {
	sections, label, err := cut(y, append([]mfgkit.Field{field, sd}, references...))
	if err != nil {
		return Figure{err: err}
	}
	plot := profiles(field, func(x []float64, k int) []chart.Series {
		series := []chart.Series{band(x, sections[0][k], sections[1][k]), {Name: field.Name(), X: x, Y: sections[0][k]}}
		for r, reference := range references {
			series = append(series, chart.Series{Name: reference.Name(), X: x, Y: sections[2+r][k], Colour: chart.Neutral + r + min(r, 1), Dashed: true})
		}
		return series
	})
	return single(chart.Panel{Title: "95% band" + label, Plot: plot})
}

// Profiles draws one-dimensional fields as lines, with a slider if they change in time.
func Profiles(fields ...mfgkit.Field) Figure {
	sections, label, err := cut(0, fields)
	if err == nil && label != "" {
		err = errors.New("a profile needs one dimension; use Fields or BandAt")
	}
	if err != nil {
		return Figure{err: err}
	}
	return single(chart.Panel{Plot: profiles(fields[0], func(x []float64, k int) (series []chart.Series) {
		for f, field := range fields {
			series = append(series, chart.Series{Name: field.Name(), X: x, Y: sections[f][k], Colour: f, Dashed: f > 0})
		}
		return series
	})})
}

// cut returns, for each field and each step of the first, the values along the row nearest to y.
func cut(y float64, fields []mfgkit.Field) (sections [][][]float64, label string, err error) {
	if len(fields) == 0 {
		return nil, "", errors.New("there is no field to draw")
	}
	if err := usable(fields...); err != nil {
		return nil, "", err
	}
	axes, steps, row, stride := fields[0].Grid().Axes(), max(len(fields[0].Times()), 1), 0, 1
	if len(axes) == 2 {
		row, stride = floats.NearestIdx(axes[1].Nodes, y), len(axes[1].Nodes)
		label = fmt.Sprintf(" at %s = %.3g", axes[1].Name, axes[1].Nodes[row])
	}
	cells := stride * len(axes[0].Nodes)
	for _, field := range fields {
		values, section := withGaps(field), make([][]float64, steps)
		if len(values) != cells && len(values) != steps*cells {
			return nil, "", errors.New("the fields differ in grid or time steps")
		}
		for i := row; i < steps*cells; i += stride {
			section[i/cells] = append(section[i/cells], values[i%len(values)])
		}
		sections = append(sections, section)
	}
	return sections, label, nil
}

func profiles(field mfgkit.Field, at func(x []float64, step int) []chart.Series) *chart.Plot {
	axis := field.Grid().Axes()[0]
	plot := &chart.Plot{X: chart.Axis{Label: axis.Name}}
	for k, t := range field.Times() {
		plot.Frames = append(plot.Frames, chart.Frame{Label: timeLabel(field, t), Series: at(axis.Nodes, k)})
	}
	if plot.Frames == nil {
		plot.Series = at(axis.Nodes, 0)
	}
	return plot
}

// Marginal draws a fit's f with its 95% band, and any references, each less its value
// at the mean density. It reaches a quarter beyond the densities that occur.
func Marginal(fit *mfgkit.Fit, references ...mfgkit.Coupling) Figure {
	if err := checkCouplings(fit, references...); err != nil {
		return Figure{err: err}
	}
	density := freeValues(fit.Density())
	mean := floats.Sum(density) / float64(len(density))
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
