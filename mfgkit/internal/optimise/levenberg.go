package optimise

import "context"

// LeastSquares is an objective with a quadratic model about its current point.
type LeastSquares interface {
	// Value returns the objective at the current point.
	Value() float64
	// Propose returns the step that minimises the damped model, and its gain: the decrease
	// that the undamped model predicts.
	Propose(ctx context.Context, damping float64) (step []float64, gain float64, err error)
	// Try returns the objective after a step. It may correct a step that misses the goal.
	Try(ctx context.Context, step []float64, goal float64) (value float64, err error)
	// Accept moves to the point last tried.
	Accept()
}

// LevenbergMarquardt is the damped Gauss-Newton method. It keeps its damping and its
// count from one search to the next, as a sequence of nearby objectives needs.
type LevenbergMarquardt struct {
	MaxIterations int // over all searches

	iterations int
	damping    float64
}

// Minimise steps until the predicted decrease is below the tolerance, or until no step
// lowers the objective. It returns the decrease that the model still predicts.
func (m *LevenbergMarquardt) Minimise(ctx context.Context, f LeastSquares, tolerance float64) (remaining float64, err error) {
	for ; ; m.iterations++ {
		step, remaining, err := f.Propose(ctx, 0)
		if err != nil || remaining < tolerance {
			return remaining, err
		}
		if m.iterations >= m.MaxIterations {
			return remaining, Stopf(IterationLimit, "still moving after %d iterations; allow more, or try fewer unknowns or a better guess", m.iterations)
		}
		if moved, err := m.advance(ctx, f, step, remaining, hopelessShare*tolerance); !moved {
			return remaining, err
		}
	}
}

// advance damps the step until it leads to a better point, or its predicted decrease is negligible.
func (m *LevenbergMarquardt) advance(ctx context.Context, f LeastSquares, step []float64, gain, leastGain float64) (moved bool, err error) {
	for ; ctx.Err() == nil; m.damping = max(firstDamping, dampingRise*m.damping) {
		if m.damping > 0 {
			if step, gain, err = f.Propose(ctx, m.damping); err != nil {
				return false, err
			}
		}
		if !(gain > leastGain) {
			m.damping = 0
			return false, nil
		}
		before := f.Value()
		after, err := f.Try(ctx, step, before-goodShare*gain)
		if share := (before - after) / gain; err == nil && share > acceptedShare {
			if share > goodShare {
				m.damping /= dampingFall
			}
			f.Accept()
			return true, nil
		}
	}
	return false, ctx.Err()
}
