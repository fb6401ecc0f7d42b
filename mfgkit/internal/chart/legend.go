package chart

import (
	"slices"
)

// Sizes in pixels.
const (
	legendSymbol = 22
	legendGap    = 12
	legendInset  = 5
)

type legendEntry struct {
	trace
	at point
}

func (e legendEntry) width() float64 { return legendSymbol + 5 + textWidth(e.name, tickSize) }

// placeLegend sets the legend where it hides no data: in an empty corner of the
// area, or else under the plot. It settles the scene's height.
func (s *scene) placeLegend() {
	s.height = s.area.bottom() + s.gutters[below] + belowArea
	width := 0.0
	for _, t := range slices.Concat(s.frames[s.opening()].traces, s.overlay.traces) {
		if t.name != "" && !slices.ContainsFunc(s.legend, func(e legendEntry) bool { return e.name == t.name }) {
			entry := legendEntry{trace: t}
			s.legend, width = append(s.legend, entry), max(width, entry.width())
		}
	}
	if len(s.legend) == 0 {
		return
	}
	if corner, found := s.emptyCorner(width+2*legendInset, lineHeight*float64(len(s.legend))+legendInset); found {
		for i := range s.legend {
			s.legend[i].at = point{corner.X + legendInset, corner.Y + legendInset/2 + lineHeight*float64(i)}
		}
		return
	}
	at := point{s.area.X, s.height}
	for i, entry := range s.legend {
		if at.x > s.area.X && at.x+entry.width() > s.width-legendGap {
			at = point{s.area.X, at.y + lineHeight + 2}
		}
		s.legend[i].at = at
		at.x += entry.width() + legendGap
	}
	s.height = at.y + lineHeight + 4
}

func (s *scene) emptyCorner(width, height float64) (corner box, found bool) {
	if s.overMap || width > s.area.W || height > s.area.H {
		return box{}, false
	}
	var drawn [][]point
	for _, l := range append([]layer{s.overlay}, s.frames...) {
		for _, sh := range l.shapes {
			drawn = append(drawn, sh.paths...)
		}
		for _, t := range l.traces {
			drawn = append(drawn, s.paths(t.samples)...)
		}
	}
	for _, y := range []float64{s.area.Y, s.area.bottom() - height} {
		for _, x := range []float64{s.area.right() - width, s.area.X} {
			if corner = (box{x, y, width, height}); !slices.ContainsFunc(drawn, corner.meets) {
				return corner, true
			}
		}
	}
	return box{}, false
}

func (b box) meets(path []point) bool {
	return anywhereOn(path, func(p point) bool { return b.X <= p.x && p.x <= b.right() && b.Y <= p.y && p.y <= b.bottom() })
}
