package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
)

// Limits that keep a report small.
const (
	mostFrames   = 50
	stillFrames  = 4  // on paper
	reportArrows = 12 // across a square
)

// wideMap is the aspect below which three maps in a row would shrink too far.
const wideMap = 0.6

// A stage draws a fit's crowd at any moment.
type stage struct {
	comparisons []comparison  // the density's first
	flux        [][][]float64 // by axis and moment, or nil if nothing flows
	bare        chart.Plot    // the axes, and the marks of the doors
	cells       chart.Raster  // of a map
	fluxUnit    string
}

func newStage(fit *mfgkit.Fit) (stage, error) {
	plot, err := fieldPlot(fit.Density())
	if err != nil {
		return stage{}, err
	}
	s := stage{comparisons: comparisons(fit), flux: netFlux(fit), fluxUnit: fit.Units().Flux, bare: chart.Plot{X: plot.X, Aspect: 0.55, Tags: doorTags(fit, nil)}}
	if fit.Density().Grid().Dimensions() == 2 {
		s.bare.Y, s.bare.Aspect, s.bare.Areas, s.cells = plot.Y, plot.Aspect, plot.Areas, *plot.Frames[0].Map
	}
	return s, nil
}

// crowd shows the data beside the fit and its flow, as a film if there is time. Several fits are
// experiments, which have the same times.
func crowd(fits ...*mfgkit.Fit) Figure {
	stages := make([]stage, len(fits))
	for k, fit := range fits {
		var err error
		if stages[k], err = newStage(fit); err != nil {
			return Figure{err: err}
		}
	}
	film, seen, density := chart.Panel{}, []int{}, fits[0].Density()
	for _, step := range shown(stages) {
		var experiments [][]chart.Panel
		for _, s := range stages {
			experiments = append(experiments, s.panels(step))
		}
		slide := chart.Slide{Panels: abreast(experiments)}
		if times := density.Times(); times != nil {
			slide.Label = moment(fits[0], times[0]+float64(step-1)*density.TimeStep())
		}
		if observations(stages, step) > 0 {
			seen = append(seen, len(film.Slides))
		}
		film.Slides = append(film.Slides, slide)
	}
	shareScales(film.Slides)
	shareArrows(film.Slides)
	figure := Figure{panels: film.Slides[0].Panels}
	if density.Times() != nil {
		film.Stills = stills(seen, len(film.Slides))
		if len(seen) > 0 {
			film.Featured = 1 + seen[len(seen)/2]
		}
		figure = single(film)
	}
	return join([]Figure{section("The data beside the fit", stages[0].caption(len(fits) == 1)), figure})
}

// shareArrows draws the flows of all experiments to one scale.
func shareArrows(slides []chart.Slide) {
	var flows []*chart.Plot
	for _, slide := range slides {
		for _, panel := range slide.Panels {
			if panel.Plot.ArrowUnit != "" {
				flows = append(flows, panel.Plot)
			}
		}
	}
	chart.ShareArrows(flows)
}

// netFlux is nil for a steady crowd that nobody joins, leaves or carries, and for one at rest.
func netFlux(fit *mfgkit.Fit) (flux [][][]float64) {
	density, driven := fit.Density(), false
	for _, population := range fit.Populations() {
		driven = driven || slices.ContainsFunc(population.Drift(), func(drift mfgkit.Field) bool { return floats.Norm(drift.Values(), 1) > 0 })
	}
	if density.Times() == nil && density.Grid().ExitCells() == nil && !driven {
		return nil
	}
	const roundOff = 1e-6 // of a cell in a step
	moves := density.Times() == nil
	for d, component := range fit.Solution().NetFlux() {
		flux = append(flux, moments(component))
		moves = moves || floats.Norm(component.Values(), 1)*density.TimeStep() > roundOff*nodes(density.Grid().Axes()[d]).Step*floats.Sum(density.Values())
	}
	if !moves {
		return nil
	}
	return flux
}

func observations(stages []stage, moment int) (count int) {
	for _, s := range stages {
		for _, c := range s.comparisons {
			count += len(c.data[moment])
		}
	}
	return count
}

// shown lists the moments of the film. Of too many, each stretch gives the one with most data.
func shown(stages []stage) (moments []int) {
	var all []int
	for moment := range stages[0].comparisons[0].fitted {
		if !slices.ContainsFunc(stages, func(s stage) bool { return s.comparisons[0].fitted[moment] == nil }) {
			all = append(all, moment)
		}
	}
	for stretch := range slices.Chunk(all, (len(all)+mostFrames-1)/mostFrames) {
		moments = append(moments, slices.MaxFunc(stretch, func(a, b int) int { return observations(stages, a) - observations(stages, b) }))
	}
	return moments
}

// stills spreads the printed frames over those with data, or else over all.
func stills(seen []int, frames int) (picked []int) {
	for k := range stillFrames {
		if len(seen) > 0 {
			picked = append(picked, seen[k*(len(seen)-1)/(stillFrames-1)])
		}
		if len(seen) < 2 {
			picked = append(picked, k*(frames-1)/(stillFrames-1))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(picked)))
}

func (s stage) onLine() bool { return s.cells.Values == nil }

func (s stage) panels(moment int) (panels []chart.Panel) {
	for i, c := range s.comparisons {
		fitted := chart.Panel{Title: "fitted " + c.field.Name(), Plot: s.mapOf(c.fitted[moment], c.colours)}
		switch {
		case s.onLine():
			panels = append(panels, s.profile(c, moment))
		case c.observed():
			panels = append(panels, s.dataMap(c, moment), fitted)
		default:
			panels = append(panels, fitted)
		}
		if i == 0 && s.flux != nil {
			flow := s.flow(moment)
			flow.NewRow = c.observed() && !s.onLine() && s.bare.Aspect < wideMap
			panels = append(panels, flow)
		}
	}
	return panels
}

func (s stage) mapOf(values []float64, colours chart.Colours) *chart.Plot {
	plot := s.bare
	plot.Colours, plot.Frames = colours, []chart.Frame{{Map: &chart.Raster{X: s.cells.X, Y: s.cells.Y, Values: values}}}
	return &plot
}

func (s stage) dataMap(c comparison, moment int) chart.Panel {
	dots, outliers, cells := c.seen(moment)
	plot := s.mapOf(cells, c.colours)
	if outliers.Values = nil; c.side == 0 && dots.X != nil {
		plot.Series = []chart.Series{dots}
	}
	if plot.Series = append(plot.Series, outliers); c.data[moment] == nil {
		left, right := s.cells.X.Edges()
		bottom, top := s.cells.Y.Edges()
		plot.Tags = append([]chart.Tag{{X: (left + right) / 2, Y: (bottom + top) / 2, Text: "no data at this time"}}, plot.Tags...)
	}
	return chart.Panel{Title: "observed " + c.field.Name(), Plot: plot, NewRow: true}
}

// profile draws the data over the fit and its band, on a line.
func (s stage) profile(c comparison, moment int) chart.Panel {
	plot, axis, title := s.bare, c.field.Grid().Axes()[0], "fit and data"
	plot.X.Min, plot.X.Max = nodes(axis).Edges()
	if plot.Y.Label = inUnit(c.field.Name(), c.unit); c.sd != nil {
		plot.Series = []chart.Series{band(axis.Nodes, c.fitted[moment], c.sd[moment])}
		floorBands(&plot)
	}
	dots, outliers, _ := c.seen(moment)
	dots.Y, dots.Values, outliers.Y, outliers.Values = dots.Values, nil, outliers.Values, nil
	plot.Series = append(plot.Series, chart.Series{X: axis.Nodes, Y: c.fitted[moment]}, dots, outliers)
	if !c.observed() {
		title = "fit"
	} else if c.data[moment] == nil {
		title = "fit (no data at this time)"
	}
	return chart.Panel{Title: title, Plot: &plot}
}

// flow draws the net flux, which the start does not have.
func (s stage) flow(moment int) chart.Panel {
	density, plot, title := s.comparisons[0], new(chart.Plot), "fitted flow"
	if *plot = s.bare; s.onLine() {
		axis := density.field.Grid().Axes()[0]
		plot.X.Min, plot.X.Max = nodes(axis).Edges()
		name, _ := narrate.SplitUnit(axis.Name)
		title += " towards higher " + name
		plot.Y.Label, plot.Series = s.fluxUnit, []chart.Series{{Kind: chart.Level, X: axis.Nodes[:1], Y: []float64{0}, Colour: chart.Neutral}}
	} else {
		plot = s.mapOf(density.fitted[moment], density.colours)
		plot.ArrowUnit = s.fluxUnit
	}
	switch {
	case s.flux[0][moment] == nil:
		return chart.Panel{Title: "before the first move", Plot: plot}
	case s.onLine():
		plot.Series = append(plot.Series, chart.Series{X: density.field.Grid().Axes()[0].Nodes, Y: s.flux[0][moment], Colour: 2})
	default:
		across := int(reportArrows * math.Sqrt(max(plot.Aspect, 1/plot.Aspect)))
		plot.Series = []chart.Series{arrows(&s.cells, s.flux[0][moment], s.flux[1][moment], across)}
	}
	return chart.Panel{Title: title, Plot: plot}
}

// caption gives the limits of the colours and the pooling only of a stage that is alone.
func (s stage) caption(alone bool) string {
	density, text := s.comparisons[0], "The data and the fit share one colour scale, and blank cells have no data."
	switch {
	case !density.observed():
		text = "This density was not observed on its own."
	case s.onLine() && density.sd != nil:
		text = "The dots are the data, and the line is the fit. Its 95% band is that of the true density, so noisy data may lie outside it."
	case s.onLine():
		text = "The dots are the data, and the line is the fit."
	case density.side == 0:
		text = "Each dot is an observation, on the same colour scale as the fit."
	}
	if alone && density.cut && !s.onLine() {
		text += fmt.Sprintf(" Densities above %s take the top colour.", narrate.WithUnit(rounded(density.colours.Max), density.unit))
	}
	if density.counted {
		text += " Counts are scaled to the fit's density."
	}
	if alone && density.side > 1 {
		text += fmt.Sprintf(" The data are pooled over about %d cells along each axis.", density.side)
	}
	if slices.ContainsFunc(slices.Concat(density.data...), func(r mfgkit.Residual) bool { return r.Outlier }) {
		text += " Crosses are outliers that the fit left out."
	}
	if s.flux != nil {
		text += " The flow is the density times the mean velocity."
	}
	if density.field.Times() != nil {
		text += " Each observation is shown at its nearest step."
	}
	return text
}
