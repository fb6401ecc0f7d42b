package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleProblem_Covariate() {
	shade := func(x, _ float64) float64 { return math.Floor(math.Mod(4*x, 2)) }
	guess := mfgkit.Stationary(mfgkit.Box(60)).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(func(x, y float64) float64 { return x*x - 0.7*shade(x, y) }).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(50, 0.01, 1)).
		Covariate("shade", shade).
		UnknownCost(gp.Auto()).
		Fit())
	fmt.Printf("%.1f\n", fit.Coefficients()["shade"].Value)
	// Output: -0.7
}

func ExampleProblem_CovariateField() {
	guess := mfgkit.Stationary(mfgkit.Box(60)).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(func(x, _ float64) float64 { return 2 * x }).Solve())
	height := guess.Grid().Field(func(x, _ float64) float64 { return 500 + 100*x })

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(50, 0.01, 1)).CovariateField("height", height).Fit())
	fmt.Printf("%.3f a metre\n", fit.Coefficients()["height"].Value)
	// Output: 0.020 a metre
}
