package mfgkit

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
)

func threeMasses(t *testing.T) Problem {
	guess := Must(LoadGame("testdata/three-masses/start.json"))
	var runs []Problem
	for k := range 3 {
		data, _, err := ReadTable(fmt.Sprintf("testdata/three-masses/run-%d.csv", k+1)).Noise(0.01).Density(guess)
		if err != nil {
			t.Fatal(err)
		}
		runs = append(runs, Infer(guess).DensityData(data))
	}
	return Experiments(runs...).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).UnknownScale().UnknownMass()
}

func expectWithinBand(t *testing.T, what string, got Estimate, truth, mostSD float64) {
	t.Helper()
	if t.Log(what, got); got.Undetermined || !(math.Abs(got.Value-truth) < 1.96*got.SD && got.SD < mostSD) {
		t.Errorf("%s is %+v, and should be %v with a deviation below %v", what, got, truth, mostSD)
	}
}

func TestThreeMassesTellFAndForecastAFourth(t *testing.T) {
	fit := Must(threeMasses(t).Fit())
	expectWithinBand(t, "α", fit.Parameters().Alpha, 1.5, 0.1)
	expectWithinBand(t, "the scale", fit.Parameters().Scale, 0.3, 0.05)
	for k, run := range fit.Experiments() {
		if mass := run.Parameters().Mass; math.Abs(mass.Value-float64(int(1)<<k)) > 4*mass.SD || len(run.DensityResiduals()) != 150 {
			t.Errorf("run %d has the mass %v and %d residuals", k+1, mass, len(run.DensityResiduals()))
		}
	}
	if fit.Warnings() != nil {
		t.Error(fit.Warnings())
	}
	truth, _, err := ReadTable("testdata/three-masses/truth.csv").Columns("", "", "", "true_m").Density(fit.Game())
	if err != nil {
		t.Fatal(err)
	}
	forecast := Must(fit.Experiments()[2].WhatIf(func(g Game) Game { return g.Mass(8) }).Samples(2).Solve())
	misses := truth.Values()
	for i, at := range truth.Points() {
		misses[i] -= Must(forecast.Density.At(at))
	}
	share := floats.Norm(misses, 2) / math.Sqrt(float64(len(misses))) / stat.StdDev(truth.Values(), nil)
	if t.Logf("the forecast misses by %.3f of the spread", share); !(share < 0.1) {
		t.Fail()
	}
}

// hallRuns returns a hall with two doors and a gap in its wall: as it is, with a door closed, and with the gap closed.
func hallRuns(hall func(Grid) Game) []Game {
	grid := Box(8, 6).Obstacles(func(x, y float64) bool { return math.Abs(x-0.44) < 0.05 && math.Abs(y-0.5) < 0.2 }).
		Exits(func(x, y float64) bool { return x > 0.9 && math.Abs(y-0.5) > 0.3 })
	open := hall(grid).Coupling(Power(1, 0.5)).Cost(level(1)).Inflow(func(x, _ float64) float64 { return 20 * max(0.2-x, 0) })
	return []Game{
		open.Close(func(x, y float64) bool { return x > 0.9 && y < 0.5 }),
		open.ScaleInflow(2),
		open.Close(func(x, y float64) bool { return math.Abs(x-0.44) < 0.05 && y > 0.6 }),
	}
}

func mound(x, y float64) float64 { return 0.5 * math.Cos(3*x) * math.Cos(2*y) }

func TestExperimentsWithClosedDoorsHaveExactDerivatives(t *testing.T) {
	t.Parallel()
	for name, hall := range map[string]func(Grid) Game{
		"steady":      func(grid Grid) Game { return Stationary(grid).Viscosity(0.1) },
		"in time":     func(grid Grid) Game { return TimeDependent(grid, 1, 3).Viscosity(0.1) },
		"heat kernel": func(grid Grid) Game { return TimeDependent(grid, 1, 3).Viscosity(0.1).Scheme(HeatKernel) },
	} {
		var runs []Problem
		for k, guess := range hallRuns(hall) {
			truth := Must(guess.AddCost(mound).Solve())
			runs = append(runs, Infer(guess).DensityData(truth.Density().Sample(20, 0.01, uint64(k))).VelocityData(truth.Velocity()[0].Sample(10, 0.01, 1), Observations{}))
		}
		problem := Experiments(runs...).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).UnknownViscosity().UnknownExitCost().UnknownInflow()
		checks, err := problem.CheckGradient(Adjoint())
		if err != nil || len(checks) != 7 {
			t.Fatal(name, checks, err)
		}
		for _, check := range checks {
			if !(check.Error < 1e-4) {
				t.Errorf("%s: %+v", name, check)
			}
		}
	}
}

func TestEachExperimentIsAnOrdinaryFitAlsoWhenLoaded(t *testing.T) {
	guesses := hallRuns(func(grid Grid) Game { return Stationary(grid).Viscosity(0.1) })
	var runs []Problem
	var truths []*Solution
	upper := func(_, y float64) float64 { return 0.3 * math.Round(y) }
	for k, guess := range guesses {
		truths = append(truths, Must(guess.AddCost(mound).AddExitCost(upper).Solve()))
		runs = append(runs, Infer(guess).DensityData(truths[k].Density().Sample(30, 0.003, uint64(k))).VelocityData(truths[k].Velocity()[0].Sample(10, 0.01, 1), Observations{}))
	}
	fresh, path := Must(Experiments(runs...).UnknownCost(gp.Auto()).UnknownExitCost().Fit()), filepath.Join(t.TempDir(), "fit.json")
	if err := fresh.Experiments()[1].Save(path); err != nil {
		t.Fatal(err)
	}
	loaded := Must(LoadFit(path))
	if loaded.String() != fresh.String() || loaded.record.Version() != 3 {
		t.Errorf("in version %d,\n%v\ncame back as\n%v", loaded.record.Version(), fresh, loaded)
	}
	for was, damaged := range map[string]string{`"m@1"`: `"m@7"`, `@2"`: `@0"`, `"experiments":true`: `"experiments":false`, `"experiments":[`: `"others":[`} {
		Must(0, os.WriteFile(path+"x", bytes.ReplaceAll(Must(os.ReadFile(path)), []byte(was), []byte(damaged)), 0o600))
		if fit, err := LoadFit(path + "x"); fit != nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("with %s for %s: %v", damaged, was, err)
		}
	}
	draws, _ := loaded.MCMC().Chains(2).Draws(20).Run()
	for k, fit := range loaded.Experiments() {
		truth := truths[k].Density()
		if covered := Must(fit.Density().Coverage(fit.DensitySD(), truth)); covered < 0.8 || Must(fit.Density().Distance(truth)) > 0.01 {
			t.Errorf("experiment %d is %v from its truth, which its band covers at %v", k+1, Must(fit.Density().Distance(truth)), covered)
		}
		for what, density := range map[string]Field{
			"its game":  Must(fit.Game().Solve()).Density(),
			"a sample":  Must(Must(fit.Samples(1, 1))[0].Solve()).Density(),
			"no change": Must(fit.WhatIf(func(g Game) Game { return g }).Samples(2).Solve()).Density,
			"its draws": draws.Experiments()[k].Density(),
			"a draw":    Must(Must(draws.Experiments()[k].Samples(1))[0].Solve()).Density(),
		} {
			if distance, err := density.Distance(truth); err != nil || distance > 0.02 {
				t.Errorf("experiment %d: %s is %v from the truth: %v", k+1, what, distance, err)
			}
		}
		if sensors := Must(fit.NextSensors(1, 0.01)); !(sensors[0].Drop > 0) || fit.CostSD().Minus(fit.Cost()).err != nil || len(fit.MotionResiduals()["vx"]) != 10 {
			t.Errorf("experiment %d has the sensors %v", k+1, sensors)
		}
		expectSynopsis(t, fit, fmt.Sprint("of which this is number ", k+1))
	}
	if doors := loaded.Doors(); len(doors) != 1 {
		t.Errorf("the first experiment has the doors %v", doors)
	}
	if premium := loaded.Experiments()[1].Doors()[1].Premium; math.Abs(premium.Value-0.3) > 3*premium.SD || premium.SD > 0.1 {
		t.Errorf("the upper door costs %v more", premium)
	}
}

func ringRuns(truth, guess Game, masses ...float64) (runs []Problem) {
	for k, mass := range masses {
		density := Must(truth.Mass(mass).Cost(func(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }).Solve()).Density()
		runs = append(runs, Infer(guess.Mass(mass)).DensityData(density.Sample(24, 0.005, uint64(k))))
	}
	return runs
}

func TestExperimentsTellOnlyWhatTheirDifferencesCan(t *testing.T) {
	ring := Stationary(Torus(24)).Viscosity(0.1)
	fitOf := func(masses ...float64) Problem {
		return Experiments(ringRuns(ring.Coupling(Power(1, 0.5)), ring, masses...)...).UnknownCost(gp.Auto()).UnknownScale()
	}
	if scale := Must(fitOf(1, 3).Fit()).Parameters().Scale; scale.Undetermined || math.Abs(scale.Value-0.5) > 3*scale.SD {
		t.Errorf("two masses give the scale %+v", scale)
	}
	if scale := Must(fitOf(1, 1.02).Fit()).Parameters().Scale; !scale.Undetermined {
		t.Errorf("a repeat gives the scale %+v", scale)
	}
	if found := Must(fitOf(1, 3).UnknownViscosity().Fit()).Parameters(); !found.Scale.Undetermined || !found.Nu.Undetermined {
		t.Errorf("steady crowds have no clock, yet they give %+v", found)
	}
	ring = ring.Viscosity(0) // the costs then have no unit at all
	if found := Must(fitOf(3, 5).Fit()); !found.Parameters().Scale.Undetermined || found.Misfit() > 1.2 {
		t.Errorf("crowds at rest give\n%v", found)
	}
}

func TestExperimentsRecoverAnyConvexFAndRejectAFalseOne(t *testing.T) {
	ring := Stationary(Torus(24)).Viscosity(0.1)
	problem := Experiments(ringRuns(ring.Coupling(Log(1)), ring, 1, 2, 4)...).UnknownCost(gp.Auto())
	f := Must(problem.UnknownCoupling(AnyConvex()).Fit()).Coupling()
	if rise := f.Marginal(4) - f.Marginal(1); math.Abs(rise/math.Log(4)-1) > 0.1 {
		t.Errorf("f rises by %v from 1 to 4, and not by log 4", rise)
	}
	if fit, _ := problem.Fit(); !fit.notes().Has(diagnose.Rejected) {
		t.Errorf("f = m passes: %v", fit)
	}
}

func TestAWarningNamesItsExperiment(t *testing.T) {
	ring := Stationary(Torus(24)).Viscosity(0.1)
	runs := ringRuns(ring, ring, 1, 2, 4)
	runs[1] = runs[1].withGuess(ring.Mass(2.2))
	fit, _ := Experiments(runs...).UnknownCost(gp.Auto()).Fit()
	if !slices.ContainsFunc(fit.Warnings(), func(w string) bool { return strings.HasPrefix(w, "experiment 2: the data reject the mass = 2.2") }) {
		t.Error(fit.Warnings())
	}
}

func TestExperimentsInTimeHaveTheirOwnStarts(t *testing.T) {
	guess := TimeDependent(Box(16), 0.5, 4).Viscosity(0.1)
	var runs []Problem
	var starts []Field
	for k, slope := range []float64{1, -1} {
		start := func(x, _ float64) float64 { return 1 + slope*(x-0.5) }
		crowd := Must(Must(guess.Initial(start).Cost(mound).Solve()).Simulate(3000, uint64(k)))
		seen := crowd.Positions(0.5).Points()
		for _, path := range crowd.Paths(3000) {
			seen = append(seen, path[0])
		}
		runs, starts = append(runs, Infer(guess).DensityData(Positions(seen))), append(starts, guess.Grid().Field(start))
	}
	for k, fit := range Must(Experiments(runs...).UnknownCost(gp.Auto()).UnknownInitial().Fit()).Experiments() {
		if miss := Must(fit.Initial().Distance(starts[k])); miss > 0.07 || fit.notes().Has("positions_at_start") {
			t.Errorf("m0 of experiment %d is off by %v: %v", k+1, miss, fit.Warnings())
		}
	}
}

func TestExperimentsRefuseWhatTheyCannotJoin(t *testing.T) {
	ring := Stationary(Torus(24)).Viscosity(0.1)
	runs := ringRuns(ring, ring, 1, 2)
	data := Values([]Point{{X: 0.5}}, []float64{1}, 0.1)
	for want, problem := range map[string]Problem{
		"got 0 problems":          Experiments(),
		"experiment 2: grid":      Experiments(runs[0], Infer(Stationary(Torus(12))).DensityData(data)),
		"experiment 2: time":      Experiments(runs[0], Infer(TimeDependent(Torus(24), 1, 2)).DensityData(data)),
		"no observations":         Experiments(runs[0], Infer(ring)),
		"the problem is empty":    Experiments(Problem{}, runs[0]),
		"several populations or":  Experiments(Experiments(runs...), runs[0]),
		"add them before joining": Experiments(runs...).DensityData(data),
		"free F on the joined":    Experiments(runs[0].UnknownCoupling(PowerLaw()), runs[1]),
	} {
		if _, err := problem.UnknownCost(gp.Auto()).Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
