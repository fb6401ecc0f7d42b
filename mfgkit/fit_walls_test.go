package mfgkit

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
)

// twoRooms has a wall with a door at its upper end.
func twoRooms() Game {
	grid := Box(25, 24).Obstacles(func(x, y float64) bool { return math.Abs(x-0.5) < 0.02 && y < 0.8 })
	return Stationary(grid).Viscosity(0.05).Coupling(Log(1))
}

func gentle(x, y float64) float64 { return 0.4*math.Cos(3*x+4*y) + 0.2*y }

// stepped jumps across that wall, and is smooth in the door.
func stepped(x, y float64) float64 {
	return gentle(x, y) + math.Copysign(0.6, x-0.5)*math.Pow(math.Sin(2*max(0.8-y, 0)), 2)
}

func TestACostIsRecoveredWhetherOrNotItJumpsAtAWall(t *testing.T) {
	for name, cost := range map[string]func(x, y float64) float64{"smooth": gentle, "jumping": stepped} {
		truth := Must(twoRooms().Cost(cost).Solve())
		fit := Must(Infer(twoRooms()).DensityData(truth.Density().Sample(200, 0.01, 1)).CostData(truth.Cost().Scatter(20, 0.01, 1)).UnknownCost(gp.Auto()).Fit())
		near(t, name+": the error of V", Must(fit.Cost().Distance(truth.Cost())), 0, 0.015)
		if coverage := Must(fit.Cost().Coverage(fit.CostSD(), truth.Cost())); coverage < 0.85 {
			t.Errorf("%s: the band holds %.2f of V", name, coverage)
		}
	}
}

func TestReadingsSayLittleOfTheRoomBehindAWall(t *testing.T) {
	truth := Must(twoRooms().Cost(stepped).Solve())
	var points []Point
	for i := range 100 {
		points = append(points, Point{X: 0.01 + 0.05*float64(i%10), Y: 0.05 + 0.1*float64(i/10)})
	}
	fit := Must(Infer(twoRooms()).DensityData(truth.Density().Measure(points, 0.01, 1)).CostData(truth.Cost().Measure(points, 0.01, 2)).UnknownCost(gp.Auto()).Fit())
	before, behind := Point{X: 0.46, Y: 0.2}, Point{X: 0.54, Y: 0.2}
	sd, miss := Must(fit.CostSD().At(behind)), Must(fit.Cost().Minus(truth.Cost()).At(behind))
	if known := Must(fit.CostSD().At(before)); sd < 10*known || math.Abs(miss) > 3*sd {
		t.Errorf("behind the wall V is missed by %.2g ± %.2g, and before it the deviation is %.2g", miss, sd, known)
	}

	path := filepath.Join(t.TempDir(), "fit.json")
	if err := fit.Save(path); err != nil || fit.record.Version() != 2 {
		t.Fatalf("saved as version %d: %v", fit.record.Version(), err)
	}
	again := Must(LoadFit(path))
	if !slices.Equal(again.Cost().values, fit.Cost().values) || !slices.Equal(Must(again.Samples(1, 1))[0].spec.Cost, Must(fit.Samples(1, 1))[0].spec.Cost) {
		t.Error("the saved fit differs")
	}
	fit.record.Result.Sheets = [][]float64{{1}}
	if _, err := newFit(fit.guess, fit.record); err == nil || !strings.Contains(err.Error(), "do not fit together") {
		t.Errorf("a damaged sheet gave %v", err)
	}
}

// Beyond a high step nobody lives, and the optimum lies where the density just reaches zero.
func TestAStepThatEmptiesHalfTheRoomGetsABand(t *testing.T) {
	guess := Stationary(Box(24)).Viscosity(0)
	truth := Must(guess.Cost(func(x, _ float64) float64 { return math.Copysign(1.4, x-0.5) }).Solve()).Density()
	for seed := range uint64(6) {
		fit, err := Infer(guess).DensityData(truth.Scatter(120, 0.02, 100+seed)).UnknownCost(gp.Auto()).Fit()
		if err != nil {
			t.Fatal(seed, err)
		}
		if covered := Must(fit.Density().Coverage(fit.DensitySD(), truth)); covered < 0.8 {
			t.Errorf("seed %d: the band covers %v", seed, covered)
		}
	}
}
