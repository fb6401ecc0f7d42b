package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// trackSteps are the most of a game in time for tracks, on a line and in the plane.
var trackSteps = [2]int{24, 12}

// stepsPerStay follow a walker through the place.
const stepsPerStay = 5

// The scale of f = c log m, over the cost of moving at the walkers' speed. A crowd may queue,
// far slower than it passes a door. A stream that swells and ebbs keeps its speed only under little.
const queueAversion, swellAversion = 4, 0.1

// streams reports whether the walkers in view are replaced many times over.
func streams(g *model.Game, record *tracks.Record) bool {
	return g.Mesh.Exits != nil && record.Duration() > 5*record.Stay()
}

// throughRecordings lets the game run for as long as the recordings do. It takes them joined too.
func (s *survey) throughRecordings(records []*tracks.Record, all *tracks.Record, motion tracks.Motion) {
	g, start, end := s.Game, records[0].Start, records[0].End
	for _, record := range records {
		start, end = min(start, record.Start), max(end, record.End)
	}
	g.Steps = min(trackSteps[s.dimensions-1], max(int(math.Round((end-start)/all.Frame)), 1))
	g.Start, g.Dt, g.Nu = start, (end-start)/float64(g.Steps), motion.Viscosity
	s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g.", motion.Speed, g.Nu)
	if steps := heatSteps(g, records[0].Stay(), fewestSteps[s.dimensions-1]); steps > 0 && !streams(g, records[0]) && wander(motion, (end-start)/float64(steps)) {
		g.Steps, g.Dt = steps, (end-start)/float64(steps)
		s.onHeatKernel(g.Nu, s.spreadOf(start, end-start, steps), all.Heads())
	} else {
		aversion := queueAversion * math.Pow(max(paceOf(all, motion), all.Extent()/(end-start)), 2) / 2
		if streams(g, records[0]) {
			aversion = swellAversion * math.Pow(paceOf(all, motion), 2) / 2
		}
		if g.Couplings = []model.Coupling{model.Log{Scale: aversion}}; g.Mesh.Exits != nil {
			floats.AddConst(-aversion*math.Log(all.Heads()/g.Mesh.Volume()), g.Cost)
		}
		s.chose("game", "Their motion outruns that noise, so the game is solved by the upwind scheme. Its congestion f = %.3g log m is assumed, since V could make up for any other.", aversion)
	}
	s.chose("steps", "It runs from %s to %s in %d steps.", s.Units.DescribeTime(start), s.Units.DescribeTime(end), g.Steps)
	if g.Mesh.Exits != nil {
		floats.AddConst(motion.Speed*motion.Speed/2, g.Cost)
		g.Terminal = make([]float64, g.Mesh.Nodes) // those who remain still have their way to go
		for n, steps := range g.Mesh.StepsTo(slices.Concat(g.Mesh.Doors()...)) {
			g.Terminal[n] = motion.Speed * float64(steps) * g.Mesh.Axes[0].Spacing()
		}
	}
}

// wander reports whether the walkers' way in a step lies within the spread of their jitter. Far out in
// the tail of the heat kernel, a fit takes minutes.
func wander(motion tracks.Motion, step float64) bool {
	const deviations = 2.5
	return motion.Speed*step < deviations*math.Sqrt(2*motion.Viscosity*step)
}

// heatSteps returns the steps with which a game's cells resolve the heat kernel: as many as are wanted,
// or as follow a walker through a stay of this length. It is 0 if they resolve too few for that.
func heatSteps(g *model.Game, stay float64, wanted int) int {
	const room = 0.8 // for ν to fall
	needed := min(int(math.Round(stepsPerStay*g.Horizon()/stay)), g.Steps)
	most := min(int(room*float64(g.Steps)*math.Pow(heat.Width(g)/heat.LeastWidth, 2)), g.Steps)
	if most < needed {
		return 0
	}
	return min(max(wanted, needed), most)
}

// walkersInTime has a fixed V, and as a last resort one that changes. Walkers with little noise who
// do not stream get the second at once: they queue, and no fixed V makes a crowd do that.
func (r Request) walkersInTime(c Candidate, record *tracks.Record) []Candidate {
	const timeWeight = 3 // a crowd has more detail in space than in time
	g, u := c.Game, &c.Unknowns
	if u.TimeWeight = timeWeight; g.Scheme == model.HeatKernel {
		return r.withEitherCost(r.inTime(c), true)
	}
	if c.freeInitial(); g.Mesh.Exits != nil && g.Final == nil {
		c.free(unknown.Terminal)
	}
	// Each mode of these costs a solve of its own.
	for key, count := range map[unknown.Key]int{unknown.Initial: unknown.FirstModes / 2, unknown.Terminal: 6, unknown.Inflow: 20} {
		*u = u.WithSeries(key, unknown.Series{Count: count, Fixed: true})
	}
	if u.CostInTime = u.CostInTime || !r.SettledCost && !streams(g, record); u.CostInTime {
		*u = u.WithSeries(unknown.Cost, unknown.Series{Open: u.Series[unknown.Cost].Open, Count: u.MostModes})
	}
	return r.withEitherCost(c, false)
}
