package plot

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
)

// A transect is the row or the column of a grid's cells that a cross-section follows. On a line it
// is the whole.
type transect struct {
	axes  []mfgkit.Axis
	along int // the axis
	index int // of its node on the other axis
}

func rowAt(y float64, field mfgkit.Field) transect {
	line := transect{axes: field.Grid().Axes()}
	if len(line.axes) == 2 {
		line.index = floats.NearestIdx(line.axes[1].Nodes, y)
	}
	return line
}

// bestTransect returns the one with the highest score, along x or also along y. Of equals it takes the first.
func bestTransect(axes []mfgkit.Axis, directions int, score func(transect) float64) transect {
	best, highest := transect{axes: axes}, 0.0
	for along := 0; len(axes) == 2 && along < directions; along++ {
		for index := range axes[1-along].Nodes {
			line := transect{axes, along, index}
			if value := score(line); value > highest {
				best, highest = line, value
			}
		}
	}
	return best
}

// through returns the transect that meets most of a crowd or a change, over all its steps.
func through(field mfgkit.Field) transect {
	values := field.Values()
	return bestTransect(field.Grid().Axes(), 2, func(line transect) float64 {
		met := line.of(values)
		return floats.Dot(met, met) * nodes(line.axis()).Step
	})
}

// mostVaried returns the row with the greatest product of its variation and of that over its deviations.
func mostVaried(field, sd mfgkit.Field) transect {
	values, sds := withGaps(field), sd.Values()
	return bestTransect(field.Grid().Axes(), 1, func(line transect) float64 {
		variation := 0.0
		for step := range slices.Chunk(line.of(values), len(line.axis().Nodes)) {
			for i := 1; i < len(step); i++ {
				if change := math.Abs(step[i] - step[i-1]); !math.IsNaN(change) { // a wall is no variation
					variation += change
				}
			}
		}
		if doubt := floats.Sum(line.of(sds)); doubt > 0 {
			return variation * variation / doubt
		}
		return variation
	})
}

func (t transect) axis() mfgkit.Axis { return t.axes[t.along] }

// of picks the transect's values from those of all cells, step after step.
func (t transect) of(values []float64) (picked []float64) {
	if len(t.axes) == 1 {
		return values
	}
	rows := len(t.axes[1].Nodes)
	first, stride, cells := t.index, rows, rows*len(t.axes[0].Nodes)
	if t.along == 1 {
		first, stride = t.index*rows, 1
	}
	for step := 0; step+cells <= len(values); step += cells {
		for i := range t.axis().Nodes {
			picked = append(picked, values[step+first+i*stride])
		}
	}
	return picked
}

// cut returns, for each field and each step of the first, the values along the transect.
func (t transect) cut(fields ...mfgkit.Field) (sections [][][]float64, err error) {
	if err := usable(fields...); err != nil {
		return nil, err
	}
	steps := max(len(fields[0].Times()), 1)
	cells := len(fields[0].Values()) / steps
	for _, field := range fields {
		values := withGaps(field)
		if len(values) != cells && len(values) != steps*cells {
			return nil, errors.New("the fields differ in grid or time steps")
		}
		values = slices.Repeat(t.of(values), steps*cells/len(values))
		sections = append(sections, slices.Collect(slices.Chunk(values, len(t.axis().Nodes))))
	}
	return sections, nil
}

// where completes a title. It is empty on a line.
func (t transect) where() string {
	if len(t.axes) == 1 {
		return ""
	}
	across := t.axes[1-t.along]
	name, unit := narrate.SplitUnit(across.Name)
	return fmt.Sprintf(" at %s = %s", name, narrate.WithUnit(narrate.Rounded(across.Nodes[t.index], nodes(across).Step/10), unit))
}

// mark draws the transect on a map.
func (t transect) mark(plot *chart.Plot) {
	if len(t.axes) == 1 || !plot.HasMap() {
		return
	}
	var ends [2][]float64
	from, to := nodes(t.axis()).Edges()
	ends[t.along], ends[1-t.along] = []float64{from, to}, slices.Repeat([]float64{t.axes[1-t.along].Nodes[t.index]}, 2)
	plot.Series = append(slices.Clip(plot.Series), chart.Series{Kind: chart.Cut, X: ends[0], Y: ends[1]})
}

// profiles has a frame of series for each step of a field.
func (t transect) profiles(field mfgkit.Field, at func(x []float64, step int) []chart.Series) *chart.Plot {
	plot := &chart.Plot{X: chart.Axis{Label: t.axis().Name}}
	for k, time := range field.Times() {
		plot.Frames = append(plot.Frames, chart.Frame{Label: timeLabel(field, time), Series: at(t.axis().Nodes, k)})
	}
	if plot.Frames == nil {
		plot.Series = at(t.axis().Nodes, 0)
	}
	return plot
}
