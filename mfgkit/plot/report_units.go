package plot

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// A quantity is a field of a fit with its deviations, as a report shows it.
type quantity struct {
	field, sd mfgkit.Field
	unit      string
	positive  bool // so its band ends at zero
}

// labelled gives the plots of a field its unit, and the times of the fit's data.
func labelled(figure Figure, fit *mfgkit.Fit, field mfgkit.Field, unit string) Figure {
	times := field.Times()
	return figure.editEach(func(plot *chart.Plot) {
		switch {
		case !plot.HasMap():
			plot.Y.Label = unit
		case field.Grid().Dimensions() == 1:
			plot.Y.Label, plot.Colours.Unit = fit.Units().Clock, unit
		default:
			plot.Colours.Unit = unit
		}
		plot.Frames = slices.Clone(plot.Frames)
		for k := 0; len(plot.Frames) == len(times) && k < len(times); k++ {
			plot.Frames[k].Label = moment(fit, times[k])
		}
	})
}

func moment(fit *mfgkit.Fit, t float64) string { return "t = " + fit.DescribeTime(t) }

// withBand draws a quantity, its deviations, and its band along a transect. On a steady line the
// band says it all.
func (q quantity) withBand(fit *mfgkit.Fit, line transect) Figure {
	figure := bandAlong(line, q.field, q.sd)
	if q.positive {
		figure = figure.editEach(floorBands)
	}
	if q.field.Grid().Dimensions() == 2 || q.field.Times() != nil {
		figure = join([]Figure{Fields(q.field).editEach(line.mark), Fields(q.sd), figure})
	}
	return labelled(figure, fit, q.field, q.unit)
}

// floorBands cuts off what lies below zero. It changes the series in place.
func floorBands(plot *chart.Plot) {
	for _, series := range plot.AllSeries() {
		for i := 0; series.Kind == chart.Band && i < len(series.Y); i++ {
			series.Y[i] = max(series.Y[i], 0)
		}
	}
}

// transectCaption explains the dashed line of a map.
func transectCaption(field mfgkit.Field, what string) string {
	if field.Grid().Dimensions() == 1 {
		return ""
	}
	return " The cross-section follows the dashed line, through " + what + "."
}

// inUnit writes the label of an axis or the head of a column.
func inUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}
