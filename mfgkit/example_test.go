package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleInfer() {
	guess := mfgkit.Stationary(mfgkit.Torus(30, 30)).Viscosity(0.1).Coupling(mfgkit.Power(2, 1))
	cost := func(x, y float64) float64 { return -math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) }
	truth := mfgkit.Must(guess.Cost(cost).Coupling(mfgkit.Power(3, 1)).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).
		DensityData(truth.Density().Sample(200, 1e-3, 1)).
		CostData(truth.Cost().Scatter(100, 1e-3, 1)).
		UnknownCost(gp.Auto()).
		UnknownCoupling(mfgkit.PowerLaw()).
		Fit())
	fmt.Printf("alpha = %.1f\n", fit.Parameters().Alpha.Value)
	// Output: alpha = 3.0
}

func slope(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }

func ExampleGame_Solve() {
	solution := mfgkit.Must(mfgkit.Stationary(mfgkit.Torus(100)).Cost(slope).Coupling(mfgkit.Log(1)).Solve())
	fmt.Printf("λ = %.6f, which is log I₀(1)\n", solution.Lambda())
	// Output: λ = 0.235914, which is log I₀(1)
}

func ExampleTimeDependent() {
	room := mfgkit.Torus(20, 10).Length(4, 2).Walls(true, true).Obstacles(func(x, y float64) bool { return math.Abs(x-2) < 0.2 && y > 1 })
	solution := mfgkit.Must(mfgkit.TimeDependent(room, 5, 10).
		Initial(func(x, _ float64) float64 { return math.Exp(-2 * x) }).
		Terminal(func(x, _ float64) float64 { return -x }).
		Viscosity(0.1).
		Solve())
	fmt.Println(solution.Summary().Converged, solution.Density().Times())
	// Output: true [0.5 1 1.5 2 2.5 3 3.5 4 4.5 5]
}

func ExamplePositions() {
	guess := mfgkit.Stationary(mfgkit.Torus(48)).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(slope).Solve())
	seen := mfgkit.Must(truth.Simulate(5000, 1)).Positions().Points()

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(mfgkit.Positions(seen)).UnknownCost(gp.Auto()).Fit())
	for _, finding := range fit.Findings() {
		fmt.Println(finding)
	}
	// Output:
	// V's shape is determined.
	// V's level is still the prior: a constant cost moves nobody, and V was never observed.
}

func ExampleFit_WhatIf() {
	guess := mfgkit.Stationary(mfgkit.Torus(48)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(slope).Solve()).Density().Sample(20, 1e-3, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Auto()).Fit())

	// A toll that cancels the cost leaves an even crowd.
	forecast := mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game {
		return g.AddCost(func(x, y float64) float64 { return -slope(x, y) })
	}).Solve())
	fmt.Printf("%.2f\n", mfgkit.Must(forecast.Density.At(mfgkit.Point{X: 0.5})))
	// Output: 1.00
}

func ExampleProblem_CheckGradient() {
	guess := mfgkit.Stationary(mfgkit.Torus(20)).Viscosity(0.1).Cost(slope)
	readings := mfgkit.Must(guess.Exponent(2.5).Solve()).Density().Sample(10, 1e-3, 1)
	for _, check := range mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownExponent().CheckGradient(mfgkit.Unrolled(50))) {
		fmt.Println(check.Unknown, check.Error < 1e-5)
	}
	// Output: q true
}
