package inverse

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Slope is the objective's derivative along a direction within one block.
type Slope struct {
	unknown.Kind
	Analytic, Numeric float64
}

// Slopes compares the gradient with central differences, at a random point near the
// start. The start itself may be at rest, where the objective has a kink.
func (p *Problem) Slopes(ctx context.Context) (slopes []Slope, err error) {
	const distance = 0.05
	s, err := p.begin(ctx, func(int, float64) {})
	if err != nil {
		return nil, err
	}
	w, err := s.whiten(ctx, p.Optimiser.Unrolled)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(p.Seed, 4))
	draw := func(size float64, into []float64) {
		for j := range into {
			into[j] = size * random.NormFloat64()
		}
	}
	z := make([]float64, s.Space.Size())
	draw(distance, z)
	_, gradient, err := w.Evaluate(ctx, z)
	if err != nil {
		return nil, err
	}
	for _, part := range s.Space.Parts {
		direction := make([]float64, len(z))
		draw(1, part.Of(direction))
		slope := Slope{Kind: part.Kind, Analytic: floats.Dot(gradient, direction)}
		// A difference that straddles the kink of an upwind switch is off, so a far shorter one may replace it.
		slope.Numeric = math.Inf(1)
		for _, h := range []float64{1e-4, 1e-6} {
			numeric := 0.0
			for _, step := range []float64{h, -h} {
				value, _, err := w.Evaluate(ctx, floats.AddScaledTo(slices.Clone(z), z, step, direction))
				if err != nil {
					return nil, err
				}
				numeric += value / (2 * step)
			}
			if !(math.Abs(numeric-slope.Analytic) > math.Abs(slope.Numeric-slope.Analytic)) {
				slope.Numeric = numeric
			}
			if math.Abs(numeric-slope.Analytic) <= 1e-5*math.Abs(numeric) {
				break
			}
		}
		slopes = append(slopes, slope)
	}
	return slopes, nil
}
