package inverse

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

const maxIterations = 300

// gaussNewton first takes the density's noise far too large and then lowers it in
// stages, which leads the unknowns past the local minima that precise data create.
func (s *search) gaussNewton(ctx context.Context) (err error) {
	s.record()
	for s.temper = s.startingTemper(); s.temper > 1; s.temper = max(1, s.temper/5) {
		if err := s.stage(ctx, 2); err != nil {
			return err
		}
	}
	if s.density.estimated || s.cost.estimated {
		err = s.estimateNoise(ctx)
	}
	// The second round tunes the kernel at a point that fits the data.
	for round := 0; err == nil && round < 2; round++ {
		err = s.stage(ctx, 0.02)
	}
	return err
}

// stage fits at the current noise level, doubling the basis while it is too small
// for the data. Only a finished descent can tell that from a poor linearisation.
func (s *search) stage(ctx context.Context, tolerance float64) error {
	for {
		t, err := s.descend(ctx, tolerance)
		if err != nil {
			return err
		}
		if s.tune(t); !s.cramped(t) {
			return nil
		}
		if err := s.grow(); err != nil {
			return err
		}
	}
}

// descend tunes the prior, then steps until less than tolerance is left to gain.
func (s *search) descend(ctx context.Context, tolerance float64) (tangent, error) {
	t, err := s.linearise(s.at, s.temper)
	if err == nil {
		s.tune(t)
	}
	for ; err == nil; t, err = s.linearise(s.at, s.temper) {
		if s.history.count > maxIterations {
			return t, fmt.Errorf("still moving after %d iterations; try fewer unknowns or a better guess", maxIterations)
		}
		if done, err := s.step(ctx, t, tolerance); done || err != nil {
			return t, err
		}
	}
	return t, err
}

// step moves to a better point, damping until it finds one. A game that cannot
// be solved counts as a worse point.
func (s *search) step(ctx context.Context, t tangent, tolerance float64) (done bool, err error) {
	undamped, possible, err := s.propose(t, 0)
	if err != nil || possible < tolerance {
		return true, err
	}
	for ; ctx.Err() == nil; s.damping = max(1, 5*s.damping) {
		move, gain := undamped, possible
		if s.damping > 0 {
			if move, gain, err = s.propose(t, s.damping); err != nil {
				return true, err
			}
		}
		if !(gain > tolerance/10) {
			// Kinks where the upwind direction changes can leave a gain that no step
			// collects. Within two posterior deviations, that is convergence.
			if s.damping = 0; possible > 4*max(1, s.rms()*s.rms()) && s.temper == 1 {
				return true, fmt.Errorf("stalled with %.3g of the objective left to gain; check the noise level and the model", possible)
			}
			return true, nil
		}
		if floats.Norm(move[:s.scalars()], math.Inf(1)) > 1 {
			continue // no tangent holds over a factor of e
		}
		trial, err := s.evaluate(ctx, floats.AddTo(slices.Clone(move), move, s.at.x), s.at.state)
		if err != nil {
			continue
		}
		trial = s.bend(ctx, t, move, trial, s.objective(s.at)-gain/2)
		if share := (s.objective(s.at) - s.objective(trial)) / gain; share > 0.05 {
			if s.at = trial; share > 0.5 {
				s.damping /= 8
			}
			s.record()
			return false, nil
		}
	}
	return true, ctx.Err()
}

// bend follows a curved valley. While a trial misses the goal, it moves on so as to
// cancel what the tangent did not foresee in the residuals, which needs no new derivatives.
func (s *search) bend(ctx context.Context, t tangent, move []float64, trial *point, goal float64) *point {
	const maxBends = 4
	if floats.Distance(trial.state.M, s.at.state.M, 2) > 0.1*floats.Norm(s.at.state.M, 2) {
		return trial // along a valley the density hardly changes
	}
	rows, target := s.at.densityRows.rows, floats.AddTo(slices.Clone(move), move, s.at.x)
	for k := 0; k < maxBends && s.objective(trial) > goal; k++ {
		surprise := slices.Clone(s.at.density.residuals)
		dense.MulVec(surprise, rows, floats.SubTo(slices.Clone(move), trial.x, s.at.x))
		for i, predicted := range trial.density.predicted {
			surprise[i] -= (predicted - s.density.list[i].Value) / s.at.density.sd[i]
		}
		pull := spectral.Linear{Gram: t.gram, Projected: make([]float64, len(move))}
		dense.MulVecT(pull.Projected, rows, surprise)
		floats.Scale(1/(s.temper*s.temper), pull.Projected)
		x, _, err := pull.Posterior(s.damped(s.damping))
		if err != nil || floats.Norm(x[:s.scalars()], math.Inf(1)) > 1 {
			break
		}
		bent, err := s.evaluate(ctx, floats.AddTo(x, x, target), trial.state)
		if err != nil || !(s.objective(bent) < s.objective(trial)) {
			break
		}
		trial = bent
	}
	return trial
}
