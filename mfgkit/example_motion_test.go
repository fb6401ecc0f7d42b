package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
)

// corridor is a crowd that spreads from the left end.
func corridor(viscosity float64) mfgkit.Game {
	return mfgkit.TimeDependent(mfgkit.Box(20), 1, 5).Viscosity(viscosity).
		Initial(func(x, _ float64) float64 { return math.Exp(-4 * x) })
}

func ExampleProblem_VelocityData() {
	truth := mfgkit.Must(corridor(0.2).Solve())
	speeds := truth.Velocity()[0].Sample(40, 0.001, 1)
	fit := mfgkit.Must(mfgkit.Infer(corridor(0.1)).VelocityData(speeds).UnknownViscosity().Fit())
	fmt.Printf("ν = %.2f from %d readings\n", fit.Parameters().Nu.Value, len(fit.MotionResiduals()["vx"]))
	// Output: ν = 0.20 from 40 readings
}

func ExampleProblem_FluxData() {
	truth := mfgkit.Must(corridor(0.2).Solve())
	fluxes := truth.NetFlux()[0].Sample(40, 0.001, 1)
	fit := mfgkit.Must(mfgkit.Infer(corridor(0.1)).FluxData(fluxes).UnknownViscosity().Fit())
	fmt.Printf("ν = %.2f\n", fit.Parameters().Nu.Value)
	// Output: ν = 0.20
}

func ExampleProblem_CrossingData() {
	middle := mfgkit.Point{X: 0.5}
	gates := []mfgkit.Gate{{From: middle, Start: 0, End: 0.2}, {From: middle, Start: 0.2, End: 0.6}}
	counts := mfgkit.Must(corridor(0.2).Solve()).MeasureCrossings(gates, 1e-5, 1)
	fit := mfgkit.Must(mfgkit.Infer(corridor(0.1)).CrossingData(counts).UnknownViscosity().Fit())
	fmt.Printf("ν = %.2f\n", fit.Parameters().Nu.Value)
	// Output: ν = 0.20
}

// A counter in the middle of a corridor saw a net 0.1 of the crowd pass. How restless is the crowd?
func ExampleCrossings() {
	guess := mfgkit.TimeDependent(mfgkit.Box(20), 1, 10).Viscosity(0.1).Coupling(mfgkit.NoCoupling()).
		Initial(func(x, _ float64) float64 { return math.Exp(-4 * x) })
	gate := mfgkit.Gate{From: mfgkit.Point{X: 0.5}, Start: 0, End: 0.2}
	counts := mfgkit.Crossings([]mfgkit.Gate{gate}, []float64{0.1}, 0.001)

	fit := mfgkit.Must(mfgkit.Infer(guess).CrossingData(counts).UnknownViscosity().Fit())
	fmt.Printf("ν = %.2f\n", fit.Parameters().Nu.Value)
	// Output: ν = 0.20
}
