package chart

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
)

// A picture is the static twin of a panel.
type picture struct {
	width, height float64
	draw          func(pen)
}

func (p Panel) picture() picture {
	switch {
	case p.Plot != nil:
		return newScene(p.Title, p.Plot).picture()
	case p.Table != nil:
		return tablePicture(p.Title, p.Table)
	}
	return p.textPicture(2 * panelWidth)
}

func (p Panel) textPicture(width float64) picture {
	lines := slices.Concat(wrap(p.Title, labelSize, width-16), wrap(p.Text, labelSize, width-16))
	return picture{width, lineHeight * float64(len(lines)+1), func(pen pen) {
		for i, line := range lines {
			pen.text(line, point{8, lineHeight * float64(i+1)}, labelSize, fromLeft)
		}
	}}
}

func tablePicture(title string, t *Table) picture {
	const margin, top, rowHeight, padding = 12, 30, 20, 8
	rows := t.Rows
	if t.Header != nil {
		rows = append([][]string{t.Header}, rows...)
	}
	numeric := t.numericColumns()
	edges := make([]float64, len(numeric)+1)
	edges[0] = margin
	for j := range numeric {
		for _, row := range rows {
			if j < len(row) {
				edges[j+1] = max(edges[j+1], edges[j]+textWidth(row[j], labelSize)+2*padding)
			}
		}
	}
	right := edges[len(numeric)]
	width := math.Ceil(max(right, margin+textWidth(title, titleSize)) + margin)
	return picture{width, top + rowHeight*float64(len(rows)) + margin, func(p pen) {
		p.text(title, point{margin, 14}, titleSize, fromLeft)
		for _, above := range []int{0, len(rows) - len(t.Rows), len(rows)} {
			y := top + rowHeight*float64(above)
			p.line(ink, point{margin, y}, point{right, y})
		}
		for i, row := range rows {
			y := top + rowHeight*(float64(i)+0.5)
			for j, cell := range row {
				if numeric[j] {
					p.text(cell, point{edges[j+1] - padding, y}, labelSize, fromRight)
				} else {
					p.text(cell, point{edges[j] + padding, y}, labelSize, fromLeft)
				}
			}
		}
	}}
}

// numericColumns says which columns hold mostly numbers, and so align right.
func (t *Table) numericColumns() []bool {
	votes := make([]int, len(t.Header))
	for _, row := range t.Rows {
		for j, cell := range row {
			if j == len(votes) {
				votes = append(votes, 0)
			}
			switch digits := strings.TrimLeft(cell, "+-−–."); {
			case digits == "":
			case '0' <= digits[0] && digits[0] <= '9':
				votes[j]++
			default:
				votes[j]--
			}
		}
	}
	numeric := make([]bool, len(votes))
	for j := range votes {
		numeric[j] = votes[j] > 0
	}
	return numeric
}

func (s *scene) picture() picture {
	return picture{s.width, s.height, func(p pen) {
		frame := s.frames[s.opening()]
		if s.relief != nil {
			s.drawSurface(p, frame)
		} else {
			s.drawFlat(p, frame)
		}
		if s.ramp != nil {
			s.drawColourBar(p)
		}
		for _, l := range s.labels {
			l.draw(p)
		}
		for i, line := range s.title {
			p.text(line, point{s.centre(), 14 + lineHeight*float64(i)}, titleSize, centred)
		}
		p.text(frame.label, point{s.width - 8, s.area.bottom() + s.gutters[below] + 30}, tickSize, fromRight)
		for _, e := range s.legend {
			y := e.at.y + lineHeight/2
			e.drawLine(p, [][]point{{{e.at.x, y}, {e.at.x + legendSymbol, y}}})
			e.drawDots(p, []point{{e.at.x + legendSymbol/2, y}})
			p.text(e.name, point{e.at.x + legendSymbol + 5, y}, tickSize, fromLeft)
		}
	}}
}

func (s *scene) drawFlat(p pen, frame layer) {
	if frame.raster != nil {
		p.image(s.area, s.paintMap(frame.raster))
	}
	s.drawAxes(p)
	for _, sh := range slices.Concat(frame.shapes, s.overlay.shapes) {
		p.shape(sh)
	}
	for _, t := range slices.Concat(frame.traces, s.overlay.traces) {
		s.drawTrace(p, t)
	}
}

func (s *scene) drawAxes(p pen) {
	var marks, grid [][]point
	for _, t := range s.x.ticks {
		q := s.pixel(t.At, s.y.lo)
		grid, q.y = append(grid, []point{q, {q.x, s.area.Y}}), q.y+s.gutters[below]
		marks = append(marks, []point{q, {q.x, q.y + tickLength}})
		p.text(t.Label, point{q.x, q.y + 13}, tickSize, centred)
	}
	for _, t := range s.y.ticks {
		q := s.pixel(s.x.lo, t.At)
		grid, q.x = append(grid, []point{q, {s.area.right(), q.y}}), q.x-s.gutters[leftOf]
		marks = append(marks, []point{q, {q.x - tickLength, q.y}})
		p.text(t.Label, point{q.x - 7, q.y}, tickSize, fromRight)
	}
	if s.gridLines {
		p.shape(stroked(grid, faded(ink, 0.12), 0.8))
	}
	p.shape(stroked(marks, ink, 0.8))
	p.outline(s.area)
	p.text(s.xLabel, point{s.centre(), s.area.bottom() + s.gutters[below] + 30}, labelSize, centred)
	p.uprightText(s.yLabel, point{s.area.X - s.gutters[leftOf] - s.y.labelWidth() - 18, s.area.Y + s.area.H/2}, labelSize)
}

func (s *scene) drawTrace(p pen, t trace) {
	paths := s.paths(t.samples)
	t.drawLine(p, paths)
	centres := slices.Concat(paths...)
	if !t.shaded {
		t.drawDots(p, centres)
		return
	}
	p.discs(centres, t.radius+0.5, shadow)
	var byShade [shades][]point
	for i, centre := range centres {
		k := s.z.shade(t.samples[i].value)
		byShade[k] = append(byShade[k], centre)
	}
	for k, group := range byShade {
		p.discs(group, t.radius, s.ramp[k])
	}
}

func (t trace) drawLine(p pen, paths [][]point) {
	line := stroked(paths, t.colour, 1.6)
	if t.dashed {
		line.dashes = []float64{5, 3}
	}
	if t.line {
		p.shape(line)
	}
}

func (t trace) drawDots(p pen, centres []point) {
	if t.rimmed {
		p.discs(centres, t.radius+0.5, shadow)
	}
	if t.radius > 0 {
		p.discs(centres, t.radius, t.colour)
	}
}

func (s *scene) drawColourBar(p pen) {
	bar := s.blankImage(4, shades)
	for i := range bar.Pix {
		bar.Pix[i] = uint8(shades - 1 - i/bar.Stride)
	}
	p.image(s.bar, bar)
	p.outline(s.bar)
	for _, t := range s.z.ticks {
		q := point{s.bar.right(), s.bar.bottom() - s.bar.H*s.z.fraction(t.At)}
		p.line(ink, q, point{q.x + tickLength, q.y})
		p.text(t.Label, point{q.x + 7, q.y}, tickSize, fromLeft)
	}
	p.text(s.z.factor, s.factorAt(), tickSize, fromLeft)
}

// factorAt is where the factor of the colour bar's labels stands.
func (s *scene) factorAt() point { return point{s.bar.X + 5, s.bar.bottom() + 14} }

// blankShade is the last colour of a picture, after the ramp and the stripes.
const blankShade = 255

func (s *scene) blankImage(width, height int) *image.Paletted {
	palette := make(color.Palette, 0, blankShade+1)
	for _, c := range slices.Concat(s.ramp, blocked[:], []color.NRGBA{white}) {
		palette = append(palette, c)
	}
	return image.NewPaletted(image.Rect(0, 0, width, height), palette)
}

// paintMap uses many dots to a cell, so that cells keep sharp edges whatever
// smoothing a viewer applies.
func (s *scene) paintMap(r *Raster) image.Image {
	width, height := s.resolution*int(s.area.W), s.resolution*int(s.area.H)
	img := s.blankImage(width, height)
	columns := make([]int, width)
	for x := range columns {
		columns[x] = r.Y.Count * r.X.Nearest(s.x.lo+(s.x.hi-s.x.lo)*(float64(x)+0.5)/float64(width))
	}
	for y := range height {
		j := r.Y.Nearest(s.y.hi - (s.y.hi-s.y.lo)*(float64(y)+0.5)/float64(height))
		for x, column := range columns {
			shade := shades + (x+y)/(3*s.resolution)%2
			if v := r.Values[column+j]; drawable(v) {
				shade = s.z.shade(v)
			} else if v == Blank {
				shade = blankShade
			}
			img.Pix[y*img.Stride+x] = uint8(shade)
		}
	}
	return img
}
