package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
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

// throughRecordings gives a game in time the costs under which its crowd keeps the walkers' speed and course.
func (s *survey) throughRecordings(all *tracks.Record, motion tracks.Motion) {
	g, spacing := s.Game, s.Game.Mesh.Axes[0].Spacing()
	crowd := s.spreadOf(g.Start, g.Horizon(), g.Steps)
	s.chose("steps", "It runs from %s to %s in %d steps.", s.Units.DescribeTime(g.Start), s.Units.DescribeTime(g.Start+g.Horizon()), g.Steps)
	// The heat kernel would let walkers who pass within two steps skip the place.
	if g.Mesh.Exits != nil && all.Stay() < 2*g.Dt {
		s.keepingPace(all, motion)
	} else {
		const room = 1.05
		s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g.", motion.Speed, motion.Viscosity)
		resolved := room * math.Pow(heat.LeastWidth*spacing, 2) / (2 * g.Dt)
		s.onHeatKernel(max(motion.Viscosity, resolved), crowd, all.Heads())
		if g.Mesh.Exits == nil {
			g.Terminal = crowd.lure(g)
			return
		}
		floats.AddConst(motion.Speed*motion.Speed/2, g.Cost)
	}
	g.Terminal = make([]float64, g.Mesh.Nodes) // those who remain still have their way to go
	for n, steps := range g.Mesh.StepsTo(slices.Concat(g.Mesh.Doors()...)) {
		g.Terminal[n] = motion.Speed * float64(steps) * spacing
	}
}
