package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
)

// A narrow crowd crosses twenty times its own width. Halfway its density is 3.05 in the continuum.
func ExampleGame_Scheme() {
	bell := func(centre, width float64) func(x, _ float64) float64 {
		return func(x, _ float64) float64 { return math.Exp(-math.Pow((x-centre)/width, 2) / 2) }
	}
	bridge := mfgkit.TimeDependent(mfgkit.Box(101).Origin(-2).Length(4), 1, 8).
		Viscosity(0.01).Coupling(mfgkit.NoCoupling()).
		Initial(bell(-1, 0.1)).Final(bell(1, 0.15))
	for _, scheme := range []mfgkit.Scheme{mfgkit.Upwind, mfgkit.HeatKernel} {
		solution := mfgkit.Must(bridge.Scheme(scheme).Solve())
		fmt.Printf("%.2f, with %d warnings\n", mfgkit.Must(solution.Density().At(mfgkit.Point{T: 0.5})), len(solution.Warnings()))
	}
	// Output:
	// 0.67, with 1 warnings
	// 3.05, with 0 warnings
}
