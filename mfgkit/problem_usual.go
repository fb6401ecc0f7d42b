package mfgkit

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// clearLead is the log evidence by which a V that changes must beat a fixed one.
const clearLead = 3

// The usual fit in time has three processes, and trades their finest detail for a fit in seconds.
const (
	countedPlaneModes = unknown.FirstModes
	usualModes        = 4 * unknown.FirstModes
	usualTolerance    = 1 // one standard deviation
)

// usualAmplitude bounds V's. A start that misses a snapshot is nearly empty there, and its
// tangent asks for an absurd V.
const usualAmplitude = 20

// UsualUnknowns frees what the data that were added so far can tell: V; in time also m0,
// the terminal cost and ν; with values of the density its mass; and with values of V the scale
// of F. Given four times or more, it fits both a fixed V and one that changes, and keeps the
// second only if its evidence is clearly higher. A kernel from [Problem.UnknownCost] stays.
// Where [Table.Guess] interpolated the snapshots, only m0 and V are corrected.
func (p Problem) UsualUnknowns() Problem {
	if !p.usable("UsualUnknowns") || !p.require(len(p.observed.Density) > 0, "UsualUnknowns", "they depend on the data; call DensityData first") {
		return p
	}
	if slices.ContainsFunc(p.observed.Density, isTracked) {
		return p.usualForTracks()
	}
	game := p.spec.Guess
	hasValues := observe.HasKind(p.observed.Density, observe.Measured)
	if !p.spec.Unknowns.Has(unknown.Cost) {
		p = p.UnknownCost(gp.Auto())
	}
	if !game.Stationary() {
		p.spec.Limits.Tolerance = cmp.Or(p.spec.Limits.Tolerance, usualTolerance)
		if p.spec.Unknowns.MostModes = usualModes; !hasValues && len(game.Mesh.Axes) == 2 {
			p.spec.Unknowns.MostModes = countedPlaneModes
		}
		p.spec.Unknowns.MostAmplitude = usualAmplitude
		p = p.withUsualEnds().withUsualCost()
		if game.Nu > 0 {
			p = p.UnknownViscosity()
		}
	}
	if hasValues && massOf(game) > 0 {
		p = p.UnknownMass()
	}
	if len(p.observed.Cost) > 0 {
		p = p.UnknownScale()
	}
	return p.saidUnknowns()
}

func (p Problem) saidUnknowns() Problem {
	var names []string
	for _, key := range p.spec.Unknowns.Without(unknown.Continuum).Free {
		names = append(names, unknown.KindOf(key).Symbol)
	}
	p.guess = p.guess.chose("Unknown: %s.", strings.Join(names, ", "))
	return p
}

// followsSnapshots reports whether a guess was made to, as [Table.Guess] makes one in time. Its terminal
// coupling marks it, also in a file.
func followsSnapshots(game *model.Game) bool { return game.TerminalCoupling != nil }

// interpolates reports whether a guess follows them at every step, and not only at its ends.
func interpolates(game *model.Game) bool {
	return followsSnapshots(game) && len(game.Cost) > game.Mesh.Nodes && game.Nu == 0
}

// heldSeries corrects a part of the guess that already follows the data. The evidence would take
// that for certainty, so the kernel is held at one that lets the density change by half. An entry
// of perLog changes its logarithm by one.
func heldSeries(perLog float64) unknown.Series {
	return unknown.Series{Open: spectral.Kernel{Smoothness: 1.5, Lengths: [3]float64{0.1, 0.1, 0.3}, Amplitude: perLog / 2}}
}

// costPerLog is the cost that a coupling sets against a change of the log density by one.
func costPerLog(game *model.Game, coupling model.Coupling) float64 {
	_, slope := coupling.Marginal(game.MeanDensity())
	return game.MeanDensity() * slope
}

// withUsualEnds frees m0 and the terminal cost. The V of an interpolation does the work of the latter.
func (p Problem) withUsualEnds() Problem {
	game := p.spec.Guess
	if floats.Sum(game.Initial) > 0 {
		p = p.UnknownInitial()
	}
	if game.Final == nil && !interpolates(game) {
		p = p.UnknownTerminal()
	}
	if followsSnapshots(game) {
		terminal := heldSeries(costPerLog(game, game.TerminalCoupling[0]) / game.ValueScale())
		p.spec.Unknowns = p.spec.Unknowns.WithSeries(unknown.Initial, heldSeries(1)).WithSeries(unknown.Terminal, terminal)
	}
	return p
}

// withUsualCost settles whether V changes with time, or leaves that to the evidence.
func (p Problem) withUsualCost() Problem {
	game, unknowns := p.spec.Guess, &p.spec.Unknowns
	if interpolates(game) {
		unknowns.CostInTime = true
	} else if p.eitherCost = p.distinctTimes() > 3; !p.eitherCost && !unknowns.CostInTime {
		p.guess = p.guess.chose("V is fixed in time, since it takes two times between the first and the last to show a change.")
	}
	shaped := followsSnapshots(game) && floats.Min(game.Cost) < floats.Max(game.Cost)
	if shaped && unknowns.Series[unknown.Cost].Open == (spectral.Kernel{}) {
		*unknowns = unknowns.WithSeries(unknown.Cost, heldSeries(costPerLog(game, game.Coupling(0))))
	}
	return p
}

func (p Problem) distinctTimes() int {
	times := map[float64]bool{}
	for _, data := range p.observed.Density {
		for _, region := range data.Regions {
			times[region.Min.T] = true
		}
	}
	return len(times)
}

// fitAsChosen makes the choice that needs fits, and tells the fit of all choices.
func (p Problem) fitAsChosen(ctx context.Context) (*Fit, error) {
	chosen, report := p.guess, p.report
	if p.guess.choices = nil; report != nil {
		p.report = func(state Progress) {
			if !state.Done { // only after the last fit
				report(state)
			}
		}
	}
	fit, err := p.FitContext(ctx)
	if fit == nil {
		return nil, err
	}
	if p.eitherCost && !p.spec.Unknowns.CostInTime && ctx.Err() == nil {
		p.spec.Unknowns.CostInTime = true
		changing, changingErr := p.FitContext(ctx)
		seconds := fit.record.Summary.Seconds
		if changing != nil {
			seconds += changing.record.Summary.Seconds
		}
		switch {
		case changingErr != nil:
			chosen = chosen.chose("V is fixed in time, since the fit of one that changes failed: %v.", changingErr)
		case err != nil:
			chosen, fit, err = chosen.chose("V changes with time, since the fit of a fixed one failed: %v.", err), changing, nil
		default:
			lead := changing.result.Posterior.LogEvidence - fit.result.Posterior.LogEvidence
			verdict := "is fixed in time"
			if lead > clearLead {
				verdict, fit = "changes with time", changing
			}
			chosen = chosen.chose("V %s: letting it change adds %.1f to the log evidence, and %d is a clear lead.", verdict, lead, clearLead)
		}
		fit.record.Summary.Seconds = seconds
	}
	fit.record.Notes = slices.Concat(chosen.choices, fit.record.Notes)
	if chosen.choices != nil {
		fit.addModelDoubt()
	}
	if report != nil {
		report(Progress{fit.record.Summary.Iterations, fit.Misfit(), true})
	}
	return fit, err
}
