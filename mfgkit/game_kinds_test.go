package mfgkit

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// untested has the kinds that a fit may take as known without the usual score test, and why.
var untested = map[unknown.Key]string{
	unknown.Cost:     "the misfit tests it",
	unknown.Final:    "only the heat kernel can free it, and data at the end test it directly",
	unknown.Metric:   "ν and F's scale stand for its scale",
	unknown.Coupling: "its test needs the densities that occur, so package posterior builds it",
}

// neverHeld has the kinds that are no part of a game of their own.
var neverHeld = []unknown.Key{unknown.Interaction, unknown.Continuum, unknown.Covariates}

// pointsOfEveryTerm returns each game of termGames and its first population with nothing unknown, and with
// a symmetric cross coupling unknown.
func pointsOfEveryTerm() (points []*unknown.Point) {
	for name, game := range termGames(0) {
		whole := Must(game.discretise(name))
		for _, g := range []*model.Game{whole, whole.Population(0)} {
			points = append(points, Must(Must(unknown.NewSpace(g, unknown.Spec{})).Place(nil)))
		}
		if whole.Others != nil && !whole.Planner {
			points = append(points, Must(Must(unknown.NewSpace(whole, unknown.Spec{}.With(unknown.Cross))).Place([]float64{0})))
		}
	}
	return points
}

// A new kind of unknown or term must reach everything that describes a fit.
func TestEveryKindIsListedTestedNamedAndSaved(t *testing.T) {
	held, tested, scalars := map[unknown.Key]bool{}, map[unknown.Key]bool{}, map[string]bool{}
	for _, at := range pointsOfEveryTerm() {
		for _, h := range at.Held() {
			held[h.Key] = true
		}
		for _, key := range at.Testable() {
			tested[key] = true
		}
		for _, scalar := range at.Scalars() {
			scalars[scalar.Name] = true
		}
	}
	var freed []string
	for _, kind := range unknown.Kinds() {
		key := kind.Key
		freed = append(freed, kind.Terms...)
		builder, _, _ := strings.Cut(kind.Call, "(")
		_, hasBuilder := reflect.TypeFor[Problem]().MethodByName(builder)
		record := format.Record{Settings: format.Settings{Unknowns: format.Unknowns{Others: []string{string(key)}}}}
		for lack, ok := range map[string]bool{
			"a game in termGames in which a fit takes it as known": held[key] != slices.Contains(neverHeld, key),
			"a score test, or a reason in untested":                tested[key] == (held[key] && untested[key] == ""),
			"a symbol and plain words":                             kind.Symbol != "" && kind.Words != "",
			"a builder of Problem":                                 hasBuilder,
			"a place in format.Blocks":                             slices.Contains(format.Blocks, string(key)),
			"the version of the files that hold it":                kind.Since > 0 && kind.Since <= format.FitVersion && record.Version() >= kind.Since,
		} {
			if !ok {
				t.Errorf("the unknown %s needs %s", key, lack)
			}
		}
	}
	for _, term := range model.AllTerms(new(model.Game)) {
		key, _ := unknown.Unfreed(term)
		if _, isGuess := term.(model.Guess); !isGuess && slices.Contains(freed, term.Key()) == held[key] {
			t.Errorf("the term %s needs either a kind of unknown that lists it, or the method Words", term.Key())
		}
	}
	fields := new(Parameters).byName()
	for name := range scalars {
		if fields[name] == nil {
			t.Errorf("the scalar %s needs a field in Parameters", name)
		}
	}
	if len(fields) != len(scalars) {
		t.Errorf("Parameters has %d fields for the scalars %v", len(fields), scalars)
	}
}
