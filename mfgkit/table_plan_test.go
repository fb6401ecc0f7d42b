package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestBandsWidenBetweenSnapshotsToHoldAnotherWay(t *testing.T) {
	middle := func(t float64) float64 { return 10*t + 4*t*(1-t) } // which two snapshots cannot show
	table := generated(t, "t,x", 2000, func(i int, random *rand.Rand) string {
		return fmt.Sprint(i%2, ",", middle(float64(i%2))+random.NormFloat64())
	})
	fit := reloaded(t, Must(table.Positions().Infer().Fit()))
	for at, widest := range map[float64]float64{0: 0.05, 0.5: 0.3, 1: 0.05} {
		for _, offset := range []float64{-2, -1, 0, 1, 2} {
			p := Must(fit.Predict(Point{X: middle(at) + offset, T: at}))[0]
			if want := normalDensity(offset, 0, 1); math.Abs(p.Density-want) > 2*p.DensitySD || p.DensitySD > widest {
				t.Errorf("%+v, want %g", p, want)
			}
		}
	}
	if warnings := fit.Warnings(); len(warnings) > 1 || !fit.Interpolated() {
		t.Error(warnings)
	}
	fit.record.ModelSD = fit.record.ModelSD[1:]
	if _, err := newFit(fit.guess, fit.record); err == nil {
		t.Error("a record that lacks a deviation was accepted")
	}
}

func TestSnapshotsOfAGameGiveItsCostAndViscosity(t *testing.T) {
	t.Parallel()
	const cells, nu = 200, 0.02
	cost := func(x, _ float64) float64 { return math.Cos(8*x)/2 - x }
	truth := Must(TimeDependent(Box(cells), 1, 96).Viscosity(nu).Coupling(Log(0.1)).Cost(cost).
		Initial(func(x, _ float64) float64 { return 1e-4 + normalDensity(x, 0.2, 0.1) }).Solve())
	crowds := slices.Concat(truth.game.Initial, truth.state.M)
	table := generated(t, "t,x", 10000, func(i int, random *rand.Rand) string {
		cell := distuv.NewCategorical(crowds[i%5*24*cells:][:cells], random).Rand()
		return fmt.Sprint(float64(i%5)/4, ",", (cell+random.Float64())/cells)
	})
	fit := Must(table.Positions().Infer().Fit())
	game, want := fit.game.spec, fit.guess.Cost(cost).spec.Cost
	if len(game.Cost) != len(want) {
		t.Fatalf("V is not fixed:\n%v", fit)
	}
	if correlation := stat.Correlation(game.Cost, want, fit.result.State.M[game.Sites()/2:][:len(want)]); correlation < 0.9 || math.Abs(math.Log2(game.Nu/nu)) > 1 {
		t.Errorf("where the crowd is, V has a correlation of %g with the truth, and ν is %g", correlation, game.Nu)
	}
}

func TestCountsOfAMovingCrowdAreNotPooled(t *testing.T) {
	const bins = 16
	table := generated(t, "t,x,value", 3*bins, func(i int, random *rand.Rand) string {
		at, x := float64(i/bins), float64(i%bins)
		return fmt.Sprint(at, ",", x, ",", distuv.Poisson{Lambda: 500 * normalDensity(x, 5+2*at, 1.5+0.3*at), Src: random}.Rand())
	})
	fit := Must(table.Counts().Infer().Fit())
	near(t, "the speed", Must(fit.Predict(Point{X: 7, T: 1}))[0].Velocity[0], 2, 0.2)
	if fit.Described() || fit.notes().Has("narrow_kernel") || fit.game.spec.Mesh.Nodes <= bins {
		t.Error(fit)
	}
}

func TestTheCellsOfSnapshotsFollowTheFloorPlan(t *testing.T) {
	plan := writeFile(t, "plan.wkt", "POLYGON ((0 0, 7 0, 7 5, 0 5, 0 0), (3 1, 4 1, 4 3, 3 3, 3 1))")
	table := generated(t, "t,x,y", 300, func(i int, random *rand.Rand) string {
		return fmt.Sprint(i%3, ",", float64(i%3)*2+2*random.Float64(), ",", 3+2*random.Float64())
	})
	grid := Must(table.Positions().FloorPlan(plan).Guess()).spec.Mesh
	near(t, "the free area", grid.Volume(), 7*5-2, 1e-9)
}
