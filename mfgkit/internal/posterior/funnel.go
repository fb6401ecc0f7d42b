package posterior

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// A scalar that scales the data's information on V, as ν does, makes the posterior a funnel like Neal's:
// its mode lies where V's conditional variance is small, and most of its mass where that is large.
// Unless [hyper.Priors.Marginalise] has moved the estimate, the bands must allow for that.

// tilt is how far the posterior's mean lies from its peak along one unknown, in deviations.
type tilt struct {
	entry int
	by    float64
}

// measureTilts differentiates the posterior's log determinant along each vague scalar, with the other
// unknowns at their conditional means. It leaves the objective linearised elsewhere, unless it returns none.
func measureTilts(ctx context.Context, o *objective.Objective, at *objective.Point, root gaussian.Root) (tilts []tilt) {
	if o.Space.Basis(unknown.Cost) == nil || o.Space.Head() < o.Space.Size() {
		return nil
	}
	for _, part := range o.Space.Parts {
		unit := append(make([]float64, part.From), 1)
		if part.Size() != 1 || part.Linear || root.SD(unit) < hyper.Vague || o.Marginalised(part.From) {
			continue
		}
		direction := root.Covariances(append(unit, make([]float64, root.Cols-len(unit))...))
		shrinkage := func(side float64) float64 {
			there, err := o.Evaluate(ctx, floats.AddScaledTo(make([]float64, len(at.X)), at.X, side/root.SD(unit), direction), at.State)
			if err != nil {
				return math.NaN()
			}
			_, _, shrinkage, err := o.Approximate(ctx, there)
			if err != nil {
				return math.NaN()
			}
			return shrinkage
		}
		by := shrinkage(-0.5) - shrinkage(0.5)
		if math.IsNaN(by) {
			by = 0 // the game has no solution there
		}
		tilts = append(tilts, tilt{part.From, by})
	}
	return tilts
}

// stretched returns the root of the second moments about the peak, not about the mean.
func stretched(root gaussian.Root, tilts []tilt) gaussian.Root {
	if len(tilts) == 0 {
		return root
	}
	wide := gaussian.Root{Matrix: root.Clone()}
	for _, t := range tilts {
		column, along := make([]float64, root.Rows), make([]float64, root.Cols)
		for i := range column {
			column[i] = root.At(i, t.entry)
		}
		floats.Scale(1/floats.Norm(column, 2), column)
		dense.MulVecT(along, root.Matrix, column)
		for i, share := range column {
			dense.Axpy(wide.Row(i), share*(math.Hypot(1, t.by)-1), along)
		}
	}
	return wide
}
