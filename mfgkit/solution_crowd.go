package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"

	"example.org/surrogate-mfg/mfgkit/internal/agents"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Crowd is a set of simulated agents.
type Crowd struct {
	solution *Solution
	chain    *agents.Chain
	nodes    []int32
	seed     uint64
}

// Simulate moves count independent agents under the solution's control, so that their
// histogram tends to m as count grows. They start from the initial density. In a stationary
// game they start from m, and walk long enough that the histogram would change if m were not
// their invariant density. The count includes those who enter later, and is shared among the
// populations by their masses.
func (s *Solution) Simulate(count int, seed uint64) (*Crowd, error) {
	const maxRecords, maxWork = 1e8, 5e9
	chain := agents.NewChain(s.game, s.state)
	if most := min(maxRecords/float64(chain.Moments+1), maxWork/chain.Work()); count < 1 || !(float64(count) <= most) {
		return nil, fmt.Errorf("Simulate: count is %d; on this grid give 1 to %.0f", count, math.Floor(most))
	}
	return &Crowd{s, chain, chain.Run(count, seed), seed}, nil
}

func (c *Crowd) count() int { return len(c.nodes) / (c.chain.Moments + 1) }

func (c *Crowd) node(agent, moment int) int { return int(c.nodes[agent*(c.chain.Moments+1)+moment]) }

// Density returns the agents' histogram, in the units of m: at each step, or at the
// end of a stationary walk.
func (c *Crowd) Density() Field {
	g := c.solution.game
	values, share := make([]float64, g.Sites()), c.chain.Mass/g.Mesh.CellVolume()/float64(c.count())
	for agent := range c.count() {
		for k := range g.Slices() {
			if n := c.node(agent, c.chain.Moments-g.Slices()+1+k); n != mesh.None {
				values[k*g.Mesh.Nodes+n] += share
			}
		}
	}
	return c.solution.field(fmt.Sprint(c.count(), " agents"), values)
}

func (c *Crowd) timeOf(moment float64) float64 {
	return c.solution.game.Start + moment*c.chain.Interval
}

// point places an agent at random within its cell.
func (c *Crowd) point(agent int, stop agents.Stop) Point {
	grid, random := c.solution.game.Mesh, rand.New(rand.NewPCG(c.seed, uint64(agent)<<24+uint64(stop.Moment)))
	var at [2]float64
	at[0], at[1] = grid.CellPosition(stop.Cell)
	for d, axis := range grid.Axes {
		at[d] += 0.999 * (random.Float64() - 0.5) * axis.Spacing()
	}
	return Point{at[0], at[1], c.timeOf(stop.Moment)}
}

// Paths returns the paths of at most the first count agents, from where each starts or
// enters until it leaves. A path has a point at each step, and more where a straight line
// between two would cut through an obstacle.
func (c *Crowd) Paths(count int) [][]Point {
	paths := make([][]Point, max(min(count, c.count()), 0))
	c.chain.Trace(len(paths), c.seed, func(agent int, leg agents.Leg) {
		if paths[agent] == nil {
			paths[agent] = []Point{c.point(agent, leg[0])}
		}
		paths[agent] = c.followed(paths[agent], agent, leg)
	})
	return paths
}

// followed continues a path from the start of a leg to its end, by as few turns as halving finds.
func (c *Crowd) followed(path []Point, agent int, leg agents.Leg) []Point {
	from, to := path[len(path)-1], c.point(agent, leg[len(leg)-1])
	if len(leg) <= 2 || c.solution.game.Mesh.InSight([2]float64{from.X, from.Y}, [2]float64{to.X, to.Y}) {
		return append(path, to)
	}
	middle := len(leg) / 2
	return c.followed(c.followed(path, agent, leg[:middle+1]), agent, leg[middle:])
}

// Positions returns the position of every agent who is present at the steps nearest these
// times, or with no times at the end.
func (c *Crowd) Positions(times ...float64) Observations {
	end := c.timeOf(float64(c.chain.Moments))
	if len(times) == 0 {
		times = []float64{end}
	}
	var points []Point
	var m firstError
	m.require(len(times)*c.count() <= maxPositions, "Positions", "they pass the limit of %d positions; take fewer", maxPositions)
	for _, t := range times {
		moment := math.Round((t - c.timeOf(0)) / c.chain.Interval)
		if !m.require(moment >= 1 && moment <= float64(c.chain.Moments), "Positions", "the time is %v; give %.4g to %.4g", t, c.timeOf(1), end) {
			return Observations{firstError: m}
		}
		for agent := range c.count() {
			if n := c.node(agent, int(moment)); n != mesh.None {
				points = append(points, c.point(agent, agents.Stop{Cell: c.solution.game.Mesh.Cell(n), Moment: moment}))
			}
		}
	}
	return Positions(points)
}
