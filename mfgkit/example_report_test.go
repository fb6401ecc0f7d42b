package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleFit_Synopsis() {
	beach := mfgkit.Stationary(mfgkit.Torus(20).Names("km")).Viscosity(0).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(beach.Cost(func(x, _ float64) float64 { return -2 * math.Sin(2*math.Pi*x) }).Solve())
	fit := mfgkit.Must(mfgkit.Infer(beach).DensityData(truth.Density().Sample(20, 0.001, 1)).UnknownCost(gp.Auto()).Fit())
	found, _, _ := fit.Synopsis() // the others say how sure that is, and what was assumed
	fmt.Println(found)
	// Output: The crowd is densest near km = 0.25 at 3.2 times its mean density.
}

func ExampleFit_DescribeTime() {
	game := mfgkit.TimeDependent(mfgkit.Torus(8), 10, 3).StartTime(1990).Viscosity(0.1)
	data := mfgkit.Must(game.Solve()).Density().Sample(10, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(game).DensityData(data).UnknownMass().Fit())
	fmt.Println(fit.DescribeTime(fit.Density().Times()[0]))
	// Output: 1993.3
}

func ExampleProblem_Noting() {
	game := mfgkit.Stationary(mfgkit.Torus(8)).Viscosity(0.1)
	data := mfgkit.Must(game.Solve()).Density().Sample(8, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(game).DensityData(data).UnknownMass().Noting("the camera missed an hour").Fit())
	fmt.Println(fit.Warnings())
	// Output: [the camera missed an hour]
}
