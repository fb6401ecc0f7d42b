package mesh

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestWithinFindsWhatAFullSearchDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		axes := make([]Axis, rapid.IntRange(1, 2).Draw(t, "axes"))
		for d := range axes {
			axes[d] = Axis{Size: rapid.IntRange(2, 7).Draw(t, "size"), Length: float64(d + 1), Walls: rapid.Bool().Draw(t, "walls")}
		}
		g, distance := New(axes, nil), math.Pi/30*float64(rapid.IntRange(0, 30).Draw(t, "distance"))
		cell := rapid.IntRange(0, g.Cells-1).Draw(t, "cell")
		x, y := g.CellPosition(cell)
		var want []int
		for other := range g.Cells {
			a, b := g.CellPosition(other)
			way := [2]float64{a - x, b - y}
			for d, axis := range axes {
				if !axis.Walls {
					way[d] = math.Remainder(way[d], axis.Length)
				}
			}
			if math.Hypot(way[0], way[1]) <= distance {
				want = append(want, other)
			}
		}
		if got := slices.Sorted(slices.Values(g.Within(cell, distance))); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
