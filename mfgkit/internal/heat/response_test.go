package heat

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

// disturbance changes everything that a forcing can, by random amounts.
func disturbance(g *model.Game) *model.Forcing {
	f := model.NewForcing(g.Sites())
	f.Marginal, f.Terminal, f.Nu, f.Gram = testkit.Normals(1, g.Sites()), testkit.Normals(2, g.Mesh.Nodes), 0.1, [2]float64{0.7, -0.4}
	f.Initial = floats.MulTo(make([]float64, g.Mesh.Nodes), g.Initial, testkit.Normals(3, g.Mesh.Nodes))
	if g.Final != nil {
		f.Final = floats.MulTo(make([]float64, g.Mesh.Nodes), g.Final, testkit.Normals(7, g.Mesh.Nodes))
	}
	if g.Inflow != nil {
		floats.MulTo(f.Source, slices.Repeat(g.Inflow, g.Steps), testkit.Normals(4, g.Sites()))
		f.Prices = make([]float64, g.Mesh.Cells)
		f.Prices[5], f.Prices[30] = 1, -2
	}
	return f
}

func disturbed(g *model.Game, h float64) *model.Game {
	moved, f := *g, disturbance(g)
	add := func(values, change []float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(change)), slices.Repeat(values, len(change)/len(values)), h, change)
	}
	moved.Cost, moved.Terminal, moved.Initial, moved.Nu = add(g.Cost, f.Marginal), add(g.Terminal, f.Terminal), add(g.Initial, f.Initial), g.Nu+h*f.Nu
	moved.Kinetic = metric(g.Kinetic.Gram[0][0]*math.Exp(h*f.Gram[0]), g.Kinetic.Gram[2][2]*math.Exp(h*f.Gram[1]))
	if g.Final != nil {
		moved.Final = add(g.Final, f.Final)
	}
	if g.Inflow != nil {
		moved.Inflow, moved.ExitCost = add(g.Inflow, f.Source), add(g.ExitCost, f.Prices)
	}
	return &moved
}

func netFlux(sites int, at func(site int) model.Vec) (flux []float64) {
	for site := range sites {
		w := at(site)
		flux = append(flux, net(&w, 0), net(&w, 1))
	}
	return flux
}

func TestDerivativesAgreeWithDifferencesAndWithTheirTranspose(t *testing.T) {
	planned, paying := hall(false), hall(false)
	planned.Final = slices.Repeat([]float64{floats.Sum(planned.Initial) / float64(planned.Mesh.Nodes)}, planned.Mesh.Nodes)
	paying.TerminalCoupling = slices.Repeat([]model.Coupling{model.Log{Scale: 0.2}}, paying.Mesh.Nodes)
	for name, g := range map[string]*model.Game{"open": hall(true), "fixed end": planned, "terminal coupling": paying} {
		t.Run(name, func(t *testing.T) {
			const h = 1e-5
			sites, d := g.Sites(), g.NewDelta()
			l := testkit.OK(new(Solver).Linearise(t.Context(), g, solve(t, g), 1e-11))(t)
			if err := l.Tangent(t.Context(), disturbance(g), d); err != nil {
				t.Fatal(err)
			}
			up, down := solve(t, disturbed(g, h)), solve(t, disturbed(g, -h))
			slope := func(of func(*model.State) []float64) []float64 {
				return floats.ScaleTo(of(up), 1/(2*h), floats.SubTo(of(up), of(up), of(down)))
			}
			dw := netFlux(sites, func(i int) model.Vec { return d.W[i] })
			testkit.Close(t, "dm", d.M, slope(func(s *model.State) []float64 { return slices.Clone(s.M) }), 1e-5)
			testkit.Close(t, "dw", dw, slope(func(s *model.State) []float64 {
				return netFlux(sites, func(i int) model.Vec { return model.Scaled(s.M[i], s.A[i]) })
			}), 1e-5)

			ofDensity, ofNet, ofFlux := testkit.Normals(5, sites), testkit.Normals(6, 2*sites), make([]model.Vec, sites)
			for i := range ofFlux {
				ofFlux[i] = model.Vec{ofNet[2*i], -ofNet[2*i], ofNet[2*i+1], -ofNet[2*i+1]}
			}
			back, f := testkit.OK(l.FluxAdjoint(t.Context(), ofDensity, ofFlux))(t), disturbance(g)
			pulled := dense.Dot(f.Marginal, back.Marginal) + dense.Dot(f.Source, back.Source) + dense.Dot(f.Initial, back.Initial) +
				dense.Dot(f.Final, back.Final) + dense.Dot(f.Terminal, back.Terminal) + dense.Dot(f.Prices, back.Prices) + f.Nu*back.Nu + dense.Dot(f.Gram[:], back.Gram[:])
			testkit.Close(t, "the adjoint", []float64{pulled}, []float64{floats.Dot(ofDensity, d.M) + floats.Dot(ofNet, dw)}, 1e-8)

			shifts, du := dense.Matrix{Rows: sites, Cols: 1, Stride: 1, Data: f.Marginal}, dense.New(sites, 1)
			if err := l.Tangent(t.Context(), &model.Forcing{Marginal: f.Marginal}, d); err != nil || l.RespondWithValue(t.Context(), shifts, du) != nil {
				t.Fatal(err)
			}
			flux, want := make([]float64, 1), 0.0
			for i := range ofFlux {
				l.AddFlux(flux, i, &ofFlux[i], shifts, du)
				want += model.Dot(&ofFlux[i], &d.W[i])
			}
			testkit.Close(t, "a response", append(flux, shifts.Data...), append([]float64{want}, d.M...), 1e-10)
		})
	}
}
