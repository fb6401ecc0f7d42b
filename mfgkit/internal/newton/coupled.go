package newton

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/interplay"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// members has a solver for each population, and implements [interplay.Scheme].
type members []*Solver

func (m members) Solve(ctx context.Context, p int, g *model.Game, near *model.State) (*model.State, model.Outcome) {
	return m[p].solveLocal(ctx, g, near)
}

// Optimum adds to the objective what it would cost, to first order, to make the state meet the
// constraints exactly. So it errs by only the square of a solve's error.
func (members) Optimum(_ int, g *model.Game, state *model.State) float64 {
	flux, r := make([]model.Vec, g.Sites()), model.NewResidual(g.Sites())
	for i, a := range state.A {
		flux[i] = model.Scaled(state.M[i], a)
	}
	constraints(g, state.M, flux, r)
	return g.Objective(state) + (state.Lambda*r.Mass-floats.Dot(state.U, r.FP))*g.SiteWeight()
}

func (m members) Linearise(ctx context.Context, locals []*model.Game, state *model.State, accuracy float64) (interplay.Response, error) {
	c, err := m[0].couple(ctx, locals[0], locals, state, 1, accuracy)
	return c.newWorkspace(primal), err
}

// coupled is the linearised system of a game with an interplay, made of each population's local one.
type coupled struct {
	game     *model.Game
	density  []float64
	locals   []*Linearised
	accuracy float64
}

// couple linearises the local games of g's populations at a state.
func (s *Solver) couple(ctx context.Context, g *model.Game, locals []*model.Game, state *model.State, solves int, accuracy float64) (*coupled, error) {
	c := &coupled{g, state.Densities(), make([]*Linearised, len(locals)), accuracy}
	solvers, states, failures := s.populations(len(locals)), state.Populations(), make([]error, len(locals))
	parallel.For(len(locals), 1, func(p, _ int) {
		// Each solve of the whole takes some ten of the parts.
		c.locals[p], failures[p] = solvers[p].Linearise(ctx, locals[p], states[p], 10*solves, accuracy)
	})
	return c, cmp.Or(failures...)
}

// A workspace applies the local systems of one goroutine.
type workspace struct {
	*coupled
	side      side
	residuals []*model.Residual
	deltas    []*model.Delta
}

func (c *coupled) newWorkspace(of side) *workspace {
	w := &workspace{coupled: c, side: of}
	for range c.locals {
		w.residuals, w.deltas = append(w.residuals, model.NewResidual(c.game.Sites())), append(w.deltas, model.NewDelta(c.game.Sites()))
	}
	return w
}

// solveEach solves each population's local system, and returns the change of density.
func (w *workspace) solveEach(ctx context.Context, residuals []*model.Residual, deltas []*model.Delta) ([]float64, error) {
	sites := w.game.Sites()
	dm, failures := make([]float64, len(w.locals)*sites), make([]error, len(w.locals))
	parallel.For(len(w.locals), 1, func(p, _ int) {
		failures[p] = w.locals[p].solve(ctx, w.side, residuals[p], deltas[p])
		copy(dm[p*sites:], deltas[p].M)
	})
	return dm, cmp.Or(failures...)
}

func (w *workspace) Advance(state *model.State, length float64) {
	for p, own := range state.Populations() {
		advance(own, w.deltas[p], length, w.locals[p].game.Ceilings())
	}
}

func (w *workspace) system() interplay.System {
	return interplay.System{Game: w.game, Density: w.density, Transposed: w.side == adjoint, Yield: w.Yield}
}

// Yield leaves the whole changes in w.deltas.
func (w *workspace) Yield(ctx context.Context, fall []float64) ([]float64, error) {
	for p, r := range w.residuals {
		copy(r.HJB, fall[p*len(r.HJB):])
	}
	return w.solveEach(ctx, w.residuals, w.deltas)
}

// solve adds to the local systems' answer that to the change of the interplay which it causes.
func (c *coupled) solve(ctx context.Context, of side, r *model.Residual, d *model.Delta) error {
	deltas, w := d.Populations(), c.newWorkspace(of)
	dm, err := w.solveEach(ctx, r.Populations(), deltas)
	if err != nil {
		return err
	}
	fall, err := w.system().Feedback(ctx, dm, c.accuracy)
	if err != nil {
		return err
	}
	_, err = w.Yield(ctx, fall)
	for p, delta := range deltas {
		delta.AddScaled(1, w.deltas[p])
	}
	return err
}

func (c *coupled) respond(ctx context.Context, shifts, du dense.Matrix) error {
	columns, failures := shifts.Transposed(), make([]error, shifts.Cols)
	parallel.For(shifts.Cols, 1, func(j, _ int) {
		w := c.newWorkspace(primal)
		change, fall, err := w.system().Answer(ctx, columns.Row(j), c.accuracy)
		for i, dm := range change {
			shifts.Set(i, j, -dm)
		}
		if err == nil && du.Rows > 0 {
			_, err = w.Yield(ctx, fall)
		}
		for i := range du.Rows {
			du.Set(i, j, -w.deltas[i/c.game.Sites()].U[i%c.game.Sites()])
		}
		failures[j] = err
	})
	return cmp.Or(failures...)
}
