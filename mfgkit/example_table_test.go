package mfgkit_test

import (
	"fmt"
	"time"

	"example.org/surrogate-mfg/mfgkit"
)

func ExampleReadTable() {
	hall := mfgkit.Torus(8, 6).Walls(true, true).Length(4, 3)
	guess := mfgkit.TimeDependent(hall, 2, 2).FloorPlan("testdata/tables/hall.wkt")

	visitors, warnings, err := mfgkit.ReadTable("testdata/tables/visitors.csv").
		Positions().WeightColumn("party").
		DateOrder("dmy").TimeOrigin("2024-03-01 09:00").TimeUnit(time.Hour).
		Density(guess)
	fmt.Println(visitors.Points(), visitors.Values(), err)
	for _, warning := range warnings {
		fmt.Println(warning)
	}
	// Output:
	// [{0.4 2.5 1} {3.1 0.7 1} {2.6 1.2 2}] [2 1 4] <nil>
	// testdata/tables/visitors.csv: skipped 1 of 4 observations inside obstacles
}

// A workbook has readings of the density on one sheet, and of the cost on another.
func ExampleTable_Sheet() {
	game := mfgkit.Stationary(mfgkit.Box(10))
	book := mfgkit.ReadTable("testdata/tables/survey.xlsx")

	density, _, err := book.Sheet("crowd").Columns("position", "", "", "people").NoiseColumn("error").Density(game)
	fmt.Println(density.Values(), err)
	cost, _, err := book.Sheet("rent").Noise(0.1).Cost(game)
	fmt.Println(cost.Values(), err)
	// Output:
	// [1.3 1 0.7] <nil>
	// [2 2.6] <nil>
}

// Where a file leaves its dialect in doubt, say what it is. Here 1,250 is not a thousand.
func ExampleTable_Counts() {
	game := mfgkit.Stationary(mfgkit.Box(12).Length(3))
	counts, _, err := mfgkit.ReadTable("testdata/tables/stalls.csv").
		Encoding("iso-8859-2").Delimiter(';').Decimal(',').
		Columns("odległość", "", "", "osoby").
		Counts(0.5).
		Density(game)
	fmt.Println(counts.Points(), counts.Values(), err)
	// Output: [{0.25 0 0} {0.75 0 0} {1.25 0 0}] [12 30 21] <nil>
}

// A row of a matrix is one x. As a field, it can serve as a covariate.
func ExampleTable_Matrix() {
	game := mfgkit.Stationary(mfgkit.Box(2, 3))
	height, _, err := mfgkit.ReadTable("testdata/tables/height.txt").Matrix().Field(game)
	fmt.Println(mfgkit.Must(height.At(mfgkit.Point{X: 0.75, Y: 0.5})), err)
	// Output: 50 <nil>
}

// A video tracker numbers its frames and its walkers.
func ExampleTable_FrameRate() {
	game := mfgkit.TimeDependent(mfgkit.Box(8).Length(4), 2, 2)
	seen, _, err := mfgkit.ReadTable("testdata/tables/video.csv").Positions().IDColumn("walker").FrameRate(25).Density(game)
	fmt.Println(seen.Points(), err)
	// Output: [{0.5 0 1} {1.7 0 2} {3.2 0 1} {2.4 0 2}] <nil>
}

// A GIS calls longitude and latitude X and Y.
func ExampleTable_Degrees() {
	game := mfgkit.Must(mfgkit.ReadTable("testdata/tables/nests.csv").Positions().Degrees().Guess())
	fmt.Println(game.Grid().Axes()[0].Name)
	// Output: east (m)
}
