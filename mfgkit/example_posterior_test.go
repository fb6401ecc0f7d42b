package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleFit_MCMC() {
	guess := mfgkit.Stationary(mfgkit.Torus(16)).Viscosity(0.1).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(func(x, _ float64) float64 { return math.Sin(2 * math.Pi * x) }).Solve())
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Scatter(30, 0.01, 1)).UnknownCost(gp.Auto()).Fit())

	draws := mfgkit.Must(fit.MCMC().Draws(400).Run())
	found := draws.Diagnostics()
	fmt.Printf("R-hat %.1f, mixed: %v, agrees with Laplace: %v\n", found.RHat, found.Mixed, found.Agrees)
	// Output: R-hat 1.0, mixed: true, agrees with Laplace: true
}

func ExampleFit_Assumptions() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	truth := guess.Mass(3).Cost(func(x, _ float64) float64 { return math.Sin(2*math.Pi*x) / 2 })
	people := mfgkit.Must(truth.Solve()).Density().Sample(40, 0.01, 1)
	data := mfgkit.Values(people.Points(), people.Values(), 0) // 0 leaves the noise to be estimated
	problem := mfgkit.Infer(guess).DensityData(data).UnknownCost(gp.Auto())

	for _, a := range mfgkit.Must(problem.Fit()).Assumptions() {
		if a.Verdict == mfgkit.Rejected {
			fmt.Printf("%s is %s; use %s\n", a.Subject, a.Verdict, a.Remedy)
		}
	}
	fmt.Printf("%.1f\n", mfgkit.Must(problem.UnknownMass().Fit()).Parameters().Mass.Value)
	// Output:
	// the mass = 1 is rejected by the data; use UnknownMass, or --unknown mass
	// 3.0
}

// The density alone cannot tell the shape of V from the viscosity, and says nothing of V's level.
func ExampleFit_Findings() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	truth := mfgkit.Must(guess.Cost(func(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }).Solve())
	problem := mfgkit.Infer(guess).DensityData(truth.Density().Sample(20, 0.01, 1)).UnknownCost(gp.Auto())

	fit := mfgkit.Must(problem.Fit())
	at := mfgkit.Point{X: 0.5}
	fmt.Printf("m = %.2f ± %.3f\n", mfgkit.Must(fit.Density().At(at)), mfgkit.Must(fit.DensitySD().At(at)))
	for _, finding := range mfgkit.Must(problem.UnknownViscosity().Fit()).Findings() {
		fmt.Println(finding)
	}
	// Output:
	// m = 1.73 ± 0.004
	// ν is determined only in combination with V: more observations of V would tell them apart.
	// V's shape is determined only in combination with ν: more observations of V would tell them apart.
	// V's level is still the prior: a constant cost moves nobody, and V was never observed.
}

// Where V is never observed, most of the doubt about it is about its level.
func ExampleFit_CostShapeSD() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(valley).Solve()).Density().Sample(20, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Matern(2.5).Amplitude(1).Length(0.5)).Fit())

	at := mfgkit.Point{X: 0.25}
	fmt.Printf("V ± %.1f, its shape ± %.2f\n", mfgkit.Must(fit.CostSD().At(at)), mfgkit.Must(fit.CostShapeSD().At(at)))
	// Output: V ± 1.0, its shape ± 0.02
}

// Draws from the exact posterior give the same fields and forecasts as a fit does.
func ExampleDraws() {
	guess := mfgkit.Stationary(mfgkit.Torus(16)).Viscosity(0.1).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(valley).Solve())
	fit := mfgkit.Must(mfgkit.Infer(guess).
		DensityData(truth.Density().Scatter(30, 0.03, 1)).
		CostData(truth.Cost().Scatter(2, 0.03, 1)).
		UnknownCost(gp.Auto()).Fit())
	draws := mfgkit.Must(fit.MCMC().Chains(2).Draws(400).Seed(7).Run())

	at := func(field mfgkit.Field) float64 { return mfgkit.Must(field.At(mfgkit.Point{X: 0.25})) }
	fmt.Printf("m = %.1f ± %.2f\n", at(draws.Density()), at(draws.DensitySD()))
	fmt.Printf("V = %.1f ± %.1f, its shape ± %.1f\n", at(draws.Cost()), at(draws.CostSD()), at(draws.CostShapeSD()))
	forecast := mfgkit.Must(draws.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.ScaleCoupling(3) }).Solve())
	fmt.Printf("with thrice the congestion, m = %.1f\n", at(forecast.Density))
	// Output:
	// m = 0.7 ± 0.01
	// V = 0.4 ± 0.1, its shape ± 0.1
	// with thrice the congestion, m = 0.8
}

// A toll that cancels the cost leaves an even crowd.
func ExampleFit_WhatIf() {
	guess := mfgkit.Stationary(mfgkit.Torus(48)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(slope).Solve()).Density().Sample(20, 1e-3, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Auto()).Fit())

	toll := func(x, _ float64) float64 { return -math.Cos(2 * math.Pi * x) }
	scenario := fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.AddCost(toll) })
	forecast := mfgkit.Must(scenario.Samples(20).Seed(1).Solve())
	fmt.Printf("m(0.5) = %.2f\n", mfgkit.Must(forecast.Density.At(mfgkit.Point{X: 0.5})))
	// Output: m(0.5) = 1.00
}

// After readings on the left of a corridor, the next one is worth most on the right.
func ExampleFit_NextSensors() {
	guess := mfgkit.Stationary(mfgkit.Box(20)).Viscosity(0.1)
	left := []mfgkit.Point{{X: 0.1}, {X: 0.2}, {X: 0.3}, {X: 0.4}}
	readings := mfgkit.Must(guess.Cost(valley).Solve()).Density().Measure(left, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Matern(2.5).Length(0.3).Amplitude(0.5)).Fit())

	next := mfgkit.Must(fit.NextSensors(1, 0.01))[0]
	fmt.Printf("a reading at %.3f removes %.1f of the variance\n", next.Point.X, next.Drop)
	fmt.Printf("one at 0.2 removes %.1f\n", mfgkit.Must(fit.SensorValue(0.01).At(mfgkit.Point{X: 0.2})))
	// Output:
	// a reading at 0.925 removes 0.9 of the variance
	// one at 0.2 removes 0.0
}
