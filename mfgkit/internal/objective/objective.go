// Package objective is twice the negative log posterior of a game's unknowns, with the
// density always the equilibrium of the current game. It gives the value, the gradient
// and the Gauss-Newton model. An Objective is not safe for concurrent use.
package objective

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// ErrNotFinite says that a derivative overflowed.
var ErrNotFinite = errors.New("the derivatives of the density are not finite; try another guess")

// Objective is the sum of the data's deviance, the priors and the paper's penalties.
type Objective struct {
	Space      *unknown.Space
	Data       []observe.Set
	Weights    Weights
	Deviations []float64 // of the priors, which are independent and centred on zero
	// Inflation is how many times too large the noise of the equilibrium's data is taken.
	Inflation float64
	// Nugget multiplies each source's noise for good. Points need their state again after a change.
	Nugget [observe.Sources]float64

	gridError [][]float64 // what the continuum adds to the density, once that is estimated
	occam     []Occam
	*workspace
}

// workspace is what an objective keeps from point to point.
type workspace struct {
	solver     scheme.Solver
	linearised scheme.Linearised
	about      *model.State // where that holds; nil once the solver has moved on
	surrogate  *surrogate   // nil if the game is small
	last       *Sensitivity
	signal     float64 // the length of the latest predictions, in units of their noise
}

// New returns the objective, still without deviations. It refuses one that cannot fit in memory.
func New(space *unknown.Space, data []observe.Set, weights Weights) (*Objective, error) {
	o := &Objective{Space: space, Data: data, Weights: weights, Inflation: 1, Nugget: [...]float64{1, 1}, workspace: &workspace{surrogate: newSurrogate(space.Guess)}}
	if err := o.requireMemory(); err != nil {
		return nil, err
	}
	o.SetData(data)
	return o, nil
}

// SetData replaces the data. Points must then be given their state again.
func (o *Objective) SetData(data []observe.Set) {
	o.Data = slices.Clone(data)
	for s, set := range data {
		o.Data[s].Operator = set.For(o.Space)
	}
}

// Point is a choice of unknowns with its equilibrium, set against the data.
type Point struct {
	*unknown.Point
	Comparisons []observe.Comparison // of each data set

	penalty  penalty
	jacobian *Jacobian // once it is needed
}

// Evaluate solves the game at x, starting from a nearby state if there is one.
func (o *Objective) Evaluate(ctx context.Context, x []float64, near *model.State) (*Point, error) {
	at, err := o.Place(x)
	if err != nil {
		return nil, err
	}
	o.about = nil
	state, outcome := o.solver.Solve(ctx, at.Game, near)
	if !outcome.Converged {
		return nil, errors.New(outcome.Reason)
	}
	o.SetState(at, state)
	return at, nil
}

// Place returns the point at x, still without a state.
func (o *Objective) Place(x []float64) (*Point, error) {
	placed, err := o.Space.Place(x)
	if err != nil {
		return nil, err
	}
	at := &Point{Point: placed, penalty: o.penalise(placed)}
	if math.IsNaN(at.penalty.value) || math.IsInf(at.penalty.value, 0) {
		return nil, errors.New("the weight on β needs α above 1")
	}
	return at, nil
}

// SetState gives a point a state, and compares it with the data as they are now.
func (o *Objective) SetState(at *Point, state *model.State) {
	if at.jacobian != nil && at.State == state { // only the data have changed
		o.last = at.jacobian.Sensitivity
	}
	at.State, at.Comparisons, at.jacobian = state, make([]observe.Comparison, len(o.Data)), nil
	motion := o.motion(at.Game, state)
	fields := observe.Fields{X: at.X, Density: state.Densities(), Initial: at.Game.Initials(), Motion: motion.fields(motion.Values)}
	if correction := o.Correction(at); correction != nil {
		fields.Density = floats.AddTo(correction, correction, fields.Density)
	}
	squares := 0.0
	for s, set := range o.Data {
		at.Comparisons[s] = set.Compare(set.Predict(fields)).Widened(o.Nugget[set.Source()])
		for i, predicted := range at.Comparisons[s].Predicted {
			ratio := predicted / at.Comparisons[s].SD[i]
			squares += ratio * ratio
		}
	}
	o.signal = math.Sqrt(squares)
}

// Move changes to a space that holds the same game, and returns the point there. The
// caller sets the deviations anew. A copy of an objective may move without the original.
func (o *Objective) Move(at *Point, space *unknown.Space) (*Point, error) {
	o.Space = space
	o.SetData(o.Data)
	moved, err := o.Place(space.Embed(at.Space, at.X))
	if err == nil {
		o.SetState(moved, at.State)
	}
	return moved, err
}

// Deviance returns that of one source's data, and their number.
func (o *Objective) Deviance(at *Point, source observe.Source) (deviance float64, count int) {
	for s, set := range o.Data {
		if set.Source() == source {
			deviance, count = deviance+at.Comparisons[s].Deviance, count+len(set.Probes())
		}
	}
	return deviance, count
}

// Count returns the number of observations.
func (o *Objective) Count() (count int) {
	for _, set := range o.Data {
		count += len(set.Probes())
	}
	return count
}

// RMS returns the root mean square residual, in units of the true noise.
func (o *Objective) RMS(at *Point) float64 {
	sum := 0.0
	for _, c := range at.Comparisons {
		sum += c.Deviance
	}
	return math.Sqrt(sum / float64(max(o.Count(), 1)))
}

// InflationOf returns that of a source's noise.
func (o *Objective) InflationOf(source observe.Source) float64 {
	if source == observe.Direct {
		return 1
	}
	return o.Inflation
}

// weight is that of a source's deviance.
func (o *Objective) weight(source observe.Source) float64 {
	return 1 / (o.InflationOf(source) * o.InflationOf(source))
}

// Misfit returns the deviance of all data under the inflated noise.
func (o *Objective) Misfit(at *Point) (sum float64) {
	for s, set := range o.Data {
		sum += o.weight(set.Source()) * at.Comparisons[s].Deviance
	}
	return sum
}

// Prior returns the priors' part of the objective.
func (o *Objective) Prior(x []float64) (sum float64) {
	for j, value := range x {
		sum += value * value / (o.Deviations[j] * o.Deviations[j])
	}
	return sum
}

// Value returns the objective.
func (o *Objective) Value(at *Point) float64 { return o.Misfit(at) + at.penalty.value + o.Prior(at.X) }

// Normaliser is the part of twice the negative log likelihood that the misfit leaves out.
func (o *Objective) Normaliser() (sum float64) {
	for _, set := range o.Data {
		sum += set.Normaliser() + 2*float64(len(set.Probes()))*math.Log(o.Nugget[set.Source()])
	}
	return sum
}

// Plausible reports whether noise alone explains a sum of so many squared residuals: it
// lies within five standard deviations of its mean.
func Plausible(squares float64, count int) bool {
	return squares < float64(count)+5*math.Sqrt(2*float64(count))
}
