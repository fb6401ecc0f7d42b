// Package model states the discrete mean field game: its data, its
// pointwise functions and its optimality conditions. It solves nothing.
//
// Everything is in outward form. Component c of a flux or velocity is the
// non-negative amount that leaves a node in direction c, and p[c] is the slope
// of u towards that neighbour. The paper's backward components have the opposite
// sign; Signed converts. With a = w/m the optimality conditions are
//
//	HJB:  -∂t u + ρu - ν Δu - b·p + H(p, m) - λ - V = f(m) + K m    (≤ where m = 0)
//	FP:    ∂t m - ν Δm + div(m (a + b))                = inflow
//
// where H is the maximum over a ≥ 0 of -p·a - |γ(m) effort Λa|^q/q, γ is the slowing, ρ the
// discount, b the drift and K the interplay. A stationary game has no ∂t.
// Only a closed one, which has no exits either, has a λ and a fixed mass.
// Arrays run over sites: the nodes of step 1, then those of step 2, and so on.
package model

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Vec holds one value for each direction of a node; unused directions are zero.
type Vec = [mesh.MaxDirections]float64

// Mat is a matrix over the directions of a node.
type Mat = [mesh.MaxDirections]Vec

// Signed is the sign that turns outward component c into the paper's, and back.
func Signed(c int) float64 { return float64(1 - 2*(c%2)) }

// Game is a discrete game. Solvers only read it.
type Game struct {
	Mesh      *mesh.Mesh
	Scheme    Scheme
	Nu        float64
	Kinetic   *Kinetic
	Cost      []float64  // V by node, or by site
	Couplings []Coupling // one, or one a step
	Mass      float64    // of a closed game; 0 stands for 1

	Steps     int // 0 for a stationary game
	Dt, Start float64
	Initial   []float64 // m at time Start

	// Each [Term] is zero in a game that lacks it.
	Terminal         TerminalCost
	TerminalCoupling TerminalCoupling
	Final            FinalDensity
	Inflow           Inflow
	ExitCost         ExitCost
	Drift            Drift
	Effort           Effort
	Interaction      *Interaction
	Guess            Guess
	Cross            Cross
	Slowing          *Slowing
	Discount         Discount
	Capacity         Capacity
	PlaceCoupling    PlaceCoupling
	Attraction       *Attraction
	MaxDensity       MaxDensity
	Functional       Functional
	Planner          Planner // the same in every population

	// Others are the further populations. They have this game's nodes and steps, and no
	// Others or Cross of their own. Methods speak of one population unless they say so.
	Others []*Game
}

// AllTerms lists the game's field for each kind of term, whether or not it is set.
func AllTerms(g *Game) []Term {
	return []Term{
		g.Terminal, g.TerminalCoupling, g.Inflow, g.Final, g.ExitCost, g.Drift, g.Effort, g.Interaction, g.Guess, g.Cross,
		g.Slowing, g.Discount, g.Capacity, g.PlaceCoupling, g.Attraction, g.MaxDensity, g.Functional, g.Planner,
	}
}

// Stationary reports whether the game has no time.
func (g *Game) Stationary() bool { return g.Steps == 0 }

// Slices is the number of copies of the mesh that carry unknowns.
func (g *Game) Slices() int { return max(g.Steps, 1) }

// Sites is the number of unknown densities.
func (g *Game) Sites() int { return g.Slices() * g.Mesh.Nodes }

// Rate is 1/dt, and zero in a stationary game.
func (g *Game) Rate() float64 {
	if g.Stationary() {
		return 0
	}
	return 1 / g.Dt
}

// Horizon is how long the game runs.
func (g *Game) Horizon() float64 { return g.Dt * float64(g.Steps) }

// Closed reports whether the game is stationary without exits, and so has a λ.
func (g *Game) Closed() bool { return g.Stationary() && g.Mesh.Exits == nil }

// ClosedMass is the mass of a closed game.
func (g *Game) ClosedMass() float64 { return cmp.Or(g.Mass, 1) }

// InitialMass is the mass of a closed game, or that at the start of one in time.
func (g *Game) InitialMass() float64 {
	if g.Closed() {
		return g.ClosedMass()
	}
	return floats.Sum(g.Initial) * g.Mesh.CellVolume()
}

// Populations lists this game and the others.
func (g *Game) Populations() []*Game { return append([]*Game{g}, g.Others...) }

// Coupling returns the running congestion of slice k.
func (g *Game) Coupling(k int) Coupling { return g.Couplings[min(k, len(g.Couplings)-1)] }

// RunningCost returns V at node n of slice k.
func (g *Game) RunningCost(k, n int) float64 {
	if len(g.Cost) == g.Mesh.Nodes {
		return g.Cost[n]
	}
	return g.Cost[k*g.Mesh.Nodes+n]
}

// Marginal returns the derivative and the second derivative in m of everything that a site is
// charged apart from motion and the interplay: F(m) + V m, and the terminal cost over dt at the
// last step.
func (g *Game) Marginal(k, n int, m float64) (value, slope float64) {
	if g.Capacity == nil && g.PlaceCoupling == nil && !g.Planner {
		value, slope = g.Coupling(k).Marginal(m)
	} else {
		value, slope = g.crowding(k, n, m)
	}
	value += g.RunningCost(k, n)
	if k != g.Steps-1 {
		return value, slope
	}
	var f, df float64
	if g.TerminalCoupling != nil {
		f, df = g.charge(g.TerminalCoupling[n], m, 1)
	}
	return value + (g.Terminal.at(n)+f)/g.Dt, slope + df/g.Dt
}

// crowding is the part of Marginal that the running couplings give.
func (g *Game) crowding(k, n int, m float64) (f, slope float64) {
	f, slope = g.charge(g.Coupling(k), m, g.Capacity.at(n))
	if g.PlaceCoupling != nil {
		moreF, moreSlope := g.charge(g.PlaceCoupling[n], m, 1)
		f, slope = f+moreF, slope+moreSlope
	}
	return f, slope
}

// Potential is the antiderivative of Marginal.
func (g *Game) Potential(k, n int, m float64) float64 {
	value := g.chargePotential(g.Coupling(k), m, g.Capacity.at(n)) + g.RunningCost(k, n)*m
	if g.PlaceCoupling != nil {
		value += g.chargePotential(g.PlaceCoupling[n], m, 1)
	}
	if k != g.Steps-1 {
		return value
	}
	terminal := g.Terminal.at(n) * m
	if g.TerminalCoupling != nil {
		terminal += g.chargePotential(g.TerminalCoupling[n], m, 1)
	}
	return value + terminal/g.Dt
}

// Flipped turns a matrix from outward form into the paper's signs, and back.
func Flipped(m Mat) Mat {
	for i := range m {
		for j := range m {
			m[i][j] *= Signed(i) * Signed(j)
		}
	}
	return m
}
