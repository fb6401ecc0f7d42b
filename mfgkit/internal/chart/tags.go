package chart

import (
	"cmp"
	"math"
	"slices"
)

// Sizes in pixels.
const (
	tagHeight  = 14
	tagPadding = 3
	gutterSize = tagHeight + 3
)

// A label is a line of small text, centred in its box.
type label struct {
	box
	text    string
	upright bool
	backed  bool // by white, to be read over a map
}

func newLabel(text string, centre point, upright bool) label {
	w, h := math.Ceil(textWidth(text, tickSize))+2*tagPadding, float64(tagHeight)
	if upright {
		w, h = h, w
	}
	return label{box: box{math.Round(centre.x - w/2), math.Round(centre.y - h/2), w, h}, text: text, upright: upright}
}

func (b box) overlaps(other box) bool {
	return b.X < other.right() && other.X < b.right() && b.Y < other.bottom() && other.Y < b.bottom()
}

func (b box) middle() point { return point{b.X + b.W/2, b.Y + b.H/2} }

func (s *scene) isFree(b box) bool {
	return !slices.ContainsFunc(s.labels, func(other label) bool { return b.overlaps(other.box) })
}

// placeTags leaves out a tag that finds no room.
func (s *scene) placeTags(p *Plot) {
	for _, tag := range p.Tags {
		if tag.Outside {
			s.placeOutside(tag, s.nearestSide(tag, p.aspect()))
		} else {
			s.placeInside(tag)
		}
	}
}

func (s *scene) placeInside(tag Tag) {
	const gap = 7
	x, y := s.x.place(tag.X), s.y.place(tag.Y)
	l := newLabel(tag.Text, s.pixel(x, y), false)
	towardsX, towardsY := 1-2*s.x.fraction(x), 2*s.y.fraction(y)-1
	if longer := max(math.Abs(towardsX), math.Abs(towardsY)); longer > 1e-9 {
		l.X, l.Y = l.X+towardsX/longer*(l.W/2+gap), l.Y+towardsY/longer*(l.H/2+gap)
	}
	l.X, l.Y = math.Round(clamp(l.X, s.area.X, s.area.right()-l.W)), math.Round(clamp(l.Y, s.area.Y, s.area.bottom()-l.H))
	if l.backed = true; s.isFree(l.box) {
		s.labels = append(s.labels, l)
	}
}

// A side is one of the four edges of the area.
type side int

const (
	above side = iota
	below
	leftOf
	rightOf
)

// nearestSide needs only the scales, so the gutters are known before the area is.
func (s *scene) nearestSide(tag Tag, aspect float64) side {
	if !s.overMap { // a curve's tags concern only x
		return above
	}
	x, y, tall := s.x.fraction(s.x.place(tag.X)), s.y.fraction(s.y.place(tag.Y)), cmp.Or(aspect, 1)
	distances := []float64{above: tall * (1 - y), below: tall * y, leftOf: x, rightOf: 1 - x}
	return side(slices.Index(distances, slices.Min(distances)))
}

// setGutters makes room between the area and its ticks, title or colour bar for the tags outside it.
func (s *scene) setGutters(p *Plot) {
	for _, tag := range p.Tags {
		if tag.Outside && s.relief == nil {
			s.gutters[s.nearestSide(tag, p.aspect())] = gutterSize
		}
	}
}

// placeOutside slides a tag along its gutter to the nearest free place. A thin line joins it to its
// point, unless they touch.
func (s *scene) placeOutside(tag Tag, where side) {
	const middle = gutterSize/2 + 1
	at := s.pixel(s.x.place(tag.X), s.y.place(tag.Y))
	if !s.overMap {
		at.y = s.area.Y
	}
	centre := [...]point{
		above: {at.x, s.area.Y - middle}, below: {at.x, s.area.bottom() + middle}, leftOf: {s.area.X - middle, at.y}, rightOf: {s.area.right() + middle, at.y},
	}[where]
	wanted := newLabel(tag.Text, centre, where >= leftOf)
	for step := 0.0; step < 2*max(s.area.W, s.area.H); step++ {
		l, shift := wanted, math.Ceil(step/2)*(1-2*math.Mod(step, 2))
		if l.upright {
			l.Y = within(l.Y+shift, l.H, s.area.Y, s.area.H)
		} else {
			l.X = within(l.X+shift, l.W, s.area.X, s.area.W)
		}
		if !s.isFree(l.box) {
			continue
		}
		if end := (point{clamp(at.x, l.X, l.right()), clamp(at.y, l.Y, l.bottom())}); math.Hypot(end.x-at.x, end.y-at.y) > tagHeight {
			s.overlay.shapes = append(s.overlay.shapes, haloed([][]point{{at, end}}, 0.6)...)
		}
		s.labels = append(s.labels, l)
		return
	}
}

// within moves the start of a stretch into another, or centres it on a shorter one.
func within(start, length, from, room float64) float64 {
	if length > room {
		return math.Round(from + (room-length)/2)
	}
	return clamp(start, from, from+room-length)
}

const backingOpacity = 0.85

func (l label) draw(p pen) {
	if l.backed {
		p.shape(filled([][]point{{{l.X, l.Y}, {l.right(), l.Y}, {l.right(), l.bottom()}, {l.X, l.bottom()}}}, faded(white, backingOpacity)))
	}
	if l.upright {
		p.uprightText(l.text, l.middle(), tickSize)
	} else {
		p.text(l.text, l.middle(), tickSize, centred)
	}
}

// elements draw it in ECharts.
func (l label) elements() []object {
	style := object{"text": l.text, "align": "center", "verticalAlign": "middle", "fill": css(ink), "fontSize": tickSize, "fontFamily": fontFamily}
	text := object{"type": "text", "silent": true, "x": l.middle().x, "y": l.middle().y, "style": style}
	if l.upright {
		text["rotation"] = math.Pi / 2
	}
	if !l.backed {
		return []object{text}
	}
	style["fill"] = css(shadow)
	return []object{{"type": "rect", "silent": true, "shape": l.box, "style": object{"fill": css(white), "opacity": backingOpacity}}, text}
}
