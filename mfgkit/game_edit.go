package mfgkit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/guess"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// AddCost adds to V, as a toll does.
func (g Game) AddCost(toll func(x, y float64) float64) Game {
	extra := g.sample("AddCost", toll)
	return g.set(func(p *model.Game) {
		p.Cost = slices.Clone(p.Cost)
		for step := range slices.Chunk(p.Cost, len(extra)) {
			floats.Add(step, extra)
		}
	})
}

// AddExitCost adds to the price of leaving, as a toll at a door does.
func (g Game) AddExitCost(toll func(x, y float64) float64) Game {
	extra := g.sampleExits("AddExitCost", toll)
	return g.set(func(p *model.Game) {
		prices := slices.Clone(extra)
		if p.ExitCost != nil {
			floats.Add(prices, p.ExitCost)
		}
		p.ExitCost = prices
	})
}

func (g *Game) requireFactor(setter string, factor float64) {
	g.usable(setter)
	g.require(positive(factor), setter, "the factor is %v; give a positive one", factor)
}

// ScaleCoupling multiplies the congestion by a positive factor.
func (g Game) ScaleCoupling(factor float64) Game {
	g.requireFactor("ScaleCoupling", factor)
	return g.set(func(p *model.Game) {
		p.Couplings = slices.Clone(p.Couplings)
		for k, curve := range p.Couplings {
			p.Couplings[k] = model.Scale(curve, factor)
		}
		p.PlaceCoupling = slices.Clone(p.PlaceCoupling)
		for n, curve := range p.PlaceCoupling {
			p.PlaceCoupling[n] = model.Scale(curve, factor)
		}
	})
}

// ScaleViscosity multiplies ν by a factor.
func (g Game) ScaleViscosity(factor float64) Game {
	for _, p := range g.spec.Populations() {
		g.require(factor*p.Nu >= 0 && finite(factor*p.Nu), "ScaleViscosity", "nu would be %v; give zero or a positive factor", factor*p.Nu)
	}
	return g.set(func(p *model.Game) { p.Nu *= factor })
}

// ScaleInflow multiplies the inflow by a positive factor.
func (g Game) ScaleInflow(factor float64) Game {
	g.requireFactor("ScaleInflow", factor)
	g.require(slices.ContainsFunc(g.spec.Populations(), func(p *model.Game) bool { return p.Inflow != nil }), "ScaleInflow", "the game has no inflow; set one with Inflow")
	return g.set(func(p *model.Game) {
		p.Inflow = slices.Clone(p.Inflow)
		floats.Scale(factor, p.Inflow)
	}).balanced()
}

// Close makes an area an obstacle, together with the exits in it. Those who would have
// started in it join the others, and nobody enters there any more. In a game that was
// guessed from tracks, the terminal cost is that of the way out, which then leads to the other doors.
func (g Game) Close(inside func(x, y float64) bool) Game {
	if !g.usable("Close") {
		return g
	}
	grid := Grid{mesh: g.spec.Mesh}.Obstacles(inside)
	if !g.inherit("Close", grid.err) {
		return g
	}
	closed := g.spec.On(grid.mesh)
	if !g.require(closed != nil, "Close", "it covers all of the initial or the final density; leave some of it free") {
		return g
	}
	if g.plan.Kind == format.Guessed {
		closed.Terminal = guess.Rerouted(&g.spec, closed)
	}
	g.spec = *closed
	return g.balanced().Solver(g.solver)
}
