package chart

import "math"

// ShareColours puts plots on the one colour scale that covers all of theirs. Signed
// plots share another, and those of deviations a third.
func ShareColours(plots []*Plot) {
	for _, kind := range [][2]bool{{false, false}, {true, false}, {false, true}} {
		share(plots, func(p *Plot, s *scene) (scale, *float64, *float64, bool) {
			return s.z, &p.Colours.Min, &p.Colours.Max, s.ramp != nil && kind == [2]bool{p.Colours.Signed, p.Colours.Ramp == Greens && !p.Colours.Signed}
		})
	}
}

// ShareAxes does the same for both axes of the plots that are not maps.
func ShareAxes(plots []*Plot) {
	share(plots, func(p *Plot, s *scene) (scale, *float64, *float64, bool) { return s.x, &p.X.Min, &p.X.Max, !s.overMap })
	share(plots, func(p *Plot, s *scene) (scale, *float64, *float64, bool) { return s.y, &p.Y.Min, &p.Y.Max, !s.overMap })
}

// ShareArrows draws the arrows of plots to one scale.
func ShareArrows(plots []*Plot) {
	var all Plot
	for _, plot := range plots {
		all.Series = append(all.Series, plot.AllSeries()...)
	}
	longest := longestArrow(&all)
	for _, plot := range plots {
		plot.Arrow = longest
	}
}

// share sets the limits that pick points to, in the plots that take part.
func share(plots []*Plot, pick func(*Plot, *scene) (own scale, low, high *float64, takesPart bool)) {
	lowest, highest := math.Inf(1), math.Inf(-1)
	var limits [][2]*float64
	for _, plot := range plots {
		if own, low, high, takesPart := pick(plot, scaledScene(plot)); takesPart {
			limits = append(limits, [2]*float64{low, high})
			from, to := own.limits()
			lowest, highest = min(lowest, from), max(highest, to)
		}
	}
	for _, pair := range limits {
		*pair[0], *pair[1] = lowest, highest
	}
}
