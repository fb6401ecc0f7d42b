package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Infer starts an inverse problem from the file alone. It is [Infer] of [Table.Guess], with the
// file as its density data and with [Problem.UsualUnknowns]. The fit says what was chosen,
// and holds the warnings of the reading.
func (t Table) Infer() Problem {
	guess, err := t.Guess()
	if err != nil {
		return Problem{firstError: firstError{err}}
	}
	data, _, _ := t.Density(guess) // the data keep the error and the warnings
	return Infer(guess).DensityData(data).UsualUnknowns()
}

// FloorPlan gives [Table.Guess] the walkable area, in the data's units; see [Game.FloorPlan].
func (t Table) FloorPlan(path string) Table {
	t.floorPlan = path
	return t
}

// Steady has [Table.Guess] choose a stationary game, whatever the file's times.
func (t Table) Steady() Table {
	t.steady, t.timed = true, false
	return t
}

// InTime has [Table.Guess] choose a game in time, even if the crowd shows no change.
func (t Table) InTime() Table {
	t.steady, t.timed = false, true
	return t
}

// StartFile has [Table.Guess] read a game file, and choose only what it lacks: m0, and for
// tracks the exits and the entrances.
func (t Table) StartFile(path string) Table {
	t.startFile = path
	return t
}

// Guess chooses a game from which to fit the file: its domain, grid, times and starting
// values. The game is in the data's units, but for degrees of longitude and latitude, which
// become metres, and for dates and frames. It remembers those conversions, also when saved.
func (t Table) Guess() (Game, error) {
	var guess Game
	switch {
	case t.err != nil:
		guess.err = t.err
	case t.startFile != "":
		guess = t.completedStart()
	default:
		guess = (&chooser{Table: t}).game()
	}
	return guess, guess.err
}

// completedStart reads the start file. If that has no m0, the first rows give it.
func (t Table) completedStart() (guess Game) {
	data, err := format.ReadText(t.startFile, maxGameFileBytes)
	if guess.err = err; err != nil {
		return guess
	}
	file, err := format.DecodeGame(data)
	if !guess.inherit(t.startFile, err) {
		return guess
	}
	lacksInitial := file.Time != nil && file.Time.M0 == nil && file.Populations == nil
	if grid := gridOf(file.Grid); lacksInitial && grid.err == nil {
		file.Time.M0 = slices.Repeat([]float64{1 / grid.mesh.Volume()}, grid.mesh.Cells)
	}
	if loaded := gameOf(file); guess.inherit(t.startFile, loaded.err) {
		guess = loaded
	}
	guess.require(!t.steady || guess.spec.Stationary(), "Steady", `%s has a "time"; remove that, or drop Steady (--steady)`, t.startFile)
	guess.require(!t.timed || !guess.spec.Stationary(), "InTime", `%s has no "time"; add one, or drop InTime (--in-time)`, t.startFile)
	if guess = t.furnished(guess); lacksInitial && guess.err == nil {
		guess = t.withFirstCrowd(guess)
	}
	if guess.err == nil && followsSnapshots(&guess.spec) && !(t.source.Kind == observe.Tracked) {
		guess = guess.chose("The start has a terminal coupling, as one that follows its snapshots does, so the bands allow for other ways between them.")
	}
	if (t.source.Kind == observe.Tracked) && guess.err == nil {
		return t.withDoors(guess, lacksInitial)
	}
	return guess
}

func (t Table) furnished(guess Game) Game {
	if t.floorPlan == "" {
		return guess
	}
	return guess.FloorPlan(t.floorPlan)
}

// chose notes a choice for the fit to report.
func (g Game) chose(format string, args ...any) Game {
	g.choices.Add(true, note.New("choice", note.Choice, format, args...))
	return g
}
