package chart

import (
	"math"
	"slices"
	"testing"
)

func TestATagStandsInsideAndBesideItsPoint(t *testing.T) {
	panel := mapPanel("", sampled(24, waves))
	panel.Plot.Tags = []Tag{{23, 123, "corner", false}, {23, 122, "hidden by it", false}, {0, 110, "left", false}, {11.5, 111.5, "centre", false}}
	s := newScene("", panel.Plot)
	if len(s.labels) != 3 {
		t.Fatalf("the tags are %+v", s.labels)
	}
	for i, tag := range slices.Delete(panel.Plot.Tags, 1, 2) {
		b := s.labels[i].box
		if b.X < s.area.X || b.right() > s.area.right() || b.Y < s.area.Y || b.bottom() > s.area.bottom() {
			t.Errorf("%q at %+v leaves the area", tag.Text, b)
		}
		if covers := b.meets([]point{s.pixel(tag.X, tag.Y)}); covers != (tag.Text == "centre") {
			t.Errorf("that %q covers its point is %v", tag.Text, covers)
		}
	}
}

func TestTagsOutsideHideNeitherTheMapNorEachOther(t *testing.T) {
	panel := mapPanel("", sampled(24, waves))
	panel.Plot.Colours.Unit = "people per m²"
	for _, at := range [][2]float64{{23, 115}, {23, 114}, {0, 110}, {12, 100}, {12, 123}, {13, 113}} {
		panel.Plot.Tags = append(panel.Plot.Tags, Tag{X: at[0], Y: at[1], Text: "door 1", Outside: true})
	}
	for _, s := range []*scene{newScene("title", panel.Plot), printedScene(panel)} {
		if len(s.labels) != len(panel.Plot.Tags)+1 {
			t.Fatalf("the labels are %+v", s.labels)
		}
		for i, l := range s.labels {
			hides := l.overlaps(s.area) || l.overlaps(s.bar) || slices.ContainsFunc(s.labels[:i], func(other label) bool { return l.overlaps(other.box) })
			if hides || l.X < 0 || l.Y < lineHeight || l.right() > s.width || l.bottom() > s.height {
				t.Errorf("%+v is misplaced beside %+v", l, s.area)
			}
		}
	}
}

func printedScene(panel Panel) *scene {
	s := newGrid([][]Panel{{panel}}, 400).scene(panel.Plot, 400)
	s.area.Y = s.setTitle("title")
	s.fill(panel.Plot, maxPrintSide)
	return s
}

func TestTheKeyOfTheArrowsIsToTheirScale(t *testing.T) {
	panel := mapPanel("", sampled(24, waves))
	panel.Plot.ArrowUnit = "m/s"
	panel.Plot.Series = []Series{{Kind: Arrows, X: []float64{5, 5}, Y: []float64{105, 107}, X2: []float64{0, 2.4}, Y2: []float64{1, 0}}}
	s := newScene("", panel.Plot)
	length := func(shaft []point) float64 { return math.Hypot(shaft[1].x-shaft[0].x, shaft[1].y-shaft[0].y) }
	unit, key := length(s.overlay.shapes[0].paths[0]), length(s.overlay.shapes[2].paths[0])
	if s.labels[0].text != "2 m/s" || math.Abs(key-2*unit) > 0.3 {
		t.Errorf("an arrow of 1 has %g pixels, and the key %q has %g", unit, s.labels[0].text, key)
	}
}

func TestMissingGlyphsAreFoundInEveryText(t *testing.T) {
	panel := mapPanel("ν ± m² 人", sampled(4, waves))
	panel.Plot.Tags = []Tag{{Text: "口人"}}
	sheet := Sheet{Panels: []Panel{{Slides: []Slide{{Panels: []Panel{panel}}}}, {Table: &Table{Rows: [][]string{{"10⁻⁵ ж\n🚶"}}}}}}
	if missing := sheet.MissingGlyphs(); missing != "人口🚶" {
		t.Errorf("got %q", missing)
	}
}

func TestThinningAveragesWhatIsNotBlank(t *testing.T) {
	raster := Raster{X: Nodes{0, 1, 6}, Y: Nodes{0, 1, 1}, Values: []float64{Blank, 3, Blank, Blank, Blank, math.NaN()}}
	if got := raster.thinned(3).Values; got[0] != 3 || got[1] != Blank || !math.IsNaN(got[2]) {
		t.Errorf("got %v", got)
	}
}

func TestPaperShowsOnlyTheStillsOfAFilm(t *testing.T) {
	film := deck(9)
	film.Stills = []int{1, 7}
	rows := Sheet{Panels: []Panel{film}}.rows(onPaper)
	if len(rows) != 2 || len(rows[0]) != 2 || rows[0][1].Title != "m, ν = 7" {
		t.Errorf("the rows are %+v", rows)
	}
}
