// Package scheme is the seam between a game and its discretisation. Fits and forecasts reach
// the forward solvers only through it, and may not assume that a linearised game is symmetric.
package scheme

import (
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
)

// Solver solves each game by its own scheme, and keeps its memory from game to game. The zero
// value is ready. It is not safe for concurrent use.
type Solver struct {
	upwind  newton.Solver
	heat    heat.Solver
	members []*Solver // of uncoupled populations
}

// Solve finds the equilibrium, from a nearby one if start has as many sites.
func (s *Solver) Solve(ctx context.Context, g *model.Game, start *model.State) (*model.State, model.Outcome) {
	if g.Uncoupled() {
		return s.solveUncoupled(ctx, g, start)
	}
	if g.Scheme == model.HeatKernel {
		return s.heat.Solve(ctx, g, start)
	}
	return s.upwind.Solve(ctx, g, start)
}

// Linearise prepares for so many solves about an equilibrium. Iterative ones lower their
// residual by the factor accuracy. The result holds until the solver is used again.
func (s *Solver) Linearise(ctx context.Context, g *model.Game, state *model.State, solves int, accuracy float64) (Linearised, error) {
	if g.Uncoupled() {
		return s.lineariseUncoupled(ctx, g, state, solves, accuracy)
	}
	if g.Scheme == model.HeatKernel {
		return s.heat.Linearise(ctx, g, state, accuracy)
	}
	return s.upwind.Linearise(ctx, g, state, solves, accuracy)
}

// Linearised gives the derivatives of an equilibrium. Sites run on through the further
// populations. All methods but SetAccuracy are safe for concurrent use.
type Linearised interface {
	// SetAccuracy changes that of later iterative solves.
	SetAccuracy(accuracy float64)
	// Tangent writes the change of the solution that a forcing causes, and uses up the forcing.
	Tangent(ctx context.Context, f *model.Forcing, d *model.Delta) error
	// FluxAdjoint is the transpose of Tangent: the derivative of ofDensity·m + ofFlux·w in each
	// entry of a forcing. A nil ofFlux is zero.
	FluxAdjoint(ctx context.Context, ofDensity []float64, ofFlux []model.Vec) (*model.Forcing, error)
	// RespondWithValue is Tangent for many changes of the marginal cost, the columns of shifts,
	// which it replaces by those of m. Unless du has no rows, it writes there the changes of u.
	RespondWithValue(ctx context.Context, shifts, du dense.Matrix) error
	// AddFlux adds to a row the changes of weights·w at a site that go with those of a response.
	// Of dm it reads only the site's row.
	AddFlux(row []float64, site int, weights *model.Vec, dm, du dense.Matrix)
}

// Bytes returns about how much memory it takes to solve a game.
func Bytes(g *model.Game) float64 {
	if g.Scheme == model.HeatKernel {
		return heat.Bytes(g)
	}
	return newton.Bytes(g)
}
