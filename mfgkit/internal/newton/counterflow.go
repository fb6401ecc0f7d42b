package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// strayFlux is the largest difference between w and m a(Du), against a typical flux.
func strayFlux(g *model.Game, state *model.State) float64 {
	strays := make([]float64, g.Sites())
	g.EachSite(func(i, k, n int) {
		p, _ := g.PricedSlopes(state.U, k, n)
		_, a := g.Hamiltonian(n, state.M[i], &p, nil)
		strays[i] = state.M[i] * floats.Distance(a[:], state.A[i][:], math.Inf(1))
	})
	return floats.Max(strays) / (g.MeanDensity() * g.SpeedAtCost(g.CostScale()))
}

// cancelCounterflow removes opposite fluxes between two nodes, which leaves the
// Fokker-Planck equation as it is. A skew metric can make them pay, and then they stay.
func cancelCounterflow(g *model.Game, state *model.State) {
	// saving is how fast the cost falls with the flux, once that much of it is gone.
	saving := func(i, n, c int, flux float64) float64 {
		a := state.A[i]
		a[c] = max(a[c]-flux/state.M[i], 0)
		_, gradient := g.Lagrangian(n, state.M[i], &a, nil)
		return gradient[c]
	}
	for i := range state.A {
		n := i % g.Mesh.Nodes
		for c := 0; c < g.Mesh.Directions; c += 2 {
			other := int(g.Mesh.Neighbours(n)[c])
			if other == mesh.None {
				continue
			}
			j := i - n + other
			forth, back := state.M[i]*state.A[i][c], state.M[j]*state.A[j][c+1]
			if common := min(forth, back); saving(i, n, c, common)+saving(j, other, c+1, common) >= 0 {
				state.A[i][c], state.A[j][c+1] = (forth-common)/state.M[i], (back-common)/state.M[j]
			}
		}
	}
}
