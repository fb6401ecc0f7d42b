package mfgkit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// The free cells and the steps of a game for tracks, on a line and in the plane. They keep a fit to
// a few seconds.
var (
	steadyTrackCells = [2]int{64, 1000}
	timedTrackCells  = [2]int{48, 600}
	trackSteps       = [2]int{24, 12}
)

// The scale of f = c log m, over the cost of moving at the walkers' speed. Tracks cannot tell it,
// since V makes up for any. In a steady stream, twice the traffic then raises the density by three
// quarters and the speed by an eighth. A crowd in time may queue, far slower than it passes a door.
const steadyAversion, timedAversion = 0.5, 4

// gameOfTracks chooses the game from the walkers' record.
func (c *chooser) gameOfTracks() Game {
	record, err := tracksOf(c.survey.rows).recordOn(slices.Repeat([]mesh.Axis{{Walls: true}}, c.dimensions))
	sides := c.sides()
	if !c.inherit(c.path, err) {
		return Game{firstError: c.firstError}
	}
	for axis := 0; c.floorPlan == "" && axis < len(sides); axis++ {
		sides[axis].Low, sides[axis].High = record.Span(axis)
	}
	c.sayClock()
	inTime := c.tracksRunInTime(record)
	motion, cells := record.Motion(c.dimensions, inTime), steadyTrackCells[c.dimensions-1]
	if inTime {
		cells = timedTrackCells[c.dimensions-1]
	}
	grid := c.floorOf(record, sides, float64(cells))
	if c.err == nil { // more cells where fewer are free
		grid = c.floorOf(record, sides, float64(cells)*min(float64(grid.Cells)/float64(grid.Nodes), 4))
	}
	if c.err != nil {
		return Game{firstError: c.firstError}
	}
	if motion.Contrary < mostContrary {
		grid = record.WithExits(grid, true)
	}
	guess := Stationary(Grid{mesh: grid})
	guess.units, guess.choices = c.guess.units, c.guess.chose("The domain has walls, and %s.", describeAxes(grid)).choices
	if grid.Blocked != nil && c.floorPlan == "" && slices.Contains(record.Walled(grid).Blocked, true) {
		guess = guess.chose("The cells that all walkers keep out of are obstacles; a floor plan (--geometry) would replace them.")
	}
	if inTime {
		guess = c.throughRecording(guess, record)
	} else if grid.Exits == nil {
		guess = guess.Mass(record.Heads())
	}
	if motion.Contrary < mostContrary {
		guess = guess.withEntrances(record, 1)
	}
	return guess.withWalkersCosts(record, motion)
}

func (c *chooser) tracksRunInTime(record *tracks.Record) bool {
	if c.steady || c.timed {
		return c.timed
	}
	size := record.Change()
	if size > leastChange {
		c.guess = c.guess.chose("The game runs in time, since the density changes by about %.0f%% over the recording; Steady (--steady) would fit its mean.", 100*size)
	} else {
		c.guess = c.guess.chose("The game is steady, since the density shows no change beyond chance or %.0f%%; InTime (--in-time) would let it change.", 100*leastChange)
	}
	return size > leastChange
}

// floorOf divides the sides into about so many square cells, with the obstacles of the floor plan
// or else those that the walkers avoid.
func (c *chooser) floorOf(record *tracks.Record, sides []side, cells float64) *mesh.Mesh {
	for axis := range sides {
		sides[axis].cells = squareCells(sides, axis, cells)
	}
	room := Stationary(c.box(sides))
	room.units = c.guess.units
	if room = c.furnished(room); !c.inherit("FloorPlan", room.err) || c.floorPlan != "" {
		return room.spec.Mesh
	}
	return record.Walled(room.spec.Mesh)
}

// throughRecording lets a game run for as long as the recording, with those who are there at its start.
func (c *chooser) throughRecording(guess Game, record *tracks.Record) Game {
	steps := min(trackSteps[c.dimensions-1], max(int(math.Round(record.Duration()/record.Frame)), 1))
	return guess.Evolve(record.Duration(), steps).StartTime(record.Start).Mass(float64(record.AtStart())).
		chose("It runs from %s to %s in %d steps.", guess.units.describeTime(record.Start), guess.units.describeTime(record.End), steps)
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
	if g.spec.Others != nil || g.spec.Final != nil || record.Motion(len(grid.Axes), !g.spec.Stationary()).Contrary >= mostContrary {
		return g
	}
	if opened := record.WithExits(grid, false); grid.Exits == nil && opened.Exits != nil && g.spec.On(opened) != nil {
		g.spec = *g.spec.On(opened)
	}
	perMass := 1.0
	if !g.spec.Stationary() && massOf(&g.spec) > 0 && record.AtStart() > 0 {
		perMass = float64(record.AtStart()) / massOf(&g.spec)
	}
	if floats.Sum(g.spec.Inflow) > 0 {
		return g
	}
	return g.withEntrances(record, perMass)
}

// withEntrances lets walkers in evenly where tracks begin, and names the doors. A steady game needs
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
	if grid.Exits != nil {
		g = g.chose("Tracks end at %s.", describeDoors("exit", grid))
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

// withWalkersCosts starts from an even V, under which a crowd of the mean density keeps the walkers' speed.
func (g Game) withWalkersCosts(record *tracks.Record, motion tracks.Motion) Game {
	if g.err != nil {
		return g
	}
	if g.spec.Closed() && (motion.Contrary >= mostContrary || motion.Viscosity == 0 && !motion.Streams) {
		return g.Coupling(Log(1)).chose("The game has f = log m and no viscosity, so V is minus the logarithm of the density.")
	}
	const featureShare = 0.1 // of the extent: over that length, noise sets a speed too
	grid, speed := g.spec.Mesh, max(motion.Speed, motion.Viscosity/(featureShare*record.Extent()))
	aversion := steadyAversion * speed * speed / 2
	if !g.spec.Stationary() {
		aversion = timedAversion * math.Pow(max(speed, record.Extent()/record.Duration()), 2) / 2
	}
	g = g.Viscosity(motion.Viscosity).Coupling(Log(aversion))
	if grid.Exits != nil {
		level := motion.Speed*motion.Speed/2 - aversion*math.Log(record.Heads()/grid.Volume())
		g = g.Cost(func(_, _ float64) float64 { return level })
	}
	if grid.Exits != nil && !g.spec.Stationary() { // those who remain still have their way to go
		g.spec.Terminal = make([]float64, grid.Nodes)
		for n, steps := range grid.StepsTo(slices.Concat(grid.Doors()...)) {
			g.spec.Terminal[n] = motion.Speed * float64(steps) * grid.Axes[0].Spacing()
		}
	}
	return g.chose("The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g. The congestion f = %.3g log m is assumed, since V could make up for any other.",
		motion.Speed, motion.Viscosity, aversion)
}
