package mfgkit

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// The obstacle's edges lie between those of the fit's cells, as a real one's do.
func TestNuFromTheContinuumBesideAnObstacle(t *testing.T) {
	t.Parallel()
	for name, grid := range map[string]func(...int) Grid{"box": Box, "torus": Torus} {
		on := func(size int) Game {
			pillar := func(x, y float64) bool { return x > 0.36 && x < 0.59 && y > 0.3 && y < 0.72 }
			return Stationary(grid(size, size).Obstacles(pillar)).Viscosity(0.1).Cost(func(x, y float64) float64 { return math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) })
		}
		guess, seen := on(20), Must(Must(on(50).Solve()).Extrapolate()).Density.Scatter(300, 0.01, 1)
		var points []Point
		var values []float64
		for i, p := range seen.Points() {
			if guess.spec.Mesh.Nearest(p.X, p.Y) != mesh.None {
				points, values = append(points, p), append(values, seen.Values()[i])
			}
		}
		problem := Infer(guess).DensityData(Values(points, values, 0.01)).UnknownViscosity()
		if plain := Must(problem.Fit()); !slices.ContainsFunc(plain.Assumptions(), func(a Assumption) bool { return a.Key == "grid" && a.Verdict == Rejected }) {
			t.Errorf("%s: the grid is not named in\n%v", name, plain)
		}
		path := filepath.Join(t.TempDir(), "fit.json")
		if err := Must(problem.Continuum().Fit()).Save(path); err != nil {
			t.Fatal(err)
		}
		fit := Must(LoadFit(path))
		if nu := fit.Parameters().Nu; math.Abs(nu.Value-0.1) > 3*nu.SD || nu.SD > 0.002 || fit.Warnings() != nil {
			t.Errorf("%s:\n%v", name, fit)
		}
		if draws, err := fit.MCMC().Chains(2).Draws(20).Run(); draws == nil {
			t.Error(err)
		}
	}
}

func TestExperimentsAreCorrectedForTheGrid(t *testing.T) {
	on := func(size int) Game {
		return Stationary(Torus(size)).Viscosity(0.1).Cost(func(x, _ float64) float64 { return 2 * math.Cos(2*math.Pi*x) })
	}
	var runs []Problem
	var truths []Field
	for k, mass := range []float64{1, 2} {
		truths = append(truths, Must(Must(on(256).Mass(mass).Solve()).Extrapolate()).Density)
		runs = append(runs, Infer(on(32).Mass(mass)).DensityData(truths[k].Scatter(60, 0.01, uint64(k))))
	}
	problem := Experiments(runs...).UnknownViscosity()
	plain, corrected := Must(problem.Fit()), Must(problem.Continuum().Fit())
	if nu := corrected.Parameters().Nu; math.Abs(nu.Value-0.1) > 3*nu.SD || !plain.notes().Has(diagnose.Rejected) {
		t.Errorf("%v\nand with Continuum\n%v", plain, corrected)
	}
	peak := Point{X: 0.5}
	near(t, "the second peak", Must(corrected.Experiments()[1].Density().At(peak)), Must(truths[1].At(peak)), 0.01)
}

func TestOnlyATunedOrStatedPriorHasAnEvidence(t *testing.T) {
	guess := Stationary(Torus(20)).Viscosity(0.1)
	truth := Must(guess.Cost(func(x, _ float64) float64 { return math.Sin(2 * math.Pi * x) }).Solve())
	problem := Infer(guess).DensityData(truth.Density().Sample(20, 0.05, 1))
	if evidence, err := Must(problem.UnknownCost(gp.Auto()).Optimiser(LBFGS(500)).Fit()).LogEvidence(); err == nil {
		t.Errorf("an untuned prior has the evidence %v", evidence)
	}
	problem = problem.UnknownCost(gp.Matern(2.5).Length(0.3).Amplitude(1))
	near(t, "the evidence by L-BFGS", Must(Must(problem.Optimiser(LBFGS(500)).Fit()).LogEvidence()), Must(Must(problem.Fit()).LogEvidence()), 0.1)
}
