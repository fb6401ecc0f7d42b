package interplay

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/sparse"
)

// A System is a linearised game with an interplay K. With R as the preconditioner, (R⁻¹ + K) dm = y
// yields to conjugate gradients in a symmetric game, and otherwise to GMRES.
type System struct {
	Game       *model.Game
	Density    []float64
	Transposed bool // it takes the transpose of K
	// Yield returns R times a fall of the costs: the change of density in the local games.
	Yield func(ctx context.Context, fall []float64) ([]float64, error)
}

var errUnstable = errors.New("the equilibrium is not stable, so it has no derivatives")

// interplay returns K dm.
func (w System) interplay(dm []float64) []float64 {
	return w.Game.InterplayChange(w.Density, dm, w.Transposed)
}

// feedbackOperator is I + R K.
func (w System) feedbackOperator(ctx context.Context) sparse.Operator {
	return func(dm []float64) ([]float64, error) {
		image, err := w.Yield(ctx, w.interplay(dm))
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
func (w System) conjugateGradients(ctx context.Context, y []float64, shift, accuracy float64) (solution move, concave *move, err error) {
	const maxIterations = 1000
	solution = move{make([]float64, len(y)), make([]float64, len(y))}
	residual := slices.Clone(y)
	yielded, err := w.Yield(ctx, residual)
	direction, square := move{yielded, slices.Clone(y)}, w.Game.Pair(residual, yielded)
	goal := max(accuracy*accuracy*square, 0)
	for range maxIterations {
		if err != nil || square <= goal {
			return solution, nil, err
		}
		image := w.interplay(direction.density)
		floats.AddScaled(image, 1+shift, direction.fall)
		curvature := w.Game.Pair(direction.density, image)
		if !(curvature > 0) {
			return solution, &direction, nil
		}
		length := square / curvature
		solution.addScaled(length, direction)
		floats.AddScaled(residual, -length, image)
		yielded, err = w.Yield(ctx, residual)
		// This form of the weight tolerates the errors of an iterative R.
		next := move{yielded, slices.Clone(residual)}
		square = w.Game.Pair(residual, yielded)
		next.addScaled(-w.Game.Pair(yielded, image)/curvature, direction)
		direction = next
	}
	return solution, nil, errors.New("conjugate gradients did not converge on the interaction")
}

// Answer solves (R⁻¹ + K) dm = y. It also returns the fall of the local costs that causes dm.
func (w System) Answer(ctx context.Context, y []float64, accuracy float64) (dm, fall []float64, err error) {
	if w.Game.Symmetric() {
		solution, concave, err := w.conjugateGradients(ctx, y, 0, accuracy)
		if concave != nil {
			err = errUnstable
		}
		return solution.density, solution.fall, err
	}
	dm, err = w.Yield(ctx, y)
	if err == nil {
		dm, err = sparse.GMRES(ctx, w.feedbackOperator(ctx), dm, accuracy, krylovSize)
	}
	fall = w.interplay(dm)
	return dm, floats.SubTo(fall, y, fall), err
}

// Feedback returns the fall of the local costs by which the interplay answers a change of density
// that the local systems alone would give.
func (w System) Feedback(ctx context.Context, dm []float64, accuracy float64) ([]float64, error) {
	y := w.interplay(dm)
	floats.Scale(-1, y)
	_, fall, err := w.Answer(ctx, y, accuracy)
	return fall, err
}
