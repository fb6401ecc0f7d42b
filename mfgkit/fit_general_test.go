package mfgkit

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/gp"
)

// queue is a crowd that leaves a line by its right end.
func queue() Game {
	return TimeDependent(Box(24).Exits(func(x, _ float64) bool { return x > 0.96 }), 1, 8).
		Viscosity(0.03).Coupling(Power(1, 0.05)).Cost(level(1)).Terminal(func(x, _ float64) float64 { return 1 - x }).Initial(bumpAt(0.25))
}

func pursuit(chased, chasing float64) Game {
	runner := func(start float64) Game { return TimeDependent(Box(16), 1, 5).Viscosity(0.1).Initial(bumpAt(start)) }
	return Populations(runner(0.3), runner(0.6)).Cross(mat.NewDense(2, 2, []float64{0, chasing, chased, 0}))
}

func readEach(p Problem, truth *Solution, seed uint64) Problem {
	for i, own := range truth.Populations() {
		p = p.ForPopulation(i, func(p Problem) Problem { return p.DensityData(own.Density().Sample(60, 0.01, seed+uint64(100*i))) })
	}
	return p
}

func TestTermsWithoutAPotentialAreRecoveredWithinTheirBands(t *testing.T) {
	law := SlowingLaw(1.2, 0.7, 2.5)
	slow, impatient, chase := Must(queue().Slowing(law).Solve()), Must(queue().Discount(1.5).Solve()), Must(pursuit(0.8, -0.5).Solve())
	for name, recovered := range map[string]func(seed uint64) (got []Estimate, want []float64){
		"the speed": func(seed uint64) ([]Estimate, []float64) {
			fit := Must(Infer(queue().Viscosity(0.05)).UnknownSlowing().UnknownViscosity().DensityData(slow.Density().Sample(100, 0.01, seed)).Fit())
			return Must(fit.RelativeSpeed(0.5, 1, 2)), []float64{1 / law.Factor(0.5), 1 / law.Factor(1), 1 / law.Factor(2)}
		},
		"the discount": func(seed uint64) ([]Estimate, []float64) {
			fit := Must(Infer(queue()).UnknownDiscount().UnknownScale().DensityData(impatient.Density().Sample(100, 0.01, seed)).Fit())
			return []Estimate{fit.Parameters().Discount}, []float64{1.5}
		},
		"the chase": func(seed uint64) ([]Estimate, []float64) {
			cross := Must(readEach(Infer(pursuit(0, 0)).UnknownAsymmetricCross(), chase, seed).Fit()).Cross()
			return []Estimate{cross[0][1], cross[1][0]}, []float64{-0.5, 0.8}
		},
	} {
		var scores []float64
		covered, worst := 0.0, 0.0
		for seed := range seedsToRun(3) {
			got, want := recovered(seed + 1)
			for i, e := range got {
				score := (e.Value - want[i]) / e.SD
				if scores, worst = append(scores, score), max(worst, math.Abs(e.Value/want[i]-1)); math.Abs(score) < 1.96 {
					covered++
				}
				if e.Undetermined || !(math.Abs(score) < 4) || e.SD > 0.1*math.Abs(want[i]) {
					t.Errorf("%s, seed %d: got %v for %v", name, seed+1, e, want[i])
				}
			}
		}
		t.Logf("%s: the largest error is %.1f%%, and the bands cover %.0f%% of %d values", name, 100*worst, 100*covered/float64(len(scores)), len(scores))
	}
}

func TestAWrongOrMissingTermWithoutAPotentialIsRejected(t *testing.T) {
	slow, impatient := queue().Slowing(SlowingLaw(1.2, 0.7, 2)), queue().Discount(0.6)
	fitOf := func(truth, guess Game) *Fit {
		return Must(Infer(guess).UnknownViscosity().DensityData(Must(truth.Solve()).Density().Sample(150, 0.005, 1)).Fit())
	}
	for _, c := range []struct {
		key  string
		fit  *Fit
		want Verdict
	}{
		{"slowing", fitOf(slow, slow), Consistent},
		{"slowing", fitOf(slow, queue().Slowing(SlowingLaw(1.6, 0.7, 2))), Rejected},
		{"slowing", fitOf(queue().Slowing(SlowingLaw(3, 0.4, 1.5)), queue()), Rejected},
		{"discount", fitOf(impatient, impatient), Consistent},
		{"discount", fitOf(impatient, queue().Discount(0.3)), Rejected},
		{"discount", fitOf(queue().Discount(0.2), queue()), Rejected},
		{"asymmetric_cross", Must(readEach(Infer(pursuit(0, 0)).UnknownCross(), Must(pursuit(0.4, 0.4).Solve()), 1).Fit()), Consistent},
		{"asymmetric_cross", Must(readEach(Infer(pursuit(0, 0)).UnknownCross(), Must(pursuit(0.6, 0.2).Solve()), 1).Fit()), Rejected},
	} {
		all := c.fit.Assumptions()
		if i := slices.IndexFunc(all, func(a Assumption) bool { return a.Key == c.key }); i < 0 || all[i].Verdict != c.want || all[i].Remedy == "" {
			t.Errorf("%s should be %s: %+v", c.key, c.want, all)
		}
	}
}

func TestAFitWithoutAPotentialIsSavedSampledAndUsed(t *testing.T) {
	t.Parallel()
	truth := queue().Slowing(SlowingLaw(1.2, 0.7, 2)).Discount(0.5)
	solution := Must(truth.Solve())
	problem := Infer(queue()).UnknownSlowing().UnknownDiscount().
		DensityData(solution.Density().Sample(100, 0.005, 1)).VelocityData(solution.Velocity()[0].Sample(40, 0.005, 2))
	for _, check := range Must(problem.UnknownCost(gp.Auto()).UnknownExponent().CheckGradient(Adjoint())) {
		if !(check.Error < 1e-4) {
			t.Errorf("%+v", check)
		}
	}
	path := filepath.Join(t.TempDir(), "fit.json")
	if err := Must(problem.Fit()).Save(path); err != nil {
		t.Fatal(err)
	}
	fit := Must(LoadFit(path))
	if text := fit.String(); !strings.Contains(text, "The slowing at the densities that occur is determined") || !strings.Contains(text, "ρ is determined") {
		t.Error(text)
	}
	larger := func(g Game) Game { return g.Mass(1.5) }
	forecast := Must(fit.WhatIf(larger).Samples(8).Solve())
	near(t, "the forecast's error", Must(forecast.Density.Distance(Must(larger(truth).Solve()).Density())), 0, 0.02)
	draws := Must(fit.MCMC().Chains(2).Draws(300).Run()).Parameters()
	near(t, "MCMC's discount", draws.Discount.Value, fit.Parameters().Discount.Value, fit.Parameters().Discount.SD)
	near(t, "the agents' density", Must(Must(solution.Simulate(20000, 1)).Density().Distance(solution.Density())), 0, 0.05)
}

func TestWhatAFitWithoutAPotentialCannotDoIsRefusedByName(t *testing.T) {
	data := Must(queue().Solve()).Density().Sample(20, 0.01, 1)
	for cause, problem := range map[string]Problem{
		"has no numbers":  Infer(queue().Slowing(CustomSlowing(math.Exp))).UnknownSlowing(),
		"planner's crowd": Infer(queue().Planner()).UnknownScale(),
		"one population":  Infer(queue()).UnknownAsymmetricCross(),
		"nobody moves":    Infer(Stationary(Box(24))).UnknownDiscount(),
		"Unrolled":        Infer(TimeDependent(Torus(24), 1, 8).Viscosity(0.1).Discount(1)).UnknownViscosity().Optimiser(Adam(2, 0.1).Gradient(Unrolled(5))),
		"InfSup":          Infer(queue().Discount(1)).UnknownCost(gp.Auto()).CostData(Must(queue().Solve()).Cost().Sample(5, 0.1, 1)).InfSup(),
	} {
		if _, err := problem.DensityData(data).Fit(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}
