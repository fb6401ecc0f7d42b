// Package richardson estimates the error that a grid leaves in a density. It compares two grids,
// given that the upwind scheme is of first order and the heat kernel of second.
package richardson

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/memory"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Correction returns what the limit of fine grids adds to a game's density, for each
// population in turn, from a grid twice as fine. The sum is of a higher order.
func Correction(ctx context.Context, g *model.Game, state *model.State) ([]float64, error) {
	return compareEach(ctx, g, state, func(size int) int { return 2 * size })
}

// RoughCorrection is Correction from a grid half as fine, at a small share of the cost.
func RoughCorrection(ctx context.Context, g *model.Game, state *model.State) ([]float64, error) {
	return compareEach(ctx, g, state, func(size int) int { return max((size+1)/2, min(size, 2)) })
}

func compareEach(ctx context.Context, g *model.Game, state *model.State, resize func(int) int) (correction []float64, err error) {
	for p, member := range members(g) {
		own, err := compare(ctx, member, stateOf(g, state, p), resize)
		if err != nil {
			return nil, err
		}
		correction = append(correction, mesh.Scatter(g.Populations()[p].Mesh, own)...)
	}
	return correction, nil
}

func compare(ctx context.Context, g *model.Game, state *model.State, resize func(int) int) ([]float64, error) {
	axes, ratio := slices.Clone(g.Mesh.Axes), 0.0 // of the spacings
	for d := range axes {
		if size := resize(axes[d].Size); g.Scheme == model.Upwind || size > axes[d].Size { // a heat kernel needs its cells
			axes[d].Size = size
		}
		if !axes[d].Walls && g.Mesh.Nodes < g.Mesh.Cells { // the cells must nest, or the obstacles would shift
			axes[d].Origin += (axes[d].Spacing() - g.Mesh.Axes[d].Spacing()) / 2
		}
		ratio += float64(g.Mesh.Axes[d].Size) / float64(axes[d].Size) / float64(len(axes))
	}
	if g.Scheme == model.HeatKernel { // whose error is that of the step
		ratio = math.Pow(float64(g.Steps)/float64(resize(g.Steps)), 2)
	}
	other := g.Coarsened(axes, resize(g.Steps))
	if other == nil || ratio == 1 {
		return nil, errors.New("the game has no form on another grid")
	}
	if err := memory.Require(scheme.Bytes(other), "a grid twice as fine", "start from a coarser one"); err != nil {
		return nil, err
	}
	solution, outcome := new(scheme.Solver).Solve(ctx, other, nil)
	if !outcome.Converged {
		return nil, fmt.Errorf("the game was not solved on another grid: %s", outcome.Reason)
	}
	stencils := make([]mesh.Stencil, g.Mesh.Nodes)
	for n := range stencils {
		stencils[n] = other.Mesh.Interpolation(g.Mesh.Position(n))
	}
	var correction []float64
	for p, there := range scheme.Read(other, solution) {
		slice := slices.Clone(solution.Populations()[p].M[:other.Mesh.Nodes])
		for i, m := range state.Populations()[p].M {
			for n := 0; i%len(stencils) == 0 && !g.Stationary() && n < len(slice); n++ {
				slice[n] = there.Density(n, float64((i/len(stencils)+1)*other.Steps)/float64(g.Steps))
			}
			change := 0.0
			if stencil := stencils[i%len(stencils)]; stencil != nil {
				change = (stencil.Apply(slice) - m) / (1 - ratio)
			}
			correction = append(correction, change)
		}
	}
	return correction, nil
}
