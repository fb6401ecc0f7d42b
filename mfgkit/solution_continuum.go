package mfgkit

import (
	"context"
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/richardson"
)

// Extrapolation is a density in the limit of fine grids.
type Extrapolation struct {
	Density   Field // of a higher order in the spacing and the step
	GridError Field // the solution's own density less that
}

// Extrapolate solves the game again with its cells and steps halved, which takes about
// five times as long as the first solve in the plane, and ten times with time. The grid's
// error is twice the difference, or under the [HeatKernel] four thirds of it.
func (s *Solution) Extrapolate() (*Extrapolation, error) {
	return s.ExtrapolateContext(gonb.Interruption())
}

// ExtrapolateContext is Extrapolate, stopped early when the context ends.
func (s *Solution) ExtrapolateContext(ctx context.Context) (*Extrapolation, error) {
	if !s.summary.Converged {
		return nil, fmt.Errorf("Extrapolate: the game was not solved: %s", s.summary.Reason)
	}
	whole := s
	if s.whole != nil {
		whole = s.whole
	}
	correction, err := richardson.Correction(ctx, whole.game, whole.state)
	if err != nil {
		return nil, interrupted(ctx, fmt.Errorf("Extrapolate: %w", err))
	}
	density, sites := s.Density(), s.game.Sites()
	own := make([]float64, sites)
	for i, change := range correction {
		if s.whole == nil || i/sites == s.index {
			own[i%sites] += change
		}
	}
	limit := density.corrected(own).Named("m in the continuum")
	return &Extrapolation{limit, density.Minus(limit).Named("error of the grid")}, nil
}

// corrected adds a correction, which may be nil, to a density, and keeps it from turning negative.
func (f Field) corrected(correction []float64) Field {
	if correction != nil {
		values := make([]float64, len(f.values))
		for i, m := range f.values {
			values[i] = max(m+correction[i], 0)
		}
		f.values = values
	}
	return f
}
