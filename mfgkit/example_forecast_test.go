package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// A toll on the right half of a line drives the crowd out of it, unless it must end as it did.
func ExampleScenario_KeepEnd() {
	guess := mfgkit.TimeDependent(mfgkit.Box(20), 1, 5).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(slope).Solve()).Density().Sample(40, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Auto()).Fit())

	toll := func(x, _ float64) float64 { return math.Round(x) / 2 }
	scenario := fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.AddCost(toll) })
	for _, scenario := range []mfgkit.Scenario{scenario, scenario.KeepEnd()} {
		forecast := mfgkit.Must(scenario.Solve())
		at := mfgkit.Must(forecast.Predict(mfgkit.Point{X: 0.7, T: 0.6}, mfgkit.Point{X: 0.7, T: 1}))
		fmt.Printf("m falls by %.2f on the way, and by %.2f at the end\n", -at[0].Change, math.Abs(at[1].Change))
	}
	// Output:
	// m falls by 0.19 on the way, and by 0.17 at the end
	// m falls by 0.15 on the way, and by 0.00 at the end
}

// Twice as many enter a corridor, and it holds less than twice as many, since they hurry.
func ExampleGame_TotalInflow() {
	corridor := mfgkit.Box(20).Exits(func(x, _ float64) bool { return x > 0.95 })
	guess := mfgkit.Stationary(corridor).Viscosity(0.1).Inflow(func(x, _ float64) float64 { return max(0.1-x, 0) }).TotalInflow(1)
	readings := mfgkit.Must(guess.Cost(func(x, _ float64) float64 { return 1 + x }).Solve()).Density().Sample(15, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess.Cost(func(_, _ float64) float64 { return 1 })).DensityData(readings).UnknownCost(gp.Auto()).Fit())

	forecast := mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.TotalInflow(2) }).Solve())
	before, after, change := forecast.Compare(func(s *mfgkit.Solution) float64 { return mfgkit.Must(s.Density().At(mfgkit.Point{X: 0.5})) })
	fmt.Printf("m goes from %.2f to %.2f, by %.2f ± %.3f\n", before.Value, after.Value, change.Value, change.SD)
	// Output: m goes from 0.50 to 0.90, by 0.41 ± 0.002
}

func ExampleFit_NearestDoor() {
	corridor := mfgkit.Box(20).Exits(func(x, _ float64) bool { return math.Abs(x-0.5) > 0.45 })
	game := mfgkit.TimeDependent(corridor, 1, 4).Viscosity(0.1)
	fit := mfgkit.Must(mfgkit.Infer(game).DensityData(mfgkit.Must(game.Solve()).Density().Sample(10, 0.01, 1)).UnknownMass().Fit())
	fmt.Printf("%.3f\n", mfgkit.Must(fit.NearestDoor(mfgkit.Point{X: 0.8})).Place.X)
	// Output: 0.975
}
