package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
)

// Sizes in pixels. Three ordinary panels fit across a notebook.
const (
	panelWidth = 324
	boxSide    = 208
	barGap     = 8
	barWidth   = 10
	tickLength = 4
	belowArea  = 42 // holds the ticks and label of x
)

// Limits on what is shown, which keep pages small.
const (
	maxSide          = 100 // cells along a side of a map
	maxPrintSide     = 1000
	maxSliderSide    = 66
	maxMapFrames     = 33
	maxSurfaceFrames = 11
	maxLineFrames    = 101
)

// A box is a rectangle in pixels, with y running down.
type box struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	W float64 `json:"width"`
	H float64 `json:"height"`
}

func (b box) right() float64  { return b.X + b.W }
func (b box) bottom() float64 { return b.Y + b.H }

// A scene is a plot laid out: all that the two renderers must agree on.
type scene struct {
	floor               *Raster // a map at full size, for its blocked nodes, or nil
	width, height       float64
	area, bar           box
	x, y, z             scale
	ramp                []color.NRGBA // nil without a colour bar
	title               []string
	xLabel, yLabel      string
	legend              []legendEntry
	labels              []label
	gutters             [4]float64 // by side
	longestArrow, reach float64    // in the units of the data, and in pixels
	unit                string     // of the colour bar
	frames              []layer    // at least one
	overlay             layer
	overMap             bool
	gridLines           bool
	relief              *relief // of a surface
	resolution          int     // of pictures, in dots to a pixel
}

// opening is the frame that a slider starts on and that the picture shows.
func (s *scene) opening() int { return len(s.frames) / 2 }

// newScene lays a plot out at its natural size.
func newScene(title string, p *Plot) *scene {
	s := scaledScene(p)
	s.arrange(title, p)
	s.fill(p, maxSide)
	return s
}

// fill lays out the data, on maps of at most side by side cells.
func (s *scene) fill(p *Plot, side int) {
	s.x, s.y = s.x.withTicksAcross(s.area.W), s.y.withTicks(int(clamp(s.area.H/21, 3, 7)))
	if s.ramp != nil {
		s.z = s.z.withShortTicks(int(clamp(s.area.H/20, 3, 8)))
	}
	if s.relief != nil {
		s.placeRelief()
	}
	s.bar = box{s.area.right() + s.gutters[rightOf] + barGap, s.area.Y, barWidth, s.area.H}
	s.xLabel = shorten(p.X.Label, labelSize, s.area.W+30)
	s.yLabel = shorten(p.Y.Label, labelSize, s.area.H+50)
	frames := p.Frames
	switch {
	case len(frames) == 0:
		frames = []Frame{{}}
	case len(frames) > 1 && s.overMap:
		frames, side = spaced(frames, maxMapFrames), min(side, maxSliderSide)
	default:
		frames = spaced(frames, maxLineFrames)
	}
	s.longestArrow, s.reach = cmp.Or(p.Arrow, longestArrow(p)), s.arrowReach(p)
	s.floor = frames[0].Map
	for _, f := range frames {
		l := s.newLayer(f.Series)
		l.label = f.Label
		if f.Map != nil {
			l.raster = f.Map.thinned(side)
			if p.Contours && len(frames) == 1 && s.relief == nil {
				l.shapes = append(s.contours(l.raster), l.shapes...)
			}
		}
		s.frames = append(s.frames, l)
	}
	if s.overlay = s.newLayer(p.Series); s.relief == nil {
		s.addAreas(p.Areas)
		s.placeTags(p)
	}
	if s.unit != "" {
		x := s.bar.right() + s.z.labelWidth() + 9 + tagHeight/2
		s.labels = append(s.labels, newLabel(shorten(s.unit, tickSize, s.area.H+50), point{x, s.bar.middle().y}, true))
	}
	s.placeLegend()
	s.placeArrowKey(p.ArrowUnit)
}

// AllSeries lists the series of the plot and of its frames.
func (p *Plot) AllSeries() []Series {
	all := slices.Clone(p.Series)
	for _, f := range p.Frames {
		all = append(all, f.Series...)
	}
	return all
}

// scaledScene begins a scene with its scales, which decide the margins that it needs.
func scaledScene(p *Plot) *scene {
	s := &scene{resolution: 2}
	var xs, ys, zs [][]float64
	for _, f := range p.Frames {
		if f.Map != nil {
			left, right := f.Map.X.Edges()
			bottom, top := f.Map.Y.Edges()
			xs, ys, zs = append(xs, []float64{left, right}), append(ys, []float64{bottom, top}), append(zs, f.Map.Values)
			s.overMap = true
		}
	}
	for _, series := range p.AllSeries() {
		if series.Kind == Crosses {
			continue
		}
		xs, ys = append(xs, series.X), append(ys, series.Y)
		switch {
		case series.Kind == Band:
			ys = append(ys, series.Y2)
		case series.Kind == Bars:
			xs, ys = append(xs, series.X2), append(ys, []float64{0})
		case series.Values != nil:
			zs = append(zs, series.Values)
		}
	}
	s.gridLines = !s.overMap && !slices.ContainsFunc(p.Series, func(series Series) bool { return series.Kind == Lattice })
	margin := 0.04
	if s.overMap {
		margin = 0
	}
	s.x, s.y = newScale(p.X, margin, xs...), newScale(p.Y, margin, ys...).withTicks(7)
	defer s.setGutters(p)
	if zs == nil {
		return s
	}
	s.z = newScale(Axis{Min: p.Colours.Min, Max: p.Colours.Max}, 0, zs...)
	if p.Colours.Signed {
		s.z.hi = max(-s.z.lo, s.z.hi)
		s.z.lo = -s.z.hi
	}
	s.z, s.ramp, s.unit = s.z.withShortTicks(8), p.Colours.ramp(), p.Colours.Unit
	if p.Surface && p.HasMap() && min(p.Frames[0].Map.X.Count, p.Frames[0].Map.Y.Count) > 1 {
		s.relief = &relief{heights: newScale(Axis{}, 0, append(zs, []float64{s.z.lo, s.z.hi})...).withShortTicks(5)}
	}
	return s
}

// margins are the least room that labels need to the left and right of the area.
func (s *scene) margins() (left, right float64) {
	left, right = s.y.labelWidth()+28, 16
	if s.relief != nil {
		left = max(s.relief.heights.labelWidth()+12, textWidth(s.relief.heights.factor, tickSize))
	}
	if s.ramp != nil {
		right = barGap + max(barWidth+s.z.labelWidth()+11, textWidth(s.z.factor, tickSize)+8)
	}
	if s.unit != "" {
		right = max(right, barGap+barWidth+s.z.labelWidth()+11+tagHeight)
	}
	return math.Ceil(left + s.gutters[leftOf]), math.Ceil(right + s.gutters[rightOf])
}

func (s *scene) arrange(title string, p *Plot) {
	left, right := s.margins()
	if left = max(left+4, 50); s.ramp != nil {
		right = max(right, 66)
	}
	s.area = box{X: left, W: max(boxSide, panelWidth-left-right), H: boxSide}
	if aspect := p.aspect(); aspect > 0 {
		s.area.W = math.Round(min(clamp(boxSide/aspect, 0.75*boxSide, 2.5*boxSide), 1.75*boxSide/aspect))
		s.area.H = math.Round(s.area.W * aspect)
	}
	s.width = max(min(panelWidth, panelWidth-0.75*boxSide+s.area.W), math.Ceil(s.area.right()+max(right, s.x.withTicksAcross(s.area.W).labelWidth()/2+2)))
	s.area.Y = s.setTitle(title)
}

// HasMap reports whether the plot shows a raster.
func (p *Plot) HasMap() bool { return len(p.Frames) > 0 && p.Frames[0].Map != nil }

// aspect is the height of the area over its width, or zero if that is open.
func (p *Plot) aspect() float64 {
	if p.HasMap() && (p.Surface || p.Aspect == 0) {
		return 1
	}
	return p.Aspect
}

// setTitle wraps the title over the area, and returns the height that it takes.
func (s *scene) setTitle(title string) float64 {
	s.title = wrap(title, titleSize, 2*min(s.centre(), s.width-s.centre())-8)
	return 14 + s.gutters[above] + lineHeight*float64(max(1, len(s.title)))
}

func (s *scene) centre() float64 { return s.area.X + s.area.W/2 }

// pixel is where a pair of places along the axes falls, to a tenth of a pixel.
func (s *scene) pixel(x, y float64) point {
	return point{
		math.Round(10*(s.area.X+s.area.W*clamp(s.x.fraction(x), 0, 1))) / 10,
		math.Round(10*(s.area.bottom()-s.area.H*clamp(s.y.fraction(y), 0, 1))) / 10,
	}
}

// spaced picks at most limit items evenly, with the first and the last.
func spaced[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	picked := make([]T, limit)
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/(limit-1)]
	}
	return picked
}
