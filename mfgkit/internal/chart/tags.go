package chart

import "math"

// A placedTag is a tag in pixels.
type placedTag struct {
	box
	text string
}

// placeTags keeps each inside the area, and leaves out one that would cover an earlier one.
func (s *scene) placeTags(tags []Tag) {
	const padding, gap, height = 3, 7, 14
next:
	for _, tag := range tags {
		x, y := s.x.place(tag.X), s.y.place(tag.Y)
		at, width := s.pixel(x, y), math.Ceil(textWidth(tag.Text, tickSize))+2*padding
		towardsX, towardsY := 1-2*s.x.fraction(x), 2*s.y.fraction(y)-1
		if longer := max(math.Abs(towardsX), math.Abs(towardsY)); longer > 1e-9 {
			at.x, at.y = at.x+towardsX/longer*(width/2+gap), at.y+towardsY/longer*(height/2+gap)
		}
		b := box{math.Round(clamp(at.x-width/2, s.area.X, s.area.right()-width)), math.Round(clamp(at.y-height/2, s.area.Y, s.area.bottom()-height)), width, height}
		for _, other := range s.tags {
			if b.X < other.right() && other.X < b.right() && b.Y < other.bottom() && other.Y < b.bottom() {
				continue next
			}
		}
		s.tags = append(s.tags, placedTag{b, tag.Text})
	}
}

const tagOpacity = 0.85

func (t placedTag) draw(p pen) {
	p.shape(filled([][]point{{{t.X, t.Y}, {t.right(), t.Y}, {t.right(), t.bottom()}, {t.X, t.bottom()}}}, faded(white, tagOpacity)))
	p.text(t.text, point{t.X + t.W/2, t.Y + t.H/2}, tickSize, centred)
}

// elements draw it in ECharts.
func (t placedTag) elements() []object {
	return []object{
		{"type": "rect", "silent": true, "shape": t.box, "style": object{"fill": css(white), "opacity": tagOpacity}},
		{"type": "text", "silent": true, "style": object{
			"text": t.text, "x": t.X + t.W/2, "y": t.Y + t.H/2, "align": "center", "verticalAlign": "middle",
			"fill": css(shadow), "fontSize": tickSize, "fontFamily": fontFamily,
		}},
	}
}
