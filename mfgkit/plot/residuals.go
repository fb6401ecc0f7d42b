package plot

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Residuals draws residuals, in units of the noise: where they lie, and their
// histogram against the unit normal. The field gives the axes. Outliers are crosses,
// which set no scale and stay out of the histogram.
func Residuals(field mfgkit.Field, residuals []mfgkit.Residual) Figure {
	const mostDots, mostSnapshots = 1000, 6
	place, err := fieldPlot(field)
	if err == nil && len(residuals) == 0 {
		err = errors.New("there are no residuals to draw")
	}
	if err != nil {
		return Figure{err: err}
	}
	kept := slices.DeleteFunc(slices.Clone(residuals), func(r mfgkit.Residual) bool { return r.Outlier })
	dots, outliers := chart.Series{Kind: chart.Dots}, chart.Series{Kind: chart.Crosses, Colour: chart.Neutral}
	axes := field.Grid().Axes()
	for _, r := range residuals {
		series := &dots
		if r.Outlier {
			series = &outliers
		}
		r.Point.X, r.Point.Y = wrapped(axes[0], r.Point.X), wrapped(axes[len(axes)-1], r.Point.Y)
		series.X, series.Y, series.Values = append(series.X, r.Point.X), append(series.Y, height(field, r.Point)), append(series.Values, r.Standardised)
	}
	snapshots := map[float64][]int{}
	for i, r := range kept {
		snapshots[r.Point.T] = append(snapshots[r.Point.T], i)
	}
	switch place.Colours.Signed = true; {
	case place.Frames == nil:
		dots.Y, dots.Values, outliers.Y = dots.Values, nil, outliers.Values
		place.X.Min, place.X.Max = nodes(axes[0]).Edges()
		place.Y.Label, place.Series = "residual / noise", []chart.Series{dots}
	case len(axes) == 1 && len(snapshots) <= mostSnapshots: // on a map they would crowd into a few lines
		outliers.Y, place = outliers.Values, &chart.Plot{X: place.X, Y: chart.Axis{Label: "residual / noise"}}
		for k, t := range slices.Sorted(maps.Keys(snapshots)) {
			series := chart.Series{Kind: chart.Dots, Name: timeLabel(field, t), Colour: k}
			for _, i := range snapshots[t] {
				series.X, series.Y = append(series.X, dots.X[i]), append(series.Y, dots.Values[i])
			}
			place.Series = append(place.Series, series)
		}
	case len(kept) > mostDots || len(kept) > 0 && kept[0].Counted && 2*len(kept) > len(place.Frames[0].Map.Values):
		place.Frames = []chart.Frame{{Map: pooled(*place.Frames[0].Map, dots)}}
	default:
		replaceMap(place, dots)
	}
	title := "residuals of " + field.Name()
	if count := len(outliers.X); count > 0 {
		title, place.Series = fmt.Sprintf("%s; outliers (×): %d", title, count), append(place.Series, outliers)
	}
	return Figure{panels: []chart.Panel{{Title: title, Plot: place}, histogram(kept)}}
}

// pooled fills a raster with the sum of the residuals in each cell over the root of
// their number, which is again a unit normal.
func pooled(raster chart.Raster, dots chart.Series) *chart.Raster {
	sums, counts := make([]float64, len(raster.Values)), make([]float64, len(raster.Values))
	for i, value := range dots.Values {
		cell := raster.X.Nearest(dots.X[i])*raster.Y.Count + raster.Y.Nearest(dots.Y[i])
		sums[cell] += value
		counts[cell]++
	}
	for cell, count := range counts {
		if sums[cell] /= math.Sqrt(max(count, 1)); math.IsNaN(raster.Values[cell]) {
			sums[cell] = math.NaN() // an obstacle stays one
		}
	}
	raster.Values = sums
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
