package model

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// EachSite calls visit for node n of slice k, which is site i, on all cores.
func (g *Game) EachSite(visit func(i, k, n int)) {
	const grain = 1024
	nodes := g.Mesh.Nodes
	parallel.For(g.Sites(), grain, func(lo, hi int) {
		k, n := lo/nodes, lo%nodes
		for i := lo; i < hi; i++ {
			visit(i, k, n)
			if n++; n == nodes {
				k, n = k+1, 0
			}
		}
	})
}

// EffortAt returns the factor on the metric at node n and the density m: the effort times the slowing.
func (g *Game) EffortAt(n int, m float64) float64 { return g.Effort.at(n) * g.Slowing.Factor(m) }

// Hamiltonian is [Kinetic.Hamiltonian] at node n, with its walls, its effort and the slowing at
// the density m.
func (g *Game) Hamiltonian(n int, m float64, p *Vec, hessian *Mat) (h float64, a Vec) {
	if g.Effort == nil && g.Slowing == nil {
		return g.Kinetic.Hamiltonian(p, g.Mesh.Open(n), hessian)
	}
	ease := 1 / g.EffortAt(n, m)
	eased := Scaled(ease, *p)
	h, a = g.Kinetic.Hamiltonian(&eased, g.Mesh.Open(n), hessian)
	scaleMatrix(ease*ease, hessian)
	return h, Scaled(ease, a)
}

// Lagrangian is likewise [Kinetic.Lagrangian].
func (g *Game) Lagrangian(n int, m float64, a *Vec, hessian *Mat) (cost float64, gradient Vec) {
	if g.Effort == nil && g.Slowing == nil {
		return g.Kinetic.Lagrangian(a, hessian)
	}
	effort := g.EffortAt(n, m)
	felt := Scaled(effort, *a)
	cost, gradient = g.Kinetic.Lagrangian(&felt, hessian)
	scaleMatrix(effort*effort, hessian)
	return cost, Scaled(effort, gradient)
}

// scaleMatrix multiplies a matrix, which may be nil, by a number.
func scaleMatrix(factor float64, matrix *Mat) {
	for c := 0; matrix != nil && c < len(matrix); c++ {
		matrix[c] = Scaled(factor, matrix[c])
	}
}

// Bellman returns the side of the HJB equation that u and λ give at node n of slice k, where the
// density is m. In an equilibrium it is the [Game.Marginal] cost.
func (g *Game) Bellman(s *State, k, n int, m float64) float64 {
	p, linear := g.PricedSlopes(s.U, k, n)
	h, _ := g.Hamiltonian(n, m, &p, nil)
	if g.Planner && m > 0 {
		h *= g.Slowdown(m).Felt
	}
	return linear + h - s.Lambda
}

// Source is the density that appears at node n of slice k in a unit of time: the
// inflow, and in the first step the initial density.
func (g *Game) Source(k, n int) float64 {
	source := g.Inflow.at(g.Mesh.Nodes, k, n)
	if k == 0 && !g.Stationary() {
		source += g.Initial[n] / g.Dt
	}
	return source
}

// Continuity returns the residual of the Fokker-Planck equation at node n of
// slice k, for the density m and the outward flux w.
func (g *Game) Continuity(m []float64, w []Vec, k, n int) float64 {
	return g.Transport(m, w, k, n) - g.Source(k, n)
}

// Response returns the density at which a site's marginal cost equals value, or
// zero if it is dearer even when empty, or its ceiling if it is cheaper even when full. The search
// starts from guess > 0.
func (g *Game) Response(k, n int, value, guess float64) float64 {
	empty, full := 1e-250*g.densityUnit(), 1e30*g.densityUnit()
	if least, _ := g.Marginal(k, n, empty); least >= value {
		return 0
	}
	if ceiling := g.Ceiling(k, n); ceiling < full {
		full = ceiling * (1 - 1e-15)
		if most, _ := g.Marginal(k, n, full); most <= value {
			return full
		}
	}
	return IncreasingRoot(empty, full, guess, func(m float64) (float64, float64) {
		marginal, slope := g.Marginal(k, n, m)
		return marginal - value, slope
	})
}

func (g *Game) densityUnit() float64 { return 1 / g.Mesh.Volume() }

// IncreasingRoot finds the root of an increasing function between 0 < low < high,
// by Newton steps that fall back on geometric bisection.
func IncreasingRoot(low, high, x float64, function func(float64) (value, slope float64)) float64 {
	x = min(max(x, low), high)
	lastMove := math.Inf(1)
	for range 200 {
		value, slope := function(x)
		if value < 0 {
			low = x
		} else {
			high = x
		}
		next := x - value/slope
		if value == 0 || high-low <= 4e-16*high {
			return x
		}
		if math.Abs(next-x) <= 1e-9*x && !math.IsInf(slope, 0) {
			return next // the error is the square of that
		}
		move := max(next/x, x/next) - 1
		if !(next > low && next < high && move < lastMove) {
			next, move = math.Sqrt(low)*math.Sqrt(high), math.Inf(1)
		}
		x, lastMove = next, 0.9*move
	}
	return x
}
