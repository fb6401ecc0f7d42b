package mfgkit

import (
	"cmp"
	"errors"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/floorplan"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/guess"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
)

// Infer starts an inverse problem from the file alone. It is [Infer] of [Table.Guess], with the
// file as its density data and with [Problem.UsualUnknowns]. The fit says what was chosen,
// and holds the warnings of the reading.
func (t Table) Infer() Problem {
	game, err := t.Guess()
	if err != nil {
		return Problem{firstError: firstError{err}}
	}
	data, _, _ := t.Density(game) // the data keep the error and the warnings
	return Infer(game).DensityData(data).UsualUnknowns()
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
	games, err := GuessTogether(t)
	if err != nil {
		return Game{firstError: firstError{err}}, err
	}
	return games[0], nil
}

// GuessTogether is [Table.Guess] for several recordings of one place, to be joined as [Experiments].
// The first table's options hold for all. The games differ only in their crowds: the mass, m0 and the inflow.
func GuessTogether(tables ...Table) (games []Game, err error) {
	if len(tables) == 0 {
		return nil, errors.New("GuessTogether: there are no tables")
	}
	for _, t := range tables {
		if t.require(t.source.Kind == tables[0].source.Kind, "GuessTogether", "the tables are of different kinds; read them all as values, counts, positions or tracks"); t.err != nil {
			return nil, t.err
		}
	}
	if tables[0].startFile != "" {
		for _, t := range tables {
			games = append(games, t.completedStart())
			err = cmp.Or(err, games[len(games)-1].err)
		}
		return games, err
	}
	t, options := tables[0], guess.Options{Steady: tables[0].steady, InTime: tables[0].timed}
	if t.floorPlan != "" {
		if options.FloorPlan, err = floorplan.Read(t.floorPlan); !t.inherit("FloorPlan", err) {
			return nil, t.err
		}
	}
	guesses, err := guess.FromTables(each(tables, func(t Table) ingest.Source { return t.source }), options)
	if err != nil {
		return nil, err
	}
	return each(guesses, func(g guess.Guess) Game { return Stationary(Grid{mesh: g.Game.Mesh}).as(g) }), nil
}

func (g Game) as(guessed guess.Guess) Game {
	g.spec, g.units, g.plan, g.choices = *guessed.Game, guessed.Units, guessed.Plan, guessed.Notes
	return g
}

// completedStart reads the start file, and takes what that lacks from the table.
func (t Table) completedStart() (start Game) {
	data, err := format.ReadText(t.startFile, maxGameFileBytes)
	if start.err = err; err != nil {
		return start
	}
	file, err := format.DecodeGame(data)
	if !start.inherit(t.startFile, err) {
		return start
	}
	lacksInitial := file.Time != nil && file.Time.M0 == nil && file.Populations == nil
	if grid := gridOf(file.Grid); lacksInitial && grid.err == nil {
		file.Time.M0 = slices.Repeat([]float64{1 / grid.mesh.Volume()}, grid.mesh.Cells)
	}
	if loaded := gameOf(file); start.inherit(t.startFile, loaded.err) {
		start = loaded
	}
	start.require(!t.steady || start.spec.Stationary(), "Steady", `%s has a "time"; remove that, or drop Steady (--steady)`, t.startFile)
	start.require(!t.timed || !start.spec.Stationary(), "InTime", `%s has no "time"; add one, or drop InTime (--in-time)`, t.startFile)
	if t.floorPlan != "" {
		start = start.FloorPlan(t.floorPlan)
	}
	if start.err != nil || !start.buildKinetic() {
		return start
	}
	completed, err := guess.Guess{Game: &start.spec, Units: start.units, Plan: start.plan, Notes: start.choices}.Completed(t.source, lacksInitial)
	if start.err = err; err != nil {
		return start
	}
	return start.as(completed).balanced()
}
