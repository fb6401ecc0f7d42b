package mfgkit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Scenario is a change to a recovered game.
type Scenario struct {
	firstError
	fit     *Fit
	change  func(Game) Game
	draw    func(count int, seed uint64) ([]Game, error)
	samples int
	seed    uint64
	end     forecast.End
}

// WhatIf starts a scenario. The change is made to the recovered game and to samples
// from its posterior, so prefer setters that keep what was recovered, such as
// [Game.AddCost], [Game.Close], [Game.AddExitCost], [Game.Mass],
// [Game.ScaleInflow], [Game.TotalInflow], [Game.ScaleCoupling] and [Game.Evolve].
//
// The terminal cost stays, so the crowd may end elsewhere. A game with a fixed end gets the
// terminal cost that produces that end; see [Scenario.KeepEnd].
func (f *Fit) WhatIf(change func(Game) Game) Scenario {
	s := Scenario{fit: f, change: change, draw: f.Samples, samples: 40, seed: f.Seed()}
	s.require(change != nil, "WhatIf", "the function is nil")
	s.err = cmp.Or(s.err, f.noGame("WhatIf"))
	if f.record.Plan.PinnedEnd {
		s.end = forecast.Unpin
	}
	return s
}

// KeepEnd holds the last density as it was fitted, as for a crowd that must be somewhere at the end.
func (s Scenario) KeepEnd() Scenario {
	s.require(s.fit == nil || !s.fit.game.spec.Stationary(), "KeepEnd", "the fit is steady, so it has no end to keep")
	s.end = forecast.KeepDensity
	return s
}

// Samples sets how many posterior samples give the deviations. The default is 40.
func (s Scenario) Samples(count int) Scenario {
	s.require(count >= 2, "Samples", "count is %d; give at least 2", count)
	s.samples = count
	return s
}

// Seed sets the seed of the samples. The default is the fit's.
func (s Scenario) Seed(seed uint64) Scenario {
	s.seed = seed
	return s
}

// Solve computes the forecast. If some samples cannot be solved, it leaves them
// out and returns the forecast with an error that wraps [ErrNotConverged].
func (s Scenario) Solve() (*Forecast, error) { return s.SolveContext(gonb.Interruption()) }

// SolveContext is Solve, stopped early when the context ends.
func (s Scenario) SolveContext(ctx context.Context) (*Forecast, error) {
	if !s.require(s.fit != nil, "Solve", "the scenario is empty; start with WhatIf") {
		return nil, s.err
	}
	scenario, err := s.discretise()
	if err != nil {
		return nil, err
	}
	started := time.Now()
	contrasts, err := scenario.Solve(ctx)
	if errors.Is(err, forecast.ErrUnsolved) {
		return nil, interrupted(ctx, fmt.Errorf("WhatIf: %w: %w", ErrNotConverged, err))
	} else if err != nil {
		return nil, err
	}
	if contrasts.Unsolved > 0 {
		err = fmt.Errorf("%w: only %d of %d samples were solved", ErrNotConverged, len(contrasts.Draws), s.samples)
	}
	return newForecast(s.fit, contrasts, summarise(ctx, contrasts.Outcome, started)), interrupted(ctx, err)
}

func (s Scenario) discretise() (scenario forecast.Scenario, err error) {
	samples, err := s.draw(s.samples, s.seed)
	if err != nil {
		return scenario, err
	}
	games := append([]Game{s.fit.Game()}, samples...)
	scenario = forecast.Scenario{Near: s.fit.entire().solution.state, End: s.end}
	for _, game := range games {
		discrete, err := game.discretise("WhatIf")
		if err != nil {
			return scenario, err
		}
		scenario.Games = append(scenario.Games, discrete)
	}
	scenario.Change = func(i int, discrete *model.Game) (*model.Game, error) {
		games[i].spec, games[i].plan = *discrete, s.fit.record.Plan // which [Game.Close] heeds
		return s.change(games[i]).discretise("WhatIf")
	}
	return scenario, nil
}
