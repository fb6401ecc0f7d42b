package scheme_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
)

// The seam promises the same of each scheme: that its responses are the derivatives of its solves,
// and that its adjoint is their transpose.
func TestEverySchemeKeepsTheContract(t *testing.T) {
	for _, kind := range []model.Scheme{model.Upwind, model.HeatKernel} {
		g := games.Plain(true, 3, 0.1, 7, 6)
		g.Scheme, g.Cost = kind, games.Wave(g.Mesh, 1)
		solver, shift := new(scheme.Solver), testkit.Normals(1, g.Mesh.Nodes)
		solve := func(step float64) *model.State {
			moved := *g
			moved.Cost = floats.AddScaledTo(slices.Clone(shift), g.Cost, step, shift)
			state, outcome := solver.Solve(t.Context(), &moved, nil)
			if !outcome.Converged {
				t.Fatal(outcome.Reason)
			}
			return state
		}
		const h = 1e-4
		want := floats.SubTo(make([]float64, g.Sites()), solve(h).M, solve(-h).M)
		floats.Scale(1/(2*h), want)

		system := testkit.OK(solver.Linearise(t.Context(), g, solve(0), 1, 1e-12))(t)
		shifts, response, got := slices.Repeat(shift, g.Steps), dense.New(g.Sites(), 1), make([]float64, g.Sites())
		for site, value := range shifts {
			response.Row(site)[0] = value
		}
		if err := system.RespondWithValue(t.Context(), response, dense.Matrix{}); err != nil {
			t.Fatal(err)
		}
		for site := range got {
			got[site] = response.Row(site)[0]
		}
		testkit.Close(t, "the response", got, want, 1e-4)

		weights := testkit.Normals(2, g.Sites())
		adjoint := testkit.OK(system.FluxAdjoint(t.Context(), weights, nil))(t)
		testkit.Close(t, "the adjoint", []float64{floats.Dot(adjoint.Marginal, shifts)}, []float64{floats.Dot(weights, got)}, 1e-8)
	}
}
