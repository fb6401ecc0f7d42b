// Package posterior says how sure a fit is: Laplace's approximation about the most
// probable game, what the data determine, and where to observe next.
package posterior

import (
	"context"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Laplace is the normal distribution whose precision is the Gauss-Newton matrix plus the prior's.
type Laplace struct {
	Root gaussian.Root // over the head
	// Tail holds the deviations of V's further modes, which are taken as independent. It
	// may reach beyond the modes that were fitted, to those that no data see.
	Tail []float64
	// Follows says that V also changes so as to cancel any change of f, or of a Gaussian interaction, at the density.
	Follows bool
	// Prior holds the deviations of the prior of the head and the tail, and Held the entries
	// that the gauge held. A fit of format 1 may lack both.
	Prior []float64
	Held  []int

	// These hold one population after another, and the density's first that of their sum.
	DensitySD, CostSD []float64
	CostShapeSD       []float64 // of V less its mean in space
	LogEvidence       float64
	Feature           *Feature // nil if V has none
	Findings          []Finding
}

// New returns the posterior about a point, and the leverage of each observation.
func New(ctx context.Context, o *objective.Objective, at *objective.Point, priors *hyper.Priors) (*Laplace, objective.Residuals, error) {
	q, root, shrinkage, err := o.Approximate(ctx, at)
	if err != nil {
		return nil, nil, err
	}
	leverages, err := q.Leverages(ctx, root)
	if err != nil {
		return nil, nil, err
	}
	tilts, err := ridgeTilts(o, q, root)
	if err != nil {
		return nil, nil, err
	}
	if measured := measureTilts(ctx, o, at, root); measured != nil {
		tilts = append(tilts, measured...)
		if q, err = o.Quadratic(ctx, at); err != nil {
			return nil, nil, err
		}
	}
	gauge := priors.Gauge
	l := &Laplace{LogEvidence: -(o.JointValue(at)+o.Normaliser())/2 - shrinkage}
	l.Follows = at.Game.Others == nil && gauge.Unobserved && hyper.Flexible(o.Space) && len(followed(at.Point)) > 0
	l.Feature = findFeature(o, at.Point, root)
	plain := stretched(root, tilts)
	if root, err = sandwiched(ctx, o, q, root); err != nil {
		return nil, nil, err
	}
	root = stretched(root, tilts)
	l.setCost(ctx, o, at.Point, q, root, plain, gauge)
	if l.Findings, err = identify(o, at.Point, q, l, gauge); err != nil {
		return nil, nil, err
	}
	if wide, there := l.widened(o, at, priors); wide != nil {
		if q, root, _, err = wide.Approximate(ctx, there); err == nil {
			plain = stretched(root, tilts)
			root, err = sandwiched(ctx, wide, q, root)
		}
		if err != nil {
			return nil, nil, err
		}
		root = stretched(root, tilts)
		l.setCost(ctx, wide, there.Point, q, root, plain, gauge)
	}
	return l, leverages, l.setDensity(ctx, at.Game, q, root)
}

// release returns a root in which the held entries have their unit prior back, and the others move with
// them by their conditional means. Where V offsets a block exactly, it does so outside its basis: see [Sampler.Point].
// Those means are the fit's, so they come from the plain root, which has no sandwich.
func (l *Laplace) release(at *unknown.Point, root, plain gaussian.Root, gram dense.Matrix, held []int) gaussian.Root {
	released := gaussian.Root{Matrix: root.Clone()}
	for _, j := range held {
		row := released.Row(j)
		clear(row)
		if !l.Follows || !slices.ContainsFunc(followed(at), func(part unknown.Part) bool { return part.From <= j && j < part.To }) {
			dense.Axpy(row, -1, plain.Covariances(gram.Row(j)))
		}
		row[j] = 1
	}
	return released
}

// followed lists the blocks that change only the marginal cost, which V can cancel site by site.
func followed(at *unknown.Point) (parts []unknown.Part) {
	for _, part := range at.Space.Parts {
		if _, shifts := at.Derivative(part.Key).(unknown.Shifter); shifts && part.Mimicked {
			parts = append(parts, part)
		}
	}
	return parts
}
