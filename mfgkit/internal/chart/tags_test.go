package chart

import (
	"math"
	"slices"
	"testing"
)

func TestATagStandsInsideAndBesideItsPoint(t *testing.T) {
	panel := mapPanel("", sampled(24, waves))
	panel.Plot.Tags = []Tag{{23, 123, "corner"}, {23, 122, "hidden by it"}, {0, 110, "left"}, {11.5, 111.5, "centre"}}
	s := newScene("", panel.Plot)
	if len(s.tags) != 3 {
		t.Fatalf("the tags are %+v", s.tags)
	}
	for i, tag := range slices.Delete(panel.Plot.Tags, 1, 2) {
		b := s.tags[i].box
		if b.X < s.area.X || b.right() > s.area.right() || b.Y < s.area.Y || b.bottom() > s.area.bottom() {
			t.Errorf("%q at %+v leaves the area", tag.Text, b)
		}
		if covers := b.meets([]point{s.pixel(tag.X, tag.Y)}); covers != (tag.Text == "centre") {
			t.Errorf("that %q covers its point is %v", tag.Text, covers)
		}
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
