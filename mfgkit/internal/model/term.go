package model

// A Term is an optional part of a game. Its file holds its data, the pointwise
// functions that the equations call, and these methods.
//
// The equations call a term through its field of [Game], not through this interface:
// so a game pays nothing for the terms that it lacks, and a fit can set their values.
type Term interface {
	// Key names the term, as game files do.
	Key() string
	// present tells a term from the zero value of its type.
	present() bool
	// costScale is the typical difference in running cost that the term causes.
	costScale(g *Game) float64
	// move gives the term to the same game on other nodes or steps.
	move(t *transfer)
}

// A Given is a term that no fit can recover, and that each lists among its assumptions.
type Given interface {
	// Words names it in a sentence.
	Words() string
}

// A constraint is a term that can make a game impossible.
type constraint interface {
	// check says why no population can meet it, and what to change.
	check(g *Game, parts partition) error
}

// Terms lists the terms that the game has.
func (g *Game) Terms() []Term {
	var terms []Term
	for _, term := range AllTerms(g) {
		if term.present() {
			terms = append(terms, term)
		}
	}
	return terms
}
