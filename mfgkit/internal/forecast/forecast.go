// Package forecast says what a change does to a fitted game.
//
// The estimate and each draw from the posterior are solved twice, before and after the same
// change. Every band comes from those pairs, so the band of a change is that of the difference
// itself, in which the errors that the two games share cancel.
package forecast

import (
	"context"
	"errors"
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/memory"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// ErrUnsolved marks a failure of the solver, as against a mistake in the change.
var ErrUnsolved = errors.New("cannot solve")

// A Scenario is a change to a fitted game.
type Scenario struct {
	// Games are the estimate, and then the draws from its posterior.
	Games []*model.Game
	// Near is the equilibrium of the estimate, or nil.
	Near *model.State
	// Change returns the changed form of one of the games. Its calls are not concurrent.
	Change func(index int, game *model.Game) (*model.Game, error)
	End    End
}

// An Equilibrium is a game with its solution.
type Equilibrium struct {
	Game  *model.Game
	State *model.State
}

// A Contrast is one game before and after the change. Both run over the same time, unless the
// first is stationary.
type Contrast struct{ Before, After Equilibrium }

// A Forecast holds the contrast of the estimate, and those of the draws that could be solved.
type Forecast struct {
	Estimate Contrast
	Outcome  model.Outcome // of the changed estimate
	Draws    []Contrast
	Unsolved int // draws
}

// Solve computes the forecast. It leaves out the draws that cannot be solved, and fails if fewer
// than two remain.
func (s Scenario) Solve(ctx context.Context) (*Forecast, error) {
	const bytesPerSite = 3*48 + 8 // of the states as fitted, before and after, and of one field
	size := float64(len(s.Games)) * float64(s.Games[0].Sites()*len(s.Games[0].Populations()))
	if err := memory.Require(bytesPerSite*size, fmt.Sprintf("a forecast from %d samples", len(s.Games)-1), "take fewer Samples (--samples)"); err != nil {
		return nil, err
	}
	fitted, outcome := solveAll(ctx, s.Games, s.Near)
	if !outcome.Converged {
		return nil, fmt.Errorf("%w the fitted game: %s", ErrUnsolved, outcome.Reason)
	}
	unchanged, changed, retimed, err := s.changeAll(fitted)
	if err != nil {
		return nil, err
	}
	before := fitted
	if retimed {
		if before, outcome = solveAll(ctx, unchanged, nil); !outcome.Converged {
			return nil, fmt.Errorf("%w the unchanged game over the scenario's time: %s", ErrUnsolved, outcome.Reason)
		}
	}
	after, outcome := solveAll(ctx, changed, before[0].State)
	if !outcome.Converged {
		return nil, fmt.Errorf("%w the changed game: %s", ErrUnsolved, outcome.Reason)
	}
	var contrasts []Contrast
	for i := range after {
		if before[i].State != nil && after[i].State != nil {
			contrasts = append(contrasts, Contrast{Equilibrium{unchanged[i], before[i].State}, after[i]})
		}
	}
	if len(contrasts) < 3 {
		return nil, fmt.Errorf("%w the samples: only %d of %d were solved", ErrUnsolved, len(contrasts)-1, len(s.Games)-1)
	}
	return &Forecast{Estimate: contrasts[0], Outcome: outcome, Draws: contrasts[1:], Unsolved: len(s.Games) - len(contrasts)}, nil
}

// changeAll returns each solved game with the scenario's end, before and after the change. It
// reports whether the former has been moved to the other times of the latter.
func (s Scenario) changeAll(fitted []Equilibrium) (unchanged, changed []*model.Game, retimed bool, err error) {
	unchanged, changed = make([]*model.Game, len(fitted)), make([]*model.Game, len(fitted))
	for i, equilibrium := range fitted {
		if equilibrium.State == nil {
			continue
		}
		before := s.End.apply(equilibrium)
		after, err := s.Change(i, before)
		if err != nil {
			return nil, nil, false, err
		}
		unchanged[i], changed[i] = before, after
		switch {
		case !after.Mesh.SameAxes(before.Mesh) || len(after.Others) != len(before.Others) || after.Stationary() && !before.Stationary():
			return nil, nil, false, errors.New("WhatIf: the change must return the game it was given, on the same grid and with the same populations")
		case !sameTimes(after, changed[0]):
			return nil, nil, false, errors.New("WhatIf: the change gives the sampled games different times; give them all the same horizon and steps")
		case !before.Stationary() && !sameTimes(after, before):
			unchanged[i], retimed = before.Over(after.Horizon(), after.Steps), true
		}
	}
	return unchanged, changed, retimed, nil
}

func sameTimes(a, b *model.Game) bool { return a.Steps == b.Steps && a.Dt == b.Dt }

// solveAll solves the first game, from a state that may be nil, and then the others from its
// solution. Those that are nil or cannot be solved get no state. The outcome is the first's.
func solveAll(ctx context.Context, games []*model.Game, near *model.State) ([]Equilibrium, model.Outcome) {
	near, outcome := new(scheme.Solver).Solve(ctx, games[0], near)
	if !outcome.Converged {
		return nil, outcome
	}
	solved := make([]Equilibrium, len(games))
	solved[0] = Equilibrium{games[0], near}
	const batches = 4 // each keeps one solver's memory
	parallel.For(len(games)-1, (len(games)+batches-2)/batches, func(lo, hi int) {
		var solver scheme.Solver
		for i := 1 + lo; i <= hi && ctx.Err() == nil; i++ {
			if games[i] == nil {
				continue
			}
			if state, outcome := solver.Solve(ctx, games[i], near); outcome.Converged {
				solved[i] = Equilibrium{games[i], state}
			}
		}
	})
	return solved, outcome
}

// SocialCostChange is the change in what all agents pay: over the horizon of the changed game, or
// in a unit of time if that is stationary.
func (c Contrast) SocialCostChange() float64 {
	span := 1.0
	if c.Before.Game.Stationary() && !c.After.Game.Stationary() {
		span = c.After.Game.Horizon()
	}
	return c.After.socialCost() - span*c.Before.socialCost()
}

func (e Equilibrium) socialCost() (total float64) {
	for _, population := range scheme.Read(e.Game, e.State) {
		total += population.SocialCost()
	}
	return total
}
