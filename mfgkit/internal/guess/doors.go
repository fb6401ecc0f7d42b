package guess

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// haveDoors reports whether the walkers move enough as one for doors to be sought.
func haveDoors(record *tracks.Record, motion tracks.Motion) bool {
	return record.Step > 0 && record.Step < observe.LongestStep*record.Extent() && motion.Contrary < observe.MostContrary && record.Opposed() == nil
}

// sayExits names the doors with their shares, and warns of tracks that end at none.
func (g *Guess) sayExits(record *tracks.Record) {
	grid := g.Game.Mesh
	if grid.Exits == nil {
		return
	}
	counts, strays := record.Departures(grid)
	g.chose("exits", "Tracks end at %s.", describeDoors("exit", grid, counts))
	if len(strays) > 0 {
		g.Notes.Add(true, note.New("stray_ends", note.Mild, "%d of %d tracks end at no door, the first at %s, so the game sends their walkers to another",
			len(strays), len(record.Tracks), describePlace(grid, strays[0].Place[0], strays[0].Place[1])).Advise("if they left there, add that exit to start.json"))
	}
}

// openEntrances lets walkers in at some cells, where and when they came. A steady game
// needs some: if too few enter, it takes those who were there at the start as entering too.
func (g *Guess) openEntrances(record *tracks.Record, entrances []bool) {
	const trickle = 0.02 // of the mean rate, at a step without arrivals
	const unseen = 0.25  // of a walker, in each cell of an entrance
	game, grid, windows := g.Game, g.Game.Mesh, record.Whole(1)
	if game.Closed() {
		return
	}
	if !game.Stationary() {
		// Where walkers stay for less than a step, its density is of those who came just before its end.
		windows = tracks.Windows{Start: game.Start + max(game.Dt-record.Stay(), 0)/2, Length: game.Dt, Count: game.Steps}
	}
	rates := record.Arrivals(grid, entrances, windows)
	if floats.Sum(rates) == 0 && game.Stationary() {
		entrances, rates[0] = record.Origins(grid), float64(len(record.Tracks))/record.Duration()
	}
	shape, mean := record.Thresholds(grid), stat.Mean(rates, nil)
	for n := range shape {
		if shape[n] += unseen; entrances == nil || !entrances[grid.Cell(n)] {
			shape[n] = 0
		}
	}
	if mean*floats.Sum(shape) == 0 {
		return
	}
	game.Inflow = shape
	perMass := cmp.Or(observe.WalkersPerMass(game, record), 1)
	game.Inflow = nil
	for _, rate := range rates {
		game.Inflow = append(game.Inflow, withMass(grid, shape, max(rate, trickle*mean)/perMass)...)
	}
	g.chose("entrances", "Tracks begin at %s, %.3g in a unit of time.", describeDoors("entrance", mesh.NewWithExits(grid.Axes, nil, entrances), nil), mean)
}

// describeDoors counts the groups of a grid's exits, and names the first few by their middles. If
// there are counts, it gives their shares.
func describeDoors(noun string, grid *mesh.Mesh, counts []float64) string {
	const mostNamed = 4
	doors, places := grid.Doors(), []string{}
	for d, door := range doors[:min(len(doors), mostNamed)] {
		x, y := grid.CellPosition(grid.Middle(door))
		if places = append(places, describePlace(grid, x, y)); len(doors) > 1 && floats.Sum(counts) > 0 {
			places[d] += fmt.Sprintf(" for %.0f%%", 100*counts[d]/floats.Sum(counts))
		}
	}
	switch {
	case len(doors) == 1:
		return fmt.Sprintf("one %s, around %s", noun, places[0])
	case len(doors) > mostNamed:
		places = append(places, "and elsewhere")
	}
	return fmt.Sprintf("%d %ss, around %s", len(doors), noun, strings.Join(places, ", "))
}

func describePlace(grid *mesh.Mesh, x, y float64) string {
	east := narrate.Rounded(x, grid.Axes[0].Spacing())
	if len(grid.Axes) == 1 {
		return "x = " + east
	}
	return "(" + east + ", " + narrate.Rounded(y, grid.Axes[1].Spacing()) + ")"
}
