// Package posterior says how sure a fit is: Laplace's approximation about the most
// probable game, what the data determine, and where to observe next.
package posterior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/model"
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

// Sampler draws complete games from a posterior.
type Sampler struct {
	*Laplace
	Space *unknown.Space // with all of the tail
	Mean  []float64
	about *unknown.Point
}

// Sampler prepares to draw about the point of the posterior.
func (l *Laplace) Sampler(at *unknown.Point) (*Sampler, error) {
	space := at.Space
	if extra := len(l.Tail) - space.Series[unknown.Cost].Tail; extra > 0 {
		var err error
		if space, err = space.WithTail(len(space.Basis(unknown.Cost).Modes) + extra); err != nil {
			return nil, err
		}
	}
	return &Sampler{l, space, space.Embed(at.Space, at.X), at}, nil
}

// Colour turns independent unit normals into a sample.
func (s *Sampler) Colour(normals []float64) []float64 {
	x, head := slices.Clone(s.Mean), s.Root.Rows
	dense.MulVecT(x[:head], s.Root.Matrix, normals[:head])
	for j, sd := range s.Tail {
		x[head+j] += sd * normals[head+j]
	}
	return x
}

// Draw returns the game of a random sample.
func (s *Sampler) Draw(random *rand.Rand) (*model.Game, error) {
	normals := make([]float64, len(s.Mean))
	for j := range normals {
		normals[j] = random.NormFloat64()
	}
	x := s.Colour(normals)
	// V offsets a generous scale itself and not its logarithm, so its posterior is a normal cut off at zero.
	if part := s.Space.Part(unknown.Scale); part.Block != nil && s.Space.Generous && !s.Follows {
		factor := 1 + x[part.From] - s.Mean[part.From]
		if factor <= 0 {
			return s.Draw(random)
		}
		x[part.From] = s.Mean[part.From] + math.Log(factor)
	}
	sample, err := s.Point(x)
	if err != nil {
		return nil, err
	}
	return sample.Game, nil
}

// Point returns a sample with its game.
func (s *Sampler) Point(x []float64) (*unknown.Point, error) {
	sample, err := s.Space.Place(x)
	if err != nil {
		return nil, err
	}
	g := sample.Game
	if s.Follows {
		g.EachSite(func(i, k, _ int) {
			m := g.Load(i, max(s.about.State.M[i], 1e-100))
			old, _ := s.about.Game.Coupling(k).Marginal(m)
			f, _ := g.Coupling(k).Marginal(m)
			g.Cost[i] += old - f
		})
	}
	if s.Follows && s.Space.Has(unknown.Interaction) {
		floats.Add(g.Cost, s.about.Game.Interaction.Cost(g.Mesh, s.about.State.M))
		floats.Sub(g.Cost, g.Interaction.Cost(g.Mesh, s.about.State.M))
	}
	return sample, nil
}
