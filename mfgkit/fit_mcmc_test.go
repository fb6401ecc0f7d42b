package mfgkit

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/gp"
)

// Few and noisy readings leave ν and F's scale on a curved ridge.
func TestMCMCAgreesWithQuadrature(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	const noise = 0.15
	guess := Stationary(Torus(12)).Cost(wave).Viscosity(0.2).Coupling(Log(1))
	data := Must(guess.Solve()).Density().Sample(8, noise, 1)
	fit := Must(Infer(guess).DensityData(data).UnknownViscosity().UnknownScale().Fit())

	// The logarithms of both unknowns, over the guess's, have unit normal priors.
	var nus, scales, weights []float64
	for _, a := range floats.Span(make([]float64, 41), -4.5, 3) {
		for _, b := range floats.Span(make([]float64, 41), -4.5, 3) {
			m, squares := Must(guess.Viscosity(0.2*math.Exp(a)).Coupling(Log(math.Exp(b))).Solve()).Density(), a*a+b*b
			for i, point := range data.Points() {
				squares += math.Pow((Must(m.At(point))-data.data.Values[i])/noise, 2)
			}
			nus, scales, weights = append(nus, 0.2*math.Exp(a)), append(scales, math.Exp(b)), append(weights, math.Exp(-squares/2))
		}
	}
	draws := Must(fit.MCMC().Draws(4000).Run())
	for name, values := range map[string][]float64{"nu": nus, "scale": scales} {
		mean, sd := stat.PopMeanStdDev(values, weights)
		got := draws.Parameters().named()[name]
		near(t, "the mean of "+name, got.Value, mean, 0.15*sd)
		near(t, "the deviation of "+name, got.SD, sd, 0.15*sd)
	}
	if draws.Diagnostics().Agrees || !strings.Contains(draws.String(), "the chains disagree with Laplace's approximation on ν") {
		t.Errorf("the posterior is far from normal, yet: %v", draws)
	}
	short, err := fit.MCMC().Draws(20).Run()
	if !errors.Is(err, ErrNotConverged) || short.Diagnostics().Mixed || !strings.Contains(short.String(), "have not mixed") {
		t.Errorf("20 draws gave %v and %v", short, err)
	}
}

func smallRing() (Game, *Solution) {
	guess := Stationary(Torus(16)).Viscosity(0.1).Coupling(Power(2, 1))
	return guess, Must(guess.Cost(wave).Solve())
}

// With V unobserved, the gauge holds α and ν, and V follows F.
func TestMCMCConfirmsANormalPosterior(t *testing.T) {
	t.Parallel()
	guess, truth := smallRing()
	free := Infer(guess).DensityData(truth.Density().Scatter(30, 1e-2, 1)).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).UnknownViscosity()
	for name, problem := range map[string]Problem{"V observed": free.CostData(truth.Cost().Scatter(20, 1e-3, 1)), "V unobserved": free} {
		fit := Must(problem.Fit())
		draws := Must(fit.MCMC().Draws(500).Run())
		if found := draws.Diagnostics(); !found.Agrees || found.Acceptance < 0.5 || draws.Warnings() != nil {
			t.Errorf("%s: %v", name, draws)
		}
		for _, pair := range [][2]Field{{draws.DensitySD(), fit.DensitySD()}, {draws.CostSD(), fit.CostSD()}, {draws.CostShapeSD(), fit.CostShapeSD()}} {
			near(t, name+": the relative change of the "+pair[0].name, floats.Distance(pair[0].values, pair[1].values, 2)/floats.Norm(pair[1].values, 2), 0, 0.1)
		}
		near(t, name+": the shift of m", floats.Distance(draws.Density().values, fit.Density().values, 2)/floats.Norm(fit.DensitySD().values, 2), 0, 0.15)
		near(t, name+": the shift of V", floats.Distance(draws.Cost().values, fit.Cost().values, 2)/floats.Norm(fit.CostSD().values, 2), 0, 0.15)
		if nu := draws.Parameters().Nu; nu.Undetermined != (name == "V unobserved") || nu.SD < fit.Parameters().Nu.SD/2 {
			t.Errorf("%s: ν is %+v", name, nu)
		}
	}
}

func TestMCMCOfTwoPopulations(t *testing.T) {
	t.Parallel()
	one, _ := smallRing()
	guess := Populations(one, one.Viscosity(0.2).Cost(wave))
	truth := Must(guess.ForPopulation(0, func(g Game) Game { return g.Cost(wave) }).Cross(mat.NewDense(2, 2, []float64{0, 0.5, 0.5, 0})).Solve())
	first := truth.Populations()[0]
	fit := Must(Infer(guess).DensityData(truth.Density().Scatter(30, 1e-2, 1)).UnknownCross().ForPopulation(0, func(p Problem) Problem {
		return p.DensityData(first.Density().Scatter(20, 1e-2, 2)).CostData(first.Cost().Scatter(10, 1e-2, 3)).UnknownCost(gp.Auto())
	}).ForPopulation(1, func(p Problem) Problem {
		return p.VelocityData(truth.Populations()[1].Velocity()[0].Scatter(10, 1e-2, 4)).UnknownViscosity()
	}).Fit())
	draws := Must(fit.MCMC().Draws(200).Run())
	parts, fits := draws.Populations(), fit.Populations()
	for _, pair := range [][2]Field{{draws.DensitySD(), fit.DensitySD()}, {parts[1].DensitySD(), fits[1].DensitySD()}, {parts[0].CostSD(), fits[0].CostSD()}, {parts[1].Cost(), fits[1].Cost()}} {
		near(t, "the relative change of the "+pair[0].name, floats.Distance(pair[0].values, pair[1].values, 2)/floats.Norm(pair[1].values, 2), 0, 0.12)
	}
	near(t, "the spread of the coupling", stat.StdDev(draws.Scalars()["cross:0,1"], nil)/fit.Cross()[0][1].SD, 1, 0.15)
	near(t, "the spread of ν", parts[1].Parameters().Nu.SD/fits[1].Parameters().Nu.SD, 1, 0.15)
	if !draws.Diagnostics().Agrees || len(Must(parts[1].Samples(1))[0].spec.Others) != 1 {
		t.Errorf("got %v, or a sample of one population", draws)
	}
}

func TestMCMCMixesBesideATail(t *testing.T) {
	guess := Stationary(Torus(200)).Viscosity(0.002).Coupling(Log(1))
	truth := Must(guess.Cost(func(x, _ float64) float64 { return math.Floor(2*x) / 10 }).Solve())
	fit := Must(Infer(guess).DensityData(truth.Density().Sample(20, 0.005, 1)).UnknownCost(gp.Matern(0.5)).Fit())
	if draws, _ := fit.MCMC().Draws(40).Run(); len(fit.result.Posterior.Tail) == 0 || draws.Diagnostics().Acceptance < 0.8 {
		t.Errorf("with a tail of %d modes: %v", len(fit.result.Posterior.Tail), draws)
	}
}

func TestAScenarioTakesItsSamplesFromTheDraws(t *testing.T) {
	guess, truth := smallRing()
	fit := Must(Infer(guess).DensityData(truth.Density().Scatter(30, 1e-2, 1)).UnknownCost(gp.Auto()).Fit())
	draws := Must(fit.MCMC().Draws(100).Run())
	var seen []Game
	Must(draws.WhatIf(func(g Game) Game {
		seen = append(seen, g)
		return g.Viscosity(0.2)
	}).Samples(3).Solve())
	if want := Must(draws.Samples(3))[2]; !slices.Equal(seen[3].spec.Cost, want.spec.Cost) || slices.Equal(seen[2].spec.Cost, want.spec.Cost) {
		t.Error("the scenario did not change the draws' games")
	}
}

// A run refuses data that do not give the fit's misfit, so each case also checks how they are restored.
func TestMCMCOfASavedFitIsTheSameOnAnyCores(t *testing.T) {
	guess, truth := smallRing()
	readings := truth.Density().Scatter(40, 1e-2, 1)
	spoilt := Values(readings.Points(), append([]float64{-999}, readings.data.Values[1:]...), 0)
	bins := []Region{{Point{X: 0.9}, Point{X: 1.2}}, {Point{X: 0.2}, Point{X: 0.5}}, {Point{X: 0.2}, Point{X: 0.5}}, {Point{X: 0.7}, Point{X: 0.7}}}
	timed := TimeDependent(Torus(10).Walls(true), 1, 3).Viscosity(0.1).Coupling(Log(1))
	moving := Must(timed.Cost(wave).Solve())
	gates := []Gate{{From: Point{X: 0.3}, To: Point{X: 0.3}, End: 0.5}, {From: Point{X: 0.6}, To: Point{X: 0.6}, Start: 0.2, End: 1}}
	for name, problem := range map[string]Problem{
		"outliers":               Infer(guess).DensityData(spoilt).CostData(Averages(bins[:2], []float64{0.5, 0}, 0.5)),
		"counts":                 Infer(guess).DensityData(Counts(bins, []float64{300, 250, 370, 80})).DensityData(readings),
		"continuum":              Infer(guess).DensityData(readings).Continuum(),
		"weights":                Infer(guess).DensityData(readings).CostData(truth.Cost().Scatter(20, 1e-2, 1)).UnknownViscosity().Weights(Weights{DensityData: 1e3, Viscosity: 2}),
		"positions":              Infer(timed).DensityData(Must(moving.Simulate(300, 1)).Positions()),
		"positions at the start": Infer(timed).DensityData(Positions(slices.Concat(Must(moving.Simulate(300, 1)).Paths(300)...))).UnknownInitial(),
		"motion":                 Infer(timed).FluxData(moving.NetFlux()[0].Scatter(20, 1e-2, 1)).CrossingData(moving.MeasureCrossings(gates, 1e-2, 1)),
	} {
		fit, path := Must(problem.UnknownCost(gp.Gaussian().Length(0.2).Amplitude(1)).Fit()), filepath.Join(t.TempDir(), "fit.json")
		if err := fit.Save(path); err != nil {
			t.Fatal(err)
		}
		var bands [][]float64
		for cores, fit := range map[int]*Fit{1: fit, 3: Must(LoadFit(path))} {
			before := runtime.GOMAXPROCS(cores)
			draws, err := fit.MCMC().Draws(20).Run()
			if runtime.GOMAXPROCS(before); draws == nil || draws.Diagnostics().Acceptance < 0.3 {
				t.Fatalf("%s: %v, %v", name, draws, err)
			}
			bands = append(bands, draws.DensitySD().values)
		}
		if !floats.EqualApprox(bands[0], bands[1], 1e-9) {
			t.Errorf("%s: the deviations are %v and %v", name, bands[0], bands[1])
		}
	}
}

func TestMCMCNamesWhatItCannotDo(t *testing.T) {
	guess, truth := smallRing()
	problem := Infer(guess).DensityData(truth.Density().Scatter(30, 1e-2, 1)).UnknownCost(gp.Auto())
	fit, damaged := Must(problem.Fit()), Must(problem.Fit())
	damaged.record.DensityData[0].Value++
	for want, check := range map[string]MCMC{
		"start with Fit.MCMC": {}, "give 2 to 64": fit.MCMC().Chains(1), "give at least 20": fit.MCMC().Draws(0), "ask for fewer": fit.MCMC().Draws(math.MaxInt),
		"earlier version": Must(LoadFit("testdata/formats/fit-1.json")).MCMC(), "damaged": damaged.MCMC(),
	} {
		if _, err := check.Run(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fit.MCMC().RunContext(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
