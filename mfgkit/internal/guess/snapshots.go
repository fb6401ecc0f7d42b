package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The cells and the steps of a game through snapshots, on a line and in the plane.
var (
	snapshotCells          = [2]int{96, 24 * 24}
	fewestSteps, mostSteps = [2]int{24, 6}, [2]int{48, 16}
)

// The starting values of a game in time, in units of the crowd's width and of the time observed.
const (
	startingViscosity = 0.05
	leastCongestion   = 0.1
	endStiffness      = 3000
)

// throughSnapshots lays out a game that runs through all the times. Positions at its start inform
// m0. Other data inform it through the first step, so for them the game starts a step earlier.
func (s *survey) throughSnapshots() {
	times, most := ingest.InstantsOf(s.Rows), mostSteps[s.dimensions-1]
	steps := extent.Steps(times, min(max(fewestSteps[s.dimensions-1], 2*(len(times)-1)), most/2+1), most)
	if s.Lattice != nil {
		steps = len(times) - 1
	}
	grid, span := s.grid(snapshotCells[s.dimensions-1], true), times.Last()-times[0]
	if s.Err != nil || !s.Require(steps < mostSites/grid.Nodes, s.source.Path, "%d times of %d cells pass the limit of %d; keep fewer", len(times), grid.Nodes, mostSites) {
		return
	}
	g := newGame(grid)
	s.Game, g.Steps, g.Dt, g.Start = g, steps, span/float64(steps), times[0]
	s.chose("steps", "The game runs through the %d times from %s to %s in %d steps.", len(times), s.Units.DescribeTime(times[0]), s.Units.DescribeTime(times.Last()), steps)
	if s.source.Kind != observe.Positioned {
		g.Steps, g.Start = steps+1, g.Start-g.Dt
	} else if shift := extent.Misalignment(times, g.Dt); shift > 1e-3*g.Dt {
		s.chose("nearest_step", "Each position counts at the nearest step, which moves its time by up to %.2g.", shift)
	}
	diffusivity := math.Pow(s.width(), 2) / span
	congestion := leastCongestion * diffusivity / span
	g.Nu, g.Couplings = startingViscosity*diffusivity, []model.Coupling{model.Log{Scale: congestion}}
	g.TerminalCoupling, s.Plan.PinnedEnd = slices.Repeat([]model.Coupling{model.Log{Scale: endStiffness * diffusivity}}, grid.Nodes), true
	s.chose("game", "It has f = %.3g log m. m0 and the terminal cost start from the first and the last snapshot, and ν at %.3g.", congestion, g.Nu)
}

// width is the root mean square distance of all rows from their middle, and at least a cell.
func (s *survey) width() float64 {
	variance, places, weights := 0.0, make([]float64, len(s.Rows)), make([]float64, len(s.Rows))
	for axis := range s.dimensions {
		for i, at := range s.Rows {
			places[i], weights[i] = at.Along(axis), s.source.Weight(at)+1e-300
		}
		variance += stat.PopVariance(places, weights)
	}
	return max(math.Sqrt(variance), s.Game.Mesh.Axes[0].Spacing())
}

// withSnapshots gives the game the two ends of one table. Under a stiff terminal coupling the last
// density is about exp(-g / stiffness), whatever V and ν are. So g follows the last snapshot, and
// leaves them to those in between.
func (s *survey) withSnapshots(guess *Guess, rows []ingest.Row) {
	g, times := guess.Game, ingest.InstantsOf(rows)
	g.Initial, g.Terminal = withMass(g.Mesh, crowdOf(s.source, near(rows, times[0], g.Dt/2), g.Mesh), 1), nil
	for _, m := range crowdOf(s.source, near(rows, times.Last(), g.Dt/2), g.Mesh) {
		g.Terminal = append(g.Terminal, -g.TerminalCoupling[0].(model.Log).Scale*math.Log(m))
	}
}

// near returns the rows within a reach of a time.
func near(rows []ingest.Row, t, reach float64) []ingest.Row {
	return slices.DeleteFunc(slices.Clone(rows), func(at ingest.Row) bool { return math.Abs(at.T-t) >= reach })
}

// throughSnapshots frees both ends and ν. Its candidates have a fixed V, and then one that changes.
func (r Request) throughSnapshots(c Candidate) (candidates []Candidate, hopeless string) {
	const tolerance = 1 // one standard deviation
	g, modes, times := c.Game, 4*unknown.FirstModes, map[float64]bool{}
	if !c.Unknowns.Has(unknown.Mass) && len(g.Mesh.Axes) == 2 {
		modes = unknown.FirstModes
	}
	c.hurry(modes, tolerance)
	if c.freeInitial(); g.Final == nil {
		c.free(unknown.Terminal)
	}
	if g.Nu > 0 {
		c.free(unknown.Viscosity)
	}
	if r.Plan.PinnedEnd && g.TerminalCoupling != nil {
		_, slope := g.TerminalCoupling[0].Marginal(g.MeanDensity())
		c.Unknowns = c.Unknowns.WithSeries(unknown.Initial, heldSeries(1)).WithSeries(unknown.Terminal, heldSeries(g.MeanDensity()*slope/g.ValueScale()))
	}
	for _, data := range r.Data.Density {
		for _, region := range data.Regions {
			times[region.Min.T] = true
		}
	}
	if len(times) < 3 {
		hopeless = "two snapshots cannot tell V"
	}
	// It takes two times between the first and the last to show a change.
	return r.withEitherCost(c, len(times) > 3), hopeless
}

// withEitherCost returns a candidate, and then perhaps the same with a V that changes.
func (r Request) withEitherCost(c Candidate, mayChange bool) []Candidate {
	changing := c
	c.Name, changing.Name = "a game whose V is fixed in time", "a game whose V changes with time"
	changing.Unknowns.CostInTime, changing.LastResort = true, r.guessed()
	switch {
	case c.Unknowns.CostInTime:
		changing.LastResort = false
		return []Candidate{changing}
	case mayChange && !r.SettledCost:
		return []Candidate{c, changing}
	}
	return []Candidate{c}
}

// heldSeries corrects a part of the guess that already follows the data. The evidence would take
// that for certainty, so the kernel is held at one that lets the density change by half. An entry
// of perLog changes its logarithm by one.
func heldSeries(perLog float64) unknown.Series {
	return unknown.Series{Open: spectral.Kernel{Smoothness: 1.5, Lengths: [3]float64{0.1, 0.1, 0.3}, Amplitude: perLog / 2}}
}
