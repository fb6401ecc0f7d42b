package mfgkit

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const trueCross = 0.6

func crossOf(value float64) mat.Matrix { return mat.NewDense(2, 2, []float64{0, value, value, 0}) }

func valley(x, y float64) float64 { return 0.5 * math.Cos(7*x+2*y) }

// meeting is two crowds of different sizes, which in time start at opposite ends.
func meeting(grid Grid, steps int) Game {
	var crowds []Game
	for p, end := range []float64{0, 1} {
		crowd := Stationary(grid)
		if steps > 0 {
			crowd = TimeDependent(grid, 0.5, steps).Initial(func(x, _ float64) float64 { return 0.3 + math.Exp(-6*(x-end)*(x-end)) })
		}
		crowds = append(crowds, crowd.Viscosity(0.1+0.1*end).Coupling(Power(1, 1)).Mass(1+0.5*float64(p)))
	}
	return Populations(crowds...)
}

func withCosts(g Game, first, second func(x, y float64) float64) Game {
	return g.ForPopulation(0, func(g Game) Game { return g.Cost(first) }).ForPopulation(1, func(g Game) Game { return g.Cost(second) })
}

// forEach adds to a problem for every population of the truth.
func forEach(p Problem, truth *Solution, seed uint64, add func(Problem, *Solution, uint64) Problem) Problem {
	for i, own := range truth.Populations() {
		p = p.ForPopulation(i, func(p Problem) Problem { return add(p, own, 10*seed+uint64(i)) })
	}
	return p
}

func densityOf(p Problem, truth *Solution, seed uint64) Problem {
	return p.DensityData(truth.Density().Scatter(50, 0.01, seed))
}

func ownCost(p Problem, truth *Solution, seed uint64) Problem {
	return densityOf(p, truth, seed).UnknownCost(gp.Auto())
}

func TestPopulationsAreRecoveredWithinTheirBands(t *testing.T) {
	t.Parallel()
	inTime, steady := meeting(Box(24), 4), meeting(Box(24), 0)
	for name, c := range map[string]struct {
		truth Game
		pose  func(truth *Solution, seed uint64) Problem
	}{
		"a V each, in time": {withCosts(inTime, ridge, valley), func(truth *Solution, seed uint64) Problem {
			return forEach(Infer(inTime), truth, seed, ownCost)
		}},
		"a V each, observed": {withCosts(steady, ridge, valley), func(truth *Solution, seed uint64) Problem {
			return forEach(Infer(steady), truth, seed, func(p Problem, own *Solution, seed uint64) Problem {
				return ownCost(p, own, seed).CostData(own.Cost().Sample(8, 0.01, seed))
			})
		}},
		"one V for both": {steady.Cost(ridge), func(truth *Solution, seed uint64) Problem {
			return forEach(Infer(steady), truth, seed, densityOf).UnknownCost(gp.Auto())
		}},
		"one's V, from the sum and its velocity": {withCosts(inTime, ridge, valley), func(truth *Solution, seed uint64) Problem {
			return densityOf(Infer(inTime.Cost(ridge)), truth, seed).ForPopulation(1, func(p Problem) Problem {
				return p.VelocityData(scattered(truth.Populations()[1].Velocity(), 30, 0.01, seed)...).UnknownCost(gp.Auto())
			})
		}},
	} {
		truth, seeds := Must(c.truth.Cross(crossOf(trueCross)).Solve()), seedsToRun(1)
		var squares, sd, ofDensity, ofCost, determined float64
		for seed := range seeds {
			fit := Must(c.pose(truth, seed+1).UnknownCross().Fit())
			cross := fit.Cross()[1][0]
			if !cross.Undetermined {
				miss := (cross.Value - trueCross) / cross.SD
				squares, sd, determined = squares+miss*miss, sd+cross.SD, determined+1
			}
			ofDensity += Must(fit.Density().Coverage(fit.DensitySD(), truth.Density())) / 3
			for p, own := range fit.Populations() {
				ofDensity += Must(own.Density().Coverage(own.DensitySD(), truth.Populations()[p].Density())) / 3
			}
			last := fit.Populations()[1]
			ofCost += Must(last.Cost().Centred().Coverage(last.CostShapeSD(), truth.Populations()[1].Cost().Centred()))
		}
		n := float64(seeds)
		t.Logf("%s: %.0f of %.0f determine the cross coupling, to %.3f, and miss by %.2f deviations; m is covered at %.3f and V at %.3f",
			name, determined, n, sd/determined, math.Sqrt(squares/determined), ofDensity/n, ofCost/n)
		if determined < n || sd/n > trueCross/4 || squares/n > 1+8/math.Sqrt(n) || min(ofDensity, ofCost)/n < 0.95-0.35/math.Sqrt(n) {
			t.Fail()
		}
	}
}

func TestCostsThatCanMimicTheCrossCouplingLeaveItOpen(t *testing.T) {
	guess := meeting(Box(24), 0)
	truth := Must(withCosts(guess, ridge, valley).Cross(crossOf(trueCross)).Solve())
	for name, problem := range map[string]Problem{
		"a V each":               forEach(Infer(guess), truth, 1, ownCost),
		"one V and only the sum": ownCost(Infer(guess), truth, 1),
	} {
		fit := Must(problem.UnknownCross().Fit())
		found, cross := fit.Findings()[0], fit.Cross()[0][1]
		if !cross.Undetermined || cross.Value > 1e-6 || found.Key != "cross:0,1" || found.Status == Determined {
			t.Errorf("%s: %v", name, fit)
		}
		if own := fit.Populations()[1]; name == "a V each" && Must(own.Cost().Centred().Coverage(own.CostShapeSD(), truth.Populations()[1].Cost().Centred())) < 0.8 {
			t.Error("V's band leaves out the doubt about the coupling")
		}
	}
}

func TestAWrongCrossCouplingIsRejected(t *testing.T) {
	guess := meeting(Box(24), 4)
	truth := Must(withCosts(guess, ridge, valley).Cross(crossOf(trueCross)).Solve())
	for cross, want := range map[float64]Verdict{0: Rejected, trueCross: Consistent} {
		fit, _ := forEach(Infer(guess.Cross(crossOf(cross))), truth, 1, ownCost).Fit()
		if got := fit.Assumptions()[0]; got.Key != "cross" || got.Verdict != want {
			t.Errorf("a coupling of %v: %+v", cross, got)
		}
	}
}

func TestEveryBlockHasAGradientAmongPopulations(t *testing.T) {
	t.Parallel()
	door := func(x, y float64) bool { return y > 0.8 && math.Abs(x-0.5) > 0.25 }
	guess := withCosts(meeting(Box(5, 5).Exits(door), 2), ridge, valley).Cross(crossOf(0.3)).
		Inflow(func(x, _ float64) float64 { return x }).Drift(func(x, y float64) (float64, float64) { return y - 0.43, x - 0.57 })
	truth := Must(guess.ScaleViscosity(1.3).Solve())
	common := func(p Problem) Problem {
		return p.UnknownCost(gp.Auto()).UnknownExponent().UnknownViscosity().UnknownScale().UnknownTerminal().UnknownExitCost().UnknownDrift().UnknownEffort().
			UnknownSlowing().UnknownDiscount()
	}
	observed := func(p Problem, truth *Solution, seed uint64) Problem {
		return densityOf(p, truth, seed).FluxData(scattered(truth.NetFlux(), 9, 0.1, seed)...).VelocityData(scattered(truth.Velocity(), 9, 0.1, seed)...)
	}
	start := observed(Infer(guess), truth, 1).UnknownCross().ForPopulation(1, func(p Problem) Problem {
		own := truth.Populations()[1]
		return observed(p, own, 2).CostData(own.Cost().Sample(5, 0.1, 1))
	})
	for blocks, problem := range map[int]Problem{
		len(blocksThat(func(k unknown.Kind) bool { return k.Shared && k.Key != unknown.AsymmetricCross })): common(start).Covariate("x", func(x, _ float64) float64 { return x }),
		len(blocksThat(func(k unknown.Kind) bool { return k.Own && k.Key != unknown.Final })) + 1:          start.ForPopulation(1, func(p Problem) Problem { return common(p).UnknownMass().UnknownInitial().UnknownInflow() }),
	} {
		checks := Must(problem.CheckGradient(Adjoint()))
		if len(checks) != blocks || slices.ContainsFunc(checks, func(c GradientCheck) bool { return !(c.Error < 1e-4) }) {
			t.Errorf("%+v", checks)
		}
	}
}

func TestAFitOfPopulationsIsSavedCachedAndUsed(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	guess, path := meeting(Box(16), 3), filepath.Join(t.TempDir(), "fit.json")
	truth := Must(withCosts(guess, ridge, valley).Cross(crossOf(trueCross)).ForPopulation(1, func(g Game) Game { return g.Viscosity(0.25) }).Solve())
	problem := forEach(Infer(guess), truth, 1, ownCost).UnknownCross().Cached().ForPopulation(1, func(p Problem) Problem {
		return p.VelocityData(scattered(truth.Populations()[1].Velocity(), 30, 0.01, 1)...).UnknownViscosity()
	})
	fit := Must(problem.Fit())
	first, second := fit.Populations()[0], fit.Populations()[1]
	if known, nu := first.Parameters().Nu, second.Parameters().Nu; known != (Estimate{Value: 0.1}) || nu.Undetermined || math.Abs(nu.Value-0.25) > 3*nu.SD {
		t.Errorf("the viscosities are %v and %v", known, nu)
	}
	if len(fit.DensityResiduals()) != 100 || len(second.DensityResiduals()) != 50 || len(fit.MotionResiduals()["vx@1"]) != len(second.MotionResiduals()["vx"]) ||
		fit.Cost().Err() == nil || fit.CostSD().Err() == nil || fit.TerminalSD().Err() == nil {
		t.Error("the whole and its parts are confused")
	}
	near(t, "the mass at the start", floats.Sum(fit.Initial().Values())/16, 2.5, 1e-12)
	if err := second.Save(path); err != nil {
		t.Fatal(err)
	}
	for _, again := range []*Fit{Must(LoadFit(path)), Must(problem.Fit())} {
		if again.String() != fit.String() || !reflect.DeepEqual(again.Populations()[1].CostSD().Values(), second.CostSD().Values()) {
			t.Errorf("got\n%v\nwant\n%v", again, fit)
		}
	}
	ofOne := func(p int, kernel gp.Kernel) string {
		return Infer(guess).ForPopulation(p, func(p Problem) Problem { return densityOf(p, truth, 1) }).
			ForPopulation(0, func(p Problem) Problem { return p.UnknownCost(kernel) }).cacheEntry()
	}
	if ofOne(0, gp.Auto()) == ofOne(1, gp.Auto()) || ofOne(0, gp.Auto()) == ofOne(0, gp.Gaussian()) {
		t.Error("the cache confuses populations or their kernels")
	}

	toll := func(g Game) Game { return g.AddCost(func(x, _ float64) float64 { return x }) }
	want := Must(toll(Game{spec: *truth.game, q: 2, gram: guess.gram}).Solve())
	for p, part := range append(fit.Populations(), fit) {
		forecast, outcome := Must(part.WhatIf(toll).Samples(12).Solve()), append(want.Populations(), want)[p]
		if covered := Must(forecast.Density.Coverage(forecast.DensitySD, outcome.Density())); covered < 0.7 || floats.Max(forecast.DensitySD.values) > 0.05 {
			t.Errorf("forecast %d covers %v", p, covered)
		}
		if drop := Must(part.NextSensors(1, 0.001))[0].Drop; !(drop > 0.02 && drop < 1) {
			t.Errorf("sensor %d removes %v of the variance", p, drop)
		}
	}
}

func TestWhatPopulationsCannotHaveIsRefusedByName(t *testing.T) {
	guess := meeting(Box(8), 2)
	value := Values([]Point{{X: 0.5, T: 0.25}}, []float64{1}, 0.1)
	start := Infer(guess).DensityData(value).UnknownCross()
	inTime := func(p Problem) Problem { return p.UnknownCostInTime(gp.Auto()) }
	for want, problem := range map[string]Problem{
		"no population 2":               start.ForPopulation(2, Problem.UnknownViscosity),
		"has one population":            Infer(spreading(8)).DensityData(value).UnknownCross(),
		"set them outside":              start.ForPopulation(0, Problem.Cached),
		"its data within ForPopulation": start.CostData(value),
		"free m0 within":                start.UnknownInitial(),
		"free the covariates outside":   start.ForPopulation(0, func(p Problem) Problem { return p.Covariate("x", ridge) }),
		"Λ cannot be unknown":           start.UnknownMetric(),
		"F cannot be unknown":           start.ForPopulation(1, func(p Problem) Problem { return p.UnknownCoupling(PowerLaw()) }),
		"choose either":                 start.UnknownViscosity().ForPopulation(0, Problem.UnknownViscosity),
		"must all change with time":     start.ForPopulation(0, inTime).UnknownCost(gp.Auto()),
		"Continuum":                     start.Continuum(),
		"Weights":                       start.Weights(Weights{Cost: 1}),
		"several populations":           start.InfSup(),
	} {
		if _, err := problem.Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func blocksThat(are func(unknown.Kind) bool) (keys []unknown.Key) {
	for _, kind := range unknown.Kinds() {
		if are(kind) {
			keys = append(keys, kind.Key)
		}
	}
	return keys
}
