package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
)

// Limits on the points of one series.
const (
	maxDots          = 1500
	maxLinePoints    = 800
	maxContourPoints = 5000
	maxTrailPoints   = 8000
)

// A layer is a frame, or the overlay, ready to draw from the bottom up.
type layer struct {
	label  string
	raster *Raster
	shapes []shape
	traces []trace
}

// A shape is decoration in pixels: outlines if it has a width, else areas.
type shape struct {
	paths  [][]point
	colour color.NRGBA
	width  float64
	dashes []float64
}

func stroked(paths [][]point, colour color.NRGBA, width float64) shape {
	return shape{paths: paths, colour: colour, width: width}
}

func filled(paths [][]point, colour color.NRGBA) shape { return shape{paths: paths, colour: colour} }

// A trace is data that a reader can point at.
type trace struct {
	name         string
	samples      []sample
	colour       color.NRGBA
	line, dashed bool
	radius       float64 // of the dots; 0 for none
	rimmed       bool    // to stand out from any colour
	shaded       bool    // coloured by value
}

// A sample is a pair of places along the axes, and perhaps a value.
type sample struct{ x, y, value float64 }

func (p sample) gap() bool { return math.IsNaN(p.x + p.y + p.value) }

func (s *scene) newLayer(all []Series) layer {
	var l layer
	for _, series := range all {
		colour := seriesColour(series.Colour)
		switch series.Kind {
		case Band:
			l.shapes = append(l.shapes, filled(s.band(series), faded(colour, 0.25)))
		case Bars:
			l.shapes = append(l.shapes, filled(s.bars(series), faded(colour, 0.65)))
		case Level:
			l.shapes = append(l.shapes, stroked(s.levels(series), faded(colour, 0.55), 1))
		case Lattice:
			l.shapes = append(l.shapes, s.lattice(series, faded(colour, 0.35)))
		case Trails:
			l.shapes = append(l.shapes, haloed(s.trails(series), 0.8)...)
		case Cut:
			l.shapes = append(l.shapes, s.cut(series)...)
		case Crosses:
			l.shapes = append(l.shapes, stroked(s.crosses(series), colour, 1.6))
		case Arrows:
			l.shapes = append(l.shapes, haloed(s.arrows(series), 1.1)...)
		default:
			l.traces = append(l.traces, s.newTrace(series))
		}
	}
	return l
}

// haloed lines show on every colour of a map.
func haloed(paths [][]point, width float64) []shape {
	return []shape{stroked(paths, faded(shadow, 0.4), width+1.2), stroked(paths, white, width)}
}

func (s *scene) samples(xs, ys, values []float64) []sample {
	samples := make([]sample, len(xs))
	for i := range samples {
		samples[i] = sample{x: s.x.place(xs[i]), y: s.y.place(ys[i])}
		if values != nil {
			samples[i].value = s.z.place(values[i])
		}
	}
	return samples
}

func (s *scene) newTrace(series Series) trace {
	t := trace{
		name:    shorten(series.Name, tickSize, s.area.W-legendSymbol),
		samples: s.samples(series.X, series.Y, series.Values),
		colour:  seriesColour(series.Colour),
		line:    series.Kind != Dots,
		dashed:  series.Dashed,
		shaded:  series.Values != nil,
	}
	if t.line {
		if n := len(t.samples); n == 1 || series.Kind == MarkedLine && n <= 40 {
			t.radius = 2.5
		}
		t.samples = envelope(t.samples)
		return t
	}
	t.samples = scattered(slices.DeleteFunc(t.samples, func(p sample) bool {
		return p.gap() || math.Abs(s.x.fraction(p.x)-0.5) > 0.501 || math.Abs(s.y.fraction(p.y)-0.5) > 0.501
	}))
	t.radius = math.Round(10*clamp(32*min(1, s.area.W/boxSide)/math.Sqrt(float64(len(t.samples))), 1.2, 3)) / 10
	switch {
	case t.shaded:
		t.radius, t.rimmed = t.radius+1.2, true
	case s.overMap:
		t.colour, t.rimmed = white, true
	}
	return t
}

// scattered keeps at most maxDots samples. Stepping by the golden ratio avoids
// the stripes that a fixed stride would leave in gridded data.
func scattered(samples []sample) []sample {
	if len(samples) <= maxDots {
		return samples
	}
	kept := make([]sample, maxDots)
	for i := range kept {
		_, within := math.Modf(float64(i) * math.Phi)
		kept[i] = samples[int((float64(i)+within)*float64(len(samples))/maxDots)]
	}
	return kept
}

// envelope thins a long line to the extremes of each stretch, so spikes stay.
func envelope(samples []sample) []sample {
	if len(samples) <= maxLinePoints {
		return samples
	}
	byHeight := func(a, b sample) int { return cmp.Compare(a.y, b.y) } // a gap is lowest
	kept := []sample{samples[0]}
	for stretch := range slices.Chunk(samples, 2*len(samples)/maxLinePoints+1) {
		low, high := slices.MinFunc(stretch, byHeight), slices.MaxFunc(stretch, byHeight)
		if slices.Index(stretch, low) > slices.Index(stretch, high) {
			low, high = high, low
		}
		kept = append(kept, low, high)
	}
	return append(kept, samples[len(samples)-1])
}

// paths turns samples into lines of pixels, broken at gaps.
func (s *scene) paths(samples []sample) [][]point {
	var paths [][]point
	broken := true
	for _, p := range samples {
		if !p.gap() {
			if broken {
				paths = append(paths, nil)
			}
			paths[len(paths)-1] = append(paths[len(paths)-1], s.pixel(p.x, p.y))
		}
		broken = p.gap()
	}
	return paths
}

func (s *scene) band(series Series) [][]point {
	lower := spaced(s.samples(series.X, series.Y, nil), maxLinePoints)
	upper := spaced(s.samples(series.X, series.Y2, nil), maxLinePoints)
	for i, y := range spaced(series.Y, maxLinePoints) {
		if s.y.log && y <= 0 {
			lower[i].y = s.y.lo
		}
		if lower[i].gap() || upper[i].gap() {
			lower[i].y, upper[i].y = math.NaN(), math.NaN()
		}
	}
	areas := s.paths(lower)
	for i, back := range s.paths(upper) {
		slices.Reverse(back)
		areas[i] = append(areas[i], back...)
	}
	return areas
}

func (s *scene) bars(series Series) [][]point {
	floor := 0.0
	if s.y.log {
		floor = s.y.lo
	}
	var areas [][]point
	for i, p := range s.samples(series.X, series.Y, nil) {
		if end := s.x.place(series.X2[i]); !p.gap() && !math.IsNaN(end) {
			a, b := s.pixel(p.x, floor), s.pixel(end, p.y)
			areas = append(areas, []point{{a.x + 0.5, a.y}, {a.x + 0.5, b.y}, {b.x - 0.5, b.y}, {b.x - 0.5, a.y}})
		}
	}
	return areas
}

func (s *scene) levels(series Series) [][]point {
	var lines [][]point
	for _, y := range series.Y {
		lines = append(lines, s.paths([]sample{{x: s.x.lo, y: s.y.place(y)}, {x: s.x.hi, y: s.y.place(y)}})...)
	}
	return lines
}

// lattice draws each row as one dashed line, which is far smaller than its dots.
func (s *scene) lattice(series Series, colour color.NRGBA) shape {
	first, last := series.X[0], series.X[len(series.X)-1]
	pitch := max(s.pixel(last, s.y.lo).x-s.pixel(first, s.y.lo).x, 1) / float64(max(len(series.X)-1, 1))
	dot := min(1.2, pitch/3, s.area.H/float64(2*len(series.Y)))
	rows := shape{colour: colour, width: dot, dashes: []float64{dot, pitch - dot}}
	for _, y := range series.Y {
		from, to := s.pixel(first, y), s.pixel(last, y)
		rows.paths = append(rows.paths, []point{{from.x - dot/2, from.y}, {to.x + dot/2, to.y}})
	}
	return rows
}

// trails thins long ones, but by no shortcut that crosses a blocked node.
func (s *scene) trails(series Series) [][]point {
	trails := s.paths(s.samples(series.X, series.Y, nil))
	stride := len(series.X)/maxTrailPoints + 1
	for i, trail := range trails {
		trails[i] = []point{trail[0]}
		for from, to := 0, 0; from < len(trail)-1; from = to {
			to = min(from+stride, len(trail)-1)
			for to > from+1 && s.obstructed(trail[from], trail[to]) {
				to = (from + to) / 2
			}
			trails[i] = append(trails[i], trail[to])
		}
	}
	return trails
}

func (s *scene) obstructed(from, to point) bool {
	return s.floor != nil && anywhereOn([]point{from, to}, func(p point) bool {
		i := s.floor.X.Nearest(s.x.lo + (s.x.hi-s.x.lo)*(p.x-s.area.X)/s.area.W)
		j := s.floor.Y.Nearest(s.y.lo + (s.y.hi-s.y.lo)*(s.area.bottom()-p.y)/s.area.H)
		return math.IsNaN(s.floor.Values[i*s.floor.Y.Count+j])
	})
}

// anywhereOn walks along a path, a pixel at a time.
func anywhereOn(path []point, holds func(point) bool) bool {
	for i, to := range path {
		from := path[max(i-1, 0)]
		steps := math.Ceil(math.Hypot(to.x-from.x, to.y-from.y)) + 1
		for k := 0.0; k <= steps; k++ {
			if holds(point{from.x + (to.x-from.x)*k/steps, from.y + (to.y-from.y)*k/steps}) {
				return true
			}
		}
	}
	return false
}

// cut is dashed in two colours, so that it shows on every colour of a map.
func (s *scene) cut(series Series) []shape {
	line := s.paths(s.samples(series.X, series.Y, nil))
	return []shape{stroked(line, faded(shadow, 0.5), 0.8), {paths: line, colour: white, width: 0.8, dashes: []float64{4, 4}}}
}

func (s *scene) crosses(series Series) (strokes [][]point) {
	const arm = 3.5 // pixels
	for _, mark := range scattered(slices.DeleteFunc(s.samples(series.X, series.Y, nil), sample.gap)) {
		p := s.pixel(mark.x, mark.y)
		strokes = append(strokes, []point{{p.x - arm, p.y - arm}, {p.x + arm, p.y + arm}}, []point{{p.x - arm, p.y + arm}, {p.x + arm, p.y - arm}})
	}
	return strokes
}

// contours follow the ticks of the colour bar. A field so rough that they
// would hide it gets none.
func (s *scene) contours(r *Raster) []shape {
	if spread := newScale(Axis{}, 0, r.Values); !slices.Contains(r.Values, spread.hi) {
		return nil // constant, so its contours would trace rounding errors
	}
	var lines [][]point
	total := 0
	for _, level := range s.z.ticks {
		for _, line := range r.contour(level.At) {
			for i, p := range line {
				line[i] = s.pixel(p.x, p.y)
			}
			lines, total = append(lines, line), total+len(line)
		}
	}
	if total > maxContourPoints {
		return nil
	}
	return []shape{stroked(lines, faded(shadow, 0.4), 0.6)}
}
