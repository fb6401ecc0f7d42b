// Package agents simulates individuals who follow the control of an equilibrium.
//
// The discrete Fokker-Planck equation is the law of a Markov chain that jumps to each
// neighbour at the rate ν/h² + a/h. An implicit time step is that chain run for an
// exponential time of mean dt. So the agents' histogram has no bias, only noise.
package agents

import (
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// stationaryMoments is how often the agents of a stationary game are recorded.
const stationaryMoments = 60

// Chain is the motion of one agent.
type Chain struct {
	Moments  int     // the number of records after the start
	Interval float64 // the time between them

	game  *model.Game
	rates []model.Vec // by site, summed over the directions up to each
	start []float64   // the distribution function of the first node
}

// NewChain returns the chain of a solution. Agents start from the initial density.
// In a stationary game they start from m, and run for twice the time in which
// diffusion alone would smooth the slowest wave by a factor of e.
func NewChain(g *model.Game, state *model.State) *Chain {
	c, first := &Chain{Moments: g.Steps, Interval: g.Dt, game: g, rates: make([]model.Vec, g.Sites())}, g.Initial
	if g.Stationary() {
		side := max(g.Mesh.Axes[0].Length, g.Mesh.Axes[len(g.Mesh.Axes)-1].Length)
		if c.Moments, c.Interval, first = stationaryMoments, 1, state.M; g.Nu > 0 {
			c.Interval = 0.05 * side * side / g.Nu / stationaryMoments
		}
	}
	c.start = floats.CumSum(make([]float64, len(first)), first)
	g.EachSite(func(i, _, n int) {
		total := 0.0
		for direction, other := range g.Mesh.Neighbours(n) {
			if inverse := g.Mesh.InvSpacing[direction]; other != mesh.None {
				total += (g.Nu*inverse + state.A[i][direction]) * inverse
			}
			c.rates[i][direction] = total
		}
	})
	return c
}

// Jumps estimates how often an agent jumps in all.
func (c *Chain) Jumps(m []float64) float64 {
	rate := 0.0
	for i, rates := range c.rates {
		rate += m[i] * rates[len(rates)-1]
	}
	return rate / floats.Sum(m) * c.Interval * float64(c.Moments)
}

// Run returns, agent by agent, the node at the start and at each later moment.
func (c *Chain) Run(count int, seed uint64) []int32 {
	nodes := make([]int32, count*(c.Moments+1))
	parallel.For(count, 256, func(lo, hi int) {
		random := rand.New(rand.NewPCG(seed, 1<<32+uint64(lo)))
		for agent := lo; agent < hi; agent++ {
			path := nodes[agent*(c.Moments+1):][:c.Moments+1]
			path[0] = int32(sort.SearchFloat64s(c.start, (1-random.Float64())*c.start[len(c.start)-1]))
			for k := range c.Moments {
				path[k+1] = c.walk(path[k], k, random)
			}
		}
	})
	return nodes
}

func (c *Chain) walk(node int32, k int, random *rand.Rand) int32 {
	left, rates := c.Interval, c.rates
	if !c.game.Stationary() {
		left, rates = left*random.ExpFloat64(), rates[k*c.game.Mesh.Nodes:]
	}
	for {
		sums := &rates[node]
		total := sums[len(sums)-1]
		if left -= random.ExpFloat64() / total; !(left > 0) {
			return node
		}
		direction := 0
		for draw := (1 - random.Float64()) * total; sums[direction] < draw; {
			direction++
		}
		node = c.game.Mesh.Neighbours(int(node))[direction]
	}
}
