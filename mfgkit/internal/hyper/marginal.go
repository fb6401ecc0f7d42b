package hyper

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Vague is the deviation of a scalar's logarithm from which the peak of the joint posterior may lie
// far from its mass.
const Vague = 0.05

// Marginalise moves the optimum of ν and F's scale towards the peak of their marginal posterior. Both
// set how strongly the density answers V, so the joint peak lies where a small V explains the data,
// in the neck of a funnel. It measures how the posterior's volume changes along each, with the
// other unknowns following, and returns the log evidence that the next descent should gain.
//
// It acts under the heat kernel, where derivatives are cheap and the grid does not bias ν itself.
func (p *Priors) Marginalise(ctx context.Context, at *objective.Point) (gain float64, err error) {
	o := p.objective
	if at.Game.Scheme != model.HeatKernel || o.Space.Keys(unknown.Cost) == nil || Flexible(o.Space) || o.Space.Head() < o.Space.Size() {
		return 0, nil
	}
	_, root, shrinkage, err := o.Approximate(ctx, at)
	if err != nil {
		return 0, err
	}
	var factors []objective.Occam
	var covariances [][]float64 // of each with all unknowns
	for _, part := range o.Space.Parts {
		if key := part.Key.Plain(); key == unknown.Viscosity || key == unknown.Scale {
			unit := make([]float64, root.Cols)
			if unit[part.From] = 1; root.SD(unit) >= Vague {
				factors = append(factors, objective.Occam{Entry: part.From, At: at.X[part.From], Vanishes: key == unknown.Scale})
				covariances = append(covariances, root.Covariances(unit))
			}
		}
	}
	if factors == nil || o.HasOccamNear(factors, sameVolume) {
		return 0, nil
	}
	count := len(factors)
	own, changes := mat.NewDense(count, count, nil), mat.NewVecDense(count, nil)
	for i, direction := range covariances {
		for j, factor := range factors {
			own.Set(i, j, direction[factor.Entry])
		}
		length := Vague / own.At(i, i)
		there, err := o.Evaluate(ctx, floats.AddScaledTo(make([]float64, len(at.X)), at.X, length, direction), at.State)
		if err != nil {
			return 0, err
		}
		_, _, moved, err := o.Approximate(ctx, there)
		if err != nil {
			return 0, err
		}
		changes.SetVec(i, (moved-shrinkage)/length)
	}
	var slopes mat.VecDense
	if err := slopes.SolveVec(own, changes); err != nil {
		return 0, err
	}
	for i := range factors {
		factors[i].Slope = slopes.AtVec(i)
	}
	o.SetOccam(at, factors)
	q, err := o.Quadratic(ctx, at)
	if err != nil {
		return 0, err
	}
	step, err := q.Step(ctx, 0, settledStep)
	return math.Max(step.Gain, 0) / 2, err
}

// sameVolume is how far the logarithms may move before the volume's slopes are measured again.
const sameVolume = 0.3

// settledStep is the gain of the objective to which that of a step is found.
const settledStep = 0.1
