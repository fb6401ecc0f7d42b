package model

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// massTolerance is how far the masses at the two ends may differ, relative to their
// size. Numbers printed with seven digits stay within it.
const massTolerance = 1e-6

// finalFloor is the least final density that the solvers aim at, against the mean. An
// implicit step leaves somebody wherever there was somebody, so zero is out of reach. The
// cost of going down to the floor in N steps is of the order of its power -1/(2^N - 1).
const finalFloor = 1e-10

// FinalDensity is the density, by node, that the last step must have. That step then
// has no HJB equation.
type FinalDensity []float64

// Key names the term.
func (FinalDensity) Key() string { return "time.m1" }

func (f FinalDensity) present() bool { return f != nil }

// costScale is the cost of crossing a quarter of the domain in the time that there is.
func (f FinalDensity) costScale(g *Game) float64 { return g.motionCost(g.Extent() / 4 / g.Horizon()) }

func (f FinalDensity) move(t *transfer) { t.to.Final = t.density(f) }

func (f FinalDensity) check(g *Game, parts partition) error {
	supplied, lost := parts.supplied(g), parts.masses(g.Mesh, f.swept(g))
	for part, wanted := range parts.masses(g.Mesh, f) {
		switch given := supplied[part]; {
		case parts.hasExit[part] && wanted+lost[part] >= given*(1-massTolerance):
			return fmt.Errorf("the final density has the mass %.7g%s, and noise and drift sweep another %.4g out of it in the last step, but only %.7g start or enter; lower it, above all near the exits", wanted, parts.where(part), lost[part], given)
		case !parts.hasExit[part] && math.Abs(wanted-given) > massTolerance*given:
			return fmt.Errorf("the final density has the mass %.7g%s, but %.7g start or enter; give the two ends equal masses", wanted, parts.where(part), given)
		}
	}
	for n, m := range f {
		if m == 0 && g.Scheme == Upwind && f.forcedInto(g, n) {
			return fmt.Errorf("the final density is zero at %s, where noise, drift or inflow always bring somebody; add a small floor to it", place(g.Mesh, n))
		}
	}
	return nil
}

// swept is the density that leaves each node by an exit in the last step, whatever the agents choose.
func (f FinalDensity) swept(g *Game) []float64 {
	swept := make([]float64, len(f))
	for n, m := range f {
		for c, rate := range g.JumpRates(n, new(Vec)) {
			if g.Mesh.Leaves(n)>>c&1 != 0 {
				swept[n] += m * rate * g.Dt
			}
		}
	}
	return swept
}

// forcedInto reports whether agents reach node n in the last step whatever they choose.
func (f FinalDensity) forcedInto(g *Game, n int) bool {
	for c, other := range g.Mesh.Neighbours(n) {
		if other != mesh.None && f[other] > 0 && g.FreeVelocity(int(other))[c^1] > 0 {
			return true
		}
	}
	return g.Inflow.at(g.Mesh.Nodes, g.Steps-1, n) > 0
}

// Fixed reports whether the density of slice k is given.
func (g *Game) Fixed(k int) bool { return g.Final != nil && k == g.Steps-1 }

// Abrupt reports whether the steps are so few that the floor under the final density matters.
func (g *Game) Abrupt() bool {
	const enoughSteps = 6
	floor := finalFloor * g.MeanDensity()
	for n, m := range g.Final {
		if g.Scheme == Upwind && g.Steps < enoughSteps && m < floor && g.Initial[n] > floor {
			return true
		}
	}
	return false
}

// Reachable returns the final density with at least its floor at each node, and
// in each part without an exit with exactly the mass that starts or enters there.
func (f FinalDensity) Reachable(g *Game) FinalDensity {
	target, floor := make(FinalDensity, len(f)), finalFloor*g.MeanDensity()
	if g.Scheme == HeatKernel { // which works in logarithms
		floor *= 1e-200
	}
	for n, m := range f {
		target[n] = max(m, floor)
	}
	parts := newPartition(g.Mesh)
	factors := parts.supplied(g)
	floats.Div(factors, parts.masses(g.Mesh, target))
	for n, part := range parts.of {
		if !parts.hasExit[part] {
			target[n] *= factors[part]
		}
	}
	return target
}

// SupportingTerminal returns the g with which the last step of a state meets its HJB equation. With
// that terminal cost, a local game needs no fixed end and no terminal coupling to reach the state.
func (g *Game) SupportingTerminal(s *State) TerminalCost {
	free, last := *g, g.Steps-1
	free.Terminal, free.TerminalCoupling = nil, nil
	cost, floor := make(TerminalCost, g.Mesh.Nodes), finalFloor*g.MeanDensity()
	for n := range cost {
		m := max(s.M[last*g.Mesh.Nodes+n], floor)
		marginal, _ := free.Marginal(last, n, m)
		cost[n] = g.Dt * (g.Bellman(s, last, n, m) - marginal)
	}
	return cost
}
