package inverse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Solve fits the problem. If it fails or is interrupted after the guess was
// solved, it returns the best game so far, with the reason.
//
// A strongly skew metric makes some directions of motion nearly free, and a search
// that starts there is often trapped. Such a guess is first replaced by its
// diagonal, and tried as it is only if that leaves the data unexplained.
func (p *Problem) Solve(ctx context.Context, report func(iteration int, misfit float64)) (*Result, error) {
	diagonal := p.diagonalGuess()
	if diagonal == nil {
		return p.search(ctx, report)
	}
	first, err := diagonal.search(ctx, report)
	if err != nil {
		return p.search(ctx, report)
	}
	if first.Outcome.Converged && first.Explained {
		return first, nil
	}
	if second, err := p.search(ctx, report); err == nil && second.Misfit < first.Misfit {
		return second, nil
	}
	return first, nil
}

// diagonalGuess returns nil unless the metric is unknown and strongly skew.
func (p *Problem) diagonalGuess() *Problem {
	const skew = 20 // the condition number of ΛᵀΛ scaled to a unit diagonal
	game, size := *p.Guess, p.Guess.Mesh.Directions
	gram, scaled := game.Kinetic.Gram, mat.NewDense(size, size, nil)
	var diagonal model.Mat
	scaled.Apply(func(i, j int, _ float64) float64 {
		diagonal[i][i] = gram[i][i]
		return gram[i][j] / math.Sqrt(gram[i][i]*gram[j][j])
	}, scaled)
	var err error
	if game.Kinetic, err = model.NewKinetic(game.Kinetic.Q, diagonal, size); err != nil || !p.Unknowns.Metric || mat.Cond(scaled, 2) < skew {
		return nil
	}
	other := *p
	other.Guess = &game
	return &other
}

// plausible reports whether noise alone explains a sum of so many squared residuals.
func plausible(squares float64, count int) bool {
	return squares < float64(count)+5*math.Sqrt(2*float64(count))
}
