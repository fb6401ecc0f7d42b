package newton

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// coldStart returns the solution on a grid three times coarser, where that repays
// its cost and plain steps find it. Otherwise the population starts evenly spread.
func coldStart(ctx context.Context, g *model.Game) *model.State {
	const leastSites, leastSize, ratio = 1 << 13, 48, 3
	axes := slices.Clone(g.Mesh.Axes)
	for d := range axes {
		if axes[d].Size >= leastSize {
			axes[d].Size /= ratio
		}
	}
	if g.Sites() < leastSites || slices.Equal(axes, g.Mesh.Axes) || g.Mesh.Nodes < g.Mesh.Cells || g.Final != nil || g.Ceilings() != nil {
		return evenState(g)
	}
	coarse := g.Coarsened(axes, g.Steps)
	if coarse == nil {
		return evenState(g)
	}
	var solver Solver
	solver.prepare(coarse)
	rough := coldStart(ctx, coarse)
	if _, converged := solver.plain(ctx, coarse, rough); !converged {
		return evenState(g)
	}
	state := &model.State{
		M: coarse.Mesh.Interpolated(rough.M, g.Mesh), A: make([]model.Vec, g.Sites()),
		U: coarse.Mesh.Interpolated(rough.U, g.Mesh), Lambda: rough.Lambda,
	}
	least := floats.Min(rough.M) / 2
	for i, m := range state.M {
		state.M[i] = max(m, least) // cubics overshoot
	}
	return state
}
