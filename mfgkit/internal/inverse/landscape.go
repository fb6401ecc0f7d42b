package inverse

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/primaldual"
)

// landscape is the objective as the first-order methods see it. Its coordinates z are
// whitened by the prior together with V's own data, with x = centre + rootᵀ z. So exact
// data on V hold for every z, and cost no conditioning.
type landscape struct {
	*search
	centre   []float64
	root     dense.Matrix
	unrolled primaldual.Unrolled // no steps for the adjoint
	carry    bool                // each unrolled run starts where the last one ended
}

// survey fixes the priors for good, from the linearisation at the guess.
func (s *search) survey(ctx context.Context, unrolledSteps int) (*landscape, error) {
	s.temper = 3 * s.startingTemper()
	_, err := s.prepare(ctx)
	if s.temper = 1; err != nil {
		return nil, err
	}
	copy(s.deviations, s.scalarDeviations())
	units := slices.Concat(slices.Repeat([]float64{1}, s.scalars()), s.Part(Cost, s.deviations))
	l := &landscape{search: s, unrolled: primaldual.Unrolled{Steps: unrolledSteps, Tau: s.Guess.MeanDensity() / s.Guess.CostScale()}}
	if l.root, _, err = covarianceRoot(s.costRows.gram, units); err != nil {
		return nil, err
	}
	costOnly := tangent{s.costRows.gram, make([]float64, s.size())}
	dense.MulVecT(costOnly.gradient, s.costRows.rows, s.at.cost.residuals)
	l.centre, _, err = costOnly.linear(s.at.x).Posterior(units)
	return l, err
}

// visit returns the point at z and the gradient there.
func (l *landscape) visit(ctx context.Context, z []float64) (at *point, gradient []float64, err error) {
	x := slices.Clone(l.centre)
	dense.MulVecT(x, l.root, z)
	var inX []float64
	if l.unrolled.Steps > 0 {
		at, inX, err = l.unroll(ctx, x)
	} else if at, err = l.evaluate(ctx, x, l.at.state); err == nil {
		inX, err = l.solver.Adjoint(at.game, at.state, at.along, l.density.gradient(at.density, len(at.state.M)))
	}
	if err != nil {
		return nil, nil, err
	}
	rest := make([]float64, len(x))
	copy(rest, at.penalty.gradient)
	dense.MulVecT(rest, l.costRows.rows, at.cost.residuals)
	for j, sd := range l.deviations {
		inX[j] += 2 * (rest[j] + x[j]/(sd*sd))
	}
	gradient = make([]float64, len(z))
	if dense.MulVec(gradient, l.root, inX); math.IsNaN(floats.Sum(gradient)) {
		return nil, nil, errNotFinite
	}
	return at, gradient, nil
}

func (l *landscape) unroll(ctx context.Context, x []float64) (*point, []float64, error) {
	at, err := l.place(x)
	if err != nil {
		return nil, nil, err
	}
	gradient, last, err := l.unrolled.Differentiate(ctx, at.game, at.along, func(state *model.State) []float64 {
		l.settle(at, state)
		return l.density.gradient(at.density, len(state.M))
	})
	if l.carry && err == nil && !math.IsNaN(floats.Sum(gradient)) {
		l.unrolled.From = last
	}
	return at, gradient, err
}

// Slope is the objective's derivative along a direction within one block.
type Slope struct {
	Block             Block
	Analytic, Numeric float64
}

// Slopes compares the gradient with central differences, at a random point near the
// start. The start itself may be at rest, where the objective has a kink.
func (p *Problem) Slopes(ctx context.Context, unrolledSteps int) (slopes []Slope, err error) {
	s, err := p.begin(ctx, func(int, float64) {})
	if err != nil {
		return nil, err
	}
	l, err := s.survey(ctx, unrolledSteps)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(p.Seed, 4))
	draw := func(size float64, into []float64) {
		for j := range into {
			into[j] = size * random.NormFloat64()
		}
	}
	z := make([]float64, s.size())
	draw(0.05, z)
	_, gradient, err := l.visit(ctx, z)
	for block := Block(0); err == nil && block < Blocks; block++ {
		const h = 1e-4
		direction := make([]float64, len(z))
		if draw(1, s.Part(block, direction)); len(s.Part(block, z)) == 0 {
			continue
		}
		slope := Slope{Block: block, Analytic: floats.Dot(gradient, direction)}
		for _, step := range []float64{h, -h} {
			at, _, err := l.visit(ctx, floats.AddScaledTo(slices.Clone(z), z, step, direction))
			if err != nil {
				return nil, err
			}
			slope.Numeric += l.objective(at) / (2 * step)
		}
		slopes = append(slopes, slope)
	}
	return slopes, err
}
