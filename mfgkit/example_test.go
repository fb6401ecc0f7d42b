package mfgkit_test

import (
	"fmt"
	"math"
	"os"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleInfer() {
	guess := mfgkit.Stationary(mfgkit.Torus(30, 30)).Viscosity(0.1).Coupling(mfgkit.Power(2, 1))
	cost := func(x, y float64) float64 { return -math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) }
	truth := mfgkit.Must(guess.Cost(cost).Coupling(mfgkit.Power(3, 1)).Solve())

	fit := mfgkit.Must(mfgkit.Infer(guess).
		DensityData(truth.Density().Sample(200, 1e-3, 1)). // m at 200 nodes, with noise 1e-3 and seed 1
		CostData(truth.Cost().Scatter(100, 1e-3, 1)).      // V at 100 random points
		UnknownCost(gp.Auto()).                            // a Gaussian process prior for V
		UnknownCoupling(mfgkit.PowerLaw()).                // f(m) = m^alpha
		Fit())
	fmt.Printf("alpha = %.1f\n", fit.Parameters().Alpha.Value)
	// Output: alpha = 3.0
}

func slope(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }

func valley(x, _ float64) float64 { return math.Sin(2*math.Pi*x) / 2 }

func everywhere(value float64) func(x, y float64) float64 {
	return func(_, _ float64) float64 { return value }
}

func gathered(centre float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 { return math.Exp(-20 * (x - centre) * (x - centre)) }
}

// scratchFolder makes a temporary folder, and a function that removes it.
func scratchFolder() (path string, remove func()) {
	path = mfgkit.Must(os.MkdirTemp("", "example"))
	return path, func() { _ = os.RemoveAll(path) }
}
