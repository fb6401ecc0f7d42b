// Package agents simulates individuals who follow the control of an equilibrium.
//
// Under either scheme the discrete density is the law of a Markov chain. So the agents' histogram
// has no bias, only noise.
package agents

import (
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

const (
	// stationaryMoments is how often the agents of a stationary game are recorded.
	stationaryMoments = 60
	// agentsPerStream is how many agents share a stream of random numbers.
	agentsPerStream = 256
)

// Chain is the motion of one agent, drawn from all who start or enter.
type Chain struct {
	Moments  int     // the number of records after the start
	Interval float64 // the time between them
	Mass     float64 // of all who start or enter

	game    *model.Game
	motions []motion // by population
	cohorts []cohort
	origins []float64 // the distribution function over the cohorts and their nodes
}

// A motion is how a scheme moves the agents of one population.
type motion interface {
	// walk moves an agent through the last share of interval k, and returns its node or mesh.None.
	walk(w *walker, node int32, k int, share float64) int32
	// entry draws the share of its first interval that has passed when an agent enters.
	entry(random *rand.Rand) float64
	// work estimates the random draws of an agent in one interval.
	work() float64
}

// A cohort is those of a population who start, or who enter in one interval.
type cohort struct{ population, interval int }

// atStart is the interval of those who are there from the start.
const atStart = -1

// NewChain returns the chain of a solution. Agents start from the initial density, or
// in a stationary game from m.
func NewChain(g *model.Game, state *model.State) *Chain {
	c, states := &Chain{Moments: g.Steps, Interval: g.Dt, game: g}, state.Populations()
	if g.Stationary() {
		c.Moments, c.Interval = stationaryMoments, stationarySpan(g, state)/stationaryMoments
	}
	for p, population := range g.FrozenAt(state) {
		if g.Scheme == model.HeatKernel {
			c.motions = append(c.motions, leaps{population, heat.Read(population, states[p])})
		} else {
			c.motions = append(c.motions, newJumps(population, states[p], c.Interval))
		}
		first := population.Initial
		if g.Stationary() {
			first = states[p].M
		}
		c.cohorts, c.origins = append(c.cohorts, cohort{p, atStart}), append(c.origins, first...)
		for k := 0; population.Inflow != nil && k < c.Moments; k++ {
			inflow := slices.Clone(population.Inflow[k*g.Mesh.Nodes%len(population.Inflow):][:g.Mesh.Nodes])
			floats.Scale(c.Interval, inflow)
			c.cohorts, c.origins = append(c.cohorts, cohort{p, k}), append(c.origins, inflow...)
		}
	}
	floats.CumSum(c.origins, c.origins)
	c.Mass = c.origins[len(c.origins)-1] * g.Mesh.CellVolume()
	return c
}

// stationarySpan is long enough to lose m, if the control did not hold it: three times the
// mean stay, or twice the time in which diffusion alone would smooth the slowest wave by a
// factor of e.
func stationarySpan(g *model.Game, state *model.State) float64 {
	side := max(g.Mesh.Axes[0].Length, g.Mesh.Axes[len(g.Mesh.Axes)-1].Length)
	switch {
	case !g.Closed():
		entering := 0.0
		for _, population := range g.Populations() {
			entering += floats.Sum(population.Inflow)
		}
		return 3 * floats.Sum(state.Total()) / entering
	case g.Nu > 0:
		return 0.05 * side * side / g.Nu
	}
	return stationaryMoments
}

// Work estimates the random draws of an agent in all, for the most restless population.
func (c *Chain) Work() (most float64) {
	for _, m := range c.motions {
		most = max(most, m.work()*float64(c.Moments))
	}
	return most
}

// Run returns, agent by agent, the node at the start and at each later moment. It is
// mesh.None before the agent enters and after it leaves.
func (c *Chain) Run(count int, seed uint64) []int32 {
	nodes := make([]int32, count*(c.Moments+1))
	parallel.For(count, agentsPerStream, func(lo, hi int) {
		w := c.newWalker(seed, lo)
		for agent := lo; agent < hi; agent++ {
			w.live(nodes[agent*(c.Moments+1):][:c.Moments+1])
		}
	})
	return nodes
}

// A walker moves one agent after another.
type walker struct {
	*Chain
	random *rand.Rand
	trail  *trail // or nil
}

func (c *Chain) newWalker(seed uint64, firstAgent int) *walker {
	return &walker{Chain: c, random: rand.New(rand.NewPCG(seed, 1<<32+uint64(firstAgent)))}
}

// live moves a new agent, and writes its node at each moment.
func (w *walker) live(nodes []int32) {
	grid := w.game.Mesh
	origin := sort.SearchFloat64s(w.origins, (1-w.random.Float64())*w.origins[len(w.origins)-1])
	who, node := w.cohorts[origin/grid.Nodes], int32(origin%grid.Nodes)
	for moment := range nodes {
		nodes[moment] = mesh.None
	}
	late := 0.0 // the share of its first interval that has passed
	if who.interval == atStart {
		nodes[0] = node
	} else {
		late = w.motions[who.population].entry(w.random)
	}
	first := max(who.interval, 0)
	w.trail.begin(grid.Cell(int(node)), float64(first)+late)
	for k := first; k < w.Moments && node != mesh.None; k++ {
		node = w.motions[who.population].walk(w, node, k, 1-late)
		nodes[k+1], late = node, 0
	}
}
