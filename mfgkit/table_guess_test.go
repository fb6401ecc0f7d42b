package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// generated returns a table of so many rows, which are the same in every test.
func generated(t *testing.T, header string, count int, line func(i int, random *rand.Rand) string) Table {
	t.Helper()
	lines, random := []string{header}, rand.New(rand.NewPCG(1, 2))
	for i := range count {
		lines = append(lines, line(i, random))
	}
	path := filepath.Join(t.TempDir(), "rows.csv")
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadTable(path)
}

func reloaded(t *testing.T, fit *Fit) *Fit {
	t.Helper()
	path := filepath.Join(t.TempDir(), "fit.json")
	return Must(LoadFit(Must(path, fit.Save(path))))
}

func normalDensity(x, mean, sd float64) float64 {
	return distuv.Normal{Mu: mean, Sigma: sd}.Prob(x)
}

func TestASteadyFitFollowsTheUnitsOfEveryKind(t *testing.T) {
	for _, kind := range []observe.Kind{observe.Measured, observe.Counted, observe.Positioned} {
		var densities []float64
		for _, unit := range []float64{1, 1000} {
			table := generated(t, "x,value", 400, func(i int, random *rand.Rand) string {
				x := float64(i%40)/5 - 3.9
				value := normalDensity(x, 0, 1) * (1 + 0.01*random.NormFloat64()) / unit
				switch kind {
				case observe.Positioned:
					x = random.NormFloat64()
				case observe.Counted:
					value = math.Round(100 * value * unit)
				}
				return fmt.Sprint(unit*(x+50), ",", value)
			})
			table.source.Kind = kind
			p := Must(Must(table.Infer().Fit()).Predict(Point{X: 50.5 * unit}, Point{X: 60 * unit}))
			if want := normalDensity(0.5, 0, 1); math.Abs(p[0].Density*unit/want-1) > 0.1 || p[1].Density != 0 {
				t.Errorf("kind %d in units of %g: %+v, want %g and 0", kind, unit, p, want/unit)
			}
			densities = append(densities, p[0].Density*unit)
		}
		if math.Abs(densities[1]/densities[0]-1) > 1e-3 {
			t.Errorf("kind %d: the units change the density: %v", kind, densities)
		}
	}
}

func TestSnapshotsGiveTheTimesBetweenInAnyUnits(t *testing.T) {
	const sd, choice = 1, "V is fixed in time"
	noon := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)
	var densities []float64
	for _, c := range []struct {
		header                  string
		stamp                   func(t int) any
		length, at, speed, rate float64
	}{
		{"t,x", func(t int) any { return 1990 + t }, 1, 1992, 1, 0},
		{"date,x", func(t int) any { return noon.AddDate(0, 0, t).Format(time.RFC3339) }, 1000, float64(noon.AddDate(0, 0, 2).Unix()), 1000, 0},
		{"frame,x", func(t int) any { return 50 * t }, 1, 4, 0.5, 25},
	} {
		table := generated(t, c.header, 900, func(i int, random *rand.Rand) string {
			at := []int{0, 0, 1, 4, 4, 4}[i%6] // uneven in time and in size
			return fmt.Sprint(c.stamp(at), ",", c.length*(float64(at)+sd*random.NormFloat64()))
		}).Positions()
		table.source.FrameRate = c.rate
		fit := reloaded(t, Must(table.Infer().Fit()))
		p := Must(fit.Predict(Point{X: 2 * c.length, T: c.at}))[0]
		if want := normalDensity(2, 2, sd) / c.length; math.Abs(p.Density-want) > min(0.3*want, 3*p.DensitySD) || math.Abs(p.Velocity[0]/c.speed-1) > 0.25 {
			t.Errorf("%s: %+v, want the density %g and the speed %g", c.header, p, want, c.speed)
		}
		if text := fit.String(); !strings.Contains(text, choice) || strings.Contains(text, "head count") {
			t.Errorf("%s: %s", c.header, text)
		}
		if _, err := fit.Predict(Point{T: c.at + 1e6}); err == nil {
			t.Errorf("%s: a time far beyond the fit's was accepted", c.header)
		}
		if densities = append(densities, p.Density*c.length); math.Abs(p.Density*c.length/densities[0]-1) > 0.01 {
			t.Errorf("the units change the density: %v", densities)
		}
	}
}

func TestACrowdThatSwaysIsDescribedAndItsFallingHeadCountNamed(t *testing.T) {
	t.Parallel()
	table := generated(t, "t,x", 1500, func(i int, random *rand.Rand) string {
		at := []int{0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4}[i%15]
		return fmt.Sprint(at, ",", []float64{0, 1, 0, -1, 0}[at]+random.NormFloat64())
	})
	text := Must(table.Positions().Infer().Fit()).String()
	for _, part := range []string{"no game is learnt, since a game whose V is fixed in time predicts", "the head count falls from 500 at t = 0 to 100 at t = 4"} {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestPositionsAtTheStartInformM0(t *testing.T) {
	table := generated(t, "t,x", 600, func(i int, random *rand.Rand) string {
		return fmt.Sprint(7+i%2, ",", 0.3+0.4*float64(i%2)+0.08*random.NormFloat64())
	}).Positions()
	guess := TimeDependent(Box(24), 1, 3).StartTime(7).Viscosity(0.01).Coupling(Log(0.1))
	data, _, _ := table.Density(guess)
	problem := Infer(guess).DensityData(data).UnknownTerminal()
	if warnings := strings.Join(Must(problem.Fit()).Warnings(), "\n"); !strings.Contains(warnings, "300 positions at the start") {
		t.Errorf("with m0 known, the warnings are %q", warnings)
	}
	for _, check := range Must(problem.UnknownInitial().CheckGradient(Adjoint())) {
		if check.Error > 1e-4 {
			t.Errorf("%+v", check)
		}
	}
	p := Must(Must(problem.UnknownInitial().Fit()).Predict(Point{X: 0.3, T: 7}))[0]
	if want := normalDensity(0, 0, 0.08); math.Abs(p.Density-want) > 3*p.DensitySD || p.DensitySD > 0.1*want {
		t.Errorf("m0 is %+v, want %g", p, want)
	}
}

func TestDegreesAreProjectedAcrossTheDateLine(t *testing.T) {
	const sd = 0.1 * ingest.MetresPerDegree
	table := generated(t, "lon,lat", 1000, func(_ int, random *rand.Rand) string {
		return fmt.Sprint(math.Remainder(180+0.2*random.NormFloat64(), 360), ",", 60+0.1*random.NormFloat64())
	})
	p := Must(reloaded(t, Must(table.Positions().Infer().Fit())).Predict(Point{X: -179.9, Y: 60}))[0]
	if want := normalDensity(sd/2, 0, sd) * normalDensity(0, 0, sd); math.Abs(p.Density/want-1) > 0.15 {
		t.Errorf("%+v, want %g a square metre", p, want)
	}
}

func TestAGuessTakesItsDomainFromAFloorPlanOrSaysWhyItHasNone(t *testing.T) {
	visitors := ReadTable("testdata/tables/visitors.csv").Positions().DateOrder("dmy")
	guess := Must(visitors.Steady().FloorPlan("testdata/tables/hall.wkt").Guess())
	if axes := guess.Grid().Axes(); axes[0].Length != 4 || axes[1].Length != 3 || guess.Grid().Blocked() == nil || !guess.spec.Stationary() {
		t.Errorf("the axes are %v", axes)
	}
	for want, table := range map[string]Table{
		"spans no domain":   generated(t, "x", 5, func(int, *rand.Rand) string { return "1" }).Positions(),
		"not evenly spaced": generated(t, "x,value", 9, func(_ int, r *rand.Rand) string { return fmt.Sprint(r.Float64(), ",1") }).Counts(),
		"no density does":   generated(t, "x,value", 9, func(i int, _ *rand.Rand) string { return fmt.Sprint(i, ",-1") }),
	} {
		if _, err := table.Infer().Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
