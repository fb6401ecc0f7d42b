package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// savedFit fits V to readings of a game, in a new working folder that also gets some files.
func savedFit(t *testing.T, truth mfgkit.Game, files map[string]string) {
	t.Chdir(t.TempDir())
	readings := mfgkit.Must(truth.Solve()).Density().Scatter(60, 0.01, 1)
	guess := truth.Cost(func(_, _ float64) float64 { return 1 })
	err := mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Auto()).Fit()).Save("fit.json")
	for name, text := range files {
		if err == nil {
			err = os.WriteFile(name, []byte(text), 0o600)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
}

func column(t *testing.T, table, name string) (values []float64) {
	t.Helper()
	rows := mfgkit.Must(csv.NewReader(strings.NewReader(table)).ReadAll())
	for _, row := range rows[1:] {
		values = append(values, mfgkit.Must(strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)))
	}
	return values
}

func tilt(x, _ float64) float64 { return 1 + x*x }

func TestWhatIfForecastsATollWithinItsBand(t *testing.T) {
	truth := mfgkit.TimeDependent(mfgkit.Box(20), 1, 5).Viscosity(0.1).Cost(tilt)
	points := []mfgkit.Point{{X: 0.11, T: 0.5}, {X: 0.8, T: 0.6}, {X: 0.9, T: 1}}
	at := "x,t\n"
	for _, p := range points {
		at += fmt.Sprintf("%g,%g\n", p.X, p.T)
	}
	savedFit(t, truth, map[string]string{"toll.csv": "x,value\n0,1\n1,0\n", "at.csv": at, "far.csv": "x,value\n100,1\n200,0\n"})
	command := commandOf(t)
	printed := command(0, "What if the toll in toll.csv is charged?", "whatif", "fit.json", "--toll", "toll.csv", "--at", "at.csv", "--out", "out")
	change, sd := column(t, printed, "change"), column(t, printed, "change_sd")
	want := mfgkit.Must(truth.AddCost(func(x, _ float64) float64 { return 1 - x }).Solve()).Density().Minus(mfgkit.Must(truth.Solve()).Density())
	for i, p := range points {
		if miss := math.Abs(change[i] - mfgkit.Must(want.At(p))); miss > 4*sd[i] || sd[i] > math.Abs(change[i])/20 {
			t.Errorf("at %v the change is %g ± %g, which misses by %g", p, change[i], sd[i], miss)
		}
	}
	if page := string(mfgkit.Must(os.ReadFile("out/report.html"))); !strings.Contains(page, "<title>What if the toll") || mfgkit.Must(os.Stat("out/fields.csv")).Size() == 0 {
		t.Error("the report has no title, or the fields are empty")
	}
	kept := column(t, command(0, "must still end", "whatif", "--keep-end", "fit.json", "--toll", "toll.csv", "--at", "at.csv"), "change")
	if math.Abs(kept[2]) > 1e-6 || kept[1] < 0.01 {
		t.Errorf("with the end kept the changes are %v", kept)
	}
	if said := command(0, "beyond those that were seen", "whatif", "fit.json", "--mass", "3"); !strings.Contains(said, "the size of the crowd: 1 before, 3 after") {
		t.Errorf("with neither --at nor --out it printed %q", said)
	}
	for message, flags := range map[string][]string{
		"at least one of": {"--keep-end"}, "positive number": {"--mass", "-1"}, "nobody enters": {"--inflow", "2"}, "has no door": {"--close", "1"},
		"outside the fit's domain": {"--toll", "far.csv"}, "absent.csv": {"--toll", "absent.csv"}, "at least 2": {"--mass", "2", "--samples", "1"},
	} {
		command(2, message, append([]string{"whatif", "fit.json"}, flags...)...)
	}
}

func TestWhatIfClosesTheNearestDoorAndSetsTheInflow(t *testing.T) {
	corridor := mfgkit.Box(20).Exits(func(x, _ float64) bool { return math.Abs(x-0.5) > 0.45 })
	savedFit(t, mfgkit.Stationary(corridor).Viscosity(0.1).Cost(tilt).Inflow(func(x, _ float64) float64 { return max(0, 1-10*math.Abs(x-0.5)) }),
		map[string]string{"at.csv": "x\n0.225\n0.775\n"})
	command := commandOf(t)
	printed := command(0, "What if door 1, at x = 0.025, is closed, and the inflow is 0.3?", "whatif", "fit.json", "--close", "-5,0", "--inflow", "0.3", "--at", "at.csv")
	if m, v := column(t, printed, "m"), column(t, printed, "vx"); math.Abs(m[0]*v[0]) > 1e-6 || math.Abs(m[1]*v[1]-0.3) > 1e-5 {
		t.Errorf("the densities are %v and the velocities %v", m, v)
	}
	for message, flags := range map[string][]string{
		"inflow decides the mass": {"--mass", "2"}, "no end to keep": {"--inflow", "1", "--keep-end"}, "such as 4.5": {"--close", "left"},
		"earlier --close": {"--close", "0", "--close", "0.1"}, "no way out": {"--close", "0", "--close", "1"},
	} {
		command(2, message, append([]string{"whatif", "fit.json"}, flags...)...)
	}
}

func TestWhatIfRefusesADescription(t *testing.T) {
	out, command := t.TempDir(), commandOf(t)
	command(0, "", "fit", "--density", "../../testdata/tables/herd.csv", "--kind", "positions", "--out", out)
	command(2, "since two snapshots", "whatif", out+"/fit.json", "--mass", "2")
}
