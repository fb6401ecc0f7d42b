package mfgkit

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Discount sets the rate ρ ≥ 0 at which agents discount later costs. A stationary game with a
// discount has no λ. The default is zero.
func (g Game) Discount(rate float64) Game {
	g.usable("Discount")
	g.require(rate == 0 || positive(rate), "Discount", "the rate is %v; give zero or a positive number", rate)
	return g.set(func(p *model.Game) { p.Discount = model.Discount(rate) })
}

// Capacity gives each place a positive capacity, so that the coupling there is f(m / capacity).
// The default is 1.
func (g Game) Capacity(capacity func(x, y float64) float64) Game {
	values := g.sample("Capacity", capacity)
	return g.withCapacity("Capacity", values)
}

func (g Game) withCapacity(setter string, values []float64) Game {
	if g.err == nil {
		g.require(slices.Min(values) > 0, setter, "it falls to %v; it must be positive everywhere, and a place for nobody is an obstacle", slices.Min(values))
	}
	return g.set(func(p *model.Game) { p.Capacity = values })
}

// CouplingByPlace sets any congestion f(x, m), as a coupling for each place. It replaces
// [Game.Coupling], and takes no notice of [Game.Capacity].
func (g Game) CouplingByPlace(coupling func(x, y float64) Coupling) Game {
	return g.Coupling(NoCoupling()).withPlaceCouplings("CouplingByPlace", coupling)
}

func (g Game) withPlaceCouplings(setter string, coupling func(x, y float64) Coupling) Game {
	if !g.usable(setter) || !g.require(coupling != nil, setter, "the function is nil") {
		return g
	}
	curves := make([]model.Coupling, g.spec.Mesh.Nodes)
	for n := range curves {
		curves[n] = g.curveOf(setter, coupling(g.spec.Mesh.Position(n)))
	}
	return g.set(func(p *model.Game) { p.PlaceCoupling = curves })
}

// Attraction subtracts a coupling from what agents pay, so that they like company at their own
// place. With [NoCoupling] as the congestion, Attraction(Log(κ)) gives f = −κ log m. Such a game
// may have several equilibria: see [Game.SearchFrom].
func (g Game) Attraction(c Coupling) Game {
	g.usable("Attraction")
	attraction := &model.Attraction{Coupling: g.curveOf("Attraction", c)}
	g.require(math.IsInf(model.Limit(c.curve), 1), "Attraction", "it has a barrier, at which agents would gain without bound; use MaxDensity")
	if _, isNone := c.curve.(model.None); isNone {
		attraction = nil
	}
	return g.set(func(p *model.Game) { p.Attraction = attraction })
}

// MaxDensity sets a hard cap on each population's density. Where it binds, the value function
// includes the pressure that keeps further agents out. The default is none.
func (g Game) MaxDensity(limit float64) Game {
	g.usable("MaxDensity")
	g.require(positive(limit), "MaxDensity", "it is %v; give a positive, finite density", limit)
	return g.set(func(p *model.Game) { p.MaxDensity = model.MaxDensity(limit) })
}

// CostOfDensity adds a running cost that is any smooth function of the population's whole density
// at that time, such as a price or a distance to the mean. The function is given that density,
// and returns the cost of each place. It is called from several goroutines at once, and no
// file can hold it.
func (g Game) CostOfDensity(cost func(m Field) func(x, y float64) float64) Game {
	g.usable("CostOfDensity")
	g.require(cost != nil, "CostOfDensity", "the function is nil")
	functional := func(grid *mesh.Mesh, m []float64) []float64 {
		at, values := cost(Field{name: "m", mesh: grid, values: m}), make([]float64, len(m))
		for n := range values {
			if values[n] = math.NaN(); at != nil {
				values[n] = at(grid.Position(n))
			}
		}
		return values
	}
	return g.set(func(p *model.Game) { p.Functional = functional })
}

// Integral returns the integral of the field times a weight over the free space, at its last step
// if it has several. A nil weight is 1. An empty or faulty field gives NaN.
func (f Field) Integral(weight func(x, y float64) float64) float64 {
	if !f.usable("Integral") {
		return math.NaN()
	}
	sum := 0.0
	for n, value := range f.values[len(f.values)-f.mesh.Nodes:] {
		if weight != nil {
			value *= weight(f.mesh.Position(n))
		}
		sum += value
	}
	return sum * f.mesh.CellVolume()
}
