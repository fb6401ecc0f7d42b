package inverse

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// search is what all optimisers share: the objective, its priors, the current point and the history.
type search struct {
	*objective.Objective
	priors  *hyper.Priors
	screen  *hyper.Screen
	at      *objective.Point
	history history
	report  Report
}

// begin returns a search that stands at the guess.
func (p *Problem) begin(ctx context.Context, report Report) (*search, error) {
	screen, data := hyper.NewScreen(p.Data)
	space, err := p.space(data)
	if err != nil {
		return nil, err
	}
	s := &search{screen: screen, report: report}
	if s.Objective, err = objective.New(space, data, p.Weights); err != nil {
		return nil, err
	}
	s.priors = hyper.NewPriors(s.Objective)
	s.priors.DenseOnly = p.InfSup || p.Optimiser.Method != GaussNewton || observe.Walkers(data) > 0 // the sandwich covariance needs dense scores
	if s.at, err = s.Evaluate(ctx, make([]float64, space.Size()), nil); err != nil {
		if stop := optimise.Classify(ctx, err); stop.Status == optimise.TimeLimit {
			err = &stop
		}
		return nil, fmt.Errorf("%w: %w", ErrGuess, err)
	}
	if miss := s.RMS(s.at); !(miss < absurdMiss) {
		return nil, fmt.Errorf("the observations lie %.3g times their noise from the guess; check their units and the noise", miss)
	}
	return s, nil
}

func (s *search) record() {
	s.report(s.history.count, s.RMS(s.at))
	s.history.add(s.at.State.Total())
}

// firstInflation is that of the density's noise at the start of annealing.
func (s *search) firstInflation() float64 {
	deviance, count := s.Deviance(s.at, observe.Equilibrium)
	return max(1, math.Sqrt(deviance/float64(max(count, 1)))/annealedMiss)
}

// grow gives a process more modes, and reports whether it could.
func (s *search) grow(key unknown.Key) (grown bool, err error) {
	at, err := s.priors.Grow(s.at, key)
	if at != nil {
		s.at = at
	}
	return at != nil, err
}

// tune tunes the priors at the current point, and grows a basis that is too small for
// the data. It returns the log evidence gained, which is infinite after growth.
func (s *search) tune(ctx context.Context) (gain float64, err error) {
	if gain, err = s.priors.Tune(ctx, s.at); err != nil {
		return 0, err
	}
	keys, err := s.priors.NeedsModes(ctx, s.at)
	if slices.ContainsFunc(keys, s.priors.WouldStartTail) { // restarts of the tuning need the dense model
		_, err = s.priors.Explore(ctx, s.at)
	}
	for i := 0; i < len(keys) && err == nil; i++ {
		var grown bool
		if grown, err = s.grow(keys[i]); grown {
			gain = math.Inf(1)
		}
	}
	return gain, err
}

// prepare tunes the priors at the current point, with as many modes as that needs.
func (s *search) prepare(ctx context.Context) error {
	for {
		if gain, err := s.tune(ctx); err != nil || !math.IsInf(gain, 1) {
			return err
		}
	}
}
