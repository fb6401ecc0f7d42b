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

// Fields draws each field, all on one scale: a line in one dimension, a map with
// contours in two or in space and time, and a map with a slider in all three.
func Fields(fields ...mfgkit.Field) Figure {
	var figure Figure
	low, high := math.Inf(1), math.Inf(-1)
	for _, field := range fields {
		plot, err := fieldPlot(field)
		if err != nil {
			return Figure{err: err}
		}
		free := freeValues(field)
		low, high = min(low, floats.Min(free)), max(high, floats.Max(free))
		figure.panels = append(figure.panels, chart.Panel{Title: field.Name(), Plot: plot})
	}
	for _, panel := range figure.panels {
		if plot := panel.Plot; plot.Frames != nil {
			plot.Contours, plot.Colours.Min, plot.Colours.Max = true, low, high
		} else {
			plot.Y.Min, plot.Y.Max = low-(high-low)/20, high+(high-low)/20
		}
	}
	return figure
}

// Error draws got minus want, on a diverging scale.
func Error(got, want mfgkit.Field) Figure {
	plot, err := fieldPlot(got.Minus(want))
	if err != nil {
		return Figure{err: err}
	}
	plot.Colours.Signed = true
	return single(chart.Panel{Title: "error of " + got.Name(), Plot: plot})
}

// Observations marks on a field where it was observed.
func Observations(field mfgkit.Field, data mfgkit.Observations) Figure {
	plot, err := fieldPlot(field)
	if err = errors.Join(err, data.Err()); err != nil {
		return Figure{err: err}
	}
	dots, plane := chart.Series{Kind: chart.Dots, Colour: chart.Neutral}, len(field.Grid().Axes()) == 2
	for _, point := range data.Points() {
		height := point.T
		if plane {
			height = point.Y
		} else if plot.Frames == nil {
			height = slices.Min(freeValues(field)) // a rug along the foot of the line
		}
		dots.X, dots.Y = append(dots.X, point.X), append(dots.Y, height)
	}
	plot.Series = append(plot.Series, dots)
	return single(chart.Panel{Title: fmt.Sprintf("%d observations of %s", len(dots.X), field.Name()), Plot: plot})
}

func fieldPlot(field mfgkit.Field) (*chart.Plot, error) {
	axes, times, values := field.Grid().Axes(), field.Times(), withGaps(field)
	if field.Err() != nil {
		return nil, field.Err()
	}
	if axes == nil {
		return nil, errors.New("the field is empty")
	}
	plot := &chart.Plot{X: chart.Axis{Label: "x"}}
	switch {
	case len(axes) == 2:
		plot.Y.Label, plot.Aspect = "y", min(max(axes[1].Length/axes[0].Length, 0.4), 1.5)
		size := len(axes[0].Nodes) * len(axes[1].Nodes)
		for k := range len(values) / size {
			frame := chart.Frame{Map: &chart.Raster{X: nodes(axes[0]), Y: nodes(axes[1]), Values: values[k*size:][:size]}}
			if times != nil {
				frame.Label = fmt.Sprintf("t = %.3g", times[k])
			}
			plot.Frames = append(plot.Frames, frame)
		}
	case times != nil:
		raster := &chart.Raster{X: nodes(axes[0]), Y: chart.Nodes{First: times[0], Step: times[0], Count: len(times)}}
		for i := range raster.X.Count {
			for k := range times {
				raster.Values = append(raster.Values, values[k*raster.X.Count+i])
			}
		}
		plot.Y.Label, plot.Frames = "t", []chart.Frame{{Map: raster}}
	default:
		plot.Series = []chart.Series{{X: axes[0].Nodes, Y: values}}
	}
	return plot, nil
}

// withGaps returns the field's values with NaN inside obstacles.
func withGaps(field mfgkit.Field) []float64 {
	values, blocked := field.Values(), field.Grid().Blocked()
	for i := range values {
		if blocked != nil && blocked[i%len(blocked)] {
			values[i] = math.NaN()
		}
	}
	return values
}

func freeValues(field mfgkit.Field) []float64 { return slices.DeleteFunc(withGaps(field), math.IsNaN) }

func nodes(axis mfgkit.Axis) chart.Nodes {
	return chart.Nodes{First: axis.Nodes[0], Step: axis.Length / float64(len(axis.Nodes)), Count: len(axis.Nodes)}
}
