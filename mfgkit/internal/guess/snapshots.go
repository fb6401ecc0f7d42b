package guess

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The steps of a game through snapshots, on a line and in the plane. The heat kernel needs few.
var fewestSteps, mostSteps = [2]int{16, 8}, [2]int{48, 16}

// snapshotSites are the most that a fit in seconds affords.
const snapshotSites = 10_000

// throughSnapshots lays out a game that runs through all the times.
func (s *survey) throughSnapshots() {
	times, most := ingest.InstantsOf(s.Rows), mostSteps[s.dimensions-1]
	steps := extent.Steps(times, min(max(fewestSteps[s.dimensions-1], 2*(len(times)-1)), most/2+1), most)
	if s.Lattice != nil {
		steps = len(times) - 1
	}
	span := times.Last() - times[0]
	crowd := s.spreadOf(times[0], span, steps)
	// A crowd that keeps its width w for a time T has a ν of the order of w²/T.
	nu := crowd.width * crowd.width / span / 2
	cells := s.cellsFor(nu, span, steps, snapshotSites)
	grid := s.grid(cells, true)
	if s.Err != nil {
		return
	}
	if grid.Nodes < 3*cells/4 { // the data's own lattice is coarse, and resolves only longer steps
		resolved := int(nu * span / math.Pow(heat.LeastWidth*grid.Axes[0].Spacing(), 2))
		steps = extent.Steps(times, min(max(resolved, len(times)-1, fewestSteps[s.dimensions-1]/4), steps), steps)
	}
	if !s.Require(steps < mostSites/grid.Nodes, s.source.Path, "%d times of %d cells pass the limit of %d; keep fewer", len(times), grid.Nodes, mostSites) {
		return
	}
	g := newGame(grid)
	s.Game, g.Steps, g.Dt, g.Start = g, steps, span/float64(steps), times[0]
	s.chose("steps", "The game runs through the %d times from %s to %s in %d steps.", len(times), s.Units.DescribeTime(times[0]), s.Units.DescribeTime(times.Last()), steps)
	if shift := extent.Misalignment(times, g.Dt); s.source.Kind == observe.Positioned && shift > 1e-3*g.Dt {
		s.chose("nearest_step", "Each position counts at the nearest step, which moves its time by up to %.2g.", shift)
	}
	s.onHeatKernel(math.Pow(max(crowd.detour, grid.Axes[0].Spacing()), 2)/span, crowd, 1)
}

// cellsFor returns how many resolve the heat kernel of a viscosity, within so many sites.
func (s *survey) cellsFor(nu, span float64, steps int, sites float64) int {
	cells, fewest := 1.0, [2]float64{64, 24 * 24}[s.dimensions-1]
	for _, side := range s.sides() {
		cells *= side.Length() * heat.LeastWidth / math.Sqrt(2*nu*span/float64(steps))
	}
	return int(max(min(cells, sites/float64(steps), [2]float64{256, math.Inf(1)}[s.dimensions-1]), fewest))
}

// onHeatKernel gives the game a viscosity and a generous congestion: one that costs a crowd of this
// mass several times what its own spreading does.
func (s *survey) onHeatKernel(nu float64, crowd spread, mass float64) {
	const generosity = 6
	g := s.Game
	crowd.width = max(crowd.width, g.Mesh.Axes[0].Spacing())
	met := mass / math.Pow(2*math.Sqrt(math.Pi)*crowd.width, float64(s.dimensions)) // the mean density that a normal crowd meets
	scale := generosity * math.Pow(crowd.width/g.Horizon(), 2) / met
	g.Scheme, g.Nu, g.Couplings = model.HeatKernel, nu, []model.Coupling{model.Power{Scale: scale, Alpha: 1}}
	s.chose("game", "It is solved by the heat kernel. Its congestion is taken as proportional to the density, and starts at f = %.3g m, and ν at %.3g.", scale, nu)
}

// withSnapshots starts both ends of one table as normal densities. So nearly all that the data say of
// them is left to the fit, and its doubt reaches the bands.
func (s *survey) withSnapshots(guess *Guess, rows []ingest.Row) {
	g, times := guess.Game, ingest.InstantsOf(rows)
	g.Initial = withMass(g.Mesh, s.momentsOf(near(rows, times[0], g.Dt/2)).bell(g.Mesh), 1)
	if _, parts := g.Mesh.Parts(); parts == 1 { // else each room keeps its own mass
		g.Final = withMass(g.Mesh, s.momentsOf(near(rows, times.Last(), g.Dt/2)).bell(g.Mesh), 1)
	}
}

// near returns the rows within a reach of a time.
func near(rows []ingest.Row, t, reach float64) []ingest.Row {
	return slices.DeleteFunc(slices.Clone(rows), func(at ingest.Row) bool { return math.Abs(at.T-t) >= reach })
}

// throughSnapshots frees both ends and ν. Its candidates have a fixed V, and then one that changes.
func (r Request) throughSnapshots(c Candidate) (candidates []Candidate, hopeless string) {
	times := map[float64]bool{}
	for _, data := range r.Data.Density {
		for _, region := range data.Regions {
			times[region.Min.T] = true
		}
	}
	if len(times) < 3 {
		hopeless = "two snapshots cannot tell V"
	}
	c.hurry(2 * unknown.FirstModes)
	// It takes two times between the first and the last to show a change.
	return r.withEitherCost(r.inTime(c), len(times) > 3), hopeless
}

// inTime frees what a game in time cannot take on trust: both ends and ν, and if it was guessed F's scale.
func (r Request) inTime(c Candidate) Candidate {
	g := c.Game
	if c.Unknowns.Generous = r.guessed() && g.Scheme == model.HeatKernel; c.Unknowns.Generous && g.Final != nil {
		c.Limits.Iterations /= 2 // from a start this near, one that holds needs no more
		c.free(unknown.Initial, unknown.Final)
		c.shape(unknown.Series{Count: unknown.FirstModes / 2}, unknown.Initial, unknown.Final) // they gain modes as the data ask
	} else if c.freeInitial(); g.Final == nil {
		c.free(unknown.Terminal)
	}
	if g.Nu > 0 && !observe.HasKind(r.Data.Density, observe.Tracked) {
		c.free(unknown.Viscosity)
	}
	if r.guessed() && !slices.Contains(g.Couplings, model.Coupling(model.None{})) {
		c.free(unknown.Scale)
	}
	return c
}

// withEitherCost returns a candidate, and then perhaps the same with a V that changes. Where nothing
// is known of the game, such a V would explain any crowd and forecast nothing, so a description takes its place.
func (r Request) withEitherCost(c Candidate, mayChange bool) []Candidate {
	changing := c
	c.Name, changing.Name = "a game whose V is fixed in time", "a game whose V changes with time"
	switch changing.Unknowns.CostInTime = true; {
	case c.Unknowns.CostInTime:
		return []Candidate{changing}
	case mayChange && !r.SettledCost && !r.guessed():
		return []Candidate{c, changing}
	}
	return []Candidate{c}
}
