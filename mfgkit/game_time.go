package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// TimeDependent starts a game that runs from time 0 to horizon in the given number of implicit
// steps. Nodes times steps may reach 2²⁰.
func TimeDependent(grid Grid, horizon float64, steps int) Game {
	return Stationary(grid).withTime("TimeDependent", horizon, steps)
}

// Evolve returns a time-dependent game with the same costs, and with this horizon and number
// of steps. A stationary game starts evenly spread, unless [Game.Initial] or [Game.StartFrom]
// follows. What changes in time keeps its value at each time, and beyond the former horizon
// its last value.
func (g Game) Evolve(horizon float64, steps int) Game { return g.withTime("Evolve", horizon, steps) }

func (g Game) withTime(setter string, horizon float64, steps int) Game {
	if !g.usable(setter) || !g.require(positive(horizon) && steps > 0, setter, "T is %v with %d steps; both must be positive", horizon, steps) {
		return g
	}
	nodes := g.spec.Mesh.Nodes * len(g.spec.Populations())
	if !g.require(steps <= maxSites/nodes, setter, "%d steps of %d nodes pass the limit of %d; use fewer", steps, nodes, maxSites) {
		return g
	}
	if !g.spec.Stationary() {
		g.spec = *g.spec.Over(horizon, steps)
		return g.balanced()
	}
	g = g.set(func(p *model.Game) { p.Steps, p.Dt = steps, horizon/float64(steps) })
	return g.Initial(func(_, _ float64) float64 { return 1 })
}

func (g Game) horizon() float64 { return g.spec.Horizon() }

func (g *Game) timed(setter string) bool {
	return g.usable(setter) && g.require(g.spec.Steps > 0, setter, "a stationary game has no time; start with TimeDependent")
}

// StartTime sets the time of the initial density, from which the game runs for its
// horizon. The default is 0.
func (g Game) StartTime(start float64) Game {
	if !g.timed("StartTime") || !g.requireFinite("StartTime", []float64{start}) {
		return g
	}
	nodes := g.spec.Mesh.Nodes
	varies := slices.ContainsFunc(g.spec.Populations(), func(p *model.Game) bool {
		return len(p.Cost) > nodes || len(p.Inflow) > nodes || len(p.Couplings) > 1
	})
	g.require(!varies || start == g.spec.Start, "StartTime", "something that changes with time is already set; call StartTime before it")
	g.require(start+g.spec.Dt*1e-4 > start, "StartTime", "%v is so large that steps of %v are lost in rounding; shift the clock", start, g.spec.Dt)
	return g.set(func(p *model.Game) { p.Start = start })
}

// timeOf returns the time of step k, counted from 0.
func (g Game) timeOf(k int) float64 { return g.spec.Start + float64(k+1)*g.spec.Dt }

func (g *Game) sampleInTime(setter string, function func(x, y, t float64) float64) (values []float64) {
	if g.timed(setter) && g.require(function != nil, setter, "the function is nil") {
		for k := range g.spec.Steps {
			values = append(values, g.sample(setter, func(x, y float64) float64 { return function(x, y, g.timeOf(k)) })...)
		}
	}
	return values
}

// CostInTime sets a cost V that changes with time.
func (g Game) CostInTime(cost func(x, y, t float64) float64) Game {
	values := g.sampleInTime("CostInTime", cost)
	return g.set(func(p *model.Game) { p.Cost = values })
}

// CouplingInTime sets a congestion that changes with time.
func (g Game) CouplingInTime(at func(t float64) Coupling) Game {
	g.require(at != nil, "CouplingInTime", "the function is nil")
	return g.withCouplings("CouplingInTime", func(k int) Coupling { return at(g.timeOf(k)) })
}

func (g Game) withCouplings(setter string, ofStep func(k int) Coupling) Game {
	curves := make([]model.Coupling, g.spec.Steps)
	for k := 0; g.timed(setter) && k < len(curves); k++ {
		curves[k] = g.curveOf(setter, ofStep(k))
	}
	return g.set(func(p *model.Game) { p.Couplings, p.PlaceCoupling = curves, nil })
}

// Terminal sets g in the terminal cost g(x)·m. The default is zero.
func (g Game) Terminal(cost func(x, y float64) float64) Game {
	g.timed("Terminal")
	values := g.sample("Terminal", cost)
	return g.set(func(p *model.Game) { p.Terminal = values })
}

// TerminalCoupling adds a general terminal cost G(x, m): at each place, a coupling.
func (g Game) TerminalCoupling(at func(x, y float64) Coupling) Game {
	if !g.timed("TerminalCoupling") || !g.require(at != nil, "TerminalCoupling", "the function is nil") {
		return g
	}
	curves := make([]model.Coupling, g.spec.Mesh.Nodes)
	for n := range curves {
		curves[n] = g.curveOf("TerminalCoupling", at(g.spec.Mesh.Position(n)))
	}
	return g.set(func(p *model.Game) { p.TerminalCoupling = curves })
}
