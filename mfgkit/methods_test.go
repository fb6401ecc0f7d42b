package mfgkit

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func TestEachModelOfFRecoversACubic(t *testing.T) {
	t.Parallel()
	guess := Stationary(Torus(16, 12)).Viscosity(0.1)
	truth := Must(guess.Cost(wave).Coupling(Power(3, 1)).Solve())
	problem := Infer(guess).DensityData(truth.Density().Sample(150, 1e-3, 1)).CostData(truth.Cost().Scatter(80, 1e-3, 1)).UnknownCost(gp.Auto())
	for name, family := range map[string]CouplingModel{
		"power law": PowerLaw(), "any convex": AnyConvex(), "polynomial": Polynomial(6), "monomials": Monomials(6), "features": FourierFeatures(40),
		"one step": OneStepGP(60), "two steps": TwoStepGP(15), "library": Library(StandardLibrary()...),
	} {
		fit, err := problem.UnknownCoupling(family).Fit()
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		near(t, name+": the error of f", Must(fit.CouplingError(Power(3, 1), truth.Density())), 0, 0.02)
		near(t, name+": the error of m", Must(fit.Density().Distance(truth.Density())), 0, 1.5e-3)
	}
}

func TestAUsersLibraryFindsItsWeights(t *testing.T) {
	steep := Custom(func(m float64) float64 { return math.Pow(m, 6) / 6 }, func(m float64) float64 { return math.Pow(m, 5) }, func(m float64) float64 { return 5 * math.Pow(m, 4) })
	mixed := Custom(
		func(m float64) float64 { return 0.3*steep.Potential(m) + 0.7*Log(1).Potential(m) },
		func(m float64) float64 { return 0.3*math.Pow(m, 5) + 0.7*math.Log(m) },
		func(m float64) float64 { return 1.5*math.Pow(m, 4) + 0.7/m })
	guess := Stationary(Torus(60)).Cost(wave)
	data := Must(guess.Coupling(mixed).Solve()).Density().Sample(60, 1e-4, 1)
	if got := Must(Infer(guess).DensityData(data).UnknownCoupling(Library(steep, Log(1))).Fit()).LibraryWeights(); !floats.EqualApprox(got, []float64{0.3, 0.7}, 2e-3) {
		t.Errorf("the weights are %v", got)
	}
}

func TestEachOptimiserAndGradientRecoversAGame(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	guess := Stationary(Torus(20)).Viscosity(0.2).Coupling(Power(1.5, 1))
	truth := Must(guess.Cost(wave).Coupling(Power(2, 1)).Viscosity(0.1).Solve())
	problem := Infer(guess).DensityData(truth.Density().Sample(20, 1e-3, 1)).CostData(truth.Cost().Scatter(15, 1e-3, 1)).
		UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).UnknownViscosity()
	for name, optimiser := range map[string]Optimiser{
		"Gauss-Newton": GaussNewton(), "L-BFGS": LBFGS(500), "Adam": Adam(1500, 0.05),
		"L-BFGS, unrolled": LBFGS(500).Gradient(Unrolled(400)), "Adam, unrolled": Adam(1500, 0.05).Gradient(Unrolled(100)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fit, err := problem.Optimiser(optimiser).Fit()
			if err != nil {
				t.Fatal(err)
			}
			near(t, "alpha", fit.Parameters().Alpha.Value, 2, 0.03)
			near(t, "nu", fit.Parameters().Nu.Value, 0.1, 2e-3)
			near(t, "the error of V", Must(fit.Cost().Distance(truth.Cost())), 0, 3e-3)
		})
	}
}

func TestAdamMovesTheCostFirstAndOwnsUpToItsBudget(t *testing.T) {
	problem, _ := smallProblem(1)
	fit, err := problem.Optimiser(Adam(10, 0.05).CostFirst(10)).Fit()
	if got := fit.Parameters(); !errors.Is(err, ErrNotConverged) || got.Alpha.Value != 1.5 || !got.Alpha.Undetermined || got.Q.Undetermined {
		t.Errorf("got %+v and %v", got, err)
	}
}

func TestGradientsOfTheWholeObjectiveMatchDifferences(t *testing.T) {
	t.Parallel()
	printed := Weights{DensityData: 1e4, CostData: math.Inf(1), Cost: 2, Coupling: 30, Metric: 100, Exponent: 50, Viscosity: 500, Convexity: 40}
	for _, guess := range []Game{Stationary(Torus(7, 6)), TimeDependent(Torus(12), 1, 4)} {
		guess = guess.Viscosity(0.1).Exponent(2.3).Coupling(Power(2, 1))
		truth := Must(guess.Cost(wave).Solve())
		common := Infer(guess).CostData(truth.Cost().Scatter(8, 1e-2, 1)).UnknownCost(gp.Periodic().Length(1)).UnknownMetric().UnknownExponent().UnknownViscosity()
		values := common.DensityData(truth.Density().Scatter(20, 1e-2, 1))
		problems := []Problem{
			values.UnknownCoupling(AnyConvex()), values.UnknownCoupling(PowerLaw()).Weights(printed), values.UnknownCoupling(TwoStepGP(6)).Weights(printed),
			values.UnknownCoupling(Library(StandardLibrary()...)).Weights(printed), common.DensityData(Must(truth.Simulate(500, 1)).Positions()).UnknownCoupling(Monomials(4)),
		}
		if guess.spec.Steps > 0 {
			problems = append(problems, values.UnknownCoupling(Polynomial(3).EachStep()).Weights(Weights{Convexity: 10}))
		}
		for i, problem := range problems {
			for _, gradient := range []Gradient{Adjoint(), Unrolled(40)} {
				checks := Must(problem.CheckGradient(gradient))
				near(t, "the number of checks", float64(len(checks)), 5, 0)
				for _, check := range checks {
					near(t, fmt.Sprintf("problem %d, %d steps: the error of %+v", i, gradient.steps, check), check.Error, 0, 1e-4)
				}
			}
		}
	}
}

func TestExactDataOnTheCostAreInterpolated(t *testing.T) {
	guess := Stationary(Torus(14, 14)).Coupling(Log(1))
	truth := Must(guess.Cost(wave).Solve())
	problem := Infer(guess).DensityData(truth.Density().Sample(20, 1e-2, 1)).CostData(truth.Cost().Scatter(25, 1e-2, 1)).
		UnknownCost(gp.Periodic().Length(1)).Weights(Weights{CostData: math.Inf(1), Cost: 2, Nugget: 1e-10})
	for _, p := range []Problem{problem, problem.InfSup(), problem.Optimiser(LBFGS(500))} {
		for _, r := range Must(p.Fit()).CostResiduals() {
			near(t, "V at an observation", r.Predicted, r.Observed, 1e-5)
		}
	}
}

func TestPrintedWeightsPullTowardsZeroOrHoldTheGuess(t *testing.T) {
	guess := TimeDependent(Torus(20), 1, 5).Cost(wave).Viscosity(0.1).Exponent(2.4).Coupling(Power(2, 1))
	problem := Infer(guess).DensityData(Must(guess.Solve()).Density().Sample(40, 1e-2, 1)).UnknownExponent().UnknownViscosity()
	pulled := Must(problem.Weights(Weights{Exponent: math.Inf(1), Viscosity: 1e5}).Fit()).Parameters()
	if pulled.Q != (Estimate{Value: 2.4}) || !(pulled.Nu.Value < 0.09) {
		t.Errorf("got %+v", pulled)
	}
	rise := func(weight float64) float64 {
		f := Must(problem.UnknownCoupling(TwoStepGP(8).PenaltySamples(50, 0.6, 1.4)).Weights(Weights{Convexity: weight}).Fit()).Coupling()
		return f.Marginal(1.4) - f.Marginal(0.6)
	}
	if plain, rewarded := rise(0), rise(3000); !(rewarded > 1.05*plain) {
		t.Errorf("f rises by %g, and with the printed penalty by %g", plain, rewarded)
	}
}

func TestEachStepCanHaveItsOwnCostAndCoupling(t *testing.T) {
	for _, grid := range []Grid{Torus(24), Torus(10, 8)} {
		guess := TimeDependent(grid, 1, 5).Viscosity(0.1)
		truth := Must(guess.CostInTime(func(x, y, t float64) float64 { return (0.5 + t) * wave(x, y) / 2 }).
			CouplingInTime(func(t float64) Coupling { return Power(1+t, 1) }).Solve())
		count := len(truth.state.M) * 3 / 4
		fit := Must(Infer(guess).DensityData(truth.Density().Sample(count, 1e-3, 1)).CostData(truth.Cost().Scatter(count/2, 1e-3, 1)).
			UnknownCostInTime(gp.Auto()).UnknownCoupling(PowerLaw().EachStep()).Fit())
		near(t, "the error of V", Must(fit.Cost().Distance(truth.Cost())), 0, 3e-3)
		for k, coupling := range fit.Couplings() {
			near(t, fmt.Sprint("alpha at step ", k+1), math.Log2(coupling.Marginal(2)), 1+float64(k+1)/5, 0.05)
		}
	}
}

func TestAMethodThatCannotServeSaysSoByName(t *testing.T) {
	walled := Stationary(Torus(8).Walls(true))
	data := Values([]Point{{X: 0.5}}, []float64{1}, 0)
	problem := Infer(walled).DensityData(data).UnknownCost(gp.Auto())
	for cause, broken := range map[string]Problem{
		"InfSup: Solver: Chambolle-Pock": problem.InfSup(), "Unrolled: Solver: Chambolle-Pock": problem.Optimiser(Adam(5, 0.1).Gradient(Unrolled(5))),
		"gp.Periodic": problem.UnknownCost(gp.Periodic()), "state the noise": problem.Optimiser(LBFGS(5)), "EachStep": problem.UnknownCoupling(AnyConvex().EachStep()),
		"Weights: metric": problem.Weights(Weights{Metric: math.NaN()}), "Library": problem.UnknownCoupling(Library()), "Gradient": problem.Optimiser(GaussNewton().Gradient(Adjoint())),
	} {
		if _, err := broken.Fit(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}
