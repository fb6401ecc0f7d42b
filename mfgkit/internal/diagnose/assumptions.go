package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Rejected is the key of the warning that the data reject an assumption.
const Rejected note.Key = "rejected"

// The assumptions about walkers, which no test checks.
const (
	NoJams       unknown.Key = "speed_density"
	Independence unknown.Key = "independence"
	DoorPlaces   unknown.Key = "doors"
	Foresight    unknown.Key = "foresight"
)

// Assumption is something that a fit took as known, with the outcome of its score test.
type Assumption struct {
	Key     unknown.Key
	Subject string // its name in a sentence
	Value   string // what was assumed, such as "ν = 0.1" or "log m", if that can be said briefly
	Remedy  string // the call and the flag that free it
	Verdict posterior.Verdict
	Sigma   float64
}

// Assumptions lists what the fit took as known.
func (f Fit) Assumptions() []Assumption {
	if f.Record.Plan.Describes() {
		return nil
	}
	assumptions := f.held()
	for _, check := range f.Checks {
		if i := slices.IndexFunc(assumptions, func(a Assumption) bool { return a.Key == check.Key }); i >= 0 {
			assumptions[i].Verdict, assumptions[i].Sigma = check.Verdict, check.Sigma
		} else if kind := unknown.KindOf(check.Key); kind.Absence != "" && check.Verdict == posterior.Rejected {
			assumptions = append(assumptions, Assumption{check.Key, kind.Absence, "none", remedy(kind.Call, kind.Flag), check.Verdict, check.Sigma})
		}
	}
	if f.Record.Tracks == nil {
		return assumptions
	}
	if f.Space.Has(unknown.ExitCost) {
		assumptions = append(assumptions, Assumption{Key: DoorPlaces, Subject: "the places and widths of the doors"})
	}
	if f.Game.Slowing == nil {
		assumptions = append(assumptions, Assumption{Key: NoJams, Subject: "no speed-density law, so a jam slows nobody and a door has no capacity"})
	}
	return append(assumptions,
		Assumption{Key: Independence, Subject: "independent walkers, who form no groups and take up no room"},
		Assumption{Key: Foresight, Subject: "walkers who know the whole space and the crowd ahead"})
}

func remedy(call, flag string) string {
	if flag == "" {
		return call
	}
	return call + ", or --unknown " + flag
}

func (f Fit) held() (held []Assumption) {
	for _, h := range f.Held() {
		held = append(held, Assumption{Key: h.Key, Subject: h.Subject, Value: h.Value, Remedy: remedy(h.Call, h.Flag)})
	}
	if f.Game.Others != nil {
		return append(held, f.heldByPopulations()...)
	}
	if !f.Game.Motionless() && !f.Space.Has(unknown.Continuum) {
		grid := Assumption{Key: posterior.Grid, Subject: "the grid as exact"}
		if f.Record.MotionData == nil { // Continuum corrects only the density
			grid.Remedy = "Continuum, or --continuum"
		}
		held = append(held, grid)
	}
	return held
}

// heldByPopulations lists what each population took as known, once if all took the same.
func (f Fit) heldByPopulations() (held []Assumption) {
	var lists [][]Assumption
	for _, population := range f.Populations() {
		lists = append(lists, population.held())
	}
	for p, list := range lists {
		for _, a := range list {
			common := !slices.ContainsFunc(lists, func(other []Assumption) bool { return !slices.Contains(other, a) })
			if a.Remedy = ""; !common {
				a.Key, a.Subject = a.Key.Of(p), ForPopulation(a.Subject, p)
			}
			if !common || p == 0 {
				held = append(held, a)
			}
		}
	}
	return held
}

// ForPopulation says whose a subject is, unless it is everybody's.
func ForPopulation(subject string, population int) string {
	if population == model.Everybody {
		return subject
	}
	return fmt.Sprintf("%s for population %d", subject, population)
}

// Rejection returns the one warning that names the rejected assumptions, the clearest first.
func Rejection(assumptions []Assumption) note.List {
	rejected := slices.DeleteFunc(slices.Clone(assumptions), func(a Assumption) bool { return a.Verdict != posterior.Rejected })
	slices.SortStableFunc(rejected, func(a, b Assumption) int { return cmp.Compare(b.Sigma, a.Sigma) })
	var causes []string
	for _, a := range rejected {
		remedy := ""
		if a.Remedy != "" {
			remedy = "; use " + a.Remedy
		}
		causes = append(causes, fmt.Sprintf("%s (by %.0f standard deviations%s)", a.Subject, a.Sigma, remedy))
	}
	if causes == nil {
		return nil
	}
	if len(causes) > 1 {
		causes[0] = "at least one of " + causes[0]
	}
	return note.List{note.New(Rejected, note.Warning, "the data reject %s, so the estimates and their bands are not to be trusted", strings.Join(causes, ", "))}
}

// Reliances returns the untested assumptions under a finding. The rows of tracks do not show the last
// step before a door, and a door that lies a step further away acts as a dearer one.
func (f Fit) Reliances(found posterior.Finding) []posterior.Reliance {
	ofPrices := found.Aspect == unknown.ExitCost || found.Aspect == unknown.ExitCostLevel
	if f.Record.Tracks != nil && ofPrices && found.Status <= posterior.Partly {
		return append([]posterior.Reliance{{Key: DoorPlaces}}, found.RestsOn...)
	}
	return found.RestsOn
}
