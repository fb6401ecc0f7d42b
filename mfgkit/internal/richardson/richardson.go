// Package richardson estimates the error that a grid leaves in a density. The scheme is of
// first order, so the error is twice the change when cells and steps are halved.
package richardson

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/memory"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Correction returns what the limit of fine grids adds to a game's density, for each
// population in turn, from a grid twice as fine. The sum is of second order.
func Correction(ctx context.Context, g *model.Game, state *model.State) ([]float64, error) {
	return compare(ctx, g, state, func(size int) int { return 2 * size })
}

// RoughCorrection is Correction from a grid half as fine, at a small share of the cost.
func RoughCorrection(ctx context.Context, g *model.Game, state *model.State) ([]float64, error) {
	return compare(ctx, g, state, func(size int) int { return max((size+1)/2, min(size, 2)) })
}

func compare(ctx context.Context, g *model.Game, state *model.State, resize func(int) int) ([]float64, error) {
	axes, ratio := slices.Clone(g.Mesh.Axes), 0.0 // of the spacings
	for d := range axes {
		axes[d].Size = resize(axes[d].Size)
		ratio += float64(g.Mesh.Axes[d].Size) / float64(axes[d].Size) / float64(len(axes))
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
	for p, own := range state.Populations() {
		there, game := solution.Populations()[p].M, other.Populations()[p]
		for i, m := range own.M {
			change := 0.0
			if stencil := stencils[i%len(stencils)]; stencil != nil {
				change = (read(game, there, stencil, float64(i/len(stencils)+1)*g.Dt) - m) / (1 - ratio)
			}
			correction = append(correction, change)
		}
	}
	return correction, nil
}

// read interpolates a density by a stencil in space, and linearly in time.
func read(g *model.Game, m []float64, stencil mesh.Stencil, time float64) (value float64) {
	if g.Stationary() {
		return stencil.Apply(m)
	}
	for _, moment := range mesh.Lagrange(time/g.Dt, g.Steps+1, 2, false) {
		slice := g.Initial
		if moment.Node > 0 {
			slice = m[(moment.Node-1)*g.Mesh.Nodes:]
		}
		value += moment.Weight * stencil.Apply(slice)
	}
	return value
}
