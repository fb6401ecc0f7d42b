package richardson

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
)

// An even crowd on a line stays even, and a cell less of room raises it by one part in the rest.
func TestAnEdgeThatMovesOutCrowdsTheRest(t *testing.T) {
	g := games.Plain(true, 0, 0.1, 10)
	if state, _ := new(scheme.Solver).Solve(t.Context(), g, nil); len(Edges(t.Context(), g, state)) != 0 {
		t.Error("a game without obstacles has edges")
	}
	blocked := make([]bool, 10)
	blocked[9] = true
	g = g.On(mesh.New(g.Mesh.Axes, blocked))
	state, _ := new(scheme.Solver).Solve(t.Context(), g, nil)
	edges := Edges(t.Context(), g, state)
	testkit.Close(t, "the forward edge", edges[0], slices.Repeat([]float64{10.0/8 - 10.0/9}, 9), 1e-8)
	if floats.Norm(edges[1], 2) > 1e-8 {
		t.Errorf("no edge faces backward, yet it changes %v", edges[1])
	}
}
