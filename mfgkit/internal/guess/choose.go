package guess

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// NoGame is the key of the warning that no candidate holds.
const NoGame note.Key = "no_game"

// A Fitter fits a candidate for each experiment, all together. It returns a failure, in a clause, if
// other candidates may yet do, and an error if the search is to end.
type Fitter func([]Candidate) (fitted []heldout.Fitted, failure string, err error)

// Verdict is the outcome of a choice.
type Verdict struct {
	Winner      int                  // among the fits, in their order
	Description *heldout.Description // in its place, if none holds
	Notes       note.List
}

// entrant is a candidate that was fitted.
type entrant struct {
	name       string
	place      int
	score      smooth.Score
	lead       smooth.Lead // over the smoother
	objections []string
}

func (e entrant) holds() bool { return e.objections == nil }

// Choose fits the candidates, and takes the simplest that holds and that no other clearly leads.
// After an error, the winner is that of the candidates so far.
func Choose(experiments []Request, fit Fitter) (v Verdict, err error) {
	candidates, hopeless, err := Together(experiments)
	if err != nil {
		return v, err
	}
	r := experiments[0]
	if r.Game.Others != nil || len(candidates) == 1 && !r.guessed() {
		_, _, err = fit(candidates[0])
		return v, err
	}
	yardsticks := make([]*heldout.Yardstick, len(experiments))
	for k, own := range experiments {
		if yardsticks[k], err = heldout.New(own.Data.Density[0], own.Game); err != nil {
			return v, err
		}
	}
	var entrants []entrant
	var objections []string
	for place := 0; hopeless == "" && place < len(candidates); place++ {
		joint := candidates[place]
		fitted, failure, err := fit(joint)
		if err != nil {
			return v, err
		} else if failure != "" {
			objections = append(objections, joint[0].Name+" "+failure)
			continue
		}
		e := judged(joint, fitted, yardsticks, r.guessed())
		e.place = place
		entrants, objections = append(entrants, e), append(objections, e.objections...)
		v.Winner = winner(entrants).place
	}
	reasons := cmp.Or(hopeless, strings.Join(objections, ", and "))
	switch {
	case slices.ContainsFunc(entrants, entrant.holds):
		v.Notes = scores(entrants, v.Winner)
		v.Notes.Add(reasons != "", note.New("set_aside", note.Choice, "Set aside: %s.", reasons))
	case len(experiments) == 1 && r.describable():
		v.Description = new(yardsticks[0].Describe())
		v.Notes = note.List{note.New(NoGame, note.Grave, "no game is learnt, since %s", reasons).Advise("to insist on one, name the unknowns (--unknown)")}
	case entrants != nil:
		v.Notes = note.List{note.New(NoGame, note.Grave, "no game holds, since %s, so trust neither the costs nor the forecasts", reasons)}
	}
	return v, nil
}

// judged scores a fit in all experiments, which count alike, and checks it if nothing was known.
func judged(joint []Candidate, fitted []heldout.Fitted, yardsticks []*heldout.Yardstick, check bool) entrant {
	e := entrant{name: joint[0].Name}
	var smoother smooth.Score
	for k, y := range yardsticks {
		if joint[k].Apart {
			continue
		}
		e.score, smoother = append(e.score, y.Score(fitted[k])...), append(smoother, y.SmootherScore(fitted[k])...)
		if !check {
			continue
		}
		if objection := y.Miss(fitted[k]); objection != "" && len(joint) > 1 {
			e.objections = append(e.objections, fmt.Sprintf("in experiment %d %s %s", k+1, e.name, objection))
		} else if objection != "" {
			e.objections = append(e.objections, e.name+" "+objection)
		}
	}
	floats.Scale(1/float64(len(joint)), e.score)
	floats.Scale(1/float64(len(joint)), smoother)
	e.lead = e.score.Over(smoother)
	// The smoother follows the lanes that formed by chance in each recording, which a shared law must not.
	sharesLaw := len(joint) > 1 && joint[0].Unknowns.Has(unknown.Slowing)
	if loss := yardsticks[0].Loss(e.lead); check && e.holds() && loss != "" && !sharesLaw {
		e.objections = []string{e.name + " " + loss}
	}
	return e
}

// winner passes over those that do not hold, unless none does.
func winner(entrants []entrant) entrant {
	if slices.ContainsFunc(entrants, entrant.holds) {
		entrants = slices.DeleteFunc(slices.Clone(entrants), func(e entrant) bool { return !e.holds() })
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
		notes.Add(e.holds(), note.New("score", note.Choice, "%s: %s, whose log score on held-out data is %+.3f ± %.3f against a plain smoother's.", role, e.name, e.lead.Size, e.lead.Error))
	}
	return notes
}
