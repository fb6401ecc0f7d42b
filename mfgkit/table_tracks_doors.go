package mfgkit

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// haveDoors reports whether the walkers move enough as one for doors to be sought.
func haveDoors(record *tracks.Record, motion tracks.Motion) bool {
	return record.Step > 0 && record.Step < observe.LongestStep*record.Extent() && motion.Contrary < observe.MostContrary
}

// withDoors gives the game of a start file the exits, the entrances and the initial mass that it
// lacks. Its grid keeps its size.
func (t Table) withDoors(g Game, lacksMass bool) Game {
	grid := g.spec.Mesh
	data, _, err := t.Density(g)
	if err != nil {
		return Game{firstError: firstError{err}}
	}
	record, _, err := data.data.RecordFor(&g.spec)
	if !g.inherit(t.source.Path, err) {
		return g
	}
	if lacksMass {
		g = g.Mass(float64(record.AtStart()))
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
	return g.withEntrances(record)
}

func (g Game) saidExits() Game {
	if g.err != nil || g.spec.Mesh.Exits == nil {
		return g
	}
	return g.chose("Tracks end at %s.", describeDoors("exit", g.spec.Mesh))
}

// withEntrances lets walkers in evenly where tracks begin, at each step as many as came then. A steady
// game needs some: if too few enter, it takes those who were there at the start as entering too.
func (g Game) withEntrances(record *tracks.Record) Game {
	const trickle = 0.02 // of the mean rate, at a step without arrivals
	if g.err != nil || g.spec.Closed() {
		return g
	}
	grid, windows := g.spec.Mesh, record.Whole(1)
	if !g.spec.Stationary() {
		windows = tracks.Windows{Start: g.spec.Start, Length: g.spec.Dt, Count: g.spec.Steps}
		if passesThrough(record) { // then a step's density follows its own inflow
			windows.Start += g.spec.Dt / 2
		}
	}
	entrances := record.Entrances(grid)
	rates := record.Arrivals(grid, entrances, windows)
	if entrances == nil && g.spec.Stationary() {
		entrances, rates[0] = record.Origins(grid), float64(len(record.Tracks))/record.Duration()
	}
	if entrances == nil {
		return g
	}
	shape, mean := make([]float64, grid.Cells), stat.Mean(rates, nil)
	for cell, isEntrance := range entrances {
		if isEntrance {
			shape[cell] = 1
		}
	}
	open := g.spec
	open.Inflow = grid.Compress(shape)
	var inflow []float64
	perMass := cmp.Or(observe.WalkersPerMass(&open, record), 1)
	for _, rate := range rates {
		inflow = append(inflow, withMass(&open, open.Inflow, max(rate, trickle*mean)/perMass)...)
	}
	return g.withInflow("Guess", inflow).
		chose("Tracks begin at %s, %.3g in a unit of time.", describeDoors("entrance", mesh.NewWithExits(grid.Axes, nil, entrances)), mean)
}

// describeDoors counts the groups of a grid's exits, and names the first few by their middles.
func describeDoors(noun string, grid *mesh.Mesh) string {
	const mostNamed = 4
	doors, places := grid.Doors(), []string{}
	for _, door := range doors[:min(len(doors), mostNamed)] {
		x, y := grid.CellPosition(grid.Middle(door))
		east, north := narrate.Rounded(x, grid.Axes[0].Spacing()), narrate.Rounded(y, grid.Axes[len(grid.Axes)-1].Spacing())
		places = append(places, [...]string{"x = " + east, "(" + east + ", " + north + ")"}[len(grid.Axes)-1])
	}
	if len(doors) == 1 {
		return fmt.Sprintf("one %s, around %s", noun, places[0])
	}
	return fmt.Sprintf("%d %ss, around %s%s", len(doors), noun, strings.Join(places, ", "), map[bool]string{true: " and elsewhere"}[len(doors) > mostNamed])
}
