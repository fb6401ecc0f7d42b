package smooth

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestAveragesAreThoseOfTheKernel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		axes := []mesh.Axis{{Size: 5, Length: 1, Walls: rapid.Bool().Draw(t, "walls")}, {Size: 4, Length: 1, Walls: true}}
		blocked := make([]bool, 20)
		blocked[rapid.IntRange(0, 19).Draw(t, "obstacle")] = true
		grid, width := mesh.New(axes, blocked), rapid.Float64Range(0.6, 3)
		widths, field := Widths{width.Draw(t, "x"), width.Draw(t, "y"), width.Draw(t, "t")}, testkit.Normals(1, 3*grid.Nodes)
		place := func(site int) [3]float64 {
			cell := grid.Cell(site % grid.Nodes)
			return [3]float64{float64(cell / 4), float64(cell % 4), float64(site / grid.Nodes)}
		}
		for site, got := range Averages(grid, widths, field)[0] {
			weights := make([]float64, len(field))
			for other := range weights {
				for d, w := range widths {
					gap := math.Abs(place(site)[d] - place(other)[d])
					if d == 0 && !axes[0].Walls {
						gap = min(gap, 5-gap)
					}
					weights[other] -= gap * gap / (2 * w * w)
				}
				weights[other] = math.Exp(weights[other])
			}
			if want := stat.Mean(field, weights); math.Abs(got-want) > 1e-9 {
				t.Fatalf("site %d has %g, and should have %g", site, got, want)
			}
		}
	})
}

// noisy has a value for each fold, slice and node.
func noisy(seed uint64, truth func(x float64, slice int) float64) (*Tally, []float64) {
	const slices, nodes = 4, 64
	tally := NewTally(mesh.New([]mesh.Axis{{Size: nodes, Length: 1}}, nil), slices, mostFolds, false)
	noise, want := testkit.Normals(seed, mostFolds*slices*nodes), make([]float64, slices*nodes)
	for i, e := range noise {
		fold, site := i/len(want), i%len(want)
		want[site] = truth(float64(site%nodes)/nodes, site/nodes)
		tally.Sums[fold][site], tally.Weights[fold][site] = want[site]+e, 1
	}
	return tally, want
}

func wave(x float64, _ int) float64 { return math.Sin(2 * math.Pi * x) }

func TestTheBandHoldsTheTruthAndIsNotIdle(t *testing.T) {
	var covered, squares, all float64
	for seed := range uint64(20) {
		tally, want := noisy(seed, wave)
		s := tally.Smooth()
		for site, square := range s.SquareErrors() {
			miss := (s.Estimate[site] - want[site]) * (s.Estimate[site] - want[site])
			if all, squares = all+1, squares+miss; miss < 1.96*1.96*square {
				covered++
			}
		}
	}
	if covered < 0.92*all || covered > 0.995*all || squares > 0.01*all { // the means of single sites would have 0.1
		t.Errorf("the coverage is %.3f, and the mean square error %.3g", covered/all, squares/all)
	}
}

func TestOnlyAChangeIsTakenForOne(t *testing.T) {
	for seed := range uint64(10) {
		steady, _ := noisy(seed, wave)
		moving, _ := noisy(seed, func(x float64, slice int) float64 { return wave(x+0.06*float64(slice), 0) })
		if steady.Change().Clear() || !moving.Change().Clear() {
			t.Errorf("seed %d: the leads are %v and %v", seed, steady.Change(), moving.Change())
		}
	}
}

func TestFoldsAreEven(t *testing.T) {
	for units := 1; units < 40; units++ {
		foldOf, folds := Deal(units)
		sizes := make([]float64, folds)
		for _, fold := range foldOf {
			sizes[fold]++
		}
		if folds < 2 || floats.Max(sizes) > floats.Min(sizes)+1 {
			t.Errorf("%d units are dealt as %v", units, sizes)
		}
	}
}

func TestRakingGivesEachSliceItsCountAndEachPlaceItsSteadyShare(t *testing.T) {
	const nodes, slices = 12, 6
	tally := NewTally(mesh.New([]mesh.Axis{{Size: nodes, Length: 1, Walls: true}}, nil), slices, 4, true)
	for fold := range tally.Sums {
		for site, z := range testkit.Normals(uint64(fold), nodes*slices) {
			tally.Sums[fold][site], tally.Weights[fold][site] = math.Round(math.Exp(z/2)*float64((1+site%nodes%3)*(slices-site/nodes))), 0.25
		}
	}
	raked, steady := tally.Smooth().Raked(), tally.search(math.Inf(1)).Estimate
	sums, _ := tally.Totals()
	means := make([]float64, nodes)
	for k := range slices {
		testkit.Close(t, "a slice's count", []float64{floats.Sum(raked[k*nodes:][:nodes])}, []float64{floats.Sum(sums[k*nodes:][:nodes])}, 1e-9)
		floats.AddScaled(means, 1.0/slices, raked[k*nodes:][:nodes])
	}
	testkit.Close(t, "the mean over time", means, steady[:nodes], 0.02)
}
