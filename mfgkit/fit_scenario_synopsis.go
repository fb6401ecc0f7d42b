package mfgkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

// Outcome is one number of the crowd before and after a change. In time it is a mean over the steps.
type Outcome struct {
	// Key is "flow:" with the index of one of the [Fit.Doors]; "speed" for that of the net flow;
	// "mass"; or "crowding" for the density around the average member.
	Key                   string
	Name, Unit            string
	Before, After, Change Estimate
}

// String is the outcome in a line.
func (o Outcome) String() string {
	text := func(e Estimate) string { return narrate.Number(posterior.Estimate(e)) }
	return narrate.WithUnit(fmt.Sprintf("%s: %s before, %s after, a change of %s", o.Name, text(o.Before), text(o.After), text(o.Change)), o.Unit)
}

// Outcomes lists those that apply to the game. [Forecast.Compare] gives any other.
func (f *Forecast) Outcomes() (outcomes []Outcome) {
	if f.fit == nil {
		return nil
	}
	add := func(key, name, unit string, measure func(*Solution) float64) {
		o := Outcome{Key: key, Name: name, Unit: unit}
		o.Before, o.After, o.Change = f.Compare(measure)
		outcomes = append(outcomes, o)
	}
	units, doors := f.fit.Units(), f.fit.Doors()
	for i, door := range doors {
		add(fmt.Sprint("flow:", i), fmt.Sprint("the flow through door ", i+1), units.Flow, door.meanFlow)
	}
	if g := f.Solution.game; !g.Closed() || g.Drift != nil {
		add("speed", "the mean speed", units.Speed, (*Solution).MeanSpeed)
	}
	add("mass", "the size of the crowd", units.Mass, func(s *Solution) float64 {
		return floats.Sum(s.state.Total()) * s.game.Mesh.CellVolume() / float64(s.game.Slices())
	})
	add("crowding", "the density around the average member", units.Density, func(s *Solution) float64 {
		m := s.state.Total()
		return floats.Dot(m, m) / max(floats.Sum(m), math.SmallestNonzeroFloat64)
	})
	return outcomes
}

// meanFlow is zero where the door is closed.
func (d Door) meanFlow(s *Solution) (flow float64) {
	for outflow := range slices.Chunk(s.Outflow().Values(), d.grid.Cells) {
		for _, cell := range *d.cells {
			flow += outflow[cell] / float64(s.game.Slices())
		}
	}
	return flow
}

// estimates drops the deviations that are only the solver's rounding, as of a mass that is given.
func estimates(values, sds []float64) []Estimate {
	list, rounding := make([]Estimate, len(values)), 1e-7*floats.Norm(values, math.Inf(1))
	for i := range list {
		if list[i].Value = values[i]; sds[i] > rounding {
			list[i].SD = sds[i]
		} else if math.Abs(values[i]) < rounding {
			list[i].Value = 0
		}
	}
	return list
}

// Synopsis tells the forecast in three plain sentences: what changes, how sure that is, and what was assumed.
func (f *Forecast) Synopsis() (found, certainty, assumed string) {
	if f.fit == nil {
		return "", "", ""
	}
	told := narrate.Forecast{
		Fit: f.fit.told(), Changed: f.Solution.game, Warnings: len(f.Warnings()) + len(f.fit.Warnings()),
		Before: f.Before.Density().Values(), Change: f.Change.Values(), ChangeSD: f.ChangeSD.Values(),
	}
	for _, o := range f.Outcomes() {
		told.Outcomes = append(told.Outcomes, narrate.Outcome{
			Name: o.Name, Unit: o.Unit, Before: posterior.Estimate(o.Before), After: posterior.Estimate(o.After), Change: posterior.Estimate(o.Change),
		})
	}
	return told.Sentences()
}

// Warnings says what the bands leave out: what the fit took as known without a test, and densities
// or places beyond those that were seen. The fit's own warnings hold too.
func (f *Forecast) Warnings() (warnings []string) {
	for _, n := range f.Notes() {
		warnings = append(warnings, n.Text)
	}
	return warnings
}

// Notes is Warnings with keys and severities.
func (f *Forecast) Notes() []Note {
	if f.fit == nil {
		return nil
	}
	return slices.Clone(f.notes())
}

func (f *Forecast) check() (notes []Note) {
	whole := f.fit.entire()
	seen := each(whole.Experiments(), func(fit *Fit) forecast.Equilibrium {
		return forecast.Equilibrium{Game: fit.solution.game, State: fit.solution.state}
	})
	for _, n := range slices.Concat(whole.premises().Notes(), f.contrasts.Reach(seen...), f.contrasts.Pace(), f.contrasts.Tails()) {
		notes = append(notes, Note{string(n.Key), n.Severity, n.String()})
	}
	for _, warning := range f.Solution.Warnings() {
		notes = append(notes, Note{"forecast_solution", Doubtful, warning})
	}
	return notes
}

// premises gathers what every forecast from the fit rests on.
func (f *Fit) premises() (p forecast.Premises) {
	for _, a := range f.Assumptions() {
		premise := forecast.Premise{Key: a.Key, Subject: a.Subject, Remedy: a.Remedy}
		switch a.Verdict {
		case Untested:
			p.Untested = append(p.Untested, premise)
		case Rejected, Overshadowed:
			p.Rejected = append(p.Rejected, premise)
		}
	}
	for _, found := range f.Findings() {
		if found.Status == StillPrior || found.Status == InCombination {
			p.Undetermined = append(p.Undetermined, forecast.Premise{Key: found.Key, Subject: found.Subject})
		}
	}
	p.CostInTime = f.result.Space.CostInTime
	return p
}
