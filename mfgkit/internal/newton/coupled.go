package newton

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/sparse"
)

// coupled is the linearised system of a game with an interplay K. Each population's local
// system gives the density R y that a fall y of its cost causes. With R as the preconditioner,
// (R⁻¹ + K) dm = y yields to conjugate gradients in a symmetric game, and otherwise to GMRES.
// Vectors run over the sites of all populations.
type coupled struct {
	game     *model.Game
	density  []float64
	locals   []*Linearised
	accuracy float64
}

var errUnstable = errors.New("the equilibrium is not stable, so it has no derivatives")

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

// yield returns R times a fall of the cost, and leaves the whole changes in w.deltas.
func (w *workspace) yield(ctx context.Context, fall []float64) ([]float64, error) {
	for p, r := range w.residuals {
		copy(r.HJB, fall[p*len(r.HJB):])
	}
	return w.solveEach(ctx, w.residuals, w.deltas)
}

// interplay returns K dm.
func (w *workspace) interplay(dm []float64) []float64 {
	return w.game.InterplayChange(w.density, dm, w.side == adjoint)
}

// feedbackOperator is I + R K.
func (w *workspace) feedbackOperator(ctx context.Context) sparse.Operator {
	return func(dm []float64) ([]float64, error) {
		image, err := w.yield(ctx, w.interplay(dm))
		floats.Add(image, dm)
		return image, err
	}
}

// A move is a change of density, and the fall of the local costs that causes it.
type move struct{ density, fall []float64 }

func (m move) addScaled(factor float64, other move) {
	floats.AddScaled(m.density, factor, other.density)
	floats.AddScaled(m.fall, factor, other.fall)
}

// conjugateGradients solves ((1 + shift) R⁻¹ + K) dm = y, until the residual in the norm of R has
// fallen by the factor accuracy. If it meets a direction in which the operator is not positive,
// it stops there and returns that too.
func (w *workspace) conjugateGradients(ctx context.Context, y []float64, shift, accuracy float64) (solution move, concave *move, err error) {
	const maxIterations = 1000
	solution = move{make([]float64, len(y)), make([]float64, len(y))}
	residual := slices.Clone(y)
	yielded, err := w.yield(ctx, residual)
	direction, square := move{yielded, slices.Clone(y)}, floats.Dot(residual, yielded)
	goal := max(accuracy*accuracy*square, 0)
	for range maxIterations {
		if err != nil || square <= goal {
			return solution, nil, err
		}
		image := w.interplay(direction.density)
		floats.AddScaled(image, 1+shift, direction.fall)
		curvature := floats.Dot(direction.density, image)
		if !(curvature > 0) {
			return solution, &direction, nil
		}
		length := square / curvature
		solution.addScaled(length, direction)
		floats.AddScaled(residual, -length, image)
		yielded, err = w.yield(ctx, residual)
		// This form of the weight tolerates the errors of an iterative R.
		next := move{yielded, slices.Clone(residual)}
		square = floats.Dot(residual, yielded)
		next.addScaled(-floats.Dot(yielded, image)/curvature, direction)
		direction = next
	}
	return solution, nil, errors.New("conjugate gradients did not converge on the interaction")
}

// answer solves (R⁻¹ + K) dm = y.
func (w *workspace) answer(ctx context.Context, y []float64) (move, error) {
	if w.game.Symmetric() {
		solution, concave, err := w.conjugateGradients(ctx, y, 0, w.accuracy)
		if concave != nil {
			err = errUnstable
		}
		return solution, err
	}
	dm, err := w.yield(ctx, y)
	if err == nil {
		dm, err = sparse.GMRES(ctx, w.feedbackOperator(ctx), dm, w.accuracy, krylovSize)
	}
	fall := w.interplay(dm)
	return move{dm, floats.SubTo(fall, y, fall)}, err
}

// solve adds to the local systems' answer that to the change of the interplay which it causes.
func (c *coupled) solve(ctx context.Context, of side, r *model.Residual, d *model.Delta) error {
	deltas, w := d.Populations(), c.newWorkspace(of)
	dm, err := w.solveEach(ctx, r.Populations(), deltas)
	if err != nil {
		return err
	}
	fall := w.interplay(dm)
	floats.Scale(-1, fall)
	answer, err := w.answer(ctx, fall)
	if err != nil {
		return err
	}
	_, err = w.yield(ctx, answer.fall)
	for p, delta := range deltas {
		delta.AddScaled(1, w.deltas[p])
	}
	return err
}

func (c *coupled) respond(ctx context.Context, shifts, du dense.Matrix) error {
	columns, failures := shifts.Transposed(), make([]error, shifts.Cols)
	parallel.For(shifts.Cols, 1, func(j, _ int) {
		w := c.newWorkspace(primal)
		answer, err := w.answer(ctx, columns.Row(j))
		for i, dm := range answer.density {
			shifts.Set(i, j, -dm)
		}
		if err == nil && du.Rows > 0 {
			_, err = w.yield(ctx, answer.fall)
		}
		for i := range du.Rows {
			du.Set(i, j, -w.deltas[i/c.game.Sites()].U[i%c.game.Sites()])
		}
		failures[j] = err
	})
	return cmp.Or(failures...)
}
