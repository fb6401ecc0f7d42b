package mfgkit

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func TestCostsAtTimeZeroAreSkippedUnlessTheyAreAll(t *testing.T) {
	guess := TimeDependent(Torus(4), 1, 2)
	costs, warnings, err := ReadTable(writeFile(t, "V.csv", "x,t,value\n0,0,9\n0,0.5,1\n0.5,1,2\n")).Noise(0.1).Cost(guess)
	if err != nil || len(costs.data.Values) != 2 || !strings.Contains(strings.Join(warnings, ""), "before the first step") {
		t.Fatalf("got %v, %q, %v", costs.data.Values, warnings, err)
	}
	if _, err := Infer(guess).DensityData(Must(guess.Solve()).Density().Sample(6, 0.1, 1)).CostData(costs).UnknownCostInTime(gp.Auto()).Fit(); err != nil {
		t.Error(err)
	}
	if costs, warnings, err = ReadTable(writeFile(t, "V.csv", "x,t,value\n0,0,9\n")).Cost(guess); err != nil || len(costs.data.Values) != 1 || warnings != nil {
		t.Errorf("got %v, %q, %v", costs.data.Values, warnings, err)
	}
}

func TestEachKindOfFileGivesItsObservations(t *testing.T) {
	game := Stationary(Torus(3, 2).Length(24, 12).Origin(0, 1))
	array := filepath.Join(t.TempDir(), "m.npy")
	if err := game.Grid().Field(func(x, y float64) float64 { return x + y }).Save(array); err != nil {
		t.Fatal(err)
	}
	for want, table := range map[string]Table{
		"[{0 1 0} {0 7 0} {8 1 0} {8 7 0} {16 1 0} {16 7 0}] [1 7 9 15 17 23] the values average": ReadTable(array),
		"[{0 1 0} {8 1 0} {8 7 0} {16 7 0}] [1 0 3 4] 2 of 6":                                     ReadTable(writeFile(t, "a.tsv", "1\tNA\n0\t3\nNA\t4\n")).Matrix().Counts(),
		"[{50 2 0} {3 4 0}] [] wrapped 1":                                                         ReadTable(writeFile(t, "b.csv", "Hour;Month\n50;2\n3;4\n")).Columns("hour", "month", "", "").Positions(),
		`[{1 2 0}] [3] "t" is ignored`:                                                            ReadTable(writeFile(t, "c.csv", "x,y,t,value\n1,2,9,3\n")).Counts(2, 2),
	} {
		data, _, err := table.Density(game)
		warnings := data.notes.Strings()
		read := fmt.Sprint(data.Points(), data.Values())
		if warning, same := strings.CutPrefix(want, read+" "); err != nil || !same || !strings.Contains(strings.Join(warnings, ""), warning) {
			t.Errorf("got %s, %q, %v; want %s", read, warnings, err, want)
		}
	}
}

func TestFaultyFilesNameTheLineAndTheCause(t *testing.T) {
	game := TimeDependent(Torus(3).Walls(true), 1, 2)
	for want, table := range map[string]Table{
		"line 3: x = 7":             ReadTable(writeFile(t, "a.csv", "x,t,value\n0.5,1,1\n7,1,1\n")),
		"line 2: t = 2":             ReadTable(writeFile(t, "b.csv", "x,t,value\n0.5,2,1\n")),
		"line 2: the count is -1.5": ReadTable(writeFile(t, "c.csv", "x,t,value\n0.5,1,-1.5\n")).Counts(),
		"line 2: sd is 0":           ReadTable(writeFile(t, "d.csv", "x,t,value,sd\n0.5,1,1,0\n")),
		"shape [3 2]":               ReadTable(writeFile(t, "e.csv", "1 2\n3 4\n5 6\n")).Matrix(),
		"no row is left":            ReadTable(writeFile(t, "f.csv", "x,t,value\n0.5,0,1\n")),
		"line 3: the weight is -1":  ReadTable(writeFile(t, "h.csv", "x,t,w\n0.5,1,1\n0.5,1,-1\n")).Positions().WeightColumn("w"),
		"call Positions":            ReadTable(writeFile(t, "i.csv", "x,t,value,w\n0.5,1,1,1\n")).WeightColumn("w"),
		"line 2: t = 1990":          ReadTable(writeFile(t, "j.csv", "x,t\n0.5,1990\n0.5,1991\n0.5,2000\n")).Positions(),
		"not frames":                ReadTable(writeFile(t, "k.csv", "x,t\n0.5,8:00\n")).Positions().FrameRate(25),
		"plain numbers":             ReadTable(writeFile(t, "l.csv", "x,t\n0.5,1\n")).Positions().TimeUnit(time.Hour),
		"not of the same kind":      ReadTable(writeFile(t, "m.csv", "x,t\n0.5,8:00\n")).Positions().TimeOrigin("2024-03-01"),
		"as 2 of the 22 rows do":    ReadTable(writeFile(t, "n.csv", "x,t\n1.01,1\n1.02,1\n"+strings.Repeat("0.5,1\n", 20))).Positions(),
		`named "error"`:             ReadTable(writeFile(t, "g.csv", "x,t,value\n0.5,1,1\n")).NoiseColumn("error"),
	} {
		if _, _, err := table.Density(game); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), table.source.Path) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}

func expectWarnings(t *testing.T, name string, warnings []string, err error, want ...string) {
	t.Helper()
	if err != nil || !slices.EqualFunc(warnings, want, strings.Contains) {
		t.Errorf("%s: got %q, %v; want %q", name, warnings, err, want)
	}
}

func TestTimesAreLaidOverTheSteps(t *testing.T) {
	same := func(t Table) Table { return t }
	for _, c := range []struct {
		horizon float64
		steps   int
		cells   string
		set     func(Table) Table
		want    []float64
	}{
		{4, 4, "2024-03-01 2024-03-02 2024-03-03 2024-03-04", same, []float64{1, 2, 3, 4}},
		{4, 4, "08:01:00 08:02:00 08:04:00", same, []float64{1, 2, 4}},
		{4, 4, "2021 2022 2024", same, []float64{1, 2, 4}},
		{4, 4, "2020 2022 2024", same, []float64{0, 2, 4}}, // the first is the start
		{1, 4, "1950 1955 1960 1965", same, []float64{0.25, 0.5, 0.75, 1}},
		{2, 2, "8:00 8:30 9:00", same, []float64{0, 1, 2}},
		{10, 10, "2024-03-01 2024-03-02 2024-03-03", same, []float64{1, 2, 3}},
		{1, 4, "2024-03-01 2024-03-11 2024-03-31", same, []float64{0.25, 0.5, 1}},
		{4, 4, "1.5 3", same, []float64{1.5, 3}},
		{4, 4, "25 75", func(t Table) Table { return t.FrameRate(25) }, []float64{1, 3}},
		{4, 4, "1000 1050", func(t Table) Table { return t.FrameRate(25) }, []float64{1, 3}},
		{4, 4, "2022 2023", func(t Table) Table { return t.TimeOrigin("2020") }, []float64{2, 3}},
		{4, 4, "9:00 9:15", func(t Table) Table { return t.TimeOrigin("8:30").TimeUnit(15 * time.Minute) }, []float64{2, 3}},
		{4, 4, "02/03/24 03/03/24", func(t Table) Table { return t.DateOrder("DMY").TimeOrigin("2024-02-29") }, []float64{2, 3}},
	} {
		path := writeFile(t, "a.csv", "x,t\n0,"+strings.ReplaceAll(c.cells, " ", "\n0,"))
		data, _, err := c.set(ReadTable(path).Positions()).Density(TimeDependent(Torus(3), c.horizon, c.steps))
		var got []float64
		for _, p := range data.Points() {
			got = append(got, p.T)
		}
		if err != nil || !floats.EqualApprox(got, c.want, 1e-9) {
			t.Errorf("%s: got %v, %v; want %v", c.cells, got, err, c.want)
		}
	}
}

func TestTimesCountFromTheGamesOwnStart(t *testing.T) {
	game := Must(LoadGame(writeFile(t, "game.json", `{"format": 2, "grid": {"size": [2]}, "nu": 0, "coupling": {"kind": "log"},
		"time": {"start": 0.1, "T": 0.6, "steps": 2, "m0": [1, 1]}}`)))
	for text, table := range map[string]func(path string) Table{
		"x,t\n0,0.1\n0,0.4\n0,0.7\n":    ReadTable,
		"x,t\n0,8:00\n0,8:10\n0,8:20\n": ReadTable,
		"0 1\n0 4\n0 7\n":               func(path string) Table { return ReadTable(path).Matrix().FrameRate(10) },
	} {
		data, _, err := table(writeFile(t, "a.txt", text)).Positions().Density(game)
		if points := data.Points(); err != nil || len(points) != 3 || math.Abs(points[0].T-0.1)+math.Abs(points[1].T-0.4)+math.Abs(points[2].T-0.7) > 1e-12 {
			t.Errorf("%q: got %v, %v", text, points, err)
		}
	}
}

func TestWhatWasAssumedOrIgnoredIsSaid(t *testing.T) {
	line, plane := Stationary(Torus(4).Walls(true)), Stationary(Torus(4, 4).Origin(10, 60))
	timed := line.Evolve(4, 4)
	for text, c := range map[string]struct {
		game Game
		want []string
	}{
		"id,x\na,0.1\nb,0.2\n":                       {line, nil},
		"Track_ID,x\na,0.1\nb,0.2\na,0.3\nNA,0.3\n":  {line, []string{`"Track_ID" gives 3 rows to 2 walkers; rows of one walker are not independent`}},
		"x,weight\n0.1,5\n":                          {line, []string{`"weight" is ignored`}},
		"x\n1.002\n" + strings.Repeat("0.5\n", 30):   {line, []string{"skipped 1 of 31 observations beyond a wall (first on line 2"}},
		"Longitude,Latitude\n10.5,60\n":              {plane, []string{"as x", "as y", "a degree of longitude is 0.50"}},
		"x/m,y/cm\n10.5,60\n":                        {plane, []string{"different units"}},
		"# framerate: 25 fps\n# frame x/m\n25 0.5\n": {timed, []string{`"frame" as t`, "the frame rate 25"}},
		"t,x\n2021,0.5\n2024,0.5\n":                  {timed, []string{"read the time 2021 as t = 1 and 2024 as t = 4"}},
		"t,x\n23:58,0.5\n0:02,0.5\n":                 {timed, []string{"read the time", "past midnight"}},
	} {
		data, warnings, err := ReadTable(writeFile(t, "a.txt", text)).Positions().Density(c.game)
		expectWarnings(t, text, data.notes.Strings(), err, c.want...)
		if all := strings.Join(warnings, "\n"); strings.Contains(all, "read the ") || strings.Contains(text, "weight") && all == "" {
			t.Errorf("%s: the warnings are %q", text, warnings)
		}
	}
}

func TestObservationsKeepTheirLinesAndWeights(t *testing.T) {
	path := writeFile(t, "a.txt", "# a note\n7 0.1 2.5\n7 0.2 NA\n\n8 0.3 1\n")
	data, warnings, err := ReadTable(path).Positions().Columns("2", "", "", "").WeightColumn("3").IDColumn("1").Density(Stationary(Torus(4)))
	expectWarnings(t, path, warnings, err, "missing value")
	if got := fmt.Sprint(data.Points(), data.Values(), data.data.Lines); got != "[{0.1 0 0} {0.3 0 0}] [2.5 1] [2 5]" {
		t.Errorf("got %s", got)
	}
}

func TestAMatrixLiesWhereItWasSampled(t *testing.T) {
	wave := func(x, y float64) float64 { return 1 + math.Sin(2*math.Pi*x)/3 + y*y/4 }
	ends := func(n int) []float64 { return floats.Span(make([]float64, n), 0, 1) }
	game := Stationary(Torus(8, 3).Walls(false, true))
	centres := game.Grid().Axes()[1].Nodes
	for _, c := range []struct {
		xs, ys []float64
		count  int
		want   []string
	}{
		{ends(9), centres, 24, []string{"along x the last of the matrix's 9 entries repeats the first"}},
		{ends(21), centres, 60, []string{"repeats the first"}},
		{ends(9), ends(4), 32, []string{"repeats the first", "along y the matrix has 4 entries for 3 cells, so the first and the last were put at the two ends"}},
		{ends(17)[:16], centres, 48, []string{"stretched"}},
	} {
		var text strings.Builder
		for _, x := range c.xs {
			for _, y := range c.ys {
				fmt.Fprintf(&text, "%.6f ", wave(x, y))
			}
			text.WriteString("\n")
		}
		data, warnings, err := ReadTable(writeFile(t, "a.txt", text.String())).Matrix().Density(game)
		expectWarnings(t, "a matrix", warnings, err, c.want...)
		near(t, "the number of values", float64(len(data.data.Values)), float64(c.count), 0)
		for i, p := range data.Points() {
			near(t, fmt.Sprint("the value at ", p), data.data.Values[i], wave(p.X, p.Y), 1e-6)
		}
	}
	costs, warnings, err := ReadTable(writeFile(t, "V.txt", "9 9 9 9\n1 1 1 1\n2 2 2 2\n")).Matrix().Cost(TimeDependent(Torus(4), 2, 2))
	expectWarnings(t, "a row for the start", warnings, err, "skipped 4 observations before the first step")
	for i, p := range costs.Points() {
		near(t, "V", costs.data.Values[i], p.T, 0)
	}
}

func TestAFloorPlanClosesCells(t *testing.T) {
	game := Stationary(Torus(3, 2).Walls(true, true).Length(3, 2))
	corner := writeFile(t, "room.wkt", "POLYGON ((0 0, 3 0, 3 1, 2 1, 2 2, 0 2, 0 0))")
	if got := game.FloorPlan(corner).FloorPlan(corner).Grid().Blocked(); !slices.Equal(got, []bool{5: true}) {
		t.Errorf("got %v", got)
	}
	elsewhere := writeFile(t, "room.wkt", "POLYGON ((100 100, 300 100, 300 200, 100 100))")
	if err := game.FloorPlan(elsewhere).Err(); err == nil || !strings.Contains(err.Error(), "from [100 100] to [300 200]") {
		t.Errorf("got %v", err)
	}
}
