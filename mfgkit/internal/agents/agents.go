// Package agents simulates individuals who follow the control of an equilibrium.
//
// The discrete Fokker-Planck equation is the law of a Markov chain that jumps to each
// neighbour or exit at the rate ν/h² + (a + b)/h. An implicit time step is that chain run
// for an exponential time of mean dt. So the agents' histogram has no bias, only noise.
package agents

import (
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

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
	rates   [][]model.Vec // by population and site, summed over the directions up to each
	cohorts []cohort
	origins []float64 // the distribution function over the cohorts and their nodes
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
	for p, population := range g.Populations() {
		c.rates = append(c.rates, jumpRates(population, states[p]))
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

func jumpRates(g *model.Game, state *model.State) []model.Vec {
	rates := make([]model.Vec, g.Sites())
	g.EachSite(func(i, _, n int) {
		total := 0.0
		for direction, rate := range g.JumpRates(n, &state.A[i]) {
			total += rate
			rates[i][direction] = total
		}
	})
	return rates
}

// Jumps estimates how often an agent jumps in all.
func (c *Chain) Jumps(state *model.State) float64 {
	rate := 0.0
	for p, own := range state.Populations() {
		for i, rates := range c.rates[p] {
			rate += own.M[i] * rates[len(rates)-1]
		}
	}
	return rate / floats.Sum(state.Total()) * c.Interval * float64(c.Moments)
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
	} else if w.game.Stationary() {
		late = w.random.Float64()
	}
	first := max(who.interval, 0)
	w.trail.begin(grid.Cell(int(node)), float64(first)+late)
	for k := first; k < w.Moments && node != mesh.None; k++ {
		node = w.walk(node, w.rates[who.population], k, 1-late)
		nodes[k+1], late = node, 0
	}
}

// walk moves an agent through the last share of interval k.
func (w *walker) walk(node int32, rates []model.Vec, k int, share float64) int32 {
	grid, span := w.game.Mesh, w.Interval
	if !w.game.Stationary() {
		span, rates = span*w.random.ExpFloat64(), rates[k*grid.Nodes:]
	}
	for left := share * span; ; {
		sums := &rates[node]
		total := sums[len(sums)-1]
		if left -= w.random.ExpFloat64() / total; !(left > 0) {
			w.trail.end(float64(k + 1))
			return node
		}
		direction := 0
		for draw := (1 - w.random.Float64()) * total; sums[direction] < draw; {
			direction++
		}
		if w.trail != nil {
			w.trail.pass(grid.Beside(int(node), direction), float64(k+1)-left/span)
		}
		if node = grid.Neighbours(int(node))[direction]; node == mesh.None {
			w.trail.end(float64(k+1) - left/span)
			return node
		}
	}
}
