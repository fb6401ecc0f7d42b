package chart

import (
	"slices"
	"strings"
)

// MissingGlyphs returns the characters of the sheet that the font of PDF and PNG files lacks. Pages
// and SVG files leave such characters to the reader's own fonts.
func (s Sheet) MissingGlyphs() string {
	var missing []rune
	font := face(labelSize).Face
	for _, run := range runs(strings.Join(texts(s.Panels), "")) {
		for _, r := range run.text {
			if index, err := font.GlyphIndex(nil, r); index == 0 || err != nil {
				missing = append(missing, r)
			}
		}
	}
	slices.Sort(missing)
	return string(slices.Compact(missing))
}

func texts(panels []Panel) (all []string) {
	for _, panel := range panels {
		all = append(all, panel.Title, panel.Text)
		if t := panel.Table; t != nil {
			all = slices.Concat(all, t.Header, slices.Concat(t.Rows...))
		}
		for _, slide := range panel.Slides {
			all = append(append(all, slide.Label), texts(slide.Panels)...)
		}
		if panel.Plot != nil {
			all = append(all, panel.Plot.texts()...)
		}
	}
	return all
}

func (p *Plot) texts() []string {
	all := []string{p.X.Label, p.Y.Label, p.Colours.Unit, p.ArrowUnit}
	for _, frame := range p.Frames {
		all = append(all, frame.Label)
	}
	for _, series := range p.AllSeries() {
		all = append(all, series.Name)
	}
	for _, area := range p.Areas {
		all = append(all, area.Name)
	}
	for _, tag := range p.Tags {
		all = append(all, tag.Text)
	}
	return all
}
