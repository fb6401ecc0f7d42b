package plot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
)

// Fields draws each field, all on one scale: a line in one dimension, a map with
// contours in two or in space and time, and a map with a slider in all three. Standard
// deviations share another scale, which starts at zero and has colours of its own.
func Fields(fields ...mfgkit.Field) Figure {
	var figure Figure
	limits := map[bool][2]float64{false: {math.Inf(1), math.Inf(-1)}, true: {}}
	for _, field := range fields {
		plot, err := fieldPlot(field)
		if err != nil {
			return Figure{err: err}
		}
		free, shared := freeValues(field), limits[field.IsDeviation()]
		limits[field.IsDeviation()] = [2]float64{min(shared[0], floats.Min(free)), max(shared[1], floats.Max(free))}
		figure.panels = append(figure.panels, chart.Panel{Title: field.Name(), Plot: plot})
	}
	for i, panel := range figure.panels {
		shared := limits[fields[i].IsDeviation()]
		if plot, low, high := panel.Plot, shared[0], shared[1]; plot.Frames != nil {
			plot.Contours, plot.Colours.Min, plot.Colours.Max = true, low, high
		} else {
			plot.Y.Min, plot.Y.Max = low-(high-low)/20, high+(high-low)/20
		}
	}
	return figure
}

// Signed draws a field on a diverging scale about zero.
func Signed(field mfgkit.Field) Figure {
	plot, err := fieldPlot(field)
	if err != nil {
		return Figure{err: err}
	}
	if plot.Colours.Signed = true; plot.Frames == nil {
		plot.Series = append(plot.Series, chart.Series{Kind: chart.Level, Y: []float64{0}, Colour: chart.Neutral})
	}
	return single(chart.Panel{Title: field.Name(), Plot: plot})
}

// Error draws got minus want, on a diverging scale.
func Error(got, want mfgkit.Field) Figure {
	return Signed(got.Minus(want).Named("error of " + got.Name()))
}

// AbsoluteError draws the size of got minus want, with contours.
func AbsoluteError(got, want mfgkit.Field) Figure {
	plot, err := fieldPlot(got.Minus(want))
	if err != nil {
		return Figure{err: err}
	}
	largest := 0.0
	rectify := func(values []float64) {
		for i, value := range values {
			if values[i] = math.Abs(value); values[i] > largest {
				largest = values[i]
			}
		}
	}
	for _, frame := range plot.Frames {
		rectify(frame.Map.Values)
	}
	for _, line := range plot.Series {
		rectify(line.Y)
	}
	plot.Contours, plot.Colours.Max = true, largest
	return single(chart.Panel{Title: "absolute error of " + got.Name(), Plot: plot})
}

// Locations draws the nodes of a field's grid and, among them, where it was observed
// at any time. On a line without time it is [Observations].
func Locations(field mfgkit.Field, data mfgkit.Observations) Figure {
	figure := Observations(field, data)
	if figure.err != nil || figure.panels[0].Plot.Frames == nil {
		return figure
	}
	figure = figure.Title(fmt.Sprintf("%d observations", len(data.Points())))
	plot := figure.panels[0].Plot
	grid, dots := plot.Frames[0].Map, chart.Series{Kind: chart.Dots, Colour: 1}
	if field.Grid().ExitCells() != nil { // they have that colour
		dots.Colour = 0
	}
	for _, series := range plot.AllSeries() {
		dots.X, dots.Y = append(dots.X, series.X...), append(dots.Y, series.Y...)
	}
	lattice := chart.Series{Kind: chart.Lattice, X: grid.X.Positions(), Y: grid.Y.Positions(), Colour: chart.Neutral}
	replaceMap(plot, lattice, dots)
	return figure
}

// replaceMap draws series in place of a plot's map, between the same edges.
func replaceMap(plot *chart.Plot, series ...chart.Series) {
	grid := plot.Frames[0].Map
	plot.X.Min, plot.X.Max = grid.X.Edges()
	plot.Y.Min, plot.Y.Max = grid.Y.Edges()
	plot.Aspect, plot.Frames, plot.Series = cmp.Or(plot.Aspect, 1), nil, series
}

// Observations marks on a field where it was observed.
func Observations(field mfgkit.Field, data mfgkit.Observations) Figure {
	if data.Err() != nil {
		return Figure{err: data.Err()}
	}
	points := data.Points()
	return marked(field, points).Title(fmt.Sprintf("%d observations over %s", len(points), field.Name()))
}

// Sensors marks sensors on a field.
func Sensors(field mfgkit.Field, sensors []mfgkit.Sensor) Figure {
	var points []mfgkit.Point
	for _, sensor := range sensors {
		points = append(points, sensor.Point)
	}
	return marked(field, points).Title(fmt.Sprintf("%d sensors over %s", len(points), field.Name()))
}

// marked puts each dot on a line, on a map, or on the frame nearest to its time.
func marked(field mfgkit.Field, points []mfgkit.Point) Figure {
	plot, err := fieldPlot(field)
	if err != nil {
		return Figure{err: err}
	}
	axes, times := field.Grid().Axes(), field.Times()
	dots := slices.Repeat([]chart.Series{{Kind: chart.Dots, Colour: chart.Neutral}}, max(len(plot.Frames), 1))
	for _, point := range points {
		frame := &dots[0]
		point.X, point.Y = wrapped(axes[0], point.X), wrapped(axes[len(axes)-1], point.Y)
		y := height(field, point)
		if plot.Frames == nil {
			if y, err = field.At(point); err != nil {
				return Figure{err: err}
			}
		} else if len(dots) > 1 {
			frame = &dots[floats.NearestIdx(times, point.T)]
		}
		frame.X, frame.Y = append(frame.X, point.X), append(frame.Y, y)
	}
	if len(dots) == 1 {
		plot.Series = append(plot.Series, dots[0])
	}
	for k := 0; len(dots) > 1 && k < len(dots); k++ {
		plot.Frames[k].Series = dots[k : k+1]
	}
	return single(chart.Panel{Plot: plot})
}

// wrapped brings a coordinate of a periodic axis onto the cells that a map shows.
func wrapped(axis mfgkit.Axis, x float64) float64 {
	if axis.Walls {
		return x
	}
	first := axis.Origin - axis.Length/float64(2*len(axis.Nodes))
	return x - axis.Length*math.Floor((x-first)/axis.Length)
}

// height is a point's place on the upright axis of a field's map.
func height(field mfgkit.Field, point mfgkit.Point) float64 {
	if field.Grid().Dimensions() == 2 {
		return point.Y
	}
	return point.T
}

func usable(fields ...mfgkit.Field) error {
	for _, field := range fields {
		if field.Err() != nil {
			return field.Err()
		}
		if field.Grid().Dimensions() == 0 {
			return errors.New("the field is empty")
		}
	}
	return nil
}

// timeLabel has digits enough to tell a field's steps apart, however late they start.
func timeLabel(field mfgkit.Field, t float64) string {
	digits := 2 + math.Log10(math.Abs(t)/field.TimeStep())
	return fmt.Sprintf("t = %.*g", int(min(max(digits, 3), 15)), t)
}

// mostSlender is the greatest ratio of a map's sides that can still be read.
const mostSlender = 10

// aspect is true to the domain, unless its axes are in different units. Those that state none are
// taken to be if their lengths differ far more than their numbers of nodes. It reports whether a
// true map would have been too slender.
func aspect(axes []mfgkit.Axis) (aspect float64, stretched bool) {
	sides, nodes := axes[1].Length/axes[0].Length, float64(len(axes[1].Nodes))/float64(len(axes[0].Nodes))
	_, unitX := narrate.SplitUnit(axes[0].Name)
	_, unitY := narrate.SplitUnit(axes[1].Name)
	if alike := unitX != "" && unitX == unitY; !alike && math.Abs(math.Log(sides/nodes)) > math.Log(4) {
		return min(max(nodes, 0.4), 1.5), false
	}
	aspect = min(max(sides, 1.0/mostSlender), mostSlender)
	return aspect, aspect != sides
}

func fieldPlot(field mfgkit.Field) (*chart.Plot, error) {
	if err := usable(field); err != nil {
		return nil, err
	}
	axes, times, values := field.Grid().Axes(), field.Times(), withGaps(field)
	plot := &chart.Plot{X: chart.Axis{Label: axes[0].Name}}
	if field.IsDeviation() {
		plot.Colours.Ramp = chart.Greens
	}
	switch {
	case len(axes) == 2:
		var stretched bool
		plot.Y.Label = axes[1].Name
		if plot.Aspect, stretched = aspect(axes); stretched && plot.Aspect < 1 {
			plot.X.Label += ", compressed"
		} else if stretched {
			plot.Y.Label += ", compressed"
		}
		size := len(axes[0].Nodes) * len(axes[1].Nodes)
		for k := range len(values) / size {
			frame := chart.Frame{Map: &chart.Raster{X: nodes(axes[0]), Y: nodes(axes[1]), Values: values[k*size:][:size]}}
			if times != nil {
				frame.Label = timeLabel(field, times[k])
			}
			plot.Frames = append(plot.Frames, frame)
		}
	case times != nil:
		raster := &chart.Raster{X: nodes(axes[0]), Y: chart.Nodes{First: times[0], Step: field.TimeStep(), Count: len(times)}}
		for i := range raster.X.Count {
			for k := range times {
				raster.Values = append(raster.Values, values[k*raster.X.Count+i])
			}
		}
		plot.Y.Label, plot.Frames = "t", []chart.Frame{{Map: raster}}
	default:
		plot.Series = []chart.Series{{X: axes[0].Nodes, Y: values}}
	}
	if plot.HasMap() {
		plot.Areas = doors(field, plot.Frames[0].Map)
	}
	return plot, nil
}

// withGaps returns the field's values with NaN inside obstacles and exits.
func withGaps(field mfgkit.Field) []float64 {
	values := field.Values()
	for _, gaps := range [][]bool{field.Grid().Blocked(), field.Grid().ExitCells()} {
		for i := 0; gaps != nil && i < len(values); i++ {
			if gaps[i%len(gaps)] {
				values[i] = math.NaN()
			}
		}
	}
	return values
}

// steps is withGaps for each step.
func steps(field mfgkit.Field) [][]float64 {
	values := withGaps(field)
	return slices.Collect(slices.Chunk(values, len(values)/max(len(field.Times()), 1)))
}

func freeValues(field mfgkit.Field) []float64 { return slices.DeleteFunc(withGaps(field), math.IsNaN) }

func nodes(axis mfgkit.Axis) chart.Nodes {
	return chart.Nodes{First: axis.Nodes[0], Step: axis.Length / float64(len(axis.Nodes)), Count: len(axis.Nodes)}
}
