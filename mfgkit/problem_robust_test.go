package mfgkit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func ringCost(x, _ float64) float64 { return math.Sin(2*math.Pi*x) + math.Cos(4*math.Pi*x)/2 }

var ring = Stationary(Torus(64)).Viscosity(0.1).Coupling(Power(2, 1))

func unstated(data Observations) Observations { return Values(data.Points(), data.data.Values, 0) }

func costError(fit *Fit, truth *Solution) float64 {
	return Must(fit.Cost().Centred().Distance(truth.Cost().Centred()))
}

func TestWhatVCanMimicIsHeldWhateverTheRowsAndTheOptimiser(t *testing.T) {
	truth := Must(ring.Cost(ringCost).Solve())
	blind := Infer(ring.Coupling(Power(1.5, 1)).Viscosity(0.15)).DensityData(truth.Density().Scatter(50, 0.01, 1)).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).UnknownViscosity()
	readAt := func(places ...float64) Problem {
		var points []Point
		for _, x := range places {
			points = append(points, Point{X: x})
		}
		return blind.CostData(truth.Cost().Measure(points, 0.01, 1))
	}
	for name, problem := range map[string]Problem{
		"no data": blind, "twice at one place": readAt(0.3, 0.3), "at two close places": readAt(0.3, 0.301), "at two places": readAt(0.3, 0.8),
		"a weight": blind.Weights(Weights{Exponent: math.Inf(1)}), "L-BFGS": blind.Optimiser(LBFGS(2000)),
	} {
		fit := Must(problem.Fit())
		covered := Must(fit.Cost().Centred().Coverage(fit.CostShapeSD(), truth.Cost().Centred()))
		if p := fit.Parameters(); !p.Alpha.Undetermined || !p.Nu.Undetermined || p.Alpha.Value < 1 || covered < 0.9 {
			t.Errorf("%s: got %+v, and the band holds %.2f of V", name, p, covered)
		}
	}
}

func TestAFinerGridIsNoWorse(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	places := Torus(64, 64).Field(wave).Sample(1000, 0, 1).Points() // nodes of both grids
	errorAt := func(size int) float64 {
		guess := Stationary(Torus(size, size)).Coupling(Log(1))
		truth := Must(guess.Cost(func(x, y float64) float64 { return 0.3*math.Cos(18*math.Pi*x) + 0.3*math.Sin(2*math.Pi*y) }).Solve())
		return Must(Must(Infer(guess).DensityData(truth.Density().Measure(places, 1e-3, 1)).UnknownCost(gp.Auto()).Fit()).Density().Distance(truth.Density()))
	}
	near(t, "the error on a grid that needs a surrogate", errorAt(192), 0, 1.3*errorAt(64))
}

// A plane in time of this size takes its curvature from a coarser game.
func TestALargeGameIsFittedWithinItsBandsAndStopsWhenCancelled(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	guess := TimeDependent(Box(24, 24), 1, 16).Viscosity(0.05)
	truth := Must(guess.Cost(func(x, y float64) float64 { return wave(x, y) / 3 }).Solve())
	problem := Infer(guess.Viscosity(0.07)).DensityData(truth.Density().Sample(500, 1e-2, 1)).UnknownCost(gp.Auto()).UnknownViscosity()
	fit := Must(problem.Fit())
	near(t, "the coverage of m", Must(fit.Density().Coverage(fit.DensitySD(), truth.Density())), 0.93, 0.07)
	near(t, "ν", fit.Parameters().Nu.Value, 0.05, 3*fit.Parameters().Nu.SD)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopped, err := problem.Progress(func(Progress) { cancel() }).FitContext(ctx)
	if !errors.Is(err, context.Canceled) || !errors.Is(err, ErrNotConverged) || stopped.Summary().Termination != Interruption || stopped.Summary().Iterations != 0 {
		t.Errorf("got %v", err)
	}
}

func TestARoughCostUsesEveryModeAndIsSavedWithThem(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	guess, random := Stationary(Torus(40, 40)).Viscosity(0.02).Coupling(Log(1)), rand.New(rand.NewPCG(1, 0))
	costs := guess.Grid().Field(wave).Values()
	for n := range costs {
		costs[n] = costs[n]/3 + 0.1*random.NormFloat64()
	}
	truth := Must(guess.CostValues(costs).Solve())
	fit, path := Must(Infer(guess).DensityData(truth.Density().Sample(1600, 2e-3, 1)).UnknownCost(gp.Auto()).Fit()), filepath.Join(t.TempDir(), "fit.json")
	near(t, "the error of V", costError(fit, truth), 0, 0.03) // its white part is 0.1
	near(t, "the coverage of V", Must(fit.Cost().Centred().Coverage(fit.CostShapeSD(), truth.Cost().Centred())), 0.92, 0.07)
	if err := fit.Save(path); err != nil || fit.record.Version() != 2 || len(fit.result.X) < 1600 {
		t.Fatalf("%d unknowns were saved with %v", len(fit.result.X), err)
	}
	if got, want := Must(Must(LoadFit(path)).Samples(1, 1))[0], Must(fit.Samples(1, 1))[0]; !slices.Equal(got.spec.Cost, want.spec.Cost) {
		t.Error("the loaded fit draws another sample")
	}
}

func TestEachDataSetHasItsOwnNoise(t *testing.T) {
	truth := Must(ring.Cost(ringCost).Solve())
	precise, rough := truth.Density().Scatter(60, 1e-3, 1), truth.Density().Scatter(60, 0.1, 2)
	problem := Infer(ring).UnknownCost(gp.Auto())
	stated, estimated := Must(problem.DensityData(precise).DensityData(rough).Fit()), Must(problem.DensityData(unstated(precise)).DensityData(unstated(rough)).Fit())
	near(t, "the first noise", estimated.DensityNoises()[0], 1e-3, 3e-4)
	near(t, "the second noise", estimated.DensityNoises()[1], 0.1, 0.03)
	near(t, "the error against that with stated noises", costError(estimated, truth)/costError(stated, truth), 1, 0.3)
}

func TestEveryWeightCanHoldItsUnknownAndEarlyReadingsAreSkipped(t *testing.T) {
	guess := TimeDependent(Torus(12), 1, 4).Viscosity(0.1).Cost(ringCost)
	truth := Must(guess.Solve())
	costs := truth.Cost().Measure([]Point{{X: 0.1}, {X: 0.3, T: 0.5}, {X: 0.7, T: 1}}, 0.01, 1)
	problem := Infer(guess).DensityData(truth.Density().Sample(30, 0.01, 1)).CostData(costs).UnknownCostInTime(gp.Auto()).UnknownViscosity()
	for _, weights := range []Weights{{Cost: math.Inf(1)}, {Viscosity: math.Inf(1)}} {
		if fit := Must(problem.Weights(weights).Fit()); len(fit.CostResiduals()) != 2 || !strings.Contains(fit.Warnings()[0], "1 of 3 observations of V were skipped") {
			t.Errorf("%+v:\n%s", weights, fit)
		}
	}
}

func TestACacheHitStillReportsItsEnd(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	problem, _ := smallProblem(1)
	first := Must(problem.Cached().Fit())
	var reports []Progress
	Must(problem.Cached().Progress(func(p Progress) { reports = append(reports, p) }).Fit())
	if !slices.Equal(reports, []Progress{{first.Summary().Iterations, first.Misfit(), true}}) {
		t.Errorf("got %v", reports)
	}
}

func TestGrossOutliersOfEitherFieldDoNotMoveTheFit(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	truth := Must(ring.Cost(ringCost).Solve())
	rapid.Check(t, func(rt *rapid.T) {
		seed, noise := rapid.Uint64Range(0, 999).Draw(rt, "seed"), rapid.SampledFrom([]float64{0, 0.02}).Draw(rt, "stated noise")
		size := rapid.SampledFrom([]float64{-1e9, -999, -0.5, 0.4, 4, 1e4}).Draw(rt, "size")
		density, costs := truth.Density().Scatter(150, 0.02, seed), truth.Cost().Scatter(50, 0.02, seed+1000)
		fitTo := func() *Fit {
			return Must(Infer(ring).DensityData(Values(density.Points(), density.data.Values, noise)).CostData(Values(costs.Points(), costs.data.Values, noise)).UnknownCost(gp.Auto()).Fit())
		}
		clean := fitTo()
		density.data.Values[0], density.data.Values[1], density.data.Values[2], costs.data.Values[9] = density.data.Values[0]+size, density.data.Values[1]+size, density.data.Values[2]-size, costs.data.Values[9]+size
		spoilt := fitTo()
		named := spoilt.DensityResiduals()[0].Outlier && spoilt.DensityResiduals()[2].Outlier && spoilt.CostResiduals()[9].Outlier
		if ratio := costError(spoilt, truth) / costError(clean, truth); !(ratio < 1.5) || !named {
			rt.Fatalf("the error grows %.2g-fold:\n%s", ratio, spoilt)
		}
	})
}

func TestCleanDataGiveTheGaussianFit(t *testing.T) {
	data := Must(ring.Cost(ringCost).Solve()).Density().Scatter(200, 0.02, 1)
	problem := Infer(ring).UnknownCost(gp.Auto())
	near(t, "the difference", Must(Must(problem.DensityData(data).Fit()).Cost().Distance(Must(problem.DensityData(data.KeepOutliers()).Fit()).Cost())), 0, 1e-12)
}

func TestHonestRepeatsAreNoCopies(t *testing.T) {
	points := slices.Repeat([]Point{{X: 0.1}, {X: 0.4}, {X: 0.7}}, 4)
	values := []float64{1.1, 0.9, 1, 1.2, 0.9, 1.05, 1.15, 0.85, 0.95, 1.12, 0.8, 1}
	if fit := Must(Infer(ring).DensityData(Values(points, values, 0.05)).UnknownCost(gp.Auto()).Fit()); len(fit.DensityResiduals()) != 12 {
		t.Errorf("got\n%s", fit)
	}
}

func TestTheStartAndItsMassAreRecoveredInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1, 4000} {
		guess := TimeDependent(Box(24), 1, 8).Viscosity(0.03).Coupling(Log(0.2))
		game := guess.Initial(func(x, _ float64) float64 { return 1.2 + math.Cos(2*math.Pi*x+1) }).Mass(2 * unit)
		problem := Infer(guess).DensityData(unstated(Must(game.Solve()).Density().Sample(120, 0.02*unit, 1)))
		fit := Must(problem.UnknownInitial().UnknownMass().Fit())
		want := Field{mesh: game.spec.Mesh, values: game.spec.Initial}
		near(t, fmt.Sprint("the mass in units of ", unit), fit.Parameters().Mass.Value, 2*unit, 3*fit.Parameters().Mass.SD)
		near(t, "the error of m0", Must(fit.Initial().Distance(want))/(2*unit), 0, 0.05)
		near(t, "its coverage", Must(fit.Initial().Coverage(fit.InitialSD(), want)), 1, 0.15)
		if held, _ := problem.UnknownMass().Fit(); !strings.Contains(strings.Join(held.Warnings(), ""), "reject m0") {
			t.Errorf("with m0 held:\n%s", held)
		}
	}
}

func TestExtrapolationTellsTheGridsError(t *testing.T) {
	game := func(size int) Game { return Stationary(Torus(size)).Viscosity(0.1).Cost(ringCost) }
	coarse, limit := Must(game(40).Solve()), Must(Must(game(1280).Solve()).Extrapolate()).Density
	want := coarse.Density().Grid().Field(func(x, _ float64) float64 { return Must(limit.At(Point{X: x})) })
	got, actual := Must(coarse.Extrapolate()), coarse.Density().Minus(want)
	near(t, "the error that is left", Must(got.Density.Distance(want)), 0, Must(coarse.Density().Distance(want))/5)
	near(t, "the error of the estimate", Must(got.GridError.Distance(actual)), 0, Must(coarse.Density().Distance(want))/5)
}

func TestACoarseGridThatBiasesTheViscosityIsNamed(t *testing.T) {
	t.Parallel()
	hump := func(distance float64) float64 { return 0.02 + math.Exp(-100*distance*distance) }
	bridge := func(fineness int) Game {
		return TimeDependent(Box(16*fineness, 16*fineness), 1, 6*fineness).Coupling(NoCoupling()).Viscosity(0.02).
			Initial(func(x, y float64) float64 { return hump(math.Hypot(x-0.5, y-0.5) - 0.3) }).
			Final(func(x, y float64) float64 { return hump(math.Hypot(x-0.3, y-0.3)) + hump(math.Hypot(x-0.7, y-0.7)) })
	}
	points := Must(bridge(1).Solve()).Density().Sample(100, 1, 1).Points()
	fit := Must(Infer(bridge(1)).DensityData(Must(bridge(2).Solve()).Density().Measure(points, 0.05, 1)).UnknownViscosity().Fit())
	if warnings := strings.Join(fit.Warnings(), "\n"); !strings.Contains(warnings, "Continuum") {
		t.Errorf("the grid is not named:\n%s", fit)
	}
}
