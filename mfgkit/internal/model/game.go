// Package model states the discrete potential mean field game: its data, its
// pointwise functions and its optimality conditions. It solves nothing.
//
// Everything is in outward form. Component c of a flux or velocity is the
// non-negative amount that leaves a node in direction c, and p[c] is the slope
// of u towards that neighbour. The paper's backward components have the opposite
// sign; Signed converts. With a = w/m the optimality conditions are
//
//	HJB:  -∂t u - ν Δu + H(p) - λ - V = f(m)    (≤ where m = 0)
//	FP:    ∂t m - ν Δm + div(m a)     = 0
//
// where H(p) is the maximum over a ≥ 0 of -p·a - |Λa|^q/q. A stationary game has
// no ∂t and unit mass; a time-dependent one has no λ. Arrays run over sites: the
// nodes of step 1, then those of step 2, and so on.
package model

import (
	"math"
	"slices"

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
	Nu        float64
	Kinetic   *Kinetic
	Cost      []float64  // V by node, or by site
	Couplings []Coupling // one, or one a step

	Steps            int // 0 for a stationary game
	Dt               float64
	Initial          []float64  // m at time 0
	Terminal         []float64  // g of the terminal cost g(x) m; may be nil
	TerminalCoupling []Coupling // by node, the rest of the terminal cost; may be nil
}

// State is a candidate solution.
type State struct {
	M      []float64 `json:"m"`
	A      []Vec     `json:"a"` // velocity; the flux is M times A
	U      []float64 `json:"u"`
	Lambda float64   `json:"lambda"`
}

// NewState returns a state of zeros.
func NewState(sites int) *State {
	return &State{M: make([]float64, sites), A: make([]Vec, sites), U: make([]float64, sites)}
}

// Clone returns an independent copy.
func (s *State) Clone() *State {
	return &State{slices.Clone(s.M), slices.Clone(s.A), slices.Clone(s.U), s.Lambda}
}

// Outcome says how a solver ended.
type Outcome struct {
	Converged  bool
	Iterations int
	Reason     string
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

// MeanDensity is the density of an evenly spread population.
func (g *Game) MeanDensity() float64 {
	if g.Stationary() {
		return 1 / g.Mesh.Volume()
	}
	return floats.Sum(g.Initial) / float64(g.Mesh.Nodes)
}

// Coupling returns the running congestion of slice k.
func (g *Game) Coupling(k int) Coupling { return g.Couplings[min(k, len(g.Couplings)-1)] }

// RunningCost returns V at node n of slice k.
func (g *Game) RunningCost(k, n int) float64 {
	if len(g.Cost) == g.Mesh.Nodes {
		return g.Cost[n]
	}
	return g.Cost[k*g.Mesh.Nodes+n]
}

// Marginal returns the derivative and the second derivative in m of everything
// that a site pays apart from motion: F(m) + V m, and the terminal cost over dt
// at the last step.
func (g *Game) Marginal(k, n int, m float64) (value, slope float64) {
	value, slope = g.Coupling(k).Marginal(m)
	value += g.RunningCost(k, n)
	if k != g.Steps-1 {
		return value, slope
	}
	if g.Terminal != nil {
		value += g.Terminal[n] / g.Dt
	}
	if g.TerminalCoupling != nil {
		f, df := g.TerminalCoupling[n].Marginal(m)
		value, slope = value+f/g.Dt, slope+df/g.Dt
	}
	return value, slope
}

// Potential is the antiderivative of Marginal.
func (g *Game) Potential(k, n int, m float64) float64 {
	value := g.Coupling(k).Potential(m) + g.RunningCost(k, n)*m
	if k == g.Steps-1 && g.Terminal != nil {
		value += g.Terminal[n] * m / g.Dt
	}
	if k == g.Steps-1 && g.TerminalCoupling != nil {
		value += g.TerminalCoupling[n].Potential(m) / g.Dt
	}
	return value
}

// CostScale is a typical difference in running cost. Tolerances are relative to
// it and to MeanDensity, which makes the solvers indifferent to units.
func (g *Game) CostScale() float64 {
	mean := g.MeanDensity()
	_, slope := g.Coupling(0).Marginal(mean)
	scale := mean*slope + floats.Max(g.Cost) - floats.Min(g.Cost)
	if g.Terminal != nil {
		scale += (floats.Max(g.Terminal) - floats.Min(g.Terminal)) / (g.Dt * float64(g.Steps))
	}
	if !(scale > 0) || math.IsInf(scale, 0) {
		return 1
	}
	return scale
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
