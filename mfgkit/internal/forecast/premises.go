package forecast

import (
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The keys of the notes on what a forecast rests on.
const (
	RestsOnRejected note.Key = "forecast_rejected"
	RestsOnGuess    note.Key = "forecast_untested"
	RestsOnPrior    note.Key = "forecast_prior"
	RestsOnFreeCost note.Key = "forecast_cost_in_time"
)

// A Premise is a part of the game, under the key of its assumption or its finding.
type Premise struct{ Key, Subject, Remedy string }

// Premises are the parts of a fitted game that its data did not establish.
type Premises struct {
	Untested, Rejected []Premise // taken as known
	Undetermined       []Premise // unknown, and left to the prior
	CostInTime         bool      // V was free at every step
}

// Some parts give no warning when they are untested or undetermined. Λ and the mass set the units
// of cost and density, a level moves nobody, and every fit has a grid and players who look ahead.
// A fixed end is data, and [Forecast.Reach] judges the densities.
var conventions = []string{
	"metric", "mass", "V_level", "exit_cost_level", "coupling_affine", "grid", "independence", "foresight", "m1", "coupling_beyond",
}

// Notes warns of the premises that decide how a crowd responds.
func (p Premises) Notes() (notes note.List) {
	untested, undetermined := deciding(p.Untested), deciding(p.Undetermined)
	notes.Add(p.Rejected != nil, withRemedy(note.New(RestsOnRejected, note.Grave,
		"the forecast rests on what the data reject (%s)", subjects(p.Rejected)), p.Rejected))
	notes.Add(p.CostInTime, note.New(RestsOnFreeCost, note.Warning,
		"the fitted V changes with time, so it may hold what is really the crowd's effect on itself, which the forecast then keeps as it was").
		Advise("fit a V that is fixed in time"))
	notes.Add(untested != nil, withRemedy(note.New(RestsOnGuess, note.Warning,
		"the forecast and its band take as true what the fit could not test (%s)", subjects(untested)), untested))
	notes.Add(undetermined != nil, note.New(RestsOnPrior, note.Mild,
		"the band rests partly on the prior, for what the data do not determine on its own (%s)", subjects(undetermined)).
		Advise("recordings of crowds of other sizes or under other costs would narrow it"))
	return notes
}

func deciding(premises []Premise) (kept []Premise) {
	for _, premise := range premises {
		if key, _ := unknown.Key(premise.Key).Split(); !slices.Contains(conventions, string(key)) {
			kept = append(kept, premise)
		}
	}
	return kept
}

func subjects(premises []Premise) string {
	var names []string
	for _, premise := range premises {
		names = append(names, strings.Replace(premise.Subject, "The ", "the ", 1))
	}
	return strings.Join(names, "; ")
}

// withRemedy advises the first remedy as an example.
func withRemedy(n note.Note, premises []Premise) note.Note {
	if i := slices.IndexFunc(premises, func(p Premise) bool { return p.Remedy != "" }); i >= 0 {
		return n.Advise("if in doubt, fit again with such a part unknown, for example by %s", premises[i].Remedy)
	}
	return n
}
