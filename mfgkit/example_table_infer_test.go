package mfgkit_test

import (
	"fmt"
	"time"

	"example.org/surrogate-mfg/mfgkit"
)

// A herd was surveyed on two days. Where was it between them?
func ExampleTable_Infer() {
	fit := mfgkit.Must(mfgkit.ReadTable("testdata/tables/herd.csv").Positions().Infer().Fit())
	fmt.Println(fit.Choices()[0])

	day := time.Date(2024, time.May, 3, 0, 0, 0, 0, time.UTC)
	at := mfgkit.Must(fit.Predict(mfgkit.Point{X: 4, T: float64(day.Unix())}))[0]
	fmt.Printf("%.2f ± %.2f of the herd a km, moving at %.0f km a day\n", at.Density, at.DensitySD, at.Velocity[0])
	// Output:
	// The game's time counts days from 2024-05-01.
	// 0.20 ± 0.07 of the herd a km, moving at 2 km a day
}

// Two snapshots tell nothing of V, so the fit of the herd learns no game.
func ExampleFit_Interpolated() {
	fmt.Println(mfgkit.Must(mfgkit.ReadTable("testdata/tables/herd.csv").Positions().Infer().Fit()).Interpolated())
	// Output: true
}

// A description has a density and a band, but no cost.
func ExampleFit_Described() {
	fit := mfgkit.Must(mfgkit.ReadTable("testdata/tables/herd.csv").Positions().Infer().Fit())
	fmt.Println(fit.Described(), fit.Cost().Err() != nil)
	// Output: true true
}

// Where do people like to stand on a plaza?
func ExampleTable_Predict() {
	fit := mfgkit.Must(mfgkit.ReadTable("testdata/tables/plaza.csv").Positions().Infer().Fit())
	at := mfgkit.Must(fit.Predict(mfgkit.Point{X: 10, Y: 12}))[0]
	fmt.Printf("m = %.4f ± %.4f\n", at.Density, at.DensitySD)

	rows, _, err := mfgkit.ReadTable("testdata/tables/benches.csv").Predict(fit)
	fmt.Println(len(rows), err)
	// Output:
	// m = 0.0065 ± 0.0005
	// 2 <nil>
}

// Guess shows the game that the data choose, which you can change before you fit it.
func ExampleTable_Guess() {
	table := mfgkit.ReadTable("testdata/tables/visitors.csv").Positions().DateOrder("dmy")
	for _, axis := range mfgkit.Must(table.Steady().FloorPlan("testdata/tables/hall.wkt").Guess()).Grid().Axes() {
		fmt.Println(axis.Name, "from", axis.Origin, "to", axis.Origin+axis.Length)
	}
	fmt.Println(mfgkit.Must(table.StartFile("testdata/tables/hall.json").Guess()).Grid().Axes()[1].Nodes)
	// Output:
	// x (m) from 0 to 4
	// y (m) from 0 to 3
	// [0.25 0.75 1.25 1.75 2.25 2.75]
}
