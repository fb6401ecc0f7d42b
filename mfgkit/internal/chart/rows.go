package chart

import (
	"cmp"
	"slices"
)

// A medium is where a sheet is read.
type medium int

const (
	onScreen medium = iota
	onPaper
)

func (p Panel) isText() bool { return p.Plot == nil && p.Table == nil && p.Slides == nil }

// slide returns the panels of a slide, with its label in their titles.
func (p Panel) slide(k int) []Panel {
	panels, label := slices.Clone(p.Slides[k].Panels), p.Slides[k].Label
	panels[0].Title = cmp.Or(p.Title, panels[0].Title)
	for i, panel := range panels {
		if panels[i].Title = label; panel.Title != "" {
			panels[i].Title = panel.Title + ", " + label
		}
	}
	return panels
}

// printed lists the slides that paper shows.
func (p Panel) printed() []int {
	slides := slices.Clone(p.Stills)
	for k := 0; p.Stills == nil && k < len(p.Slides); k++ {
		slides = append(slides, k)
	}
	return slides
}

// unrolled has a row for each panel of the slides, which runs through the printed ones.
func (p Panel) unrolled() (rows [][]Panel) {
	rows = make([][]Panel, len(p.Slides[0].Panels))
	for place, k := range p.printed() {
		for i, panel := range p.slide(k) {
			panel.NewRow = place == 0
			rows[i] = append(rows[i], panel)
		}
	}
	return rows
}

// rows breaks a sheet into rows, and letters its panels. Text and slides stand alone.
func (s Sheet) rows(where medium) (rows [][]Panel) {
	var runs [][]Panel
	ended := true
	for _, panel := range s.Panels {
		alone := panel.isText() || panel.Slides != nil
		switch {
		case panel.Slides != nil && where == onPaper:
			runs = append(runs, panel.unrolled()...)
		case ended || alone || panel.NewRow:
			runs = append(runs, []Panel{panel})
		default:
			runs[len(runs)-1] = append(runs[len(runs)-1], panel)
		}
		ended = alone
	}
	lettered := 0
	for _, run := range runs {
		for i, panel := range run {
			if s.Lettered && (panel.Plot != nil || panel.Table != nil) {
				run[i].Title = "(" + letter(lettered) + ") " + panel.Title
				lettered++
			}
		}
		rows = slices.AppendSeq(rows, slices.Chunk(run, cmp.Or(s.Columns, usualColumns(run, where))))
	}
	return rows
}

// usualColumns keeps up to five panels in one row on a screen, and on paper if they
// were given as a row. Otherwise it prefers three, and four make a square.
func usualColumns(run []Panel, where medium) int {
	wide := where == onScreen || run[0].NewRow
	switch {
	case wide && len(run) <= 5:
		return len(run)
	case wide && len(run)%3 != 0:
		return 4
	case len(run) == 4:
		return 2
	}
	return 3
}

// letter counts a, ..., z, aa, ab, ... from zero.
func letter(index int) string {
	last := string(rune('a' + index%26))
	if index < 26 {
		return last
	}
	return letter(index/26-1) + last
}
