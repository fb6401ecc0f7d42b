package inverse

import (
	"context"
	"math"
)

// estimateNoise also doubles the basis for as long as that lowers the estimate, since
// whatever the modes miss would otherwise pass for noise.
func (s *search) estimateNoise(ctx context.Context) error {
	for last := math.Inf(1); ; {
		if err := s.settleNoise(ctx); err != nil {
			return err
		}
		level := (s.density.normaliser() + s.cost.normaliser()) / float64(2*s.observations()) // a mean of log sd
		if level > last-0.03 || !s.canGrow() {
			return nil
		}
		if last = level; s.grow() != nil {
			return nil
		}
		s.tuner.Restart()
	}
}

// settleNoise fits with the noise of the data that state none changed step by
// step, until it matches what their residuals imply.
func (s *search) settleNoise(ctx context.Context) error {
	for range 20 {
		if err := s.stage(ctx, 0.1); err != nil {
			return err
		}
		t, err := s.linearise(s.at, 1)
		if err != nil {
			return err
		}
		root, _, err := covarianceRoot(t.gram, s.deviations)
		if err != nil {
			return err
		}
		change := max(s.density.rescale(s.at.density, variances(s.at.densityRows.rows, root)), s.cost.rescale(s.at.cost, variances(s.costRows.rows, root)))
		s.weighCost()
		if s.settle(s.at, s.at.state); change < 0.03 {
			break
		}
	}
	return nil
}
