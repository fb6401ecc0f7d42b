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

// A tilt is how many of its deviations a quantity may lie from the estimate, besides those.
type tilt struct {
	derivatives []float64 // in the first unknowns
	by          float64
}

// ridgeTilts let the bands reach to where the data alone would put ν and F's scale. The estimate also
// rests on V's prior, which prefers whatever leaves least to V, and so mistakes a lone well for congestion.
func ridgeTilts(o *objective.Objective, q *objective.Quadratic, root gaussian.Root) (tilts []tilt, err error) {
	const allowance = 1.5 // for what the priors still get wrong; set so that such crowds are covered
	model, entries, err := q.DataAlone()
	if entries == nil {
		return nil, err
	}
	wide, _, err := gaussian.NewRoot(model.Gram, o.Deviations)
	if err != nil {
		return nil, err
	}
	for _, j := range entries {
		own := unit(j, 1)
		ratio := min(allowance*wide.SD(own), o.Deviations[j]) / stretched(root, tilts).SD(own)
		tilts = append(tilts, tilt{own, math.Sqrt(max(ratio*ratio-1, 0))})
	}
	// The move to that optimum is the covariance with this quantity.
	return append(tilts, tilt{model.Projected, wide.SD(model.Projected)}), nil
}

// measureTilts differentiates the posterior's log determinant along each vague scalar, with the other
// unknowns at their conditional means. It leaves the objective linearised elsewhere, unless it returns none.
func measureTilts(ctx context.Context, o *objective.Objective, at *objective.Point, root gaussian.Root) (tilts []tilt) {
	if o.Space.Basis(unknown.Cost) == nil || o.Space.Head() < o.Space.Size() {
		return nil
	}
	for _, part := range o.Space.Parts {
		own := unit(part.From, 1)
		if part.Size() != 1 || part.Linear || root.SD(own) < hyper.Vague || o.Marginalised(part.From) {
			continue
		}
		direction := root.Covariances(append(own, make([]float64, root.Cols-len(own))...))
		shrinkage := func(side float64) float64 {
			there, err := o.Evaluate(ctx, floats.AddScaledTo(make([]float64, len(at.X)), at.X, side/root.SD(own), direction), at.State)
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
		tilts = append(tilts, tilt{own, by})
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
		if t.by == 0 {
			continue
		}
		column, along := make([]float64, root.Rows), make([]float64, root.Cols)
		dense.MulVec(column, wide.Slice(0, root.Rows, 0, len(t.derivatives)), t.derivatives)
		floats.Scale(1/floats.Norm(column, 2), column)
		dense.MulVecT(along, wide.Matrix, column)
		for i, share := range column {
			dense.Axpy(wide.Row(i), share*(math.Hypot(1, t.by)-1), along)
		}
	}
	return wide
}
