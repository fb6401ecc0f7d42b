package guess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// clockOf returns the start and the length of the recordings, which it also takes joined, and the
// steps that follow a walker through the place.
func (s *survey) clockOf(records []*tracks.Record, all *tracks.Record) (start, span float64, steps int) {
	const stepsPerStay = 5
	start, end, fewest := records[0].Start, records[0].End, fewestSteps[s.dimensions-1]
	for _, record := range records {
		start, end = min(start, record.Start), max(end, record.End)
	}
	steps = min(max(int(math.Round(stepsPerStay*(end-start)/all.Stay())), fewest), 3*fewest/2)
	return start, end - start, min(steps, max(int(math.Round((end-start)/all.Frame)), 1))
}

// noiseOf is the ν of the walkers' jitter, but enough that their way in a step lies within eight of its
// deviations. Far out in the tail of the heat kernel, one solve takes minutes.
func noiseOf(motion tracks.Motion, step float64) float64 {
	const deviations = 8
	spread := motion.Speed * step / deviations
	return max(motion.Viscosity, spread*spread/(2*step))
}

// throughRecordings gives a game in time the costs under which its crowd keeps the walkers' speed and course.
func (s *survey) throughRecordings(all *tracks.Record, motion tracks.Motion) {
	g := s.Game
	crowd := s.spreadOf(g.Start, g.Horizon(), g.Steps)
	s.chose("steps", "It runs from %s to %s in %d steps.", s.Units.DescribeTime(g.Start), s.Units.DescribeTime(g.Start+g.Horizon()), g.Steps)
	// The heat kernel would let walkers who pass within two steps skip the place.
	if g.Mesh.Exits != nil && all.Stay() < 2*g.Dt {
		s.keepingPace(all, motion)
	} else {
		s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g.", motion.Speed, motion.Viscosity)
		s.onHeatKernel(max(noiseOf(motion, g.Dt), heat.LeastViscosity(g)), crowd, all.Heads())
		if g.Mesh.Exits == nil {
			g.Terminal = crowd.lure(g)
			return
		}
		floats.AddConst(motion.Speed*motion.Speed/2, g.Cost)
	}
	g.Terminal = wayOut(g, motion.Speed*g.Mesh.Axes[0].Spacing())
}

// walkersInTime keeps every field small. Each mode costs a solve for the density and both velocities,
// and rough ends would take the chance in this sample of walkers for the crowd.
func (r Request) walkersInTime(c Candidate) []Candidate {
	const endModes, timeWeight = 24, 3 // a V that changes has more detail in space than in time
	c.shape(unknown.Series{Count: endModes, Fixed: true}, unknown.Initial, unknown.Terminal, unknown.Inflow)
	if c.Unknowns.TimeWeight = timeWeight; r.guessed() {
		c.Unknowns.MostModes, c.Limits.Iterations = unknown.FirstModes, mostIterations/3
	}
	return r.withEitherCost(r.inTime(c), true)
}
