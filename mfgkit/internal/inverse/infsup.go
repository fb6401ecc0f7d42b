package inverse

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/primaldual"
)

// InfSup recovers V alone, as the saddle point of the game's objective plus the
// misfit of m, less the misfit and the prior of V. The noise must be stated.
//
// Let V's own data give it the mean V̄ and the covariance WᵀW. The supremum over V
// is then V̄·m + |Wm|²/2, reached at V̄ + WᵀWm, so what remains is the game with
// cost V̄ and quadratic penalties on m.
func (p *Problem) InfSup(ctx context.Context, report Report) (*Result, error) {
	costOnly := *p
	costOnly.Density = nil
	s, err := costOnly.begin(ctx, report)
	if err != nil {
		return nil, err
	}
	root, err := s.regress(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w: V was not fitted to its data: %w", ErrGuess, err)
	}
	penalties := s.uncertainty(root)
	for _, datum := range p.Density {
		penalties = append(penalties, primaldual.Penalty{Stencil: datum.Stencil, Target: datum.Value, Variance: datum.SD * datum.SD})
	}
	s.density = newData(p.Density, p.Guess.MeanDensity())
	state, outcome := primaldual.Solve(ctx, s.at.game, primaldual.Options{Penalties: penalties, Watch: func(iteration int, m []float64) {
		if s.history.add(m); iteration%50 == 0 {
			s.at.density = s.density.compare(s.density.read(m))
			report(iteration, s.rms())
		}
	}})
	for j := range root.Rows {
		dense.Axpy(s.at.x, penalties[j].Multiplier, root.Row(j))
	}
	// The posterior is that of V's own data, since no others reach V. It is linearised
	// at the equilibrium, which the saddle point only nears.
	s.temper = math.Inf(1)
	if s.at, err = s.evaluate(context.WithoutCancel(ctx), s.at.x, nil); err == nil {
		err = s.differentiate(s.at)
	}
	if err != nil {
		return nil, err
	}
	if s.settle(s.at, state); !outcome.Converged {
		return s.finish(ctx, errors.New(outcome.Reason)), nil
	}
	result := s.finish(ctx, nil)
	if result.Outcome.Converged {
		result.Outcome, result.Density.Leverages = outcome, nil
	}
	return result, nil
}

// regress fits V to its own data, and returns the root of its covariance.
func (s *search) regress(ctx context.Context) (root dense.Matrix, err error) {
	t, err := s.prepare(ctx)
	if err != nil {
		return root, err
	}
	x, _, err := s.propose(t, 0)
	if err != nil {
		return root, err
	}
	if s.at, err = s.evaluate(ctx, x, nil); err == nil {
		root, _, err = covarianceRoot(t.gram, s.deviations)
	}
	return root, err
}

// uncertainty returns the penalty |Wm|²/2, one row of W at a time.
func (s *search) uncertainty(root dense.Matrix) []primaldual.Penalty {
	rows := dense.New(root.Rows, s.Basis.Nodal.Rows)
	dense.MulNT(rows, 1, root, s.Basis.Nodal)
	penalties := make([]primaldual.Penalty, rows.Rows)
	for j := range penalties {
		penalties[j] = primaldual.Penalty{Stencil: make(mesh.Stencil, s.Guess.Sites()), Variance: 1}
		for site := range penalties[j].Stencil {
			penalties[j].Stencil[site] = mesh.Tap{Node: site, Weight: rows.At(j, site%rows.Cols)}
		}
	}
	return penalties
}
