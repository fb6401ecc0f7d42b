package mfgkit

import (
	"context"
	"errors"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func smallProblem(seed uint64) (Problem, *Solution) {
	guess := Stationary(Torus(16, 12)).Viscosity(0.1).Coupling(Power(1.5, 1))
	truth := Must(guess.Cost(wave).Coupling(Power(2, 1)).Solve())
	return Infer(guess).DensityData(truth.Density().Sample(100, 1e-3, seed)).CostData(truth.Cost().Scatter(60, 1e-3, seed)).
		UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()), truth
}

func TestEachKernelRecoversACost(t *testing.T) {
	problem, truth := smallProblem(1)
	for _, kernel := range []gp.Kernel{gp.Auto(), gp.Periodic(), gp.Matern(4.5), gp.Gaussian().Length(0.3).Amplitude(2)} {
		fit := Must(problem.UnknownCost(kernel).Fit())
		near(t, fit.Kernel()+": the error of V", Must(fit.Cost().Distance(truth.Cost())), 0, 3e-3)
		near(t, fit.Kernel()+": alpha", fit.Parameters().Alpha.Value, 2, 0.01)
	}
}

func TestTimeDependentFitRecoversExponentAndViscosity(t *testing.T) {
	guess := TimeDependent(Torus(30), 1, 10).Cost(wave).Viscosity(0.2).Exponent(2.7)
	truth := Must(guess.Viscosity(0.1).Exponent(2.3).Solve())
	fit := Must(Infer(guess).DensityData(truth.Density().Scatter(200, 1e-4, 1)).UnknownExponent().UnknownViscosity().Fit())
	near(t, "q", fit.Parameters().Q.Value, 2.3, 0.01)
	near(t, "nu", fit.Parameters().Nu.Value, 0.1, 1e-3)
}

func TestAveragesRecoverACostBetweenWalls(t *testing.T) {
	guess := Stationary(Torus(40).Walls(true)).Coupling(Log(1))
	truth := Must(guess.Cost(func(x, _ float64) float64 { return x }).Solve())
	var regions []Region
	var means []float64
	for x := 0.0; x < 0.95; x += 0.1 {
		regions = append(regions, Region{Point{X: x}, Point{X: x + 0.1}})
		means = append(means, (math.Exp(-x)-math.Exp(-x-0.1))/(0.1*(1-math.Exp(-1))))
	}
	fit := Must(Infer(guess).DensityData(Averages(regions, means, 1e-4)).UnknownCost(gp.Auto()).Fit())
	near(t, "the error of m", Must(fit.Density().Distance(truth.Density())), 0, 2e-3)
}

func TestInterruptReturnsTheBestFitSoFar(t *testing.T) {
	problem, _ := smallProblem(1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	fit, err := problem.Progress(func(p Progress) {
		if p.Iteration == 2 {
			cancel()
		}
	}).FitContext(ctx)
	if !errors.Is(err, ErrNotConverged) || !fit.Summary().Interrupted || len(fit.History()) != 3 {
		t.Errorf("got %v and %+v", err, fit.Summary())
	}
}

func TestCacheHitsOnlyForTheSameIntactEntry(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	computed := func(p Problem) (ran bool) {
		Must(p.Cached().Progress(func(p Progress) { ran = ran || !p.Done }).Fit())
		return ran
	}
	problem, _ := smallProblem(1)
	other, _ := smallProblem(2)
	if !computed(problem) || computed(problem) || !computed(other) || !computed(problem.UnknownCost(gp.Gaussian())) {
		t.Error("want a miss, a hit, and a miss for each changed input")
	}
	entry := Must(os.ReadFile(problem.cacheEntry()))
	entry[len(entry)/2]++
	if err := os.WriteFile(problem.cacheEntry(), entry, 0o600); err != nil || !computed(problem) || computed(problem) {
		t.Errorf("a damaged entry was not recomputed and replaced (%v)", err)
	}
}

func TestProblemMistakesNameTheSetter(t *testing.T) {
	problem, _ := smallProblem(1)
	still := Infer(Stationary(Torus(4)).Coupling(Log(1)))
	for setter, broken := range map[string]Problem{
		"Fit": still.UnknownMetric(), "DensityData": problem.DensityData(Observations{}), "UnknownViscosity": still.UnknownViscosity(),
		"Values": problem.CostData(Values([]Point{{}}, nil, 1)), "Length": problem.UnknownCost(gp.Auto().Length(-1)),
		"UnknownCoupling": still.UnknownCoupling(PowerLaw()), "Infer": Infer(Game{}).UnknownCost(gp.Auto()),
	} {
		if _, err := broken.Fit(); err == nil || !strings.Contains(err.Error(), setter+":") {
			t.Errorf("%s: got %v", setter, err)
		}
	}
}

func TestAbsurdValuesAreRefused(t *testing.T) {
	problem, _ := smallProblem(1)
	if _, err := problem.DensityData(Values([]Point{{}}, []float64{1e200}, 0)).Fit(); err == nil || !strings.Contains(err.Error(), "check their units") {
		t.Errorf("got %v", err)
	}
}

func TestUnstatedNoiseIsEstimated(t *testing.T) {
	guess := Stationary(Torus(400)).Coupling(Log(1))
	truth := Must(guess.Cost(wave).Solve())
	data := truth.Density().Sample(400, 0.02, 1)
	noise, _ := Must(Infer(guess).DensityData(Values(data.Points(), data.data.Values, 0)).UnknownCost(gp.Auto()).Fit()).Noise()
	near(t, "the noise", noise, 0.02, 0.003)
}

func TestUndeterminedScalarsAreFlagged(t *testing.T) {
	problem, truth := smallProblem(1)
	if got := Must(problem.UnknownViscosity().UnknownMetric().Fit()).Parameters(); !got.Nu.Undetermined || got.Alpha.Undetermined {
		t.Errorf("ν trades against Λ and α does not, yet got %v", got)
	}
	blind := Infer(problem.guess).DensityData(truth.Density().Sample(100, 1e-3, 1)).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw())
	if fit, _ := blind.Fit(); !fit.Parameters().Alpha.Undetermined {
		t.Error("α counts as determined although V was never observed")
	}
}

func TestInfSupRecoversTheCost(t *testing.T) {
	for _, guess := range []Game{Stationary(Torus(12, 10)).Coupling(Log(1)), TimeDependent(Torus(20), 1, 5).Viscosity(0.1)} {
		truth := Must(guess.Cost(wave).Solve())
		fit := Must(Infer(guess).DensityData(truth.Density().Sample(20, 1e-3, 1)).CostData(truth.Cost().Scatter(40, 1e-3, 1)).
			UnknownCost(gp.Auto()).InfSup().Fit())
		near(t, "the error of m", Must(fit.Density().Distance(truth.Density())), 0, 2e-3)
		near(t, "the error of V", Must(fit.Cost().Distance(truth.Cost())), 0, 2e-3)
	}
}

func TestAFitLeavesAGuessInWhichNobodyMoves(t *testing.T) {
	for _, q := range []float64{1.6, 2, 2.5} {
		guess := Stationary(Torus(12, 12)).Viscosity(0.1).Exponent(q)
		truth := Must(guess.Cost(wave).Coupling(Power(1, 1)).Solve())
		fit := Must(Infer(guess).DensityData(truth.Density().Sample(100, 1e-3, 1)).UnknownCost(gp.Auto()).Fit())
		near(t, "the error of m", Must(fit.Density().Distance(truth.Density())), 0, 1e-3)
	}
}

func TestResultsDoNotDependOnTheNumberOfThreads(t *testing.T) {
	skipUnlessSlow(t)
	run := func(threads int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		guess := TimeDependent(Torus(24, 24), 1, 8).Viscosity(0.1)
		truth := Must(guess.Cost(wave).Solve())
		fit := Must(Infer(guess).DensityData(Must(truth.Simulate(2000, 1)).Positions()).UnknownCost(gp.Auto()).Fit())
		return Must(fit.WhatIf(toll).Samples(4).Solve()).ChangeSD.values
	}
	if !floats.EqualApprox(run(1), run(4), 1e-10) {
		t.Error("one thread and four disagree")
	}
}

// BenchmarkFit recovers V and F at rest, from a smooth cost and a kinked one, and Λ too in motion.
func BenchmarkFit(b *testing.B) {
	for name, nu := range map[string]float64{"at rest": 0, "kinked": 0, "few data": 0, "in motion": 0.1} {
		guess := Stationary(Torus(50, 50)).Viscosity(nu)
		game := guess.Cost(func(x, y float64) float64 { return wave(x, y) / 2 }).Coupling(Power(3, 1))
		if name == "kinked" {
			game = game.Cost(func(x, y float64) float64 { return math.Abs(wave(x, y)) / 2 })
		}
		truth, count := Must(game.Solve()), 625
		if name == "few data" {
			count = 15
		}
		problem := Infer(guess).DensityData(truth.Density().Sample(count, 1e-3, 1)).CostData(truth.Cost().Scatter(count, 1e-3, 1)).UnknownCost(gp.Auto()).UnknownCoupling(AnyConvex())
		if nu > 0 {
			problem = problem.UnknownMetric()
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(problem.Fit())
			}
		})
	}
}
