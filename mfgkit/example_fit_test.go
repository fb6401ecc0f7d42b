package mfgkit_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleProblem_UnknownScale() {
	known := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1).Cost(valley)
	readings := mfgkit.Must(known.Coupling(mfgkit.Log(0.4)).Solve()).Density().Sample(40, 1e-3, 1)

	fit := mfgkit.Must(mfgkit.Infer(known.Coupling(mfgkit.Log(1))).DensityData(readings).UnknownScale().Fit())
	fmt.Printf("%.2f\n", fit.Parameters().Scale.Value)
	// Output: 0.40
}

func ExampleProblem_UnknownInitial() {
	guess := mfgkit.TimeDependent(mfgkit.Torus(32), 1, 10).Viscosity(0.02).Coupling(mfgkit.Log(0.1))
	truth := mfgkit.Must(guess.Initial(func(x, y float64) float64 { return 1 + valley(x, y) }).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(100, 0.01, 1)).UnknownInitial().Fit())
	fmt.Printf("%.1f\n", mfgkit.Must(fit.Initial().At(mfgkit.Point{X: 0.25})))
	fmt.Printf("± %.2f\n", mfgkit.Must(fit.InitialSD().At(mfgkit.Point{X: 0.25})))
	// Output:
	// 1.5
	// ± 0.02
}

func ExampleProblem_Continuum() {
	cost := func(x, _ float64) float64 { return math.Sin(2*math.Pi*x) / 2 }
	game := func(nodes int) mfgkit.Game { return mfgkit.Stationary(mfgkit.Torus(nodes)).Viscosity(0.1).Cost(cost) }
	world := mfgkit.Must(game(512).Solve()).Density().Scatter(100, 1e-3, 1)

	problem := mfgkit.Infer(game(32)).DensityData(world).UnknownViscosity()
	plain, corrected := mfgkit.Must(problem.Fit()), mfgkit.Must(problem.Continuum().Fit())
	fmt.Printf("%.3f, and corrected %.3f\n", plain.Parameters().Nu.Value, corrected.Parameters().Nu.Value)
	// Output: 0.098, and corrected 0.100
}

// A fit gives the recovered game, which can be solved or changed like any other.
func ExampleProblem_UsualUnknowns() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	truth := mfgkit.Must(guess.Mass(2).Cost(valley).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(40, 0.001, 1)).UsualUnknowns().Fit())
	fmt.Println(fit.Choices())
	again := mfgkit.Must(fit.Game().Solve())
	fmt.Printf("%.2f\n", mfgkit.Must(again.Density().Distance(truth.Density())))
	// Output:
	// [Unknown: V, the mass.]
	// 0.00
}

func ExampleProblem_UnknownCostInTime() {
	guess := mfgkit.TimeDependent(mfgkit.Torus(16), 1, 4).Viscosity(0.1)
	truth := mfgkit.Must(guess.CostInTime(func(x, y, t float64) float64 { return 2 * t * valley(x, y) }).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(60, 0.001, 1)).UnknownCostInTime(gp.Auto()).Fit())
	for _, t := range []float64{0.25, 0.5} {
		fmt.Printf("V(0.25, %v) = %.2f\n", t, mfgkit.Must(fit.Cost().Centred().At(mfgkit.Point{X: 0.25, T: t})))
	}
	// Output:
	// V(0.25, 0.25) = 0.25
	// V(0.25, 0.5) = 0.50
}

// With V known, the density shows that steps to the right cost more than steps to the left.
func ExampleProblem_UnknownMetric() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1).Cost(valley)
	truth := mfgkit.Must(guess.Metric(mat.NewDense(2, 2, []float64{1.5, 0, 0, 1})).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Sample(40, 1e-4, 1)).UnknownMetric().Fit())
	fmt.Printf("forward %.1f, backward %.1f\n", fit.Metric().At(0, 0), fit.Metric().At(1, 1))
	// Output: forward 1.5, backward 1.0
}

// Readings in one room say little of V in the next, behind a wall with one door.
func ExampleGrid_Obstacles() {
	rooms := mfgkit.Box(20, 20).Obstacles(func(x, y float64) bool { return math.Abs(x-0.52) < 0.02 && y < 0.8 })
	guess := mfgkit.Stationary(rooms).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(func(x, y float64) float64 { return math.Sin(3 * (x + y)) }).Solve())
	var leftRoom []mfgkit.Point
	for i := range 50 {
		leftRoom = append(leftRoom, mfgkit.Point{X: 0.05 + 0.1*float64(i%5), Y: 0.05 + 0.1*float64(i/5)})
	}

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Measure(leftRoom, 0.01, 1)).UnknownCost(gp.Auto()).Fit())
	left := mfgkit.Must(fit.DensitySD().At(mfgkit.Point{X: 0.475, Y: 0.225}))
	right := mfgkit.Must(fit.DensitySD().At(mfgkit.Point{X: 0.575, Y: 0.225}))
	fmt.Println("the band is ten times as wide behind the wall:", right > 10*left)
	// Output: the band is ten times as wide behind the wall: true
}
