package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleExperiments() {
	guess := mfgkit.Stationary(mfgkit.Torus(32)).Viscosity(0.1)
	world := guess.Coupling(mfgkit.Power(2, 0.5)).Cost(func(x, _ float64) float64 { return 2 * math.Cos(2*math.Pi*x) })
	var runs []mfgkit.Problem
	for seed, mass := range []float64{1, 2, 3} {
		seen := mfgkit.Must(world.Mass(mass).Solve()).Density().Sample(30, 0.005, uint64(seed))
		runs = append(runs, mfgkit.Infer(guess).DensityData(seen))
	}
	problem := mfgkit.Experiments(runs...).UnknownCost(gp.Auto()).UnknownCoupling(mfgkit.PowerLaw()).UnknownScale().UnknownMass()
	fit := mfgkit.Must(problem.Fit())

	fmt.Printf("f = %.1f m^%.1f\n", fit.Parameters().Scale.Value, fit.Parameters().Alpha.Value)
	for _, run := range fit.Experiments() {
		fmt.Printf("mass %.1f\n", run.Parameters().Mass.Value)
	}
	// Output:
	// f = 0.5 m^2.0
	// mass 1.0
	// mass 2.0
	// mass 3.0
}
