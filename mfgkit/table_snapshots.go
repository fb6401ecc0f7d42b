package mfgkit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// The starting values of a game in time, in units of the crowd's width and of the time observed.
const (
	startingViscosity = 0.05
	leastCongestion   = 0.1
	endStiffness      = 3000
)

// interpolationStiffness is the scale of f over the crowd's square speed. It makes motion so cheap
// beside the running cost that the density is exp(-V / scale), however the grid would blur it.
const interpolationStiffness = 1000

// runsInTime is true of snapshots. Of positions that each have a time of their own, it is true
// if they depend on it.
func (c *chooser) runsInTime() bool {
	times := ingest.InstantsOf(c.survey.Rows)
	timed := c.survey.Timed && len(times) > 1
	c.require(timed || !c.timed, "InTime", "%s has no column of times, or only one time; name it with Columns (--t), or drop InTime (--in-time)", c.source.Path)
	if timed && !c.timed && c.source.Kind.Individual() && len(times) > mostSteps[c.dimensions-1]+1 && !c.dependsOnTime() {
		c.guess, timed = c.guess.chose("The positions show no change over their %d times, so those are ignored.", len(times)), false
	}
	if u := &c.guess.units; !timed {
		*u = format.Units{Projection: u.Projection}
	}
	c.sayClock()
	return timed
}

func (c *chooser) sayClock() {
	if u := c.guess.units; u.Clock.Unit > 0 {
		c.guess = c.guess.chose("The game's time counts %s from %s.", u.TimeUnitName(), u.DescribeTime(0))
	}
}

// inTime lets a game run through the snapshots. Positions at its start inform m0. Other data
// inform it through the first step, so for them the game starts a step earlier.
func (c *chooser) inTime(guess Game) Game {
	times, steps := ingest.InstantsOf(c.survey.Rows), c.plan.steps
	span := times.Last() - times[0]
	dt := span / float64(steps)
	guess = guess.chose("The game runs through the %d times from %s to %s in %d steps.",
		len(times), guess.units.DescribeTime(times[0]), guess.units.DescribeTime(times.Last()), steps)
	if c.source.Kind.Individual() {
		guess = guess.Evolve(span, steps).StartTime(times[0])
	} else {
		guess = guess.Evolve(span+dt, steps+1).StartTime(times[0] - dt)
	}
	if shift := extent.Misalignment(times, dt); c.source.Kind.Individual() && shift > 1e-3*dt {
		guess = guess.chose("Each position counts at the nearest step, which moves its time by up to %.2g.", shift)
	}
	switch {
	case guess.err != nil:
		return guess
	case c.plan.reason != "":
		return c.asInterpolation(guess, span)
	}
	return c.asBridge(guess, span)
}

// snapshots groups the rows by the nearest step, and returns the times of those.
func (c *chooser) snapshots() (times []float64, groups [][]row) {
	all, byStep := ingest.InstantsOf(c.survey.Rows), map[float64][]row{}
	dt := (all.Last() - all[0]) / float64(c.plan.steps)
	for _, at := range c.survey.Rows {
		t := all[0] + dt*math.Round((at.T-all[0])/dt)
		byStep[t] = append(byStep[t], at)
	}
	for _, t := range slices.Sorted(maps.Keys(byStep)) {
		times, groups = append(times, t), append(groups, byStep[t])
	}
	return times, groups
}

// width is the root mean square distance of all rows from their middle, and at least a cell.
func (c *chooser) width(grid *mesh.Mesh) float64 {
	_, deviations := c.members(c.survey.Rows).Moments()
	return max(floats.Norm(deviations[:], 2), grid.Axes[0].Spacing())
}

// asBridge starts the game as the cheapest way from the first snapshot to the last.
func (c *chooser) asBridge(guess Game, span float64) Game {
	grid := guess.spec.Mesh
	_, groups := c.snapshots()
	first, last := c.crowd(c.denoised(groups[0], grid), grid), c.crowd(c.denoised(groups[len(groups)-1], grid), grid)
	diffusivity := math.Pow(c.width(grid), 2) / span

	// Two snapshots cannot tell V. If they share a track, V is to keep the crowd on it: a place
	// that was seen e times less often costs the crowd's square speed more.
	home := 0.0
	if c.plan.winding && len(c.plan.course.Snapshots) == 2 {
		home = math.Pow(c.plan.course.Speed(), 2)
		guess = guess.chose("Straight ways would leave the track that both snapshots share, so V starts as a cost that keeps the crowd where it was seen. That is an assumption.")
	}
	nu, congestion := startingViscosity*diffusivity, leastCongestion*diffusivity/span+home
	guess = guess.Viscosity(nu).Coupling(Log(congestion)).CostValues(grid.Expand(costOf(c.crowd(c.survey.Rows, grid), home)))
	return withEnds(guess, first, last, endStiffness*diffusivity).
		chose("It has f = %.3g log m. m0 and the terminal cost start from the first and the last snapshot, and ν at %.3g.", congestion, nu)
}

// asInterpolation starts the game whose equilibrium is the course of the snapshots.
func (c *chooser) asInterpolation(guess Game, span float64) Game {
	grid, start := guess.spec.Mesh, guess.spec.Start
	smooth := c.plan.course.On(grid)
	congestion := interpolationStiffness * (math.Pow(smooth.Speed(), 2) + math.Pow(c.width(grid)/span, 2))
	var costs []float64
	for k := range guess.spec.Steps {
		costs = append(costs, costOf(smooth.Density(guess.timeOf(k)), congestion)...)
	}
	guess = guess.Coupling(Log(congestion)).CostValues(costs)
	return withEnds(guess, smooth.Density(start), smooth.Density(start+span), congestion*guess.spec.Dt).
		chose("The snapshots are interpolated along smooth paths, since %s. No game is learnt: with f = %.3g log m and ν = 0, "+
			"V changes with time so as to hold the crowd on those paths. So V is no real cost.", c.plan.reason, congestion)
}

// withEnds sets m0 and the terminal cost. Under a stiff terminal coupling the last density is about
// exp(-g / stiffness), whatever V and ν are. So g follows the last snapshot, and leaves them to
// those in between.
func withEnds(guess Game, first, last []float64, stiffness float64) Game {
	guess = guess.TerminalCoupling(func(_, _ float64) Coupling { return Log(stiffness) })
	guess.spec.Terminal = costOf(last, stiffness)
	return guess.withInitial("Guess", first, 1)
}

// costOf returns the cost under which a log coupling of this scale gives a density its shape.
func costOf(shape []float64, scale float64) []float64 {
	cost := make([]float64, len(shape))
	for n, m := range shape {
		cost[n] = -scale * math.Log(m)
	}
	return cost
}
