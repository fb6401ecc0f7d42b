package narrate

import (
	"cmp"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// A plainName stands for the keys of findings and assumptions, for a reader who does not know the model.
type plainName struct {
	name string
	keys []unknown.Key
}

// foremost orders the keys by how much they matter to a reader. Any other follows them.
var foremost = []unknown.Key{
	unknown.Cost, unknown.Slowing, unknown.Inflow, unknown.ExitCost, diagnose.NoJams, diagnose.Independence, unknown.Viscosity, unknown.Scale, unknown.Coupling,
	unknown.Initial, unknown.Final, unknown.Terminal, unknown.Cross, unknown.Drift, unknown.Effort, unknown.Interaction, unknown.Covariates, unknown.Mass,
}

// plainNames has those of the kinds of unknown and of the other assumptions, the foremost first.
var plainNames = func() (names []plainName) {
	for _, kind := range unknown.Kinds() {
		keys := append([]unknown.Key{kind.Key}, kind.Aspects...)
		if last := len(names) - 1; last >= 0 && names[last].name == kind.Words {
			names[last].keys = append(names[last].keys, keys...)
		} else if kind.Key != unknown.Continuum {
			names = append(names, plainName{kind.Words, keys})
		}
	}
	names = append(names,
		plainName{"the absence of jams", []unknown.Key{diagnose.NoJams}}, plainName{"the walkers' independence", []unknown.Key{diagnose.Independence}},
		plainName{"the doors' places", []unknown.Key{diagnose.DoorPlaces}}, plainName{"the crowd at the end", []unknown.Key{unknown.Final}}, plainName{"the walkers' foresight", []unknown.Key{diagnose.Foresight}},
		plainName{unknown.KindOf(unknown.Continuum).Words, []unknown.Key{posterior.Grid}})
	rank := func(p plainName) uint { return uint(slices.Index(foremost, p.keys[0])) } // -1 comes last
	slices.SortStableFunc(names, func(a, b plainName) int { return cmp.Compare(rank(a), rank(b)) })
	return names
}()

// rankOf returns the place in plainNames of a key of any population, pair or covariate, or -1.
func rankOf(key unknown.Key) int {
	kind, _, _ := strings.Cut(string(key), ":")
	return slices.IndexFunc(plainNames, func(p plainName) bool { return slices.Contains(p.keys, unknown.Key(kind).Plain()) })
}

// plainly names an assumption, with its value if it has one.
func plainly(a diagnose.Assumption) string {
	switch rank := rankOf(a.Key); {
	case rank < 0:
		return a.Subject
	case a.Value == "":
		return plainNames[rank].name
	default:
		return plainNames[rank].name + " (" + a.Value + ")"
	}
}
