package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
)

// A crowd favours one door. How much dearer is the other, and what would a toll do?
func ExampleProblem_UnknownExitCost() {
	upper := func(x, y float64) bool { return x > 0.95 && y > 0.8 }
	lower := func(x, y float64) bool { return x > 0.95 && y < 0.2 }
	hall := mfgkit.Stationary(mfgkit.Box(20, 20).Exits(upper).Exits(lower)).
		Viscosity(0.05).
		Cost(everywhere(1)).
		Inflow(func(x, _ float64) float64 { return 50 * max(0.2-x, 0) })
	truth := hall.ScaleInflow(1.5).ExitCost(func(_, y float64) float64 { return 0.3 * math.Round(y) })
	data := mfgkit.Must(truth.Solve()).Density().Sample(100, 0.01, 1)

	fit := mfgkit.Must(mfgkit.Infer(hall).UnknownExitCost().UnknownInflow().DensityData(data).Fit())
	fmt.Printf("the upper door costs %.1f more\n", fit.Doors()[1].Premium.Value)
	toll := func(_, y float64) float64 { return 0.3 * math.Round(1-y) }
	forecast := mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.AddExitCost(toll) }).Samples(8).Solve())
	fmt.Printf("with that toll on the lower door, %.2f take the upper\n", mfgkit.Must(forecast.FlowThrough(upper))[0].Value)
	// Output:
	// the upper door costs 0.3 more
	// with that toll on the lower door, 0.75 take the upper
}

// journey is a crowd that starts to the left on a line, and its readings are of the truth.
func journey(change func(mfgkit.Game) mfgkit.Game) mfgkit.Problem {
	guess := mfgkit.TimeDependent(mfgkit.Box(20), 1, 6).Viscosity(0.05).Initial(gathered(0.3))
	data := mfgkit.Must(change(guess).Solve()).Density().Sample(100, 0.002, 1)
	return mfgkit.Infer(guess).DensityData(data)
}

var middle = mfgkit.Point{X: 0.4, T: 0.5}

func ExampleProblem_UnknownTerminal() {
	fit := mfgkit.Must(journey(func(g mfgkit.Game) mfgkit.Game {
		return g.Terminal(func(x, _ float64) float64 { return 2 * (0.5 - x) })
	}).UnknownTerminal().Fit())
	fmt.Printf("%.1f, sure to 0.01: %v\n", mfgkit.Must(fit.Terminal().At(middle)), mfgkit.Must(fit.TerminalSD().At(middle)) < 0.01)
	// Output: 0.2, sure to 0.01: true
}

func ExampleProblem_UnknownInflow() {
	fit := mfgkit.Must(journey(func(g mfgkit.Game) mfgkit.Game { return g.Inflow(everywhere(0.4)) }).UnknownInflow().Fit())
	fmt.Printf("%.1f, sure to 0.01: %v\n", mfgkit.Must(fit.Inflow().At(middle)), mfgkit.Must(fit.InflowSD().At(middle)) < 0.01)
	// Output: 0.4, sure to 0.01: true
}

func ExampleProblem_UnknownInflowInTime() {
	fit := mfgkit.Must(journey(func(g mfgkit.Game) mfgkit.Game {
		return g.InflowInTime(func(_, _, t float64) float64 { return 0.1 + 0.4*t })
	}).UnknownInflowInTime().Fit())
	fmt.Printf("%.1f\n", mfgkit.Must(fit.Inflow().At(middle)))
	// Output: 0.3
}

func ExampleProblem_UnknownDrift() {
	fit := mfgkit.Must(journey(func(g mfgkit.Game) mfgkit.Game {
		return g.Drift(func(_, _ float64) (alongX, alongY float64) { return 0.5, 0 })
	}).UnknownDrift().Fit())
	fmt.Printf("%.1f\n", mfgkit.Must(fit.Drift()[0].At(middle)))
	// Output: 0.5
}

func ExampleProblem_UnknownEffort() {
	fit := mfgkit.Must(journey(func(g mfgkit.Game) mfgkit.Game {
		return g.Effort(func(x, _ float64) float64 { return 1 + 2*x })
	}).UnknownEffort().Fit())
	fmt.Printf("%.1f, sure to 0.01: %v\n", mfgkit.Must(fit.Effort().At(middle)), mfgkit.Must(fit.EffortSD().At(middle)) < 0.01)
	// Output: 1.8, sure to 0.01: true
}

func ExampleProblem_UnknownInteraction() {
	fit := mfgkit.Must(journey(func(g mfgkit.Game) mfgkit.Game {
		return g.Interaction(mfgkit.GaussianInteraction(0.2, -1))
	}).UnknownInteraction().Fit())
	fmt.Printf("scale %.0f, length %.1f\n", fit.Parameters().InteractionScale.Value, fit.Parameters().InteractionLength.Value)
	// Output: scale -1, length 0.2
}

// Oscillators on a circle pay for differing in phase, as in Kuramoto's model.
func ExampleProblem_UnknownInteractionKernel() {
	guess := mfgkit.TimeDependent(mfgkit.Torus(24).Length(2*math.Pi), 4, 8).
		Viscosity(0.3).Coupling(mfgkit.NoCoupling()).
		Initial(func(x, _ float64) float64 { return math.Exp(3 * math.Cos(x)) })
	truth := guess.Interaction(mfgkit.CustomInteraction(func(dx, _ float64) float64 { return 0.5 * (1 - math.Cos(dx)) }))
	data := mfgkit.Must(truth.Solve()).Density().Sample(150, 0.0002, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).UnknownInteractionKernel().DensityData(data).Fit())
	kernel := fit.Interaction()
	fmt.Printf("opposite phases cost %.1f more\n", mfgkit.Must(kernel.At(mfgkit.Point{X: math.Pi}))-mfgkit.Must(kernel.At(mfgkit.Point{})))
	fmt.Println("sure to 0.01:", mfgkit.Must(fit.InteractionSD().At(mfgkit.Point{X: math.Pi})) < 0.01)
	// Output:
	// opposite phases cost 1.0 more
	// sure to 0.01: true
}
