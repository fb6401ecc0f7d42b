package model

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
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

// Slopes returns the outward differences of u at node n of slice k, and the
// linear part of the HJB equation there, -∂t u - ν Δu. Together they are the
// transpose of Transport.
func (g *Game) Slopes(u []float64, k, n int) (p Vec, linear float64) {
	grid := g.Mesh
	slice := u[k*grid.Nodes:]
	for c, other := range grid.Neighbours(n) {
		if other != mesh.None {
			p[c] = (slice[other] - slice[n]) * grid.InvSpacing[c]
		}
	}
	linear = -g.Nu * Dot(&p, &grid.InvSpacing)
	switch {
	case k < g.Steps-1:
		linear += (slice[n] - slice[n+grid.Nodes]) / g.Dt
	case k == g.Steps-1:
		linear += slice[n] / g.Dt
	}
	return p, linear
}

// Continuity returns the residual of the Fokker-Planck equation at node n of
// slice k, for the density m and the outward flux w.
func (g *Game) Continuity(m []float64, w []Vec, k, n int) float64 {
	if k == 0 && !g.Stationary() {
		return g.Transport(m, w, k, n) - g.Initial[n]/g.Dt
	}
	return g.Transport(m, w, k, n)
}

// Transport is the linear part of Continuity: it leaves out the initial density.
func (g *Game) Transport(m []float64, w []Vec, k, n int) float64 {
	grid := g.Mesh
	first := k * grid.Nodes
	i, residual := first+n, 0.0
	for c, other := range grid.Neighbours(n) {
		if other != mesh.None {
			j := first + int(other)
			residual += (g.Nu*(m[i]-m[j])*grid.InvSpacing[c] + w[i][c] - w[j][c^1]) * grid.InvSpacing[c]
		}
	}
	switch {
	case g.Stationary():
		return residual
	case k == 0:
		return residual + m[i]/g.Dt
	}
	return residual + (m[i]-m[i-grid.Nodes])/g.Dt
}

// Response returns the density at which a site's marginal cost equals value, or
// zero if it is dearer even when empty. The search starts from guess > 0.
func (g *Game) Response(k, n int, value, guess float64) float64 {
	empty, full := 1e-250*g.densityUnit(), 1e30*g.densityUnit()
	if least, _ := g.Marginal(k, n, empty); least >= value {
		return 0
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

// siteWeight is the measure of one site in space, or in space and time.
func (g *Game) siteWeight() float64 {
	if g.Stationary() {
		return g.Mesh.CellVolume()
	}
	return g.Mesh.CellVolume() * g.Dt
}

// integrate sums a function of the sites with their measure.
func (g *Game) integrate(term func(i, k, n int) float64) float64 {
	terms := make([]float64, g.Sites())
	g.EachSite(func(i, k, n int) { terms[i] = term(i, k, n) })
	total := 0.0
	for _, t := range terms {
		total += t
	}
	return total * g.siteWeight()
}

// Objective is the value of the convex programme at a state.
func (g *Game) Objective(s *State) float64 {
	return g.integrate(func(i, k, n int) float64 {
		motion, _ := g.Kinetic.Lagrangian(&s.A[i], nil)
		return s.M[i]*motion + g.Potential(k, n, s.M[i])
	})
}

// SocialCost is what the agents pay together: motion, V, f(m) and the terminal cost.
func (g *Game) SocialCost(s *State) float64 {
	return g.integrate(func(i, k, n int) float64 {
		if s.M[i] == 0 {
			return 0
		}
		motion, _ := g.Kinetic.Lagrangian(&s.A[i], nil)
		marginal, _ := g.Marginal(k, n, s.M[i])
		return s.M[i] * (motion + marginal)
	})
}

// Gap is the objective less the dual bound that the state's u and λ give. For a
// state that meets the constraints it bounds the distance to the optimal value.
func (g *Game) Gap(s *State) float64 {
	dual := g.integrate(func(i, k, n int) float64 {
		p, linear := g.Slopes(s.U, k, n)
		h, _ := g.Kinetic.Hamiltonian(&p, g.Mesh.Open(n), nil)
		value := linear + h - s.Lambda
		m := g.Response(k, n, value, s.M[i])
		if k == 0 && !g.Stationary() {
			return g.Potential(k, n, m) - value*m + s.U[i]*g.Initial[n]/g.Dt
		}
		return g.Potential(k, n, m) - value*m
	})
	return g.Objective(s) - (dual - s.Lambda)
}
