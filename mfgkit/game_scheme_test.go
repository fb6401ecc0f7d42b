package mfgkit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func crossing(cells, steps int) Game {
	return TimeDependent(Box(cells).Origin(-2).Length(4), 1, steps).Viscosity(0.02).Coupling(NoCoupling()).
		Initial(bell(-1, 0.2)).Terminal(func(x, _ float64) float64 { return 2 * (x - 1) * (x - 1) })
}

func TestEachSchemeWarnsWhereItErrsAndNamesTheCure(t *testing.T) {
	for name, c := range map[string]struct {
		game Game
		cure string
	}{
		"a fast crowd, upwind":   {crossing(40, 8), "Scheme(HeatKernel)"},
		"the same with q = 3":    {crossing(40, 8).Exponent(3), "Extrapolate"},
		"a slow crowd, upwind":   {TimeDependent(Torus(20, 20), 1, 8).Viscosity(0.1).Cost(wave), ""},
		"the heat kernel":        {crossing(40, 8).Scheme(HeatKernel), ""},
		"cells that are too few": {crossing(20, 8).Scheme(HeatKernel), "use 37 cells, or at most 2 steps"},
		"the cells advised":      {crossing(37, 8).Scheme(HeatKernel), ""},
		"the steps advised":      {crossing(20, 2).Scheme(HeatKernel), ""},
	} {
		if warnings := strings.Join(Must(c.game.Solve()).Warnings(), " "); !strings.Contains(warnings, c.cure) || (c.cure == "") != (warnings == "") {
			t.Errorf("%s: %q", name, warnings)
		}
	}
}

func TestAFitUnderTheHeatKernelServesEverythingDownstream(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	const nu = 0.1
	open := crossing(24, 4).Scheme(HeatKernel).Coupling(Log(0.05))
	world := open.Viscosity(nu).Cost(bell(0, 0.7))
	truth := Must(world.Solve())
	problem := Infer(open.Viscosity(2 * nu)).DensityData(truth.Density().Scatter(150, 0.01, 1)).UnknownCost(gp.Auto()).UnknownViscosity().Cached()
	first := Must(problem.Fit())
	fit := reloaded(t, Must(problem.Fit()))
	testkit.Close(t, "the density from the cache and a file", fit.Density().Values(), first.Density().Values(), 1e-12)
	if fit.game.spec.Scheme != first.game.spec.Scheme {
		t.Fatal("the scheme was lost")
	}
	estimate := fit.Parameters().Nu
	near(t, "ν", estimate.Value, nu, min(3*estimate.SD, nu/10))

	sampled := Must(fit.MCMC().Draws(300).Run()).Parameters().Nu
	near(t, "ν by MCMC", sampled.Value, estimate.Value, estimate.SD)
	near(t, "its deviation over Laplace's", sampled.SD/estimate.SD, 1, 0.4)

	forecast := Must(fit.WhatIf(toll).Solve())
	want, change := Must(toll(world).Solve()).Density().Values(), forecast.Change.Values()
	for site, m := range truth.Density().Values() {
		want[site] -= m
	}
	testkit.Close(t, "the forecast", change, want, 0.1*math.Max(slices.Max(want), -slices.Min(want)))
}
