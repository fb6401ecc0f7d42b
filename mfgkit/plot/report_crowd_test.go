package plot

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

func room(side int) mfgkit.Grid {
	return mfgkit.Box(side, side).Exits(func(x, y float64) bool { return x > 1-1/float64(side) && math.Abs(y-0.5) > 0.3 })
}

func one(_, _ float64) float64 { return 1 }

func titles(panels []chart.Panel) (all []string) {
	for _, panel := range panels {
		all = append(all, panel.Title)
	}
	return all
}

func TestAFilmSetsEachSnapshotBesideTheFit(t *testing.T) {
	game := mfgkit.TimeDependent(room(8), 0.6, 6).Viscosity(0.1).Cost(one).Mass(3)
	positions := mfgkit.Must(mfgkit.Must(game.Solve()).Simulate(20_000, 1)).Positions(0.2, 0.5).Points()
	for cell, isExit := range room(8).ExitCells() {
		if start := (mfgkit.Point{X: (float64(cell/8) + 0.5) / 8, Y: (float64(cell%8) + 0.5) / 8}); !isExit {
			positions = append(positions, slices.Repeat([]mfgkit.Point{start}, 100)...)
		}
	}
	film := crowd(mfgkit.Must(mfgkit.Infer(game).DensityData(mfgkit.Positions(positions)).UnknownInitial().Fit())).panels[1]
	if len(film.Slides) != 7 || !slices.Equal(film.Stills, []int{0, 2, 5}) {
		t.Fatalf("%d frames have the stills %v", len(film.Slides), film.Stills)
	}
	for k, slide := range film.Slides {
		data, fitted, flow := slide.Panels[0].Plot, slide.Panels[1].Plot, slide.Panels[2].Plot
		if slide.Label != fmt.Sprint("t = ", float64(k)/10) || data.Colours != fitted.Colours || data.Colours != film.Slides[0].Panels[2].Plot.Colours {
			t.Errorf("%q has the scales %v and %v", slide.Label, data.Colours, fitted.Colours)
		}
		observed := slices.Contains(film.Stills, k)
		if saysNone := data.Tags[0].Text == "no data at this time"; saysNone == observed || (flow.Series == nil) != (k == 0) {
			t.Errorf("%s has the tags %v and %d series of arrows", slide.Label, data.Tags, len(flow.Series))
		}
		for cell, want := range fitted.Frames[0].Map.Values {
			if got := data.Frames[0].Map.Values[cell]; !math.IsNaN(want) && (observed && math.Abs(got/want-1) > 0.4 || !observed && got != chart.Blank) {
				t.Fatalf("at %s a cell shows %v beside %v", slide.Label, got, want)
			}
		}
	}
}

func TestAReportHasItsSectionsInOrder(t *testing.T) {
	guess := mfgkit.Stationary(room(8)).Viscosity(0.1).Cost(one).Inflow(func(x, _ float64) float64 { return 16 * max(0.25-x, 0) })
	truth := mfgkit.Must(guess.ExitCost(func(_, y float64) float64 { return 0.3 * y }).Solve())
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(20, 1e-3, 2)).UnknownExitCost().Fit())
	panels := Report(fit).panels
	want := []string{
		"A game fitted to a steady crowd", "What was found", "How sure it is", "What was assumed", "The data beside the fit", "observed density", "fitted density", "fitted flow",
		"Entrances and doors", "", "The cost", "The density and its uncertainty",
	}
	if got := titles(panels)[:len(want)]; !slices.Equal(got, want) {
		t.Fatalf("the report begins with %q", got)
	}
	if tags := panels[7].Plot.Tags; len(tags) != 3 || tags[1].Text != "door 2" || tags[1].Y < 0.8 || tags[2].Text != "entrance" || tags[2].X > 0.1 || !tags[2].Outside {
		t.Errorf("the tags are %v", tags)
	}
	upper := mfgkit.Must(truth.FlowThrough(func(_, y float64) bool { return y > 0.5 }))[0]
	if row := panels[9].Table.Rows[1]; row[3] != rounded(upper) || row[4] != fmt.Sprintf("%.0f%%", 200*upper) || !strings.Contains(panels[8].Text, "in is 0.50 mass per unit of time, and the flow out 0.50") {
		t.Errorf("the upper door takes %v, but its row is %q under %q", upper, row, panels[8].Text)
	}
}

func TestNoFlowIsDrawnWhereNobodyMoves(t *testing.T) {
	for _, game := range []mfgkit.Game{mfgkit.Stationary(mfgkit.Torus(6, 6)), mfgkit.TimeDependent(mfgkit.Torus(6, 6), 1, 2)} {
		game = game.Viscosity(0.1)
		data := mfgkit.Must(game.Solve()).Density().Sample(20, 1e-2, 1)
		if fit := mfgkit.Must(mfgkit.Infer(game).DensityData(data).UnknownViscosity().Fit()); netFlux(fit) != nil {
			t.Error("an even crowd has a flow")
		}
	}
}

func TestSparseCountsArePooled(t *testing.T) {
	game := mfgkit.Stationary(mfgkit.Box(64)).Coupling(mfgkit.Log(1)).Viscosity(0.1)
	positions := mfgkit.Must(mfgkit.Must(game.Solve()).Simulate(128, 1)).Positions()
	dots := crowd(mfgkit.Must(mfgkit.Infer(game).DensityData(positions).UnknownCost(gp.Auto()).Fit())).panels[1].Plot.Series[2]
	mean := 0.0
	for _, level := range dots.Y {
		mean += level / float64(len(dots.Y))
	}
	if len(dots.Y) != 16 || math.Abs(mean-1) > 1e-6 {
		t.Errorf("%d dots have the mean %v", len(dots.Y), mean)
	}
}

func TestALongFilmKeepsItsSnapshotsAndStaysSmall(t *testing.T) {
	game := mfgkit.TimeDependent(room(6), 1.2, 120).Viscosity(0.1).Cost(one)
	positions := mfgkit.Must(mfgkit.Must(game.Solve()).Simulate(500, 1)).Positions(0.11, 0.5)
	report, path := Report(mfgkit.Must(mfgkit.Infer(game).DensityData(positions).UnknownExitCost().Fit())), filepath.Join(t.TempDir(), "report.html")
	if film := report.panels[5]; len(film.Slides) > mostFrames || film.Slides[film.Stills[0]].Label != "t = 0.11" || film.Slides[film.Stills[1]].Label != "t = 0.5" {
		t.Errorf("%d frames have the stills %v", len(film.Slides), film.Stills)
	}
	if err := Save(path, report); err != nil || mfgkit.Must(os.Stat(path)).Size() > 3e6 {
		t.Errorf("the report is too large (%v)", err)
	}
}

func TestABandPrefersVariationToWalls(t *testing.T) {
	grid := mfgkit.Box(4, 2).Obstacles(func(x, y float64) bool { return math.Abs(x-0.375) < 0.1 && y < 0.5 })
	field := grid.Field(func(x, y float64) float64 { return 10 + x*y })
	if title := Band(field, grid.Field(one)).panels[0].Title; title != "95% band at y = 0.75" {
		t.Errorf("got %q", title)
	}
}
