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

// trackSteps are those of a game in time for tracks, on a line and in the plane.
var trackSteps = [2]int{24, 12}

// throughRecordings lets the game run for as long as the recordings do. It takes them joined too.
func (s *survey) throughRecordings(records []*tracks.Record, all *tracks.Record, motion tracks.Motion) {
	g, start, end := s.Game, records[0].Start, records[0].End
	for _, record := range records {
		start, end = min(start, record.Start), max(end, record.End)
	}
	g.Steps = min(trackSteps[s.dimensions-1], max(int(math.Round((end-start)/all.Frame)), 1))
	g.Start, g.Dt, g.Nu = start, (end-start)/float64(g.Steps), motion.Viscosity
	s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g.", motion.Speed, g.Nu)
	if steps := heatSteps(g, records[0].Stay(), fewestSteps[s.dimensions-1]); steps > 0 {
		g.Steps, g.Dt = steps, (end-start)/float64(steps)
		s.onHeatKernel(g.Nu, s.spreadOf(start, end-start, steps), all.Heads())
	} else {
		aversion := restingAversion * math.Pow(paceOf(all, motion), 2)
		if g.Couplings = []model.Coupling{model.Log{Scale: aversion}}; g.Mesh.Exits != nil {
			floats.AddConst(-aversion*math.Log(all.Heads()/g.Mesh.Volume()), g.Cost)
		}
		s.chose("game", "That is too little noise for the heat kernel, so the game is solved by the upwind scheme. Its congestion starts at f = %.3g log m.", aversion)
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

// heatSteps returns the steps with which a game's cells resolve the heat kernel: as many as are wanted,
// or as follow a walker through a stay of this length. It is 0 if they resolve too few for that.
func heatSteps(g *model.Game, stay float64, wanted int) int {
	const perStay, room = 5, 0.8 // for ν to fall
	needed := min(int(math.Round(perStay*g.Horizon()/stay)), 2*g.Steps)
	most := min(int(room*float64(g.Steps)*math.Pow(heat.Width(g)/heat.LeastWidth, 2)), g.Steps)
	if most < min(needed, g.Steps) || needed == 2*g.Steps {
		return 0
	}
	return min(max(wanted, needed), most)
}

// walkersInTime has a fixed V, and as a last resort one that changes, as it must where a crowd queues.
func (r Request) walkersInTime(c Candidate) []Candidate {
	const timeWeight = 3 // a crowd has more detail in space than in time
	c = r.inTime(c)
	if u := &c.Unknowns; c.Game.Scheme == model.Upwind { // where each mode of these costs a solve of its own
		for key, modes := range map[unknown.Key]int{unknown.Initial: unknown.FirstModes / 2, unknown.Terminal: 6, unknown.Inflow: 20} {
			*u = u.WithSeries(key, unknown.Series{Count: modes, Fixed: true})
		}
	}
	c.Unknowns.TimeWeight = timeWeight
	return r.withEitherCost(c, true)
}
