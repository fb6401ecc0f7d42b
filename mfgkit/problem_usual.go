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
	"example.org/surrogate-mfg/mfgkit/internal/note"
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
		p.usual = p.require(len(p.observed.Density)+len(p.experiments) > 0, "UsualUnknowns", "they depend on the data; call DensityData first")
	}
	return p
}

// requests returns one for each experiment.
func (p Problem) requests() []guess.Request {
	request := func(own Problem) guess.Request {
		return guess.Request{Game: own.spec.Guess, Plan: own.guess.plan, Data: own.observed, Unknowns: p.spec.Unknowns, SettledCost: p.settledCost}
	}
	if p.experiments == nil {
		return []guess.Request{request(p)}
	}
	return each(p.experiments, func(own Problem) guess.Request {
		own.observed.Cost = slices.Concat(own.observed.Cost, p.observed.Cost)
		return request(own)
	})
}

// as returns the problem of one candidate, which has a member for each experiment.
func (p Problem) as(members []guess.Candidate) Problem {
	limits := &p.spec.Limits
	limits.Iterations, limits.Tolerance = cmp.Or(limits.Iterations, members[0].Limits.Iterations), cmp.Or(limits.Tolerance, members[0].Limits.Tolerance)
	started := func(own Problem, c guess.Candidate) Problem {
		own.usual, own.guess.spec, own.guess.choices = false, *c.Game, slices.Concat(own.guess.choices, c.Notes)
		return own.withGuess(own.guess)
	}
	if p.experiments == nil {
		p.spec.Unknowns = members[0].Unknowns
		return started(p, members[0])
	}
	p.usual, p.experiments = false, slices.Clone(p.experiments)
	p.spec.Unknowns, _ = members[0].Split()
	for k, member := range members {
		shared, own := member.Split()
		for _, key := range shared.Free {
			p.spec.Unknowns = p.spec.Unknowns.With(key)
		}
		named := p.experiments[k].spec.Unknowns
		for _, key := range named.Free {
			own = own.With(key).WithSeries(key, named.Series[key])
		}
		p.experiments[k].spec.Unknowns = own
		p.experiments[k] = started(p.experiments[k], member)
	}
	return p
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
	verdict, err := guess.Choose(p.requests(), func(c []guess.Candidate) ([]heldout.Fitted, string, error) {
		begun := time.Now()
		fit, err := p.as(c).fit(limited)
		if fits, failure = append(fits, fit), err; fit != nil { // a cached fit counts as long as it first took
			started = started.Add(time.Since(begun) - time.Duration(fit.Summary().Seconds*float64(time.Second)))
		}
		switch {
		case err == nil:
			return each(fit.Experiments(), (*Fit).judged), "", nil
		case limited.Err() != nil:
		case errors.Is(err, inverse.ErrGuess):
			return nil, "could not be solved", nil
		case fit != nil && (p.spec.Limits.Iterations == 0 || fit.Summary().Termination != IterationLimit):
			return nil, fmt.Sprintf("did not converge (%s)", fit.Summary().Termination), nil
		}
		return nil, "", err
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
	summary := fit.record.Summary
	if last := len(fits) - 1; err != nil && limited.Err() == nil && fits[last] != nil {
		summary = fits[last].record.Summary
	} else if stop := optimise.Classify(limited, err); err != nil && summary.Converged { // it has yet to beat the others
		summary = format.Summary{Interrupted: stop.Status == optimise.Interrupted, Reason: stop.Reason, Iterations: summary.Iterations, Termination: string(terminations[stop.Status])}
	}
	summary.Seconds = time.Since(started).Seconds()
	fit.conclude(summary, verdict.Notes)
	return fit, interrupted(ctx, fit.Summary().err())
}

func (f *Fit) judged() heldout.Fitted {
	return heldout.Fitted{Game: f.result.Game, State: f.result.State, Record: f.record, Outflow: f.solution.Outflow().Values()}
}

// conclude gives a fit the outcome of the choice among candidates.
func (f *Fit) conclude(summary format.Summary, notes note.List) {
	notes = slices.Concat(f.record.Notes, notes)
	if f.joint != nil {
		f.joint.record.Summary, f.joint.record.Notes = summary, notes
	}
	for _, own := range f.Experiments() {
		own.record.Summary, own.record.Notes = summary, notes
		own.solution.summary = own.Summary()
	}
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
	why := ""
	for _, n := range f.record.Notes.Where(func(n note.Note) bool { return n.Key == guess.NoGame }) {
		why = " (" + n.Statement() + ")"
	}
	return fmt.Errorf("%s: the fit only describes its data, and learnt no game%s; to insist on one, name the unknowns or give a start of your own", caller, why)
}
