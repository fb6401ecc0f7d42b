package objective

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/primaldual"
)

// pullData returns the derivatives of residuals·r in the unknowns and in the equilibrium.
func (o *Objective) pullData(at *Point, residuals Residuals) observe.Fields {
	motion := o.motion(at.Game, at.State)
	gradient := observe.Fields{At: at.Point, X: make([]float64, len(at.X)), Density: make([]float64, at.Game.AllSites()), Motion: motion.fields(motion.zeros)}
	for s, set := range o.Data {
		if residuals[s] != nil {
			set.Pull(at.Comparisons[s].WhitenTransposed(slices.Clone(residuals[s])), gradient)
		}
	}
	return gradient
}

// pullEquilibrium carries the equilibrium's part of a gradient on to the unknowns, by the adjoint.
func (o *Objective) pullEquilibrium(ctx context.Context, at *Point, gradient observe.Fields, solves int, accuracy float64) error {
	system, err := o.linearise(ctx, at.Point, solves, accuracy)
	if err != nil {
		return err
	}
	o.pullCorrection(gradient)
	ofFlux, ofNu := o.motion(at.Game, at.State).pull(gradient)
	weights, err := system.FluxAdjoint(ctx, gradient.Density, ofFlux)
	if err != nil {
		return err
	}
	for p, own := range weights.Populations() {
		if own.Nu += ofNu[p]; ofFlux != nil {
			own.Carried = ofFlux[p*at.Game.Sites():][:at.Game.Sites()]
		}
	}
	at.Pull(at.State, weights, gradient.X)
	return nil
}

// halfGradient returns half that of the misfit, in the unknowns and in the equilibrium.
func (o *Objective) halfGradient(at *Point) observe.Fields {
	residuals := make(Residuals, len(o.Data))
	for s, c := range at.Comparisons {
		residuals[s] = floats.ScaleTo(make([]float64, len(c.Residuals)), o.weight(o.Data[s].Source()), c.Residuals)
	}
	return o.pullData(at, residuals)
}

// complete turns half the misfit's gradient into the objective's.
func (o *Objective) complete(at *Point, gradient []float64) ([]float64, error) {
	dense.Axpy(gradient, 1, at.penalty.gradient)
	for j, sd := range o.Deviations {
		gradient[j] = 2 * (gradient[j] + at.X[j]/(sd*sd))
	}
	if math.IsNaN(floats.Sum(gradient)) {
		return nil, ErrNotFinite
	}
	return gradient, nil
}

// Gradient returns that of the objective at a solved point, by one adjoint solve.
func (o *Objective) Gradient(ctx context.Context, at *Point) ([]float64, error) {
	gradient := o.halfGradient(at)
	if err := o.pullEquilibrium(ctx, at, gradient, 1, tight); err != nil {
		return nil, err
	}
	return o.complete(at, gradient.X)
}

// UnrolledGradient gives a point the state that some Chambolle-Pock steps reach, and
// differentiates through them. It also returns their last iterate.
func (o *Objective) UnrolledGradient(ctx context.Context, at *Point, steps primaldual.Unrolled) ([]float64, *primaldual.Iterate, error) {
	var gradient observe.Fields
	last, err := steps.Differentiate(ctx, at.Game, func(state *model.State) []float64 {
		o.SetState(at, state)
		gradient = o.halfGradient(at)
		return gradient.Density
	}, func(state *model.State, weights *model.Forcing) { at.Pull(state, weights, gradient.X) })
	if err != nil {
		return nil, nil, err
	}
	inX, err := o.complete(at, gradient.X)
	return inX, last, err
}
