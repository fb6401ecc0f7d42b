package mfgkit_test

import (
	"fmt"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// A camera followed people through a hall, at two frames a second. Where do they leave, and
// what if a door closes?
func ExampleTable_Tracks() {
	fit := mfgkit.Must(mfgkit.ReadTable("testdata/tables/fork.csv").Tracks().FrameRate(2).Infer().Fit())
	lower, upper := fit.Doors()[0], fit.Doors()[1]
	if lower.Place.Y > upper.Place.Y {
		lower, upper = upper, lower
	}
	fmt.Printf("%.1f people a second take the upper door\n", upper.Flow)

	closed := mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.Close(lower.Covers) }).Solve())
	flow := mfgkit.Must(closed.FlowThrough(upper.Covers))[0]
	fmt.Printf("%.1f, give or take %.1f, if the lower one closes\n", flow.Value, 2*flow.SD)
	// Output:
	// 0.4 people a second take the upper door
	// 1.4, give or take 0.3, if the lower one closes
}

func ExampleObservations_Paths() {
	table := mfgkit.ReadTable("testdata/tables/fork.csv").Tracks().FrameRate(2)
	data, _, err := table.Density(mfgkit.Must(table.Guess()))
	fmt.Println(len(data.Paths()), "walkers", err)
	// Output: 151 walkers <nil>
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

// Two streams pass each other in this corridor, so each is fitted by itself.
func ExampleTable_Towards() {
	fit := mfgkit.Must(mfgkit.ReadTable("testdata/tables/two-way-corridor.csv.gz").Tracks().Towards(-1, 0).Infer().Fit())
	fmt.Printf("%.1f\n", mfgkit.Must(fit.Predict(mfgkit.Point{X: 5, Y: 3}))[0].Velocity[0])
	// Output: -1.2
}

// The games lie on one grid, which holds the walkers of both tables.
func ExampleGuessTogether() {
	table := mfgkit.ReadTable("testdata/tables/fork.csv").Tracks().FrameRate(2)
	games := mfgkit.Must(mfgkit.GuessTogether(table.Towards(0, 1), table.Towards(0, -1)))
	fmt.Println(len(games), len(games[0].Grid().Axes()[1].Nodes) == len(games[1].Grid().Axes()[1].Nodes))
	// Output: 2 true
}
