package plot

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func TestComparedFieldsShareAScale(t *testing.T) {
	grid := mfgkit.Torus(4, 2)
	figure := Fields(grid.Field(func(x, _ float64) float64 { return x }), grid.Field(func(_, y float64) float64 { return -y }))
	for _, panel := range figure.panels {
		if c := panel.Plot.Colours; c.Min != -0.5 || c.Max != 0.75 {
			t.Errorf("the scale is %v to %v", c.Min, c.Max)
		}
	}
}

func TestSpaceTimeMapHasXSlowest(t *testing.T) {
	game := mfgkit.TimeDependent(mfgkit.Torus(2), 2, 2).Viscosity(1).CostInTime(func(x, _, t float64) float64 { return x + t })
	got := Fields(mfgkit.Must(game.Solve()).Cost()).panels[0].Plot.Frames[0].Map.Values
	if !slices.Equal(got, []float64{1, 2, 1.5, 2.5}) {
		t.Errorf("got %v", got)
	}
}

func TestSaveWritesEachFormatOrNothing(t *testing.T) {
	folder, line := t.TempDir(), Fields(mfgkit.Torus(8).Field(func(x, _ float64) float64 { return x }))
	for name, mark := range map[string]string{"a.html": "<html", "a.svg": "<svg", "a.png": "PNG", "a.pdf": "%PDF"} {
		err := Save(filepath.Join(folder, name), line, Sweep([]int{1, 2}, [][]float64{{1, 2}, {3}}))
		if data, _ := os.ReadFile(filepath.Join(folder, name)); err != nil || !strings.Contains(string(data), mark) {
			t.Errorf("%s lacks %s (%v)", name, mark, err)
		}
	}
	for _, broken := range []Figure{{}, Fields(mfgkit.Field{}), Sweep([]int{1}, nil), Convergence(nil, mfgkit.Field{}), Report(nil), Flow(nil), Profiles(), Band(mfgkit.Field{}, mfgkit.Field{}), Compare(nil, Entry{})} {
		path := filepath.Join(folder, "broken.svg")
		err := Save(path, broken)
		if _, missing := os.Stat(path); err == nil || missing == nil {
			t.Error("a faulty figure was written")
		}
	}
}

func smallFit(game mfgkit.Game) (*mfgkit.Fit, *mfgkit.Solution) {
	game = game.Viscosity(0.1)
	truth := mfgkit.Must(game.Cost(func(x, y float64) float64 { return math.Sin(2*math.Pi*x) * (1 + y) }).Solve())
	return mfgkit.Must(mfgkit.Infer(game).DensityData(truth.Density().Scatter(40, 1e-2, 1)).CostData(truth.Cost().Scatter(30, 1e-2, 1)).
		UnknownCost(gp.Auto()).UnknownCoupling(mfgkit.PowerLaw()).UnknownMetric().Fit()), truth
}

func TestEveryFigureDrawsOnEveryKindOfDomain(t *testing.T) {
	room := mfgkit.Torus(8, 6).Walls(true, true).Obstacles(func(x, y float64) bool { return x < 0.2 && y < 0.3 }).Names("</script><b>", "y")
	for _, game := range []mfgkit.Game{mfgkit.Stationary(mfgkit.Torus(12)), mfgkit.TimeDependent(mfgkit.Torus(12), 1, 3), mfgkit.Stationary(room), mfgkit.TimeDependent(room, 1, 2)} {
		fit, truth := smallFit(game)
		m, path := fit.Density(), filepath.Join(t.TempDir(), "all.html")
		figures := []Figure{
			Report(fit), Compare(truth, Entry{"</script><b>", fit}), Convergence(fit, truth.Density()), Coupling(fit, mfgkit.Power(1, 1)), Error(m, truth.Density()),
			Sensors(m, mfgkit.Must(fit.NextSensors(3, 0.01))), Observations(m, m.Scatter(5, 1, 1)), Paths(m, mfgkit.Must(truth.Simulate(3, 1)).Paths(9)),
			map[int]Figure{1: Profiles(m, fit.Cost()), 2: Flow(truth)}[len(m.Grid().Axes())].Labels("a", "b"),
		}
		err := Save(path, figures...)
		if page, _ := os.ReadFile(path); err != nil || strings.Count(string(page), "<img") < 14 || strings.Contains(string(page), "<b>") {
			t.Errorf("%d pictures, or a name that became markup (%v)", strings.Count(string(page), "<img"), err)
		}
	}
}

func TestABandFollowsItsRow(t *testing.T) {
	grid := mfgkit.Torus(2, 4)
	field, sd := grid.Field(func(x, y float64) float64 { return x * y }), grid.Field(func(_, _ float64) float64 { return 1 })
	for want, figure := range map[float64]Figure{0.375: Band(field, sd), 0.125: BandAt(0.3, field, sd)} {
		if got := figure.panels[0].Plot.Series[0]; got.Y[1] != want-1.96 || got.Y2[1] != want+1.96 {
			t.Errorf("the band about %g runs from %g to %g", want, got.Y[1], got.Y2[1])
		}
	}
}

func TestAnUndeterminedScoreShowsNoNumber(t *testing.T) {
	table := Scorecard(Score{Name: "nu", Ours: 0.25, Undetermined: true}).panels[0].Table
	if table.Rows[0][2] != "not determined" || table.Scores["nu"] != 0.25 {
		t.Errorf("got %+v", table)
	}
}

func TestManyResidualsArePooledByCell(t *testing.T) {
	residuals := slices.Repeat([]mfgkit.Residual{{Point: mfgkit.Point{X: 0.5}, Standardised: 0.5}}, 1600)
	field := mfgkit.Torus(2, 2).Field(func(_, _ float64) float64 { return 1 })
	if got := Residuals(field, residuals).panels[0].Plot.Frames[0].Map.Values; !slices.Equal(got, []float64{0, 0, 20, 0}) {
		t.Errorf("got %v", got)
	}
}
