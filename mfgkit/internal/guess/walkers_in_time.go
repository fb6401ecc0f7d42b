package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// trackSteps are those of a game in time for tracks, on a line and in the plane.
var trackSteps = [2]int{24, 12}

// The scale of f = c log m, over the cost of moving at the walkers' speed. A crowd in time may queue,
// far slower than it passes a door. A stream that swells and ebbs keeps its speed only under little.
const queueAversion, swellAversion = 4, 0.1

// passesThrough reports whether the walkers in view are replaced many times over, as in a stream.
func passesThrough(record *tracks.Record) bool { return record.Duration() > 5*record.Stay() }

// throughRecordings lets the game run for as long as the recordings do. It takes them joined too.
func (s *survey) throughRecordings(records []*tracks.Record, all *tracks.Record, motion tracks.Motion) {
	g, start, end := s.Game, records[0].Start, records[0].End
	for _, record := range records {
		start, end = min(start, record.Start), max(end, record.End)
	}
	g.Steps = min(trackSteps[s.dimensions-1], max(int(math.Round((end-start)/all.Frame)), 1))
	g.Start, g.Dt = start, (end-start)/float64(g.Steps)
	s.chose("steps", "It runs from %s to %s in %d steps.", s.Units.DescribeTime(start), s.Units.DescribeTime(end), g.Steps)

	aversion := queueAversion * math.Pow(max(paceOf(all, motion), all.Extent()/(end-start)), 2) / 2
	if g.Mesh.Exits != nil && passesThrough(records[0]) {
		aversion = swellAversion * math.Pow(paceOf(all, motion), 2) / 2
	}
	g.Nu, g.Couplings = motion.Viscosity, []model.Coupling{model.Log{Scale: aversion}}
	if g.Mesh.Exits != nil {
		floats.AddConst(motion.Speed*motion.Speed/2-aversion*math.Log(all.Heads()/g.Mesh.Volume()), g.Cost)
		g.Terminal = make([]float64, g.Mesh.Nodes) // those who remain still have their way to go
		for n, steps := range g.Mesh.StepsTo(slices.Concat(g.Mesh.Doors()...)) {
			g.Terminal[n] = motion.Speed * float64(steps) * g.Mesh.Axes[0].Spacing()
		}
	}
	s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g. The congestion f = %.3g log m is assumed, since V could make up for any other.",
		motion.Speed, g.Nu, aversion)
}

// walkersInTime frees the two ends. Unless the walkers stream through, it also lets V change, since
// no fixed V makes a crowd queue.
func (r Request) walkersInTime(c Candidate, record *tracks.Record) []Candidate {
	const timeWeight = 3 // a crowd has more detail in space than in time
	g, u := c.Game, &c.Unknowns
	if c.freeInitial(); g.Mesh.Exits != nil && g.Final == nil {
		c.free(unknown.Terminal)
	}
	// Each mode of these costs a solve of its own.
	for key, modes := range map[unknown.Key]int{unknown.Initial: unknown.FirstModes / 2, unknown.Terminal: 6, unknown.Inflow: 20} {
		*u = u.WithSeries(key, unknown.Series{Count: modes, Fixed: true})
	}
	if u.CostInTime = u.CostInTime || !r.SettledCost && (g.Mesh.Exits == nil || !passesThrough(record)); u.CostInTime {
		u.TimeWeight = timeWeight
		*u = u.WithSeries(unknown.Cost, unknown.Series{Open: u.Series[unknown.Cost].Open, Count: u.MostModes})
	}
	return r.withEitherCost(c, false)
}
