package mfgkit_test

import (
	"fmt"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// A camera followed people through a hall, at two frames a second. Where do they leave?
func ExampleTable_Tracks() {
	fit := mfgkit.Must(mfgkit.ReadTable("testdata/tables/fork.csv").Tracks().FrameRate(2).Infer().Fit())
	upper := func(_, y float64) bool { return y > 2 }
	fmt.Println(len(fit.Doors()), "doors")
	fmt.Printf("%.1f people a second take the upper one\n", mfgkit.Must(fit.Solution().FlowThrough(upper))[0])

	at := mfgkit.Must(fit.Predict(mfgkit.Point{X: 2, Y: 1.8}))[0]
	fmt.Printf("they walk at %.1f m a frame\n", at.Velocity[0]/2)
	// Output:
	// 2 doors
	// 0.4 people a second take the upper one
	// they walk at 0.6 m a frame
}

// The crowd in this file is steady, so only InTime gets a game in time.
func ExampleTable_InTime() {
	table := mfgkit.ReadTable("testdata/tables/fork.csv").Tracks().FrameRate(2)
	for _, choice := range []mfgkit.Table{table, table.InTime()} {
		fmt.Println(len(mfgkit.Must(mfgkit.Must(choice.Guess()).Solve()).Density().Times()), "steps")
	}
	// Output:
	// 0 steps
	// 12 steps
}

// The paths of agents in a corridor tell what a unit of time costs them.
func ExampleTracks() {
	corridor := mfgkit.Stationary(mfgkit.Box(30).Exits(func(x, _ float64) bool { return x > 0.96 })).
		Viscosity(0.01).Inflow(func(x, _ float64) float64 { return max(0.05-x, 0) * 1000 })
	truth := mfgkit.Must(corridor.Cost(func(_, _ float64) float64 { return 2 }).Solve())
	paths := mfgkit.Must(truth.Simulate(300, 1)).Paths(300)

	guess := corridor.Cost(func(_, _ float64) float64 { return 1 })
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(mfgkit.Tracks(paths)).UnknownCost(gp.Auto()).Fit())
	fmt.Printf("V = %.0f\n", mfgkit.Must(fit.Cost().At(mfgkit.Point{X: 0.5})))
	// Output: V = 2
}
