package mfgkit

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
)

// steadyHall is a stream from the left wall to two doors, of which the upper is dearer.
func steadyHall(size int) Game {
	return Stationary(Box(size, size).Exits(func(x, y float64) bool { return x > 0.9 && math.Abs(y-0.5) > 0.25 })).
		Viscosity(0.1).Coupling(Power(1, 0.5)).
		Cost(func(_, _ float64) float64 { return 1 }).
		Inflow(func(x, _ float64) float64 { return 20 * max(0.3-x, 0) }).
		ExitCost(func(_, y float64) float64 { return 0.3 * math.Round(y) })
}

func bumpAt(centre float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 { return 0.05 + math.Exp(-30*(x-centre)*(x-centre)) }
}

func TestGradientsHoldOnWiderGames(t *testing.T) {
	t.Parallel()
	furnished := func(game Game) Game {
		return game.Exponent(2.3).
			Drift(func(x, y float64) (float64, float64) { return 0.3 * (y - 0.4), 0.2 + x }).
			Effort(func(x, y float64) float64 { return 1 + x*y + x/2 }).
			Interaction(GaussianInteraction(0.2, 0.5))
	}
	line := TimeDependent(Box(12), 1, 4).StartTime(3).Viscosity(0.05).Initial(bumpAt(0.3))
	motion := func(p Problem) Problem {
		return p.UnknownCost(gp.Auto()).UnknownExponent().UnknownViscosity().UnknownMetric()
	}
	for name, c := range map[string]struct {
		game Game
		free func(Problem) Problem
	}{
		"steady": {furnished(steadyHall(6)), func(p Problem) Problem {
			return p.UnknownCoupling(AnyConvex()).UnknownInflow().UnknownExitCost().UnknownDrift().UnknownEffort().UnknownInteraction()
		}},
		"in time": {furnished(steadyHall(6).Evolve(1, 3)), func(p Problem) Problem {
			return p.UnknownScale().UnknownMass().UnknownInitial().UnknownTerminal().UnknownInflowInTime().UnknownExitCost().UnknownDrift().UnknownEffort().UnknownInteractionKernel()
		}},
		"no coupling": {line.Coupling(NoCoupling()).Terminal(bumpAt(0.2)), Problem.UnknownTerminal},
		"fixed end":   {furnished(line).Final(bumpAt(0.7)), Problem.UnknownInitial},
	} {
		solution := Must(c.game.Solve())
		sampled := func(fields ...Field) (data []Observations) {
			for _, field := range fields {
				data = append(data, field.Sample(20, 0.05, 1))
			}
			return data
		}
		checks, err := c.free(motion(Infer(c.game))).DensityData(sampled(solution.Density())[0]).
			FluxData(sampled(solution.NetFlux()...)...).VelocityData(sampled(solution.Velocity()...)...).CheckGradient(Adjoint())
		if err != nil {
			t.Fatal(name, err)
		}
		for _, check := range checks {
			if !(check.Error < 1e-2) { // the differences themselves err by up to 2e-3
				t.Errorf("%s: %+v", name, check)
			}
		}
	}
}

// statusOf returns a finding's status and partners in words.
func statusOf(fit *Fit, key string) string {
	for _, found := range fit.Findings() {
		if found.Key == key {
			return strings.Join(append([]string{string(found.Status)}, found.With...), ", ")
		}
	}
	return "absent"
}

func TestFindingsOfWiderGames(t *testing.T) {
	t.Parallel()
	const combined = string(InCombination) + ", "
	hall, ring := steadyHall(10), Stationary(Torus(24)).Viscosity(0.1).Cost(func(x, _ float64) float64 { return math.Sin(2 * math.Pi * x) })
	slope := func(x, _ float64) (_, _ float64) { return 0.3 * math.Cos(2*math.Pi*x), 0 }
	downhill, journey := ring.Drift(slope), ring.Evolve(1, 4).Initial(bumpAt(0.3))
	cost := func(g Game) Problem { return Infer(g).UnknownCost(gp.Auto()) }
	velocity := Must(hall.Solve()).Velocity()
	for _, c := range []struct {
		name    string
		truth   Game
		problem Problem
		want    map[string]string
	}{
		{"exits tell V's level", hall.Cost(level(2)), cost(hall), map[string]string{"V_level": string(Conditional)}},
		{"or F's affine part", hall.Cost(level(2)), Infer(hall).UnknownCoupling(AnyConvex()), map[string]string{"coupling_affine": string(Determined)}},
		{"but not both", hall, cost(hall).UnknownCoupling(AnyConvex()), map[string]string{"coupling_affine": combined + "V", "V_level": combined + "F"}},
		{"V mimics prices", hall, cost(hall.ExitCost(level(0))).UnknownExitCost(), map[string]string{"exit_cost": combined + "V"}},
		{
			"unless velocities are seen", hall, cost(hall.ExitCost(level(0))).UnknownExitCost().VelocityData(velocity[0].Sample(90, 0.01, 2), velocity[1].Sample(90, 0.01, 3)),
			map[string]string{"exit_cost": string(Conditional)},
		},
		{"V mimics a drift", downhill, cost(ring).UnknownDrift(), map[string]string{"drift": combined + "V", "V_shape": combined + "the drift"}},
		{"in time, with the terminal cost", journey.Drift(slope), cost(journey).UnknownDrift().UnknownTerminal(), map[string]string{"drift": combined + "V", "terminal": combined + "V"}},
		{"and an effort", hall.Effort(level(1.5)), cost(hall).UnknownEffort(), map[string]string{"effort": combined + "V"}},
		{"and a kernel", ring.Interaction(GaussianInteraction(0.1, 2)), cost(ring).UnknownInteractionKernel(), map[string]string{"kernel": combined + "V"}},
		{"a drift mimics ν", downhill, Infer(ring).UnknownDrift().UnknownViscosity(), map[string]string{"nu": combined + "the drift"}},
		{"and may circulate", downhill, Infer(ring).UnknownDrift(), map[string]string{"drift": string(Partly)}},
	} {
		fit, err := c.problem.DensityData(Must(c.truth.Solve()).Density().Scatter(100, 0.005, 1)).Fit()
		if err != nil {
			t.Fatal(c.name, err)
		}
		for key, want := range c.want {
			if got := statusOf(fit, key); got != want {
				t.Errorf("%s: %s is %q, want %q", c.name, key, got, want)
			}
		}
	}
}

func TestAWrongKnownTermIsRejected(t *testing.T) {
	hall := steadyHall(10).Effort(level(1)).Drift(func(_, _ float64) (_, _ float64) { return 0.1, 0 })
	data := Must(hall.Solve()).Density().Sample(80, 0.005, 1)
	fit, _ := Infer(hall.ExitCost(level(0))).UnknownViscosity().DensityData(data).Fit()
	verdicts := map[string]Verdict{}
	for _, a := range fit.Assumptions() {
		verdicts[a.Key] = a.Verdict
	}
	if verdicts["exit_cost"] != Rejected || verdicts["inflow"] == "" || verdicts["drift"] == "" || verdicts["effort"] == "" || verdicts["mass"] != "" {
		t.Errorf("got %v", verdicts)
	}
}

func TestAFitOfWiderTermsIsSavedCachedAndUsed(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	grid := Box(16).Exits(func(x, _ float64) bool { return math.Abs(x-0.5) > 0.45 })
	guess := TimeDependent(grid, 1, 4).StartTime(2).Viscosity(0.1).Cost(level(1)).Inflow(bumpAt(0.4))
	data := Must(guess.ScaleInflow(1.5).ExitCost(func(x, _ float64) float64 { return x / 5 }).Solve()).Density().Scatter(60, 0.01, 1)
	problem := Infer(guess).UnknownInflowInTime().UnknownExitCost().UnknownTerminal().UnknownDrift().UnknownEffort().DensityData(data).Cached()
	for _, problem := range []Problem{problem.UnknownInteraction(), problem.UnknownInteractionKernel()} {
		fit, path := Must(problem.Fit()), filepath.Join(t.TempDir(), "fit.json")
		if err := fit.Save(path); err != nil {
			t.Fatal(err)
		}
		tells := func(f *Fit) string {
			return fmt.Sprintf("%v %v %.6g %.6g", f, f.bands(), f.InteractionSD().Values(), Must(Must(f.Samples(1, 1))[0].Solve()).Density().Values())
		}
		if want := tells(fit); tells(Must(LoadFit(path))) != want || tells(Must(problem.Fit())) != want {
			t.Error("the saved or the cached fit differs")
		}
		left := func(x, _ float64) bool { return x < 0.05 }
		for _, change := range []func(Game) Game{
			func(g Game) Game { return g.Close(func(x, _ float64) bool { return x > 0.95 }) },
			func(g Game) Game { return g.AddExitCost(func(x, _ float64) float64 { return x }) },
			func(g Game) Game { return g.ScaleInflow(2) },
		} {
			before, after := Must(fit.Solution().FlowThrough(left))[2], Must(Must(fit.WhatIf(change).Samples(2).Solve()).FlowThrough(left))[2]
			if !(after.Value > before && after.SD > 0) {
				t.Errorf("the flow through the other door goes from %v to %v", before, after)
			}
		}
		if sensor := Must(fit.NextSensors(1, 0.01))[0]; !(sensor.Drop > 0 && sensor.Point.T > 2) {
			t.Errorf("the next sensor is %+v", sensor)
		}
	}
}

func TestUnknownTermsAreRefusedWhereTheyMeanNothing(t *testing.T) {
	still, hall := Stationary(Torus(8)), steadyHall(6)
	bridge := TimeDependent(Torus(8), 1, 4).Viscosity(0.1).Coupling(NoCoupling()).Final(bumpAt(0.5))
	unrolled := Infer(still.Viscosity(0.1)).Optimiser(LBFGS(2).Gradient(Unrolled(5))).DensityData(Values([]Point{{}}, []float64{1}, 0.1))
	_, noGradient := unrolled.UnknownDrift().Fit()
	for want, err := range map[string]error{
		"has no end":                 Infer(still).UnknownTerminal().Err(),
		"final density is fixed":     Infer(bridge).UnknownTerminal().Err(),
		"nobody enters":              Infer(still).UnknownInflow().Err(),
		"decides how many enter":     Infer(bridge).UnknownInflow().Err(),
		"decides the mass":           Infer(bridge).UnknownMass().Err(),
		"has no time":                Infer(hall).UnknownInflowInTime().Err(),
		"has no exits":               Infer(bridge).UnknownExitCost().Err(),
		"only door":                  Infer(hall.Close(func(x, y float64) bool { return x > 0.9 && y < 0.5 })).UnknownExitCost().Err(),
		"nobody moves":               Infer(still).UnknownEffort().Err(),
		"has no coupling":            Infer(bridge).UnknownCoupling(AnyConvex()).Err(),
		"cannot solve a game with e": Infer(hall).InfSup().Err(),
		"no gradient in the drift":   noGradient,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Synchronised oscillators may gather at any phase, so the data must choose it.
func TestASteadyFitFindsTheEquilibriumOfItsData(t *testing.T) {
	oscillators := func(strength float64) Game {
		return Stationary(Torus(32).Length(2 * math.Pi)).Viscosity(0.5).Coupling(NoCoupling()).
			Interaction(CustomInteraction(func(dx, _ float64) float64 { return strength * (1 - math.Cos(dx)) }))
	}
	truth := Must(oscillators(1).SearchFrom(func(x, _ float64) float64 { return 2 + math.Cos(x-2) }).Solve()).Density()
	fit := Must(Infer(oscillators(0.7)).UnknownInteraction().DensityData(truth.Sample(32, 0.002, 1)).Fit())
	near(t, "the kernel's range", Must(fit.Interaction().At(Point{X: math.Pi}))-Must(fit.Interaction().At(Point{})), 2, 0.15)
	near(t, "the distance of the game's own solution", Must(Must(fit.Game().Solve()).Density().Distance(truth)), 0, 0.01)
}
