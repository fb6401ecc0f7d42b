package mfgkit

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPositionsRecoverADensityWithinItsDeviations(t *testing.T) {
	t.Parallel()
	guess := Stationary(Torus(24, 24)).Coupling(Log(1))
	truth := Must(guess.Cost(func(x, y float64) float64 { return 2 * wave(x, y) }).Solve())
	covered := tally{}
	for seed := range uint64(10) {
		fit := Must(Infer(guess).DensityData(Must(truth.Simulate(3000, seed)).Positions()).UnknownCost(gp.Auto()).Fit())
		near(t, "the error of m", Must(fit.Density().Distance(truth.Density())), 0, 0.2) // the histogram's is 0.44
		covered.add("m", fit.Density().values, fit.DensitySD().values, truth.state.M)
		if warnings := fit.Warnings(); warnings != nil {
			t.Error(warnings)
		}
	}
	near(t, "the coverage", stat.Mean(covered["m"], nil), 0.95, 0.05)
}

func TestEmptyBinsInformTheFit(t *testing.T) {
	guess := Stationary(Torus(20)).Coupling(Log(1))
	densityAtHalf := func(bins int) float64 {
		points, counts := make([]Point, bins), make([]float64, bins)
		for i := range points {
			points[i].X, counts[i] = float64(i)/20, map[bool]float64{true: 30}[i < 5]
		}
		return Must(Infer(guess).DensityData(Counts(each(points, func(p Point) Region { return Region{p, p} }), counts)).UnknownCost(gp.Auto()).Fit()).Density().values[12]
	}
	if seen, unseen := densityAtHalf(20), densityAtHalf(5); !(seen < 0.05 && unseen > 0.5) {
		t.Errorf("the density is %g in empty bins, and %g where nobody looked", seen, unseen)
	}
}

func TestRepeatedCountsAreMergedAndTheirDispersionFound(t *testing.T) {
	guess := Stationary(Torus(120)).Coupling(Log(1))
	truth := Must(guess.Cost(wave).Solve()).Density()
	random := rand.NewPCG(1, 0)
	var points []Point
	var counts []float64
	for i, m := range truth.values {
		for repeat := range 1 + i%3 { // in groups of nine, and a turn further each time
			points, counts = append(points, Point{X: float64(i)/120 + float64(repeat)}), append(counts, 9*distuv.Poisson{Lambda: 50 * m, Src: random}.Rand())
		}
	}
	fit := Must(Infer(guess).DensityData(Counts(each(points, func(p Point) Region { return Region{p, p} }), counts)).UnknownCost(gp.Auto()).Fit())
	dispersion, _ := fit.Noise()
	near(t, "the number of bins", float64(len(fit.DensityResiduals())), 120, 0)
	near(t, "the noise over Poisson's", dispersion, 3, 0.5)
	near(t, "the error of m", Must(fit.Density().Distance(truth)), 0, 0.04)
}

func TestTheFitDoesNotDependOnUnits(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	unit := Stationary(Torus(14, 10).Walls(false, true)).Coupling(Log(1))
	data := Must(unit.Cost(wave).Solve()).Density().Scatter(60, 0.02, 1)
	want := Must(Infer(unit).DensityData(Values(data.Points(), data.data.Values, 0)).UnknownCost(gp.Auto()).Fit()).Density().values
	rapid.Check(t, func(rt *rapid.T) {
		width, height := math.Pow(10, rapid.Float64Range(-4, 5).Draw(rt, "width")), math.Pow(10, rapid.Float64Range(-4, 5).Draw(rt, "height"))
		points, shift := data.Points(), rapid.Float64Range(-3, 3).Draw(rt, "shift")
		for i, p := range points {
			points[i] = Point{X: (p.X + shift) * width, Y: (p.Y + shift) * height}
		}
		guess := Stationary(Torus(14, 10).Walls(false, true).Length(width, height).Origin(shift*width, shift*height)).Coupling(Log(1))
		values := floats.ScaleTo(data.Values(), 1/(width*height), data.data.Values)
		got := Must(Infer(guess).DensityData(Values(points, values, 0)).UnknownCost(gp.Auto()).Fit()).Density().Values()
		if floats.Scale(width*height, got); !floats.EqualApprox(got, want, 1e-4) {
			rt.Fatalf("the densities differ by %g", floats.Distance(got, want, math.Inf(1)))
		}
	})
}

func savedProblem() Problem {
	guess := TimeDependent(Torus(6, 4).Walls(true, false).Length(3, 2).Names("east", "north").Obstacles(func(x, y float64) bool { return x < 0.5 && y < 0.4 }), 1, 2).
		Viscosity(0.2).Coupling(Power(2, 20))
	truth := Must(guess.Cost(func(x, y float64) float64 { return math.Cos(x) + math.Sin(math.Pi*y)/2 }).Solve())
	return Infer(guess).DensityData(truth.Density().Sample(30, 1e-3, 1)).DensityData(Must(truth.Simulate(200, 1)).Positions()).CostData(truth.Cost().Scatter(20, 1e-2, 1)).
		UnknownCost(gp.Auto()).UnknownCoupling(Polynomial(3).EachStep()).UnknownViscosity().UnknownMetric().Weights(Weights{Convexity: math.Inf(1)}).Seed(7)
}

func toll(g Game) Game { return g.AddCost(func(x, _ float64) float64 { return x }) }

func TestALoadedFitGivesTheSameAnswers(t *testing.T) {
	fit, path := Must(savedProblem().Fit()), filepath.Join(t.TempDir(), "fit.json")
	if err := fit.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded := Must(LoadFit(path))
	if fit.String() != loaded.String() || loaded.Seed() != 7 || loaded.Density().Grid().Axes()[0].Name != "east" || len(loaded.History()) != len(fit.History()) {
		t.Errorf("saved\n%s\nand loaded\n%s", fit, loaded)
	}
	for name, of := range map[string]func(*Fit) Field{
		"V": (*Fit).Cost, "sd of m": (*Fit).DensitySD, "sensors": func(f *Fit) Field { return f.SensorValue(0.01) },
		"scenario": func(f *Fit) Field { return Must(f.WhatIf(toll).Samples(4).Solve()).ChangeSD },
	} {
		near(t, "the change of "+name, Must(of(fit).Distance(of(loaded))), 0, 1e-9)
	}
}

// The files in testdata/formats are as each format's first release wrote them.
func TestEveryReleasedFormatOpens(t *testing.T) {
	fit, game := Must(LoadFit("testdata/formats/fit-1.json")), Must(LoadGame("testdata/formats/game-1.json"))
	for _, g := range []Game{game, fit.Game()} {
		near(t, "the distance to the saved density", Must(Must(g.Solve()).Density().Distance(fit.Density())), 0, 1e-7)
	}
	if sd := Must(fit.WhatIf(toll).Samples(4).Solve()).SocialCostChange.SD; !(sd > 0) || len(fit.Findings()) != 8 || len(fit.DensityResiduals()) != 53 {
		t.Errorf("the posterior or the data are lost: %g\n%s", sd, fit)
	}
}

func TestAFitOfFormat2OpensWhole(t *testing.T) {
	const path = "testdata/formats/fit-2.json"
	var stated format.Fit
	if err := json.Unmarshal(Must(os.ReadFile(path)), &stated); err != nil || stated.Format != 2 {
		t.Fatalf("format %v: %v", stated.Format, err)
	}
	fit := Must(LoadFit(path))
	near(t, "the distance to the saved density", Must(Must(fit.Game().Solve()).Density().Distance(fit.Density())), 0, 1e-7)
	near(t, "the change of V's band", floats.Distance(fit.CostSD().Values(), stated.CostSD, 2), 0, 1e-9)
	near(t, "the coefficient's deviation", fit.Coefficients()["slope"].SD, stated.Coefficients["slope"].SD, 1e-9)
	if !fit.DensityResiduals()[0].Outlier || len(fit.MotionResiduals()["vx"]) != 10 || len(fit.Assumptions()) != len(stated.Assumptions) || len(fit.Findings()) != len(stated.Findings) {
		t.Errorf("the data or the checks are lost:\n%s", fit)
	}
	if sd := Must(fit.WhatIf(toll).Samples(4).Solve()).SocialCostChange.SD; !(sd > 0) {
		t.Errorf("the posterior is lost: %g", sd)
	}
}

func TestAFitOfTracksInFormat2OpensWhole(t *testing.T) {
	const path = "testdata/formats/fit-2-tracks.json"
	var stated format.Fit
	Must(0, json.Unmarshal(Must(os.ReadFile(path)), &stated))
	fit := Must(LoadFit(path))
	near(t, "the distance to the saved density", Must(Must(fit.Game().Solve()).Density().Distance(fit.Density())), 0, 1e-5)
	near(t, "the change of the band", floats.Distance(fit.DensitySD().Values(), stated.DensitySD, 2), 0, 1e-9)
	if motion := fit.MotionResiduals(); len(motion["net_vx"]) == 0 || len(motion["heads"]) != 3 || !strings.Contains(fit.String(), "100 walkers") || len(Must(fit.Samples(2, 1))) != 2 {
		t.Errorf("the tracks are lost:\n%s", fit)
	}
}

func TestDamagedAndNewerFitsAreRefused(t *testing.T) {
	whole := string(Must(os.ReadFile("testdata/formats/fit-1.json")))
	for want, text := range map[string]string{
		"upgrade": strings.Replace(whole, `"format":1`, `"format":99`, 1), "cut short": whole[:len(whole)/2], "damaged": strings.Replace(whole, `"root":[`, `"root":[[1],`, 1),
		"holds no fit": string(Must(os.ReadFile("testdata/formats/game-1.json"))), "missing": strings.Replace(whole, `"result"`, `"other"`, 1),
	} {
		if _, err := LoadFit(writeFile(t, "fit.json", text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}

func TestASaveThatFailsLeavesTheOldFile(t *testing.T) {
	path, custom := writeFile(t, "game.json", "old"), Custom(math.Exp, math.Exp, math.Exp)
	game := Stationary(Torus(9)).Cost(wave)
	if err := game.Coupling(custom).Save(path); err == nil || string(Must(os.ReadFile(path))) != "old" {
		t.Fatalf("got %v", err)
	}
	if err := game.Coupling(custom.Tabulated(1e-3, 5)).Save(path); err != nil {
		t.Fatal(err)
	}
	near(t, "the error of tabulating", Must(Must(Must(LoadGame(path)).Solve()).Density().Distance(Must(game.Coupling(custom).Solve()).Density())), 0, 1e-5)
}

func TestAnUnfinishedFitIsSavedAsSuch(t *testing.T) {
	problem, _ := smallProblem(1)
	fit, _ := problem.Optimiser(Adam(2, 0.05)).Fit()
	path := filepath.Join(t.TempDir(), "fit.json")
	if err := fit.Save(path); err != nil {
		t.Fatal(err)
	}
	if loaded, err := LoadFit(path); !errors.Is(err, ErrNotConverged) || loaded.DensitySD().Err() == nil {
		t.Errorf("got %v", err)
	}
}
