package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// longestArrow is taken over all frames, so that they share one scale. It leaves out
// the longest twentieth, which are cut to it and so do not dwarf the rest.
func longestArrow(p *Plot) float64 {
	lengths := []float64{0}
	for _, series := range p.AllSeries() {
		for i := 0; series.Kind == Arrows && i < len(series.X); i++ {
			if length := math.Hypot(series.X2[i], series.Y2[i]); drawable(length) && length > 0 {
				lengths = append(lengths, length)
			}
		}
	}
	slices.Sort(lengths)
	return lengths[len(lengths)-1-len(lengths)/20]
}

// arrowReach is the length in pixels of the longest arrow, which just spans the gap to its neighbour.
func (s *scene) arrowReach(p *Plot) float64 {
	const usual, longest = 15, 26
	for _, series := range p.AllSeries() {
		var gaps []float64
		for i := 1; series.Kind == Arrows && i < len(series.X); i++ {
			from, to := s.pixel(series.X[i-1], series.Y[i-1]), s.pixel(series.X[i], series.Y[i])
			if gap := math.Hypot(to.x-from.x, to.y-from.y); gap >= 1 {
				gaps = append(gaps, gap)
			}
		}
		if slices.Sort(gaps); gaps != nil {
			return min(math.Round(gaps[len(gaps)/4]), longest)
		}
	}
	return usual
}

func (s *scene) arrows(series Series) (lines [][]point) {
	perX, perY := s.area.W/(s.x.hi-s.x.lo), s.area.H/(s.y.hi-s.y.lo)
	for i, p := range s.samples(series.X, series.Y, nil) {
		// On a stretched map an arrow follows the flow as drawn, and its length still gives the size.
		dx, dy := perX*series.X2[i], -perY*series.Y2[i]
		length := s.reach * min(1, math.Hypot(series.X2[i], series.Y2[i])/s.longestArrow)
		if gain := length / math.Hypot(dx, dy); !p.gap() && drawable(gain*dx+gain*dy) && length >= 1 {
			lines = append(lines, arrow(s.pixel(p.x, p.y), gain*dx, gain*dy)...)
		}
	}
	return lines
}

func arrow(centre point, dx, dy float64) [][]point {
	at := func(along, across float64) point {
		return point{math.Round(10*(centre.x+along*dx-across*dy)) / 10, math.Round(10*(centre.y+along*dy+across*dx)) / 10}
	}
	return [][]point{{at(-0.5, 0), at(0.5, 0)}, {at(0.2, 0.16), at(0.5, 0), at(0.2, -0.16)}}
}

// placeArrowKey adds a line under the plot with an arrow of a round size, and that size.
func (s *scene) placeArrowKey(unit string) {
	if s.longestArrow == 0 || s.relief != nil {
		return
	}
	text := strconv.FormatFloat(s.longestArrow, 'g', 1, 64)
	size, _ := strconv.ParseFloat(text, 64)
	if size >= 1 && size < 1e6 {
		text = strconv.FormatFloat(size, 'f', 0, 64)
	}
	length, y := s.reach*(size/s.longestArrow), s.height+lineHeight/2-2
	key := newLabel(shorten(strings.TrimSpace(text+" "+unit), tickSize, s.width-s.area.X-length-2*legendGap), point{0, y}, false)
	key.X = s.area.X + math.Ceil(length) + 2
	s.overlay.shapes = append(s.overlay.shapes, stroked(arrow(point{s.area.X + length/2, y}, length, 0), ink, 1))
	s.labels, s.height = append(s.labels, key), s.height+lineHeight
}
