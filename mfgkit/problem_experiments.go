package mfgkit

import (
	"fmt"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Experiments joins problems into one, in which each is a recording of the same kind of crowd in
// the same place. Each has its own guess and data, so it may have its own mass and its own known
// change, such as a toll or a closed door. The guesses must have the same cells and times.
//
// What is declared unknown on the joined problem is shared by all of them, but for the mass, m0 and
// the inflow, of which each has its own. What a single problem declares unknown is its own too.
// Crowds of several sizes tell F from V, which no one crowd can.
//
// The fit describes the first experiment, and [Fit.Experiments] gives each.
func Experiments(problems ...Problem) (joined Problem) {
	const setter = "Experiments"
	if !joined.require(len(problems) > 0 && len(problems) <= maxPopulations, setter, "got %d problems; give 1 to %d", len(problems), maxPopulations) {
		return joined
	}
	for k, own := range problems {
		if own.usable(setter) {
			g, first := own.spec.Guess, problems[0].spec.Guess
			own.require(own.experiments == nil && g.Others == nil && g.Cross == nil, setter, "it has several populations or experiments, or a cross coupling; give each experiment one population")
			own.require(len(own.observed.Density)+len(own.observed.Motion) > 0, setter, "it has no observations of the density or the motion; add some before joining")
			own.require(own.spec.Optimiser == inverse.Optimiser{} && !own.spec.InfSup && own.weights == Weights{} && own.report == nil && !own.cached,
				setter, "the optimiser, weights, progress and cache are those of the whole fit; set them on the joined problem")
			own.require(g.Mesh.SameAxes(first.Mesh), "grid", "its cells differ from those of experiment 1; give them one grid, and close parts of it with Close")
			own.require(g.Steps == first.Steps && g.Dt == first.Dt && g.Start == first.Start, "time", "it differs from that of experiment 1; give them the same start, horizon and steps")
			own.require(g.Scheme == first.Scheme, "Scheme", "it differs from that of experiment 1; give them one scheme")
		}
		if !joined.inherit(experimentName(k), own.err) {
			return joined
		}
	}
	if len(problems) == 1 {
		return problems[0]
	}
	first := problems[0]
	joined.guess, joined.spec.Settings, joined.experiments = first.guess, first.spec.Settings, slices.Clone(problems)
	joined.spec.Guess = jointGuess(problems).Population(0) // for the setters to check, with every door open
	joined.spec.Guess.Mesh = joined.spec.Guess.Mesh.Wide()
	joined.usual = slices.ContainsFunc(problems, func(own Problem) bool { return own.usual })
	joined.guess.choices = nil // each experiment keeps its own
	return joined
}

func jointGuess(problems []Problem) *model.Game {
	return model.Experiments(each(problems, func(own Problem) *model.Game { return own.spec.Guess }))
}

func experimentName(k int) string { return fmt.Sprint("experiment ", k+1) }

// joinedExperiments is resolved for experiments: it makes them the populations of one game, which
// do not feel each other.
func (p Problem) joinedExperiments() Problem {
	p.require(len(p.observed.Density)+len(p.observed.Motion) == 0, "Experiments", "data on the crowd belong to one experiment; add them before joining")
	members, costs := slices.Clone(p.experiments), p.observed.Cost
	p.observed.Cost, p.spec.Unknowns.Experiments = nil, true
	members[0].observed.Cost = slices.Concat(members[0].observed.Cost, costs)
	members = each(members, p.handDown)
	p.spec.Unknowns = p.spec.Unknowns.Without(unknown.Mass).Without(unknown.Initial).Without(unknown.Inflow).Without(unknown.Final)
	for k := range members {
		own := members[k].resolved()
		if !p.inherit(experimentName(k), own.err) {
			return p
		}
		if own.spec.Unknowns.Has(unknown.Mass) {
			own.notes = own.notes.Without(ingest.WrongMass)
		}
		p.notes = slices.Concat(p.notes, own.guess.choices, own.noted)
		p, members[k] = p.withDataOf(k, own).withUnknownsOf(k, own.spec.Unknowns), own
	}
	p.experiments = members
	p.spec.Guess = jointGuess(members)
	return p
}

// handDown gives an experiment the unknowns of the joined problem that each has its own of.
func (p Problem) handDown(own Problem) Problem {
	shared := p.spec.Unknowns
	if shared.Has(unknown.Mass) {
		own = own.UnknownMass()
	}
	if shared.Has(unknown.Initial) {
		own = own.UnknownInitial()
	}
	if shared.Has(unknown.Inflow) {
		own = own.withInflow("UnknownInflow", shared.InflowInTime)
	}
	if shared.Has(unknown.Final) {
		own = own.UnknownFinal()
	}
	return own
}

// withSharedStart moves the start of an unknown in every population and experiment.
func (p Problem) withSharedStart(move func(*model.Game)) Problem {
	if p.experiments == nil {
		return p.withGuess(p.guess.set(move))
	}
	p.experiments = each(p.experiments, func(own Problem) Problem { return own.withSharedStart(move) })
	return p
}

// observedDensity is the mean of the problem's values of the density if its inflow is unknown,
// and otherwise the guess's.
func (p Problem) observedDensity() float64 {
	if u := p.spec.Unknowns; u.Has(unknown.Inflow) && observe.HasKind(p.observed.Density, observe.Measured) {
		return observe.MeanValue(p.observed.Density, false)
	}
	return p.spec.Guess.MeanDensity()
}

// result returns the fit of a resolved problem, given its complete record.
func (p Problem) result(record *format.Record) (*Fit, error) {
	if p.experiments == nil {
		return newFit(p.guess, record)
	}
	return newExperiments(each(p.experiments, func(own Problem) Game { return own.guess }), record)
}
