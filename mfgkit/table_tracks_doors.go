package mfgkit

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// haveDoors reports whether the walkers move enough as one for doors to be sought.
func haveDoors(record *tracks.Record, motion tracks.Motion) bool {
	return record.Step > 0 && motion.Contrary < mostContrary
}

// withDoors gives the game of a start file the exits and the entrances that it lacks. Its grid
// keeps its size.
func (t Table) withDoors(g Game) Game {
	grid := g.spec.Mesh
	data, _, err := t.Density(g)
	if err != nil {
		return Game{firstError: firstError{err}}
	}
	record, err := data.recordOn(grid.Axes)
	if !g.inherit(t.path, err) {
		return g
	}
	if g.spec.Others != nil || g.spec.Final != nil || !haveDoors(record, record.Motion(len(grid.Axes), !g.spec.Stationary())) {
		return g
	}
	if grid.Exits == nil {
		if opened := g.spec.On(record.WithExits(grid, false)); opened != nil && opened.Mesh.Exits != nil {
			g.spec = *opened
			g = g.saidExits()
		}
	}
	if floats.Sum(g.spec.Inflow) > 0 {
		return g
	}
	return g.withEntrances(record, cmp.Or(walkersPerMass(&g.spec, record), 1))
}

func (g Game) saidExits() Game {
	if g.err != nil || g.spec.Mesh.Exits == nil {
		return g
	}
	return g.chose("Tracks end at %s.", describeDoors("exit", g.spec.Mesh))
}

// withEntrances lets walkers in evenly where tracks begin. A steady game needs
// some: if too few enter, it takes those who were there at the start as entering too.
func (g Game) withEntrances(record *tracks.Record, perMass float64) Game {
	if g.err != nil || g.spec.Closed() {
		return g
	}
	grid := g.spec.Mesh
	entrances := record.Entrances(grid)
	rate := record.Arrivals(grid, entrances)
	if entrances == nil && g.spec.Stationary() {
		entrances, rate = record.Origins(grid), float64(len(record.Tracks))/record.Duration()
	}
	if entrances == nil {
		return g
	}
	inflow := make([]float64, grid.Cells)
	for cell, isEntrance := range entrances {
		if isEntrance {
			inflow[cell] = 1
		}
	}
	return g.withInflow("Guess", withMass(&g.spec, grid.Compress(inflow), rate/perMass)).
		chose("Tracks begin at %s, %.3g in a unit of time.", describeDoors("entrance", mesh.NewWithExits(grid.Axes, nil, entrances)), rate)
}

// describeDoors counts the groups of a grid's exits, and names the first few by their middles.
func describeDoors(noun string, grid *mesh.Mesh) string {
	const mostNamed = 4
	doors, places := grid.Doors(), []string{}
	for _, door := range doors[:min(len(doors), mostNamed)] {
		x, y := grid.CellPosition(grid.Middle(door))
		places = append(places, [...]string{fmt.Sprintf("x = %.3g", x), fmt.Sprintf("(%.3g, %.3g)", x, y)}[len(grid.Axes)-1])
	}
	if len(doors) == 1 {
		return fmt.Sprintf("one %s, around %s", noun, places[0])
	}
	return fmt.Sprintf("%d %ss, around %s%s", len(doors), noun, strings.Join(places, ", "), map[bool]string{true: " and elsewhere"}[len(doors) > mostNamed])
}
