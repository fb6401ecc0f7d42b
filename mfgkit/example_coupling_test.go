package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
)

// Each family recovers f = m² from a start at f = m. Only differences of f are identifiable.
func ExampleProblem_UnknownCoupling() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.05).Cost(slope)
	truth := mfgkit.Must(guess.Coupling(mfgkit.Power(2, 1)).Solve())
	problem := mfgkit.Infer(guess).DensityData(truth.Density().Sample(40, 1e-3, 1))

	for _, family := range []mfgkit.CouplingModel{
		mfgkit.AnyConvex(),
		mfgkit.Polynomial(4),
		mfgkit.Monomials(4),
		mfgkit.FourierFeatures(20),
		mfgkit.TwoStepGP(10).Over(0.2, 2),
	} {
		f := mfgkit.Must(problem.UnknownCoupling(family).Seed(1).Fit()).Coupling().Marginal
		fmt.Printf("f(1.2) - f(0.7) = %.2f\n", f(1.2)-f(0.7))
	}
	// Output:
	// f(1.2) - f(0.7) = 0.95
	// f(1.2) - f(0.7) = 0.95
	// f(1.2) - f(0.7) = 0.95
	// f(1.2) - f(0.7) = 0.95
	// f(1.2) - f(0.7) = 0.95
}

// The weights say how much of each function the coupling holds.
func ExampleLibrary() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.05).Cost(slope)
	truth := mfgkit.Must(guess.Coupling(mfgkit.Log(2)).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(40, 1e-4, 1)).
		UnknownCoupling(mfgkit.Library(mfgkit.Power(3, 1), mfgkit.Log(1))).Fit())
	fmt.Printf("%.1f\n", fit.LibraryWeights())
	// Output: [0.0 2.0]
}

func ExampleCouplingModel_EachStep() {
	guess := mfgkit.TimeDependent(mfgkit.Torus(20), 2, 2).Viscosity(0.05).Cost(slope)
	truth := mfgkit.Must(guess.CouplingInTime(func(t float64) mfgkit.Coupling { return mfgkit.Power(1+t, 1) }).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(40, 1e-4, 1)).
		UnknownCoupling(mfgkit.PowerLaw().EachStep()).Fit())
	for _, coupling := range fit.Couplings() {
		fmt.Printf("α = %.1f\n", math.Log2(coupling.Marginal(2)))
	}
	// Output:
	// α = 2.0
	// α = 3.0
}
