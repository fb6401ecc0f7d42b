package guess

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// Completed gives a game that the user stated what only the table can tell: m0 if it lacks one, and
// for tracks the exits and the entrances. Its grid keeps its size.
func (g Guess) Completed(source ingest.Source, lacksInitial bool) (Guess, error) {
	if !lacksInitial && source.Kind != observe.Tracked {
		return g, nil
	}
	rows, units, err := source.Rows(g.Game, g.Units)
	if err == nil && len(rows) == 0 {
		err = fmt.Errorf("%s: no row is left to complete the start; check the coordinates against its grid", source.Path)
	}
	if err != nil {
		return g, err
	}
	if g.Game = new(*g.Game); lacksInitial {
		first, sighted := ingest.InstantsOf(rows)[0], source
		if source.Kind == observe.Tracked {
			sighted.Kind = observe.Positioned
		}
		early := near(rows, first, g.Game.Dt/2)
		g.Game.Initial = withMass(g.Game.Mesh, crowdOf(sighted, early, g.Game.Mesh), 1)
		if mean := observe.MeanValue([]observe.Data{source.Data(early)}, false); mean > 0 {
			setMass(g.Game, mean*g.Game.Mesh.Volume())
		}
		g.chose("initial", "The start file has no m0, so it is the %d rows at the first time, %s, smoothed.", len(early), units.DescribeTime(first))
	}
	if source.Kind != observe.Tracked {
		return g, nil
	}
	record, _, err := source.Data(rows).RecordFor(g.Game)
	if err != nil {
		return g, fmt.Errorf("%s: %w", source.Path, err)
	}
	if lacksInitial {
		setMass(g.Game, float64(record.AtStart()))
	}
	g.openDoors(record)
	return g, nil
}

func (g *Guess) openDoors(record *tracks.Record) {
	game := g.Game
	if game.Others != nil || game.Final != nil || !haveDoors(record, record.Motion(len(game.Mesh.Axes), !game.Stationary())) {
		return
	}
	if game.Mesh.Exits == nil {
		if opened := game.On(record.WithExits(game.Mesh, false)); opened != nil && opened.Mesh.Exits != nil {
			g.Game = opened
			g.sayExits(record)
		}
	}
	if floats.Sum(g.Game.Inflow) == 0 {
		g.openEntrances(record, record.Entrances(g.Game.Mesh))
	}
}
