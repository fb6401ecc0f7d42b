package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// A narrow crowd crosses twenty times its own width. Halfway its density is 3.05 in the continuum.
func ExampleGame_Scheme() {
	bell := func(centre, width float64) func(x, _ float64) float64 {
		return func(x, _ float64) float64 { return math.Exp(-(x - centre) * (x - centre) / (2 * width * width)) }
	}
	bridge := mfgkit.TimeDependent(mfgkit.Box(101).Origin(-2).Length(4), 1, 8).
		Viscosity(0.01).Coupling(mfgkit.NoCoupling()).
		Initial(bell(-1, 0.1)).Final(bell(1, 0.15))
	for _, scheme := range []mfgkit.Scheme{mfgkit.Upwind, mfgkit.HeatKernel} {
		solution := mfgkit.Must(bridge.Scheme(scheme).Solve())
		fmt.Printf("%.2f, with %d warnings\n", mfgkit.Must(solution.Density().At(mfgkit.Point{T: 0.5})), len(solution.Warnings()))
	}
	// Output:
	// 0.67, with 1 warnings
	// 3.05, with 0 warnings
}

// Three snapshots of a crowd that moves in a well. Both ends are unknown, beside V.
func ExampleProblem_UnknownFinal() {
	bell := func(centre float64) func(x, _ float64) float64 {
		return func(x, _ float64) float64 { return math.Exp(-2 * (x - centre) * (x - centre)) }
	}
	open := mfgkit.TimeDependent(mfgkit.Box(40).Origin(-3).Length(6), 2, 8).Scheme(mfgkit.HeatKernel).
		Viscosity(0.2).Coupling(mfgkit.NoCoupling()).Initial(bell(-1.5))
	truth := mfgkit.Must(open.Cost(func(x, _ float64) float64 { return x * x / 2 }).Solve())
	snapshots := mfgkit.Must(truth.Simulate(5000, 1)).Positions(0.5, 1, 2)

	fit := mfgkit.Must(mfgkit.Infer(open.Final(bell(0))).DensityData(snapshots).
		UnknownCost(gp.Auto()).UnknownFinal().Fit())
	cost := func(x float64) float64 { return mfgkit.Must(fit.Cost().At(mfgkit.Point{X: x})) }
	fmt.Printf("V(-1) - V(0) = %.1f\n", cost(-1)-cost(0))
	// Output: V(-1) - V(0) = 0.5
}
