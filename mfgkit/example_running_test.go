package mfgkit_test

import (
	"fmt"
	"math"
	"os"
	"time"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func ExampleSweep() {
	defer scratchCache()()

	guess := mfgkit.Stationary(mfgkit.Torus(48)).Viscosity(0.1)
	truth := mfgkit.Must(guess.Cost(func(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }).Solve())
	noises := []float64{0.1, 0.01, 0.001}
	fits := mfgkit.Must(mfgkit.Sweep(noises, func(noise float64) mfgkit.Problem {
		return mfgkit.Infer(guess).DensityData(truth.Density().Scatter(40, noise, 1)).UnknownCost(gp.Auto())
	}))
	for i, fit := range fits {
		fmt.Println(noises[i], mfgkit.Must(fit.Density().Distance(truth.Density())) < noises[i])
	}
	// Output:
	// 0.1 true
	// 0.01 true
	// 0.001 true
}

func ExampleProblem_Limits() {
	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(valley).Solve()).Density().Sample(30, 1e-4, 1)

	fit, _ := mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Auto()).
		Limits(mfgkit.Limits{Iterations: 1, Time: time.Minute}).
		Fit()
	fmt.Println(fit.Summary().Termination)
	// Output: iteration limit
}

// The second fit is read from the disk, so it takes no iteration.
func ExampleProblem_Cached() {
	defer scratchCache()()

	guess := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1)
	readings := mfgkit.Must(guess.Cost(valley).Solve()).Density().Sample(30, 0.01, 1)
	problem := mfgkit.Infer(guess).DensityData(readings).UnknownCost(gp.Auto()).Cached()
	for range 2 {
		iterated := false
		mfgkit.Must(problem.Progress(func(p mfgkit.Progress) { iterated = iterated || !p.Done }).Fit())
		fmt.Println(iterated)
	}
	// Output:
	// true
	// false
}

// scratchCache keeps an example's fits out of the user's cache, until the function that it returns is called.
func scratchCache() (restore func()) {
	folder, remove := scratchFolder()
	_ = os.Setenv("MFGKIT_CACHE", folder)
	return func() {
		remove()
		_ = os.Unsetenv("MFGKIT_CACHE")
	}
}
