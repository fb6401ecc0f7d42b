package plot

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// A comparison is a field of a fit and its data, step by step. In time, moment 0 is the start.
type comparison struct {
	field      mfgkit.Field
	fitted, sd [][]float64 // nil at a moment without them
	data       [][]mfgkit.Residual
	side       int  // of the blocks of cells in which the data are pooled, or 0 to draw each as a dot
	counted    bool // some data are counts
	colours    chart.Colours
	unit       string
	cut        bool // some of the fit lies above the colours
}

// comparisons has the density, and if that has no data, each observed component of the motion.
func comparisons(fit *mfgkit.Fit) []comparison {
	ofAll := slices.DeleteFunc(fit.DensityResiduals(), func(r mfgkit.Residual) bool { return r.Of != "m" })
	density := newComparison(fit.Density().Named("density"), fit.Units().Density, ofAll)
	if sd := fit.DensitySD(); sd.Err() == nil {
		density.sd = moments(sd)
	}
	if initial := fit.Initial(); initial.Err() == nil && density.data[0] != nil {
		if density.fitted[0] = withGaps(initial); density.sd != nil {
			density.sd[0] = withGaps(fit.InitialSD())
		}
	}
	all, motion := []comparison{density.coloured()}, fit.MotionResiduals()
	if len(ofAll) > 0 {
		return all
	}
	fields, units := map[string]mfgkit.Field{}, map[byte]string{'v': fit.Units().Speed, 'j': fit.Units().Flux}
	for d, axis := range fit.Game().Grid().Axes() {
		fields["v"+"xy"[d:d+1]] = fit.Solution().Velocity()[d].Named("velocity along " + axis.Name)
		fields["j"+"xy"[d:d+1]] = fit.Solution().NetFlux()[d].Named("flow along " + axis.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if motion[name] != nil {
			all = append(all, newComparison(fields[name], units[name[0]], motion[name]).coloured())
		}
	}
	return all
}

// moments is steps, after an empty start if the field has time.
func moments(field mfgkit.Field) [][]float64 {
	if field.Times() == nil {
		return steps(field)
	}
	return append([][]float64{nil}, steps(field)...)
}

// newComparison puts each observation at its nearest step.
func newComparison(field mfgkit.Field, unit string, data []mfgkit.Residual) comparison {
	c := comparison{field: field, unit: unit, fitted: moments(field)}
	c.data = make([][]mfgkit.Residual, len(c.fitted))
	axes, times := field.Grid().Axes(), field.Times()
	for _, r := range data {
		moment := 0
		if times != nil {
			moment = min(max(int(math.Round((r.Point.T-times[0])/field.TimeStep()))+1, 0), len(times))
		}
		if r.Counted && r.Exposure == 0 { // the fit has nobody there, so the count has no unit
			continue
		}
		r.Point.X, r.Point.Y = wrapped(axes[0], r.Point.X), wrapped(axes[len(axes)-1], r.Point.Y)
		c.data[moment], c.counted = append(c.data[moment], r), c.counted || r.Counted
	}
	c.side = c.blockSide(len(data))
	return c
}

func (c comparison) observed() bool {
	return slices.ContainsFunc(c.data, func(data []mfgkit.Residual) bool { return data != nil })
}

// blockSide gives a block about one observation, and of counts so many heads that they show
// the crowd more than their own noise. Few and scattered observations need no blocks.
func (c comparison) blockSide(total int) int {
	const heads, leastBlocks, mostDots = 8, 8, 1500
	axes, cells := c.field.Grid().Axes(), float64(len(freeValues(c.field))/max(len(c.field.Times()), 1))
	var most, expected, crowding float64
	for _, data := range c.data {
		most = max(most, float64(len(data)))
		for _, r := range data {
			if r.Counted {
				expected, crowding = expected+r.Predicted, crowding+r.Predicted*r.Predicted
			}
		}
	}
	each := 1.0 // observations to a block
	if crowding > 0 {
		each = max(1, heads*expected/crowding)
	}
	if total == 0 || each < 2 && total <= mostDots && (len(axes) == 1 || most < cells/2) {
		return 0
	}
	side := int(math.Round(math.Pow(each*cells/most, 1/float64(len(axes)))))
	return max(min(side, max(len(axes[0].Nodes), len(axes[len(axes)-1].Nodes))/leastBlocks), 1)
}

// A pool gathers observations into the level that they show together.
type pool struct{ x, y, observed, exposure, count float64 }

func (p *pool) add(r mfgkit.Residual) {
	if !r.Counted {
		r.Exposure = 1
	}
	*p = pool{p.x + r.Point.X, p.y + r.Point.Y, p.observed + r.Observed, p.exposure + r.Exposure, p.count + 1}
}

// seen returns the data of a moment as dots, and as a value for each cell if they are pooled.
// Outliers enter neither.
func (c comparison) seen(moment int) (dots, outliers chart.Series, cells []float64) {
	axes := c.field.Grid().Axes()
	x, y := nodes(axes[0]), chart.Nodes{Step: 1, Count: 1}
	if len(axes) == 2 {
		y = nodes(axes[1])
	}
	parts := blocks(x.Count, y.Count, max(c.side, 1))
	blockOf, pools := make([]int, x.Count*y.Count), make([]pool, len(parts))
	for b, block := range parts {
		for _, cell := range block {
			blockOf[cell] = b
		}
	}
	dots, outliers = chart.Series{Kind: chart.Dots, Colour: chart.Neutral}, chart.Series{Kind: chart.Crosses, Colour: chart.Neutral}
	for _, r := range c.data[moment] {
		switch {
		case r.Outlier:
			outliers.X, outliers.Y, outliers.Values = append(outliers.X, r.Point.X), append(outliers.Y, r.Point.Y), append(outliers.Values, r.Observed)
		case c.side == 0:
			pools = append(pools, pool{})
			pools[len(pools)-1].add(r)
		default:
			pools[blockOf[x.Nearest(r.Point.X)*y.Count+y.Nearest(r.Point.Y)]].add(r)
		}
	}
	for _, p := range pools {
		if p.count > 0 {
			dots.X, dots.Y, dots.Values = append(dots.X, p.x/p.count), append(dots.Y, p.y/p.count), append(dots.Values, p.observed/p.exposure)
		}
	}
	cells = slices.Clone(c.fitted[len(c.fitted)-1])
	for cell, value := range cells {
		if p := pools[blockOf[cell]]; p.count > 0 && !math.IsNaN(value) {
			cells[cell] = p.observed / p.exposure
		} else if !math.IsNaN(value) {
			cells[cell] = chart.Blank
		}
	}
	return dots, outliers, cells
}

// coloured covers the fit and the data, but for what would wash out the rest: the wildest of the
// data, and the peak of a few moments.
func (c comparison) coloured() comparison {
	const wildest, headroom = 200, 1.5 // one in so many at each end; over the usual peak
	var ends, peaks, levels []float64
	for moment, values := range c.fitted {
		if free := slices.DeleteFunc(slices.Clone(values), math.IsNaN); len(free) > 0 {
			dots, _, _ := c.seen(moment)
			ends, peaks, levels = append(ends, floats.Min(free)), append(peaks, floats.Max(free)), append(levels, dots.Values...)
		}
	}
	if slices.Sort(levels); levels != nil {
		ends = append(ends, levels[len(levels)/wildest], levels[len(levels)-1-len(levels)/wildest])
	}
	slices.Sort(peaks)
	low, highest := floats.Min(ends), peaks[len(peaks)-1]
	high := max(floats.Max(ends), min(highest, low+headroom*(peaks[3*len(peaks)/4]-low)))
	c.colours, c.cut = chart.Colours{Label: c.field.Name(), Unit: c.unit, Min: low, Max: high}, high < highest
	return c
}
