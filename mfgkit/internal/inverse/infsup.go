package inverse

import (
	"context"
	"fmt"
	"slices"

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
func (p *Problem) InfSup(ctx context.Context, report func(iteration int, misfit float64)) (*Result, error) {
	const keptIterations = 300
	costOnly := *p
	costOnly.Density = nil
	s := &search{misfit: misfit{Problem: &costOnly}, temper: 1, report: func(int, float64) {}}
	root, err := s.regress(ctx)
	if err != nil {
		return nil, fmt.Errorf("cannot fit V to its data: %w", err)
	}
	penalties := s.uncertainty(root)
	for _, datum := range p.Density {
		penalties = append(penalties, primaldual.Penalty{Stencil: datum.Stencil, Target: datum.Value, Variance: datum.SD * datum.SD})
	}
	s.Problem, s.history = p, nil
	state, outcome := primaldual.Solve(ctx, s.at.game, primaldual.Options{Penalties: penalties, Watch: func(iteration int, m []float64) {
		if s.at.density = residuals(p.Density, m); iteration%50 == 0 {
			report(iteration, s.rms())
		}
		if iteration < keptIterations {
			s.history = append(s.history, slices.Clone(m))
		}
	}})
	for j := range root.Rows {
		dense.Axpy(s.at.x, penalties[j].Multiplier, root.Row(j))
	}
	if err := s.rebuild(context.WithoutCancel(ctx), s.modes); err != nil {
		return nil, err
	}
	var spread *Spread
	if outcome.Converged {
		if spread, err = s.spread(); err != nil {
			return nil, err
		}
	}
	s.at.state, s.at.density = state, residuals(p.Density, state.M)
	result := s.result(ctx, spread, nil)
	result.Outcome = outcome
	return result, nil
}

// regress fits from the guess, and returns the root of the posterior covariance.
func (s *search) regress(ctx context.Context) (root dense.Matrix, err error) {
	if s.at, err = s.evaluate(ctx, make([]float64, s.setBasis(firstModes)), nil); err != nil {
		return root, err
	}
	if err := s.stage(ctx, 1e-4); err != nil {
		return root, err
	}
	t, err := s.descend(ctx, 1e-4)
	if err != nil {
		return root, err
	}
	return s.root(t, 1)
}

// uncertainty returns the penalty |Wm|²/2, one row of W at a time.
func (s *search) uncertainty(root dense.Matrix) []primaldual.Penalty {
	rows := dense.New(root.Rows, s.basis.Nodal.Cols)
	dense.Mul(rows, 1, root, s.basis.Nodal)
	penalties := make([]primaldual.Penalty, rows.Rows)
	for j := range penalties {
		penalties[j] = primaldual.Penalty{Stencil: make(mesh.Stencil, s.Guess.Sites()), Variance: 1}
		for site := range penalties[j].Stencil {
			penalties[j].Stencil[site] = mesh.Tap{Node: site, Weight: rows.At(j, site%rows.Cols)}
		}
	}
	return penalties
}
