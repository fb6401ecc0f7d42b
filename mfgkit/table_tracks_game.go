package mfgkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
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
// A stream that swells and ebbs keeps its speed only under little.
const steadyAversion, queueAversion, swellAversion = 0.5, 4, 0.1

// passesThrough reports whether the walkers in view are replaced many times over, as in a stream.
func passesThrough(record *tracks.Record) bool { return record.Duration() > 5*record.Stay() }

// gameOfTracks chooses the game from the walkers' record.
func (c *chooser) gameOfTracks() Game {
	record, err := c.source.Data(c.survey.Rows).RecordOn(slices.Repeat([]mesh.Axis{{Walls: true}}, c.dimensions))
	sides := c.sides()
	if !c.inherit(c.source.Path, err) {
		return Game{firstError: c.firstError}
	}
	for axis := 0; c.floorPlan == "" && axis < len(sides); axis++ {
		sides[axis].Low, sides[axis].High = record.Span(axis)
	}
	c.sayClock()
	if !c.timed && len(record.CutPauses()) > 0 { // several recordings have no course in common
		c.steady = true
	}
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
	walled, doors := grid.Blocked != nil && c.floorPlan == "", haveDoors(record, motion)
	if doors {
		grid = record.WithExits(grid, true)
	}
	guess := Stationary(Grid{mesh: grid})
	guess.units, guess.choices = c.guess.units, c.guess.chose("The domain has walls, and %s.", describeAxes(grid)).choices
	if walled {
		guess = guess.chose("The cells that all walkers keep out of are obstacles; a floor plan (--geometry) would replace them.")
	}
	if inTime {
		guess = c.throughRecording(guess, record)
	}
	if doors {
		guess = guess.saidExits().withEntrances(record)
	}
	if guess.err == nil && (guess.spec.Closed() || observe.Sealed(&guess.spec)) {
		guess = guess.Mass(record.Heads())
	}
	if guess = guess.withWalkersCosts(record, motion); c.floorPlan != "" {
		return guess.dearWhereAvoided(record)
	}
	return guess
}

// dearWhereAvoided raises V in the free cells that all walkers keep out of. A smooth process would
// otherwise have to build that edge, slowly and at the expense of all else.
func (g Game) dearWhereAvoided(record *tracks.Record) Game {
	const rarity = 1000 // of walkers there
	if g.err != nil {
		return g
	}
	grid := g.spec.Mesh
	avoided, toll := record.Avoided(grid), make([]float64, grid.Nodes)
	_, slope := g.spec.Coupling(0).Marginal(1)
	for n := range toll {
		if avoided[grid.Cell(n)] {
			toll[n] = slope * math.Log(rarity)
		}
	}
	if floats.Sum(toll) == 0 {
		return g
	}
	return g.AddCost(func(x, y float64) float64 { return toll[grid.Nearest(x, y)] }).
		chose("V starts %.3g higher in the parts of the floor plan that all walkers keep out of.", floats.Max(toll))
}

func (c *chooser) tracksRunInTime(record *tracks.Record) bool {
	if c.steady || c.timed {
		return c.timed
	}
	size := record.Change()
	if size > observe.LeastChange {
		c.guess = c.guess.chose("The game runs in time, since the density changes by about %.0f%% over the recording; Steady (--steady) would fit its mean.", 100*size)
	} else {
		c.guess = c.guess.chose("The game is steady, since the density shows no change beyond chance or %.0f%%; InTime (--in-time) would let it change.", 100*observe.LeastChange)
	}
	return size > observe.LeastChange
}

// floorOf divides the sides into about so many square cells, with the obstacles of the floor plan
// or else those that the walkers avoid. A narrow gate may fall between the nodes, so of a few
// sizes it takes the one that leaves most of the walkers' time outside the plan's obstacles.
func (c *chooser) floorOf(record *tracks.Record, sides []side, cells float64) (best *mesh.Mesh) {
	mostTime := -1.0
	for _, more := range [][2]int{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {-1, -1}, {2, -1}, {-1, 2}} {
		for axis := range sides {
			sides[axis].cells = squareCells(sides, axis, cells) + more[axis]
		}
		room := Stationary(c.box(sides))
		room.units = c.guess.units
		if room = c.furnished(room); !c.inherit("FloorPlan", room.err) {
			return nil
		} else if c.floorPlan == "" {
			return record.Walled(room.spec.Mesh)
		}
		if time := tracks.Total(slices.Concat(record.Tally(room.spec.Mesh, record.Whole(1))...)).Time; time > mostTime*(1+1e-9) {
			best, mostTime = room.spec.Mesh, time
		}
	}
	return best
}

// throughRecording lets a game run for as long as the recording, with those who are there at its start.
func (c *chooser) throughRecording(guess Game, record *tracks.Record) Game {
	steps := min(trackSteps[c.dimensions-1], max(int(math.Round(record.Duration()/record.Frame)), 1))
	return guess.Evolve(record.Duration(), steps).StartTime(record.Start).Mass(float64(record.AtStart())).
		chose("It runs from %s to %s in %d steps.", guess.units.DescribeTime(record.Start), guess.units.DescribeTime(record.End), steps)
}

// withWalkersCosts starts from an even V, under which a crowd of the mean density keeps the walkers' speed.
func (g Game) withWalkersCosts(record *tracks.Record, motion tracks.Motion) Game {
	if g.err != nil {
		return g
	}
	if g.spec.Closed() && (motion.Contrary >= observe.MostContrary || motion.Viscosity == 0 && !motion.Streams) {
		return g.Coupling(Log(1)).chose("The game has f = log m and no viscosity, so V is minus the logarithm of the density.")
	}
	const featureShare = 0.1 // of the extent: over that length, noise sets a speed too
	grid, speed := g.spec.Mesh, max(motion.Speed, motion.Viscosity/(featureShare*record.Extent()))
	aversion := steadyAversion * speed * speed / 2
	switch {
	case g.spec.Stationary():
	case grid.Exits != nil && passesThrough(record):
		aversion *= swellAversion / steadyAversion
	default:
		aversion = queueAversion * math.Pow(max(speed, record.Extent()/record.Duration()), 2) / 2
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
