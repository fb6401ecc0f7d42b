package inverse

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
)

var errTooFar = errors.New("the step leaves the range of the tangent")

// descent is a search under fixed priors and noise, as Levenberg-Marquardt sees it.
type descent struct {
	*search
	tolerance float64
	model     *objective.Quadratic // about the current point
	damping   float64
	trial     *objective.Point
}

func (d *descent) Value() float64 { return d.Objective.Value(d.at) }

func (d *descent) Propose(ctx context.Context, damping float64) (_ []float64, gain float64, err error) {
	if d.model == nil {
		if d.model, err = d.Quadratic(ctx, d.at); err != nil {
			return nil, 0, err
		}
	}
	d.damping = damping
	step, err := d.model.Step(ctx, damping, d.tolerance/4)
	return step.Move, step.Gain, err
}

func (d *descent) Try(ctx context.Context, step []float64, goal float64) (_ float64, err error) {
	if !d.trusts(step) {
		return 0, errTooFar
	}
	target := floats.AddTo(slices.Clone(step), step, d.at.X)
	if d.trial, err = d.Evaluate(ctx, target, d.at.State); err != nil {
		return 0, err
	}
	if m := d.at.State.Densities(); d.model.Exact() && floats.Distance(d.trial.State.Densities(), m, 2) <= valleyWidth*floats.Norm(m, 2) {
		d.followValley(ctx, target, goal)
	}
	if d.Objective.Value(d.trial) > goal && d.at.Game.Scheme == model.HeatKernel {
		d.halve(ctx, step)
	}
	return d.Objective.Value(d.trial), nil
}

// halve takes half of a step if that does better. Where the model understates the curvature, whole
// steps swing across the valley, and each costs new derivatives. Under the upwind scheme they fail at
// kinks instead, which halving would only creep up to.
func (d *descent) halve(ctx context.Context, step []float64) {
	half, err := d.Evaluate(ctx, floats.AddScaledTo(make([]float64, len(step)), d.at.X, 0.5, step), d.at.State)
	if err == nil && d.Objective.Value(half) < d.Objective.Value(d.trial) {
		d.trial = half
	}
}

// followValley adds second-order corrections (geodesic acceleration) to a trial step until it reaches the goal.
func (d *descent) followValley(ctx context.Context, target []float64, goal float64) {
	for k := 0; k < maxCorrections && d.Objective.Value(d.trial) > goal; k++ {
		correction, err := d.model.SecondOrderCorrection(ctx, d.trial, d.damping)
		if err != nil || !d.trusts(correction) {
			return
		}
		corrected, err := d.Evaluate(ctx, floats.AddTo(correction, correction, target), d.trial.State)
		if err != nil || !(d.Objective.Value(corrected) < d.Objective.Value(d.trial)) {
			return
		}
		d.trial = corrected
	}
}

func (d *descent) trusts(step []float64) bool {
	for _, part := range d.Space.Parts {
		if !part.Linear && floats.Norm(part.Of(step), math.Inf(1)) > longestMove {
			return false
		}
	}
	return true
}

func (d *descent) Accept() {
	d.at, d.model = d.trial, nil
	d.record()
}
