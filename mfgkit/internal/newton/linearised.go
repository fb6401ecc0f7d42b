package newton

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/interplay"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// blockWidth is how many right-hand sides share one pass over the factor.
const blockWidth = 48

// Linearised is the optimality system at a solution, factorised. See [model.Residual] for it
// and its transpose. Its methods are safe for concurrent use, and
// hold until its solver is used again.
type Linearised struct {
	game     *model.Game
	state    *model.State
	system   *system // nil if nobody moves
	softness float64 // by which its iterative solves must be more accurate

	coupled *coupled // in place of the state and the system, if the game is not local
}

// Linearise prepares for so many solves. Iterative ones lower their residual by the
// factor accuracy.
func (s *Solver) Linearise(ctx context.Context, g *model.Game, state *model.State, solves int, accuracy float64) (*Linearised, error) {
	if !g.Local() {
		g = interplay.Folded(g)
		c, err := s.couple(ctx, g, g.FrozenAt(state), state, solves, accuracy)
		return &Linearised{game: g, coupled: c}, err
	}
	if g.Motionless() {
		return &Linearised{game: g, state: state}, nil
	}
	s.prepare(g)
	moving := state.Clone()
	s.linearise(g, moving)
	s.leaveRest(g, moving)
	err := s.system.factorise(ctx, g, state.M, solves, accuracy*s.typical.softness)
	if err == nil {
		err = s.system.prepareAdjoint(ctx)
	}
	return &Linearised{game: g, state: state, system: s.system, softness: s.typical.softness}, err
}

// SetAccuracy changes that of later iterative solves. No solve may run meanwhile.
func (l *Linearised) SetAccuracy(accuracy float64) {
	if l.coupled != nil {
		l.coupled.accuracy = accuracy
		for _, local := range l.coupled.locals {
			local.SetAccuracy(accuracy)
		}
	} else if l.system != nil {
		l.system.accuracy = accuracy * l.softness
	}
}

// Motion returns how fast the flux at a site rises with the density, and how fast it falls with
// the slopes of u. The sites run on through the further populations.
func (l *Linearised) Motion(site int) (velocity *model.Vec, mobility *model.Mat) {
	if c := l.coupled; c != nil {
		return c.locals[site/c.game.Sites()].Motion(site % c.game.Sites())
	}
	if l.system == nil {
		return new(model.Vec), new(model.Mat)
	}
	return &l.system.sites[site].carried, &l.system.sites[site].mobility
}

// Solve writes the change of the solution that removes a residual. Both need their Others
// if the game has them.
func (l *Linearised) Solve(ctx context.Context, r *model.Residual, d *model.Delta) error {
	return l.solve(ctx, primal, r, d)
}

func (l *Linearised) solve(ctx context.Context, of side, r *model.Residual, d *model.Delta) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if l.coupled != nil {
		return l.coupled.solve(ctx, of, r, d)
	}
	if l.system != nil {
		return l.system.solve(ctx, of, r, d)
	}
	compliance := make([]float64, len(d.M))
	for n, m := range l.state.M {
		compliance[n] = motionlessCompliance(l.game, n, m)
	}
	floats.MulTo(d.M, compliance, r.HJB)
	d.Lambda = (r.Mass + floats.Sum(d.M)) / floats.Sum(compliance)
	floats.AddScaled(d.M, -d.Lambda, compliance)
	clear(d.U)
	clear(d.W)
	return nil
}

// Respond replaces each column, a change of V + f(m) at the sites, with the change of
// density that it causes. It is Solve for many residuals of that one kind, and for a
// local game far quicker. The rows run on through the further populations.
func (l *Linearised) Respond(ctx context.Context, shifts dense.Matrix) error {
	return l.RespondWithValue(ctx, shifts, dense.Matrix{})
}

// RespondWithValue is Respond that also writes the changes of u to a matrix of zeros, unless
// that has no rows.
func (l *Linearised) RespondWithValue(ctx context.Context, shifts, du dense.Matrix) error {
	if l.coupled != nil {
		return l.coupled.respond(ctx, shifts, du)
	}
	if l.system == nil {
		respondMotionless(l.game, l.state, shifts)
		return ctx.Err()
	}
	blocks := (shifts.Cols + 2*blockWidth - 1) / (2 * blockWidth) * 2 // even, for two cores
	failures := make([]error, blocks)
	parallel.For(blocks, 1, func(b, _ int) {
		from, to := b*shifts.Cols/blocks, (b+1)*shifts.Cols/blocks
		if failures[b] = ctx.Err(); failures[b] != nil || from == to {
			return
		}
		own := dense.New(shifts.Rows, to-from)
		failures[b] = l.system.respond(ctx, shifts.Slice(0, shifts.Rows, from, to), own, du.Rows > 0)
		for i := range du.Rows {
			copy(du.Row(i)[from:], own.Row(i))
		}
	})
	return cmp.Or(failures...)
}

// AddFlux adds to a row the changes of weights·w at a site that go with those of a response.
func (l *Linearised) AddFlux(row []float64, site int, weights *model.Vec, dm, du dense.Matrix) {
	grid := l.game.Mesh
	velocity, mobility := l.Motion(site)
	dense.Axpy(row, model.Dot(weights, velocity), dm.Row(site))
	n, own := site%grid.Nodes, 0.0
	for c, pushed := range model.Times(mobility, weights) {
		if pushed == 0 || grid.Open(n)>>c&1 == 0 {
			continue
		}
		own += pushed * grid.InvSpacing[c]
		if other := int(grid.Neighbours(n)[c]); other != mesh.None {
			dense.Axpy(row, -pushed*grid.InvSpacing[c], du.Row(site-n+other))
		}
	}
	dense.Axpy(row, own, du.Row(site))
}
