package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExamplePositions() {
	guess := mfgkit.Stationary(mfgkit.Torus(48)).Coupling(mfgkit.Log(1))
	truth := mfgkit.Must(guess.Cost(slope).Solve())
	seen := mfgkit.Must(truth.Simulate(5000, 1)).Positions().Points()

	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(mfgkit.Positions(seen)).UnknownCost(gp.Auto()).Fit())
	for _, finding := range fit.Findings() {
		fmt.Println(finding)
	}
	// Output:
	// V's shape is known only if an assumption holds: it rests on F's scale = 1, which the data could not test.
	// V's level is still the prior: a constant cost moves nobody, and V was never observed.
}

// Counts tell shares of the population, so its size need not be known.
func ExampleCounts() {
	quarter := func(i float64) mfgkit.Region {
		return mfgkit.Region{Min: mfgkit.Point{X: i / 4}, Max: mfgkit.Point{X: (i + 1) / 4}}
	}
	counts := mfgkit.Counts([]mfgkit.Region{quarter(0), quarter(1), quarter(2), quarter(3)}, []float64{1000, 2000, 3000, 2000})

	guess := mfgkit.Stationary(mfgkit.Torus(32)).Coupling(mfgkit.Log(1))
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(counts).UnknownCost(gp.Auto()).Fit())
	fmt.Printf("%.1f\n", mfgkit.Must(fit.Density().At(mfgkit.Point{X: 0.625})))
	// Output: 1.5
}

// Two cameras each give the mean density over half of a corridor. They show how steep its cost is.
func ExampleAverages() {
	left, right := mfgkit.Region{Max: mfgkit.Point{X: 0.5}}, mfgkit.Region{Min: mfgkit.Point{X: 0.5}, Max: mfgkit.Point{X: 1}}
	means := mfgkit.Averages([]mfgkit.Region{left, right}, []float64{1.2, 0.8}, 0.001)

	fit := mfgkit.Must(mfgkit.Infer(mfgkit.Stationary(mfgkit.Box(20))).DensityData(means).
		Covariate("x", func(x, _ float64) float64 { return x }).Fit())
	fmt.Printf("V rises by %.1f\n", fit.Coefficients()["x"].Value)
	// Output: V rises by 0.8
}

// In a survey, each respondent on the right stands for three times as many people.
func ExampleWeightedPositions() {
	var points []mfgkit.Point
	var weights []float64
	for i := range 1000 {
		x := (float64(i) + 0.5) / 1000
		points, weights = append(points, mfgkit.Point{X: x}), append(weights, 1+2*math.Round(x))
	}
	guess := mfgkit.Stationary(mfgkit.Box(20)).Coupling(mfgkit.Log(1))
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(mfgkit.WeightedPositions(points, weights)).UnknownCost(gp.Auto()).Fit())
	fmt.Printf("%.1f\n", mfgkit.Must(fit.Density().At(mfgkit.Point{X: 0.8})))
	// Output: 1.5
}

// Measure makes synthetic readings at points of your choice, here without noise.
func ExampleField_Measure() {
	field := mfgkit.Torus(40).Field(valley)
	fmt.Printf("%.2f\n", field.Measure([]mfgkit.Point{{X: 0.25}, {X: 0.75}}, 0, 1).Values())
	// Output: [0.50 -0.50]
}

func ExampleObservations_KeepOutliers() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(valley).Solve()).Density().Scatter(60, 0.01, 1)
	values := readings.Values()
	values[5] *= 2
	data, problem := mfgkit.Values(readings.Points(), values, 0), mfgkit.Infer(guess).UnknownCost(gp.Auto())

	fmt.Println(mfgkit.Must(problem.DensityData(data).Fit()).DensityResiduals()[5].Outlier)
	fmt.Println(mfgkit.Must(problem.DensityData(data.KeepOutliers()).Fit()).DensityResiduals()[5].Outlier)
	// Output:
	// true
	// false
}
