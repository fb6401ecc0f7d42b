package heat

import (
	"cmp"
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Solver solves games that pass [Check], and keeps its memory from game to game. It is not safe
// for concurrent use.
type Solver struct{ local local }

// Solve solves a game, from a nearby solution if start is one with as many sites.
func (s *Solver) Solve(ctx context.Context, g *model.Game, start *model.State) (*model.State, model.Outcome) {
	if start != nil && len(start.M) != g.Sites() {
		start = nil
	}
	state, outcome := s.local.Solve(ctx, g, start)
	if !outcome.Converged && ctx.Err() != nil {
		outcome.Reason = "interrupted"
	}
	return state, outcome
}

// Linearised gives the derivatives of an equilibrium, until its solver is used again.
type Linearised struct{ *response }

// Linearise prepares for solves that lower their residual by the factor accuracy.
func (s *Solver) Linearise(ctx context.Context, g *model.Game, state *model.State, accuracy float64) (*Linearised, error) {
	return &Linearised{s.local.respondAt(g, state, accuracy)}, ctx.Err()
}

// SetAccuracy changes that of later solves. None may run meanwhile.
func (l *Linearised) SetAccuracy(accuracy float64) { l.accuracy = accuracy }

// Tangent writes the change of the solution that a forcing causes. Its U is that of the value function.
func (l *Linearised) Tangent(ctx context.Context, f *model.Forcing, d *model.Delta) error {
	if d.DensityOnly {
		return l.push(ctx, f, d.M, nil)
	}
	return l.tangent(ctx, f, d)
}

// FluxAdjoint is the transpose of Tangent.
func (l *Linearised) FluxAdjoint(ctx context.Context, ofDensity []float64, ofFlux []model.Vec) (*model.Forcing, error) {
	return l.adjoint(ctx, ofDensity, ofFlux)
}

// RespondWithValue replaces each column, a change of the marginal cost, with that of m. Unless du has no
// rows, it writes there the changes of the value function.
func (l *Linearised) RespondWithValue(ctx context.Context, shifts, du dense.Matrix) error {
	const width = 8 // columns that share a line of the cache
	failures := make([]error, shifts.Cols+1)
	parallel.For(shifts.Cols, width, func(lo, hi int) {
		columns, dm, values := shifts.Slice(0, shifts.Rows, lo, hi).Transposed(), make([]float64, shifts.Rows), dense.New(hi-lo, du.Rows)
		for j := range columns.Rows {
			failures[lo+j] = l.push(ctx, &model.Forcing{Marginal: columns.Row(j)}, dm, values.Row(j))
			copy(columns.Row(j), dm)
		}
		if dense.Transpose(shifts.Slice(0, shifts.Rows, lo, hi), columns); du.Rows > 0 {
			dense.Transpose(du.Slice(0, du.Rows, lo, hi), values)
		}
	})
	return cmp.Or(failures...)
}

// AddFlux adds to a row the changes of weights·w at a site that go with those of a response.
func (l *Linearised) AddFlux(row []float64, site int, weights *model.Vec, dm, du dense.Matrix) {
	n := site % l.game.Mesh.Nodes
	for axis := range l.game.Mesh.Axes {
		if weight := net(weights, axis) / 2; weight != 0 {
			dense.Axpy(row, weight*net(&l.state.A[site], axis), dm.Row(site))
			for _, tap := range steering(l.game, n, axis).nodes {
				dense.Axpy(row, weight*l.state.M[site]*tap.Weight, du.Row(site-n+tap.Node))
			}
		}
	}
}
