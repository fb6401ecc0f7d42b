package mesh

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestInterpolationIsExactForCubicsBetweenWalls(t *testing.T) {
	grid := New([]Axis{{7, -1, 2, true, ""}, {5, 0, 3, true, ""}}, nil)
	cubic := func(x, y float64) float64 { return x*x*x - 2*x*y*y + y*y*y }
	values := make([]float64, grid.Nodes)
	for n := range values {
		values[n] = cubic(grid.Position(n))
	}
	rapid.Check(t, func(rt *rapid.T) {
		x, y := rapid.Float64Range(-1, 1).Draw(rt, "x"), rapid.Float64Range(0, 3).Draw(rt, "y")
		// A point within onNode of a node counts as that node, hence the tolerance.
		if got := grid.Interpolation(x, y).Apply(values); math.Abs(got-cubic(x, y)) > 2e-3 {
			rt.Fatalf("got %g, want %g", got, cubic(x, y))
		}
	})
}

func TestAveragesWrapRoundATorus(t *testing.T) {
	stencil, _ := New([]Axis{{4, 0, 4, false, ""}}, nil).Average([2]float64{-1.5}, [2]float64{0})
	if got := stencil.Apply([]float64{3, 0, 0, 6}); math.Abs(got-5) > 1e-12 {
		t.Errorf("got %g, want 5", got)
	}
}

func TestInterpolatedIsInterpolationAtEachNode(t *testing.T) {
	from := New([]Axis{{5, -1, 2, true, ""}, {6, 0, 3, false, ""}}, nil)
	to := New([]Axis{{11, -1, 2, true, ""}, {8, 0, 3, false, ""}}, nil)
	values := make([]float64, 2*from.Nodes)
	for i := range values {
		values[i] = math.Sin(float64(i * i))
	}
	for i, got := range from.Interpolated(values, to) {
		if want := from.Interpolation(to.Position(i % to.Nodes)).Apply(values[i/to.Nodes*from.Nodes:]); math.Abs(got-want) > 1e-12 {
			t.Fatalf("value %d is %g, want %g", i, got, want)
		}
	}
}

func TestTheWayToADoorIsStraightOrEndless(t *testing.T) {
	const size = 40
	exits, blocked := make([]bool, size*size), make([]bool, size*size)
	exits[0], blocked[size*size-2], blocked[size*size-1-size] = true, true, true // the far corner is walled off
	grid := NewWithExits([]Axis{{Size: size, Length: size, Walls: true}, {Size: size, Length: size, Walls: true}}, blocked, exits)
	for n, steps := range grid.StepsTo([]int{0}) {
		want := math.Hypot(float64(grid.Cell(n)/size), float64(grid.Cell(n)%size))
		if cutOff := n == grid.Nodes-1; cutOff != math.IsInf(steps, 1) || !cutOff && math.Abs(steps-want) > 1.5 {
			t.Fatalf("the way from cell %d takes %g steps, want %g", grid.Cell(n), steps, want)
		}
	}
}
