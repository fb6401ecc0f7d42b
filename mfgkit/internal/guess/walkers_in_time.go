package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/model"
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

// noiseOf is the ν of the walkers' jitter, but enough that their way in a step lies within a few of its
// deviations. Far out in the tail of the heat kernel, one solve takes minutes.
func noiseOf(motion tracks.Motion, step float64) float64 {
	const deviations = 4
	return max(motion.Viscosity, math.Pow(motion.Speed/deviations, 2)*step/2)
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
		const room = 1.01
		s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g.", motion.Speed, motion.Viscosity)
		g.Nu = 1
		resolved := math.Pow(room*heat.LeastWidth/heat.Width(g), 2)
		s.onHeatKernel(max(noiseOf(motion, g.Dt), resolved), crowd, all.Heads())
		if g.Mesh.Exits == nil {
			g.Terminal = crowd.lure(g)
			return
		}
		floats.AddConst(motion.Speed*motion.Speed/2, g.Cost)
	}
	g.Terminal = wayOut(g, motion.Speed*g.Mesh.Axes[0].Spacing())
}

// wayOut is what those who remain at the end have yet to pay: so much for each cell on the way to
// their best door, and its price. It is zero where no door can be reached.
func wayOut(g *model.Game, perCell float64) []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, g.Mesh.Nodes)
	for _, door := range g.Mesh.Doors() {
		price := 0.0
		if g.ExitCost != nil {
			price = g.ExitCost[door[0]]
		}
		for n, steps := range g.Mesh.StepsTo(door) {
			if !math.IsInf(steps, 1) {
				costs[n] = min(costs[n], price+perCell*steps)
			}
		}
	}
	for n, cost := range costs {
		if math.IsInf(cost, 1) {
			costs[n] = 0
		}
	}
	return costs
}

// Rerouted returns the terminal cost of a guessed game in which a part has been closed. It stands for
// the way out, so without this the crowd would still gather at a door that is shut.
func Rerouted(open, closed *model.Game) []float64 {
	if open.Mesh.Exits == nil || open.Terminal == nil {
		return closed.Terminal
	}
	free := *open
	free.ExitCost = nil
	_, perCell := stat.LinearRegression(wayOut(&free, 1), open.Terminal, nil, false)
	if !(perCell > 0) {
		return closed.Terminal
	}
	before, terminal := wayOut(open, perCell), wayOut(closed, perCell)
	for n := range terminal {
		terminal[n] += closed.Terminal[n] - before[open.Mesh.Node(closed.Mesh.Cell(n))]
	}
	return terminal
}
