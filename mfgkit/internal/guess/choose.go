package guess

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
)

// NoGame is the key of the warning that no candidate holds.
const NoGame note.Key = "no_game"

// A Fitter fits a candidate. It returns a failure, in a clause, if another candidate may yet do,
// and an error if the search is to end.
type Fitter func(Candidate) (fitted heldout.Fitted, failure string, err error)

// Verdict is the outcome of a choice.
type Verdict struct {
	Winner      int                  // among the candidates in the order in which they were fitted
	Description *heldout.Description // in its place, if none holds
	Notes       note.List
}

// entrant is a candidate that was fitted.
type entrant struct {
	name      string
	place     int
	score     smooth.Score
	lead      smooth.Lead // over the smoother
	objection string
}

// Choose fits the candidates, and takes the simplest that holds and that no other clearly leads.
// After an error, the winner is that of the candidates so far.
func Choose(r Request, fit Fitter) (v Verdict, err error) {
	candidates, hopeless, err := Usual(r)
	if err != nil {
		return v, err
	}
	if r.Game.Others != nil || len(candidates) == 1 && !r.guessed() {
		_, _, err = fit(candidates[0])
		return v, err
	}
	yardstick, err := heldout.New(r.Data.Density[0], r.Game)
	if err != nil {
		return v, err
	}
	var entrants []entrant
	var objections []string
	holds := func(e entrant) bool { return e.objection == "" }
	for place := 0; hopeless == "" && place < len(candidates) && !(candidates[place].LastResort && slices.ContainsFunc(entrants, holds)); place++ {
		e := entrant{name: candidates[place].Name, place: place}
		fitted, failure, err := fit(candidates[place])
		if err != nil {
			return v, err
		}
		if e.objection = failure; failure == "" {
			e.score, e.lead = yardstick.Score(fitted), yardstick.Lead(fitted)
			if r.guessed() {
				e.objection = yardstick.Objection(fitted)
			}
			entrants = append(entrants, e)
			v.Winner = winner(entrants).place
		}
		if !holds(e) {
			objections = append(objections, e.name+" "+e.objection)
		}
	}
	reasons := cmp.Or(hopeless, strings.Join(objections, ", and "))
	switch {
	case slices.ContainsFunc(entrants, holds):
		v.Notes = scores(entrants, v.Winner)
		v.Notes.Add(reasons != "", note.New("set_aside", note.Choice, "Set aside: %s.", reasons))
	case r.describable():
		v.Description = new(yardstick.Describe())
		v.Notes = note.List{note.New(NoGame, note.Grave, "no game is learnt, since %s", reasons).Advise("to insist on one, name the unknowns (--unknown)")}
	case entrants != nil:
		v.Notes = note.List{note.New(NoGame, note.Grave, "%s, so trust neither its costs nor its forecasts", reasons)}
	}
	return v, nil
}

// winner passes over those that do not hold, unless none does.
func winner(entrants []entrant) entrant {
	if holding := slices.DeleteFunc(slices.Clone(entrants), func(e entrant) bool { return e.objection != "" }); len(holding) > 0 {
		entrants = holding
	}
	best := slices.MaxFunc(entrants, func(a, b entrant) int { return cmp.Compare(floats.Sum(a.score), floats.Sum(b.score)) })
	return entrants[slices.IndexFunc(entrants, func(e entrant) bool { return !best.score.Over(e.score).Clear() })]
}

// scores tells how the candidates that hold compare with the smoother.
func scores(entrants []entrant, winner int) (notes note.List) {
	for _, e := range entrants {
		role := "Chosen"
		if e.place != winner {
			role = "Also tried"
		}
		notes.Add(e.objection == "", note.New("score", note.Choice, "%s: %s, whose log score on held-out data is %+.3f ± %.3f against a plain smoother's.", role, e.name, e.lead.Size, e.lead.Error))
	}
	return notes
}
