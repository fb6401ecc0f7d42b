package newton

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// solveMotionless finds the λ at which m = max(0, f⁻¹(-V-λ)) has the game's mass.
func solveMotionless(ctx context.Context, g *model.Game) (*model.State, model.Outcome) {
	state, mean := evenState(g), g.MeanDensity()
	// At these ends every node holds at least, and at most, its part of a crowd of the right mass.
	low, high := math.Inf(1), math.Inf(-1)
	for n, m := range fitting(g) {
		marginal, _ := g.Marginal(0, n, m)
		low, high = min(low, -marginal), max(high, -marginal)
	}
	state.Lambda = (low + high) / 2
	compliance, cellShare := make([]float64, len(state.M)), g.Mesh.CellVolume()/g.ClosedMass()
	steps := 1
	for ; steps <= 200 && ctx.Err() == nil; steps++ {
		g.EachSite(func(i, k, n int) {
			state.M[i] = g.Response(k, n, -state.Lambda, max(state.M[i], 1e-6*mean))
			compliance[i] = motionlessCompliance(g, n, state.M[i])
		})
		excess := floats.Sum(state.M)*cellShare - 1
		if excess > 0 {
			low = state.Lambda
		} else {
			high = state.Lambda
		}
		next := state.Lambda + excess/(floats.Sum(compliance)*cellShare)
		if !(next > low && next < high) || steps%8 == 0 {
			next = (low + high) / 2
		}
		if math.Abs(excess) < 1e-13 || (next == state.Lambda && math.Abs(excess) < 1e-9) {
			return state, model.Outcome{Converged: true, Iterations: steps, Reason: "nobody moves, and the mass is right"}
		}
		state.Lambda = next
	}
	return state, model.Outcome{Iterations: steps - 1, Reason: "no λ gives the right mass; without viscosity the coupling must be strictly convex"}
}

// fitting returns a density of the game's mass that is below the ceilings.
func fitting(g *model.Game) []float64 {
	m, total := make([]float64, g.Mesh.Nodes), g.ClosedMass()/g.Mesh.CellVolume()
	for n := range m {
		m[n] = min(g.Ceiling(0, n), 2*total)
	}
	floats.Scale(total/floats.Sum(m), m)
	return m
}

// motionlessCompliance is how fast the density at node n falls with the cost there.
func motionlessCompliance(g *model.Game, n int, m float64) float64 {
	if m == 0 || m >= g.Ceiling(0, n)*(1-leastRoom) {
		return 0
	}
	_, slope := g.Marginal(0, n, m)
	return 1 / slope
}
