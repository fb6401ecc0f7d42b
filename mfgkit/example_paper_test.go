package mfgkit_test

import (
	"errors"
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// The paper's bilevel method: Adam on its weighted objective.
func ExampleAdam() {
	guess := mfgkit.Stationary(mfgkit.Torus(20)).Viscosity(0.1).Coupling(mfgkit.Power(2, 1))
	truth := mfgkit.Must(guess.Cost(slope).Coupling(mfgkit.Power(3, 1)).Solve())

	fit, err := mfgkit.Infer(guess).
		DensityData(truth.Density().Sample(15, 1e-3, 1)).
		CostData(truth.Cost().Scatter(10, 1e-3, 1)).
		UnknownCost(gp.Periodic()).
		UnknownCoupling(mfgkit.PowerLaw()).
		Weights(mfgkit.Weights{DensityData: 1e6, CostData: math.Inf(1), Cost: 1}).
		Optimiser(mfgkit.Adam(1000, 0.05).CostFirst(30).Gradient(mfgkit.Adjoint())).
		Fit()
	if err == nil || errors.Is(err, mfgkit.ErrNotConverged) { // Adam may spend its budget first
		fmt.Printf("alpha = %.1f\n", fit.Parameters().Alpha.Value)
	}
	// Output: alpha = 3.0
}

func ExampleProblem_Optimiser() {
	guess := mfgkit.Stationary(mfgkit.Torus(20)).Viscosity(0.1).Cost(slope)
	readings := mfgkit.Must(guess.Viscosity(0.2).Solve()).Density().Sample(15, 1e-3, 1)
	problem := mfgkit.Infer(guess).DensityData(readings).UnknownViscosity()

	for _, optimiser := range []mfgkit.Optimiser{mfgkit.GaussNewton(), mfgkit.LBFGS(50)} {
		fmt.Printf("ν = %.2f\n", mfgkit.Must(problem.Optimiser(optimiser).Fit()).Parameters().Nu.Value)
	}
	// Output:
	// ν = 0.20
	// ν = 0.20
}

// The inf-sup framework recovers V alone, and needs observations of it.
func ExampleProblem_InfSup() {
	guess := mfgkit.Stationary(mfgkit.Torus(20)).Viscosity(0.1)
	truth := mfgkit.Must(guess.Cost(valley).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).
		DensityData(truth.Density().Sample(10, 1e-3, 1)).
		CostData(truth.Cost().Scatter(15, 1e-3, 1)).
		UnknownCost(gp.Periodic()).
		InfSup().Fit())
	fmt.Printf("%.2f\n", mfgkit.Must(fit.Cost().At(mfgkit.Point{X: 0.25})))
	// Output: 0.50
}

// The paper's Gaussian process for F, with its convexity penalty.
func ExampleOneStepGP() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.05).Cost(slope)
	truth := mfgkit.Must(guess.Coupling(mfgkit.Power(2, 1)).Solve())
	problem := mfgkit.Infer(guess).DensityData(truth.Density().Sample(40, 1e-3, 1)).Weights(mfgkit.Weights{Convexity: 1})

	for _, family := range []mfgkit.CouplingModel{mfgkit.OneStepGP(10), mfgkit.TwoStepGP(10).PenaltySamples(50, 0.2, 2)} {
		f := mfgkit.Must(problem.UnknownCoupling(family).Fit()).Coupling().Marginal
		fmt.Printf("f(1.2) - f(0.7) = %.2f\n", f(1.2)-f(0.7))
	}
	// Output:
	// f(1.2) - f(0.7) = 0.95
	// f(1.2) - f(0.7) = 0.95
}

func ExampleProblem_CheckGradient() {
	guess := mfgkit.Stationary(mfgkit.Torus(20)).Viscosity(0.1).Cost(slope)
	readings := mfgkit.Must(guess.Exponent(2.5).Solve()).Density().Sample(10, 1e-3, 1)
	for _, check := range mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownExponent().CheckGradient(mfgkit.Unrolled(50))) {
		fmt.Println(check.Unknown, check.Error < 1e-5)
	}
	// Output: q true
}
