package inverse

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Solve fits the problem. If it fails or is interrupted after the guess was
// solved, it returns the best game so far, with the reason.
//
// A skew metric makes some directions of motion nearly free, and can trap a search.
// So Gauss-Newton gives an unknown metric a second, diagonal start. That goes first
// if the guess is strongly skew, and the later start runs only if the earlier one
// leaves the data unexplained.
func (p *Problem) Solve(ctx context.Context, report Report) (*Result, error) {
	if limit := p.Limits.Time; limit > 0 {
		var cancel func()
		ctx, cancel = WithTimeLimit(ctx, limit)
		defer cancel()
	}
	starts := p.starts()
	best, err := starts[0].solve(ctx, report)
	if len(starts) == 1 || ctx.Err() != nil || (err == nil && best.Converged() && best.Explained) {
		return best, err
	}
	if other, otherErr := starts[1].solve(ctx, report); otherErr == nil && (err != nil || other.betterThan(best)) {
		return other, nil
	}
	return best, err
}

// betterThan prefers a result that converged, and then the closer one.
func (r *Result) betterThan(other *Result) bool {
	if r.Converged() != other.Converged() {
		return r.Converged()
	}
	return r.Misfit < other.Misfit
}

func (p *Problem) starts() []*Problem {
	game, size := *p.Guess, p.Guess.Mesh.Directions
	gram, scaled := game.Kinetic.Gram, mat.NewDense(size, size, nil)
	var diagonal model.Mat
	for c := range size {
		diagonal[c][c] = math.Sqrt(gram[c][c] * gram[c^1][c^1]) // the same both ways along an axis
	}
	scaled.Apply(func(i, j int, _ float64) float64 { return gram[i][j] / math.Sqrt(diagonal[i][i]*diagonal[j][j]) }, scaled)
	var err error
	if game.Kinetic, err = model.NewKinetic(game.Kinetic.Q, diagonal, size); err != nil || !p.Unknowns.Has(unknown.Metric) || game.Others != nil || diagonal == gram || p.Optimiser.Method != GaussNewton {
		return []*Problem{p}
	}
	other := *p
	other.Guess = &game
	if mat.Cond(scaled, 2) > stronglySkew {
		return []*Problem{&other, p}
	}
	return []*Problem{p, &other}
}

func (p *Problem) solve(ctx context.Context, report Report) (*Result, error) {
	if p.InfSup {
		return p.infSup(ctx, report)
	}
	s, err := p.begin(ctx, report)
	if err != nil {
		return nil, err
	}
	if p.Optimiser.Method == GaussNewton {
		return s.finish(ctx, s.gaussNewton(ctx, p.Limits)), nil
	}
	return s.finish(ctx, s.firstOrder(ctx, p.Optimiser, p.Limits)), nil
}

// WithTimeLimit returns a context under which a search ends at a limit of time, and says so.
func WithTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, limit, optimise.Stopf(optimise.TimeLimit, "stopped at the time limit of %v; allow more, or use a coarser grid", limit))
}
