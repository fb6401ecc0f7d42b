package plot

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// ForecastReport is all that a forecast tells. It opens with [mfgkit.Forecast.Synopsis] and the
// warnings. Then come the crowd before and after and the change with its band, as an animation if
// there is time; the [mfgkit.Forecast.Outcomes]; and any toll. [Figure.Title] can name the change.
func ForecastReport(forecast *mfgkit.Forecast) Figure {
	if forecast == nil || forecast.Fit() == nil {
		return Figure{err: errors.New("the forecast is empty; start with WhatIf")}
	}
	fit := forecast.Fit()
	found, certainty, assumed := forecast.Synopsis()
	_, headCount := fit.Heading()
	all := slices.Concat(forecast.Warnings(), fit.Warnings())
	return join([]Figure{
		heading("A forecast", headCount),
		leads("What changes", found, certainty, assumed, all != nil),
		warningSection(all),
		beforeAndAfter(forecast),
		outcomes(forecast),
		tollOf(forecast),
	})
}

// A contrast draws a forecast at any step.
type contrast struct {
	*mfgkit.Forecast
	before mfgkit.Field
	line   transect
	unit   string
}

func beforeAndAfter(forecast *mfgkit.Forecast) Figure {
	fit, change := forecast.Fit(), forecast.Change
	c := contrast{forecast, forecast.Before.Density().Named("before"), through(change), fit.Units().Density}
	caption := "The band of the change comes from solving each sample of the posterior before and after, so it can be narrower than those of the two densities."
	figure := c.sections()
	if change.Grid().Dimensions() == 2 {
		caption = "Before and after share one colour scale. Red is a gain and blue a loss." + transectCaption(change, "the change") + " " + caption
		if figure = join([]Figure{c.maps(), Fields(c.ChangeSD), figure}); figure.err == nil {
			wide := figure.panels[0].Plot.Aspect < wideMap
			figure.panels[2].NewRow, figure.panels[3].NewRow, figure.panels[4].NewRow = wide, !wide, wide
		}
	}
	if figure = labelled(figure, fit, change, c.unit); figure.err == nil && change.Times() != nil {
		figure = asFilm(figure, fit, change)
	}
	figures := []Figure{section("Before, after and the change", caption), figure}
	if change.Grid().Dimensions() == 1 && change.Times() != nil {
		figures = append(figures, section("The same through time", "Red is a gain and blue a loss."), labelled(join([]Figure{c.maps(), Fields(c.ChangeSD)}), fit, change, c.unit))
	}
	return join(figures)
}

// maps shows the crowd before and after on one scale, and the change.
func (c contrast) maps() Figure {
	figure := join([]Figure{Fields(c.before, c.Density.Named("after")), Signed(c.Change.Named("change"))})
	if figure.err != nil || c.Change.Grid().Dimensions() == 1 {
		return figure
	}
	c.line.mark(figure.panels[2].Plot)
	for i, field := range []mfgkit.Field{c.before, c.Density, c.Change} {
		figure.panels[i].Plot.Tags = doorTags(c.Fit(), field.ClosedExitCells())
	}
	return figure
}

// sections shows the two densities and the change along the transect.
func (c contrast) sections() Figure {
	densities := bandAlong(c.line, c.Density.Named("after"), c.DensitySD, c.before).editEach(floorBands)
	change := bandAlong(c.line, c.Change.Named(""), c.ChangeSD).editEach(func(plot *chart.Plot) {
		plot.Series = append(plot.Series, chart.Series{Kind: chart.Level, Y: []float64{0}, Colour: chart.Neutral})
	})
	return join([]Figure{densities.Title("density with its 95% band" + c.line.where()), change.Title("change with its 95% band" + c.line.where())})
}

// asFilm puts the sliders of a figure's plots under one, which opens where a field is largest.
func asFilm(figure Figure, fit *mfgkit.Fit, field mfgkit.Field) Figure {
	times, values := field.Times(), field.Values()
	var sizes []float64
	for step := range slices.Chunk(values, len(values)/len(times)) {
		sizes = append(sizes, floats.Norm(step, math.Inf(1)))
	}
	var film chart.Panel
	largest, stride := floats.MaxIdx(sizes), (len(times)+mostFrames-1)/mostFrames
	for k := largest % stride; k < len(times); k += stride {
		still := figure.editEach(func(plot *chart.Plot) {
			if len(plot.Frames) == len(times) {
				plot.Frames = []chart.Frame{{Map: plot.Frames[k].Map, Series: plot.Frames[k].Series}}
			}
		})
		film.Slides = append(film.Slides, chart.Slide{Label: moment(fit, times[k]), Panels: still.panels})
	}
	shareScales(film.Slides)
	film.Stills, film.Featured = stills(nil, len(film.Slides)), 1+largest/stride
	return single(film)
}

func outcomes(forecast *mfgkit.Forecast) Figure {
	var rows [][]string
	for _, o := range forecast.Outcomes() {
		if o.Key != "mass" || o.Change != (mfgkit.Estimate{}) {
			rows = append(rows, []string{o.Name, estimate(o.Before), estimate(o.After), estimate(o.Change), o.Unit})
		}
	}
	rows = append(rows, []string{"what all pay together, tolls included", "", "", estimate(forecast.SocialCostChange), ""})
	caption := "Each number has its standard deviation, and its 95% band reaches about twice as far."
	if forecast.Change.Times() != nil {
		caption += " All but the last are means over the time."
	}
	return join([]Figure{section("In numbers", caption), Table([]string{"", "before", "after", "change", ""}, rows...)})
}

// tollOf shows the change of V at the first step, if there is one.
func tollOf(forecast *mfgkit.Forecast) Figure {
	after, before := steps(forecast.Cost)[0], steps(forecast.Before.Populations()[0].Cost())[0]
	floats.Sub(after, before)
	if !slices.ContainsFunc(after, func(toll float64) bool { return math.Abs(toll) > 0 }) {
		return Figure{}
	}
	grid := forecast.Cost.Grid()
	toll := grid.Field(func(x, y float64) float64 { return after[cellAt(grid.Axes(), x, y)] }).Named("added to V")
	return join([]Figure{
		section("The toll", "This is the toll as the fit's cells hold it. Check that it lies where you meant."),
		labelled(Fields(toll), forecast.Fit(), toll, forecast.Fit().Units().Cost),
	})
}

// cellAt returns the cell nearest to a place.
func cellAt(axes []mfgkit.Axis, x, y float64) int {
	if len(axes) == 1 {
		return nodes(axes[0]).Nearest(x)
	}
	return nodes(axes[0]).Nearest(x)*len(axes[1].Nodes) + nodes(axes[1]).Nearest(y)
}
