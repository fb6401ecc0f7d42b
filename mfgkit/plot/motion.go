package plot

import (
	"errors"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Paths draws agents' paths over a field. In a plane with time, they grow as the slider moves.
func Paths(field mfgkit.Field, paths [][]mfgkit.Point) Figure {
	plot, err := fieldPlot(field)
	if err != nil {
		return Figure{err: err}
	}
	switch times := field.Times(); {
	case len(plot.Frames) > 1:
		for k, t := range times {
			plot.Frames[k].Series = trails(field, paths, t+field.TimeStep()/2)
		}
	case plot.Frames == nil:
		plot.Y.Label, plot.Series = "t", trails(field, paths, math.Inf(1))
		plot.Series[0].Kind = chart.Line
	default:
		plot.Series = trails(field, paths, math.Inf(1))
	}
	return single(chart.Panel{Title: "agents over " + field.Name(), Plot: plot})
}

// trails returns the paths up to a time, broken where they wrap round, and their ends.
func trails(field mfgkit.Field, paths [][]mfgkit.Point, until float64) []chart.Series {
	axes := field.Grid().Axes()
	lines, heads := chart.Series{Kind: chart.Trails}, chart.Series{Kind: chart.Dots, Colour: chart.Neutral}
	for _, path := range paths {
		for k, p := range path {
			if p.T > until {
				break
			}
			wraps := k == 0
			for d := 0; !wraps && d < len(axes); d++ {
				wraps = !axes[d].Walls && math.Abs([2]float64{p.X - path[k-1].X, p.Y - path[k-1].Y}[d]) > axes[d].Length/2
			}
			if wraps {
				lines.X, lines.Y = append(lines.X, math.NaN()), append(lines.Y, math.NaN())
			}
			lines.X, lines.Y = append(lines.X, p.X), append(lines.Y, height(field, p))
			if k == len(path)-1 || path[k+1].T > until {
				heads.X, heads.Y = append(heads.X, p.X), append(heads.Y, height(field, p))
			}
		}
	}
	return []chart.Series{lines, heads}
}

// Flow draws the agents' velocity as arrows over a two-dimensional density.
func Flow(solution *mfgkit.Solution) Figure {
	if solution == nil || solution.Density().Grid().Dimensions() != 2 {
		return Figure{err: errors.New("a flow needs a solution in two dimensions")}
	}
	const across = 16
	plot, err := fieldPlot(solution.Density())
	if err != nil {
		return Figure{err: err}
	}
	plot.ArrowUnit = "(speed)"
	velocity := solution.Velocity()
	alongX, alongY := steps(velocity[0]), steps(velocity[1])
	for k, frame := range plot.Frames {
		plot.Frames[k].Series = []chart.Series{arrows(frame.Map, alongX[k], alongY[k], across)}
	}
	return single(chart.Panel{Title: "m and the agents' velocity", Plot: plot})
}

// arrows draws a vector on a map's cells, with at most so many across. Each is the mean over a
// block, so that a narrow stream cannot slip between them.
func arrows(cells *chart.Raster, alongX, alongY []float64, across int) chart.Series {
	series, xs, ys := chart.Series{Kind: chart.Arrows}, cells.X.Positions(), cells.Y.Positions()
	for _, block := range blocks(len(xs), len(ys), (max(len(xs), len(ys))+across-1)/across) {
		block = slices.DeleteFunc(block, func(cell int) bool { return math.IsNaN(alongX[cell]) })
		var x, y, dx, dy float64
		for _, cell := range block {
			x, y, dx, dy = x+xs[cell/len(ys)], y+ys[cell%len(ys)], dx+alongX[cell], dy+alongY[cell]
		}
		if n := float64(len(block)); n > 0 {
			series.X, series.Y, series.X2, series.Y2 = append(series.X, x/n), append(series.Y, y/n), append(series.X2, dx/n), append(series.Y2, dy/n)
		}
	}
	return series
}

// blocks parts the cells of a grid into squares of about a side.
func blocks(columns, rows, side int) [][]int {
	wide, high := (columns+side-1)/side, (rows+side-1)/side
	blocks := make([][]int, wide*high)
	for cell := range columns * rows {
		block := cell/rows*wide/columns*high + cell%rows*high/rows
		blocks[block] = append(blocks[block], cell)
	}
	return blocks
}
