package mfgkit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/guess"
	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// UsualUnknowns leaves it to the data what is unknown, besides what other setters name. That is V;
// in time also m0, the terminal cost and ν; with values of the density its mass; with values of V the
// scale of F; and with tracks the inflow, the doors' prices or a drift. Where several games could do,
// such as one with a fixed V and one whose V changes, the fit takes the simplest that predicts
// held-out data about as well as any. A kernel from an earlier [Problem.UnknownCost] stays, and a
// later one also settles that V is fixed.
//
// If the game is from [Table.Guess], nothing of it is taken on trust. The fit then checks it against
// a plain smoother and against the data's own flows. If it fails, the result is [Fit.Described].
func (p Problem) UsualUnknowns() Problem {
	if p.usable("UsualUnknowns") {
		p.usual = p.require(len(p.observed.Density) > 0, "UsualUnknowns", "they depend on the data; call DensityData first")
	}
	return p
}

func (p Problem) request() guess.Request {
	return guess.Request{Game: p.spec.Guess, Plan: p.guess.plan, Data: p.observed, Unknowns: p.spec.Unknowns, SettledCost: p.settledCost}
}

// as returns the problem of one candidate.
func (p Problem) as(c guess.Candidate) Problem {
	p.usual, p.guess.spec, p.spec.Unknowns = false, *c.Game, c.Unknowns
	p.guess.choices = slices.Concat(p.guess.choices, c.Notes)
	limits := &p.spec.Limits
	limits.Iterations, limits.Tolerance = cmp.Or(limits.Iterations, c.Limits.Iterations), cmp.Or(limits.Tolerance, c.Limits.Tolerance)
	return p.withGuess(p.guess)
}

// choose fits the candidates under one deadline, and returns the one that holds or else a description.
func (p Problem) choose(ctx context.Context) (*Fit, error) {
	started, limited := time.Now(), ctx
	if limit := p.spec.Limits.Time; limit > 0 {
		var cancel func()
		limited, cancel = inverse.WithTimeLimit(ctx, limit)
		defer cancel()
	}
	var fits []*Fit
	var failure error // of the last candidate
	verdict, err := guess.Choose(p.request(), func(c guess.Candidate) (heldout.Fitted, string, error) {
		begun := time.Now()
		fit, err := p.as(c).fit(limited)
		if fits, failure = append(fits, fit), err; fit != nil { // a cached fit counts as long as it first took
			started = started.Add(time.Since(begun) - time.Duration(fit.Summary().Seconds*float64(time.Second)))
		}
		switch {
		case err == nil:
			return heldout.Fitted{Game: fit.result.Game, State: fit.result.State, Record: fit.record, Outflow: fit.solution.Outflow().Values()}, "", nil
		case limited.Err() != nil:
		case errors.Is(err, inverse.ErrGuess):
			return heldout.Fitted{}, "could not be solved", nil
		case fit != nil && (p.spec.Limits.Iterations == 0 || fit.Summary().Termination != IterationLimit):
			return heldout.Fitted{}, fmt.Sprintf("did not converge (%s)", fit.Summary().Termination), nil
		}
		return heldout.Fitted{}, "", err
	})
	var fit *Fit
	switch {
	case err == nil && verdict.Description != nil:
		if len(fits) > 0 && fits[0] != nil { // it tells why
			verdict.Notes = slices.Concat(verdict.Notes, fits[0].told().TotalWarnings())
		}
		if fit, err = p.described(*verdict.Description); err == nil && limited.Err() != nil {
			err = context.Cause(limited)
		}
	case len(fits) > 0:
		fit = fits[verdict.Winner]
	}
	if fit == nil {
		return nil, interrupted(ctx, cmp.Or(err, failure))
	}
	if err != nil && fit.Summary().Converged { // it would have had to beat the others
		stop := optimise.Classify(limited, err)
		if last := len(fits) - 1; limited.Err() == nil && fits[last] != nil {
			fit.record.Summary = fits[last].record.Summary
		} else {
			fit.record.Summary = format.Summary{Interrupted: stop.Status == optimise.Interrupted, Reason: stop.Reason, Iterations: fit.record.Summary.Iterations, Termination: string(terminations[stop.Status])}
		}
	}
	fit.record.Summary.Seconds, fit.record.Notes = time.Since(started).Seconds(), slices.Concat(fit.record.Notes, verdict.Notes)
	fit.solution.summary = fit.Summary()
	return fit, interrupted(ctx, fit.Summary().err())
}

// described returns a description as a fit.
func (p Problem) described(d heldout.Description) (*Fit, error) {
	record, err := d.Record(p.observed.Density[0], p.guess.units)
	if err != nil {
		return nil, err
	}
	p.guess.spec, p.spec.Unknowns = *d.Frame, unknown.Spec{}.With(unknown.Mass)
	record.Notes, record.Settings.Seed = p.allNotes(record.Notes).Without(guess.OfTheGame...), p.spec.Seed
	record.Summary = format.Summary{Converged: true, Reason: "described, with no game", Termination: string(Convergence)}
	return newFit(p.guess, record)
}

// Described reports whether the fit of a table found no game that holds. A smoother or an
// interpolation then gives its density, its band and its velocity, and it has no cost and no forecast.
func (f *Fit) Described() bool { return f.record.Plan.Describes() }

// Interpolated reports whether the fit is [Fit.Described] by an interpolation of snapshots.
func (f *Fit) Interpolated() bool { return f.record.Plan.Kind == format.Interpolated }

// noGame is the error of a caller that needs a game, if the fit is a description.
func (f *Fit) noGame(caller string) error {
	if !f.Described() {
		return nil
	}
	return fmt.Errorf("%s: the fit only describes its data, and learnt no game; to insist on one, name the unknowns or give a start of your own", caller)
}
