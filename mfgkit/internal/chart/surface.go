package chart

import (
	"image"
	"math"
	"slices"
)

// A relief is a map seen as a surface in a box: without perspective, from 30° above
// and 60° to the right of the x axis, which is matplotlib's usual direction.
type relief struct {
	heights scale // covers the data, even where the colours do not
	within  box   // holds the outline of the box
}

// A corner is a place in the box of a surface, each coordinate from 0 to 1.
type corner struct{ x, y, z float64 }

// placeRelief lets the box reach down to where a map has its ticks, since the
// labels of its axes fit beside its near corner.
func (s *scene) placeRelief() {
	s.relief.within = box{s.area.X, s.area.Y - 4, math.Floor(s.area.W - s.y.labelWidth()), s.area.H + 22}
}

func (r *relief) project(c corner) point {
	const cos30, sin30, tallness = 0.8660254, 0.5, 0.75
	across := (cos30*c.x + sin30*c.y) / (cos30 + sin30)
	up := (sin30*(sin30*(1-c.x)+cos30*c.y) + cos30*tallness*c.z) / (sin30*(sin30+cos30) + cos30*tallness)
	return point{r.within.X + across*r.within.W, r.within.bottom() - up*r.within.H}
}

func (s *scene) drawSurface(p pen, frame layer) {
	s.drawBox(p)
	p.image(s.relief.within, s.paintSurface(frame.raster))
	r := frame.raster
	for _, t := range slices.Concat(frame.traces, s.overlay.traces) {
		if t.line {
			continue
		}
		var centres []point
		for _, dot := range t.samples {
			if value := r.Values[r.X.Nearest(dot.x)*r.Y.Count+r.Y.Nearest(dot.y)]; drawable(value) {
				centres = append(centres, s.relief.project(corner{s.x.fraction(dot.x), s.y.fraction(dot.y), s.relief.heights.fraction(value)}))
			}
		}
		t.drawDots(p, centres)
	}
}

// drawBox draws the floor and the two far walls, with the axes along their near edges.
func (s *scene) drawBox(p pen) {
	through := func(corners ...corner) (path []point) {
		for _, c := range corners {
			path = append(path, s.relief.project(c))
		}
		return path
	}
	var grid, marks [][]point
	mark := func(t tick, fraction float64, line []point, outwards point, anchor float64) {
		q := line[0]
		marks = append(marks, []point{q, {q.x + outwards.x, q.y + outwards.y}})
		if fraction > 0.03 { // else it would double an edge
			grid = append(grid, line)
		}
		p.text(t.Label, point{q.x + 1.5*outwards.x, q.y + 3.5*outwards.y}, tickSize, anchor)
	}
	p.shape(filled([][]point{through(corner{0, 0, 0}, corner{1, 0, 0}, corner{1, 1, 0}, corner{1, 1, 1}, corner{0, 1, 1}, corner{0, 0, 1})}, faded(ink, 0.04)))
	for _, t := range s.x.withTicksAcross(0.5 * s.area.W).ticks {
		x := s.x.fraction(t.At)
		mark(t, x, through(corner{x, 0, 0}, corner{x, 1, 0}, corner{x, 1, 1}), point{-2, 3}, 0.7)
	}
	for _, t := range s.y.withTicks(int(clamp(s.area.H/40, 3, 5))).ticks {
		y := s.y.fraction(t.At)
		mark(t, y, through(corner{1, y, 0}, corner{0, y, 0}, corner{0, y, 1}), point{3.5, 1.5}, fromLeft)
	}
	for _, t := range s.relief.heights.ticks {
		z := s.relief.heights.fraction(t.At)
		mark(t, z, through(corner{0, 0, z}, corner{0, 1, z}, corner{1, 1, z}), point{-tickLength, 0}, fromRight)
	}
	grid = append(grid, through(corner{0, 1, 1}, corner{0, 1, 0}, corner{1, 1, 0}), through(corner{0, 0, 0}, corner{0, 1, 0}))
	p.shape(stroked(grid, faded(ink, 0.15), 0.6))
	p.shape(stroked(append(marks, through(corner{0, 0, 1}, corner{0, 0, 0}, corner{1, 0, 0}, corner{1, 1, 0})), ink, 0.8))

	x, y, top := s.relief.project(corner{0.5, 0, 0}), s.relief.project(corner{1, 0.5, 0}), s.relief.project(corner{0, 0, 1})
	p.text(s.xLabel, point{x.x - 16, s.relief.within.bottom() + 8}, labelSize, centred)
	p.text(s.yLabel, point{y.x + 16, s.relief.within.bottom() - 2}, labelSize, centred)
	p.text(s.relief.heights.factor, point{top.x + 2, top.y - 14}, tickSize, fromRight)
}

// paintSurface fills the facets between nodes from far to near, each in the colour of
// its mean. As one picture they stay small, and show no seams in any viewer.
func (s *scene) paintSurface(r *Raster) image.Image {
	dots := float64(s.resolution + 1) // slanting edges need more than a map's
	within := s.relief.within
	img := s.blankImage(int(dots*within.W), int(dots*within.H))
	for i := range img.Pix {
		img.Pix[i] = blankShade
	}
	img.Palette[blankShade] = faded(white, 0)
	for j := r.Y.Count - 2; j >= 0; j-- {
		for i := range r.X.Count - 1 {
			var facet [4]point
			mean := 0.0
			for k, node := range [4][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}} {
				value := r.Values[node[0]*r.Y.Count+node[1]]
				q := s.relief.project(corner{s.x.fraction(r.X.at(float64(node[0]))), s.y.fraction(r.Y.at(float64(node[1]))), s.relief.heights.unit(value)})
				facet[k] = point{dots * (q.x - within.X), dots * (q.y - within.Y)}
				mean += s.z.place(value) / 4
			}
			if drawable(mean) {
				shade := uint8(s.z.shade(mean))
				fillTriangle(img, facet[0], facet[1], facet[2], shade)
				fillTriangle(img, facet[0], facet[2], facet[3], shade)
			}
		}
	}
	return img
}

// fillTriangle colours the dots whose centres it holds.
func fillTriangle(img *image.Paletted, a, b, c point, index uint8) {
	bounds := image.Rect(int(min(a.x, b.x, c.x)), int(min(a.y, b.y, c.y)), int(math.Ceil(max(a.x, b.x, c.x))), int(math.Ceil(max(a.y, b.y, c.y)))).Intersect(img.Rect)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			side := func(from, to point) float64 {
				return (to.x-from.x)*(float64(y)+0.5-from.y) - (to.y-from.y)*(float64(x)+0.5-from.x)
			}
			if u, v, w := side(a, b), side(b, c), side(c, a); min(u, v, w) >= 0 || max(u, v, w) <= 0 {
				img.SetColorIndex(x, y, index)
			}
		}
	}
}

// stills turns the frames of a surface into slides on one scale.
func (s *scene) stills(panel Panel) (slides []Slide) {
	for _, frame := range spaced(panel.Plot.Frames, maxSurfaceFrames) {
		still := *panel.Plot
		still.Frames = []Frame{{Map: frame.Map, Series: frame.Series}}
		still.Colours.Min, still.Colours.Max = s.z.limits()
		slides = append(slides, Slide{frame.Label, []Panel{{Title: panel.Title, Plot: &still}}})
	}
	return slides
}
