package gp_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func hill(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }

// The marginal likelihood compares priors. This cost is smooth, so a rough kernel loses.
func Example() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(hill).Solve()).Density().Sample(20, 0.01, 1)
	evidence := func(kernel gp.Kernel) float64 {
		return mfgkit.Must(mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCost(kernel).Fit()).LogEvidence())
	}
	rough := evidence(gp.Matern(0.5))
	for _, kernel := range []gp.Kernel{gp.Auto(), gp.Gaussian(), gp.Periodic()} {
		fmt.Println(evidence(kernel) > rough+3)
	}
	// Output:
	// true
	// true
	// true
}

// What a kernel fixes, the fit does not tune.
func ExampleKernel_Length() {
	guess := mfgkit.TimeDependent(mfgkit.Torus(16), 1, 4).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(hill).Solve()).Density().Sample(30, 0.01, 1)

	kernel := gp.Matern(2.5).Length(0.3).Duration(2).Amplitude(1)
	fmt.Println(mfgkit.Must(mfgkit.Infer(guess).DensityData(readings).UnknownCostInTime(kernel).Fit()).Kernel())
	// Output: Matérn of smoothness 2.5, length 0.3, amplitude 1, duration 2
}
