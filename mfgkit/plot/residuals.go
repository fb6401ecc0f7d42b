package plot

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Residuals draws residuals, in units of the noise: where they lie, and their
// histogram against the unit normal. The field gives the axes.
func Residuals(field mfgkit.Field, residuals []mfgkit.Residual) Figure {
	const mostDots = 1000
	place, err := fieldPlot(field)
	if err == nil && len(residuals) == 0 {
		err = errors.New("there are no residuals to draw")
	}
	if err != nil {
		return Figure{err: err}
	}
	dots := chart.Series{Kind: chart.Dots}
	for _, r := range residuals {
		dots.X, dots.Y, dots.Values = append(dots.X, r.Point.X), append(dots.Y, height(field, r.Point)), append(dots.Values, r.Standardised)
	}
	switch place.Colours.Signed = true; {
	case place.Frames == nil:
		dots.Y, dots.Values = dots.Values, nil
		place.Y.Label, place.Series = "residual / noise", []chart.Series{dots}
	case len(residuals) > mostDots:
		place.Frames = []chart.Frame{{Map: pooled(*place.Frames[0].Map, dots)}}
	default:
		place.Frames, place.Series = nil, []chart.Series{dots}
	}
	return Figure{panels: []chart.Panel{{Title: "residuals of " + field.Name(), Plot: place}, histogram(residuals)}}
}

// pooled fills a raster with the sum of the residuals in each cell over the root of
// their number, which is again a unit normal.
func pooled(raster chart.Raster, dots chart.Series) *chart.Raster {
	raster.Values = make([]float64, len(raster.Values))
	counts := slices.Clone(raster.Values)
	for i, value := range dots.Values {
		cell := raster.X.Nearest(dots.X[i])*raster.Y.Count + raster.Y.Nearest(dots.Y[i])
		raster.Values[cell] += value
		counts[cell]++
	}
	for cell, count := range counts {
		raster.Values[cell] /= math.Sqrt(max(count, 1))
	}
	return &raster
}

// histogram leaves out nearly empty bins, whose residuals are far from normal.
func histogram(residuals []mfgkit.Residual) chart.Panel {
	const bins = 24
	title, reach := "their distribution", 4.0
	full := slices.DeleteFunc(slices.Clone(residuals), func(r mfgkit.Residual) bool { return r.Counted && r.Predicted < 3 })
	if len(full) > 0 && len(full) < len(residuals) {
		title, residuals = "where 3 or more are expected", full
	}
	for _, r := range residuals {
		reach = max(reach, math.Ceil(math.Abs(r.Standardised)))
	}
	edges := floats.Span(make([]float64, bins+1), -reach, reach)
	bars := chart.Series{Kind: chart.Bars, X: edges[:bins], X2: edges[1:], Y: make([]float64, bins)}
	for _, r := range residuals {
		bars.Y[min(max(int((r.Standardised/reach+1)*bins/2), 0), bins-1)] += bins / (2 * reach * float64(len(residuals)))
	}
	normal := chart.Series{Name: "unit normal", X: floats.Span(make([]float64, 121), -reach, reach), Colour: chart.Neutral, Dashed: true}
	for _, z := range normal.X {
		normal.Y = append(normal.Y, math.Exp(-z*z/2)/math.Sqrt(2*math.Pi))
	}
	return chart.Panel{Title: title, Plot: &chart.Plot{X: chart.Axis{Label: "residual / noise"}, Series: []chart.Series{bars, normal}}}
}
