package model

import (
	"math/bits"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// This file is the one statement of the upwind scheme. It is a Markov chain: an agent with the
// outward velocity v in direction c jumps that way at the rate v/h, and time steps are
// implicit. Slopes is its generator, Transport the transpose, and Dependence a row of it.

// free is the velocity in direction c at node n that costs nothing, walls aside.
func (g *Game) free(n, c int) float64 { return g.Nu*g.Mesh.InvSpacing[c] + g.Drift.along(n, c) }

// FreeVelocity is the outward velocity at node n that costs nothing: that of the noise
// and the drift.
func (g *Game) FreeVelocity(n int) (free Vec) {
	for open := g.Mesh.Open(n); open != 0; open &= open - 1 {
		c := bits.TrailingZeros8(open) % len(free)
		free[c] = g.free(n, c)
	}
	return free
}

// JumpRates returns how often an agent at node n who chooses the velocity a jumps in each direction.
func (g *Game) JumpRates(n int, a *Vec) Vec {
	rates := g.FreeVelocity(n)
	for c := range rates {
		rates[c] = (rates[c] + a[c]) * g.Mesh.InvSpacing[c]
	}
	return rates
}

// Slopes returns the outward differences of u at node n of slice k, and the
// linear part of the HJB equation there, -∂t u - ν Δu - b·p. Together they are the
// transpose of Transport, so u counts as zero in the exits, and there is no discount.
func (g *Game) Slopes(u []float64, k, n int) (p Vec, linear float64) {
	grid := g.Mesh
	slice := u[k*grid.Nodes:]
	for c, other := range grid.Neighbours(n) {
		if other != mesh.None {
			p[c] = (slice[other] - slice[n]) * grid.InvSpacing[c]
			linear -= g.free(n, c) * p[c]
		}
	}
	for exits := grid.Leaves(n); exits != 0; exits &= exits - 1 {
		c := bits.TrailingZeros8(exits)
		p[c] = -slice[n] * grid.InvSpacing[c]
		linear -= g.free(n, c) * p[c]
	}
	switch {
	case k < g.Steps-1:
		linear += (slice[n] - slice[n+grid.Nodes]) / g.Dt
	case k == g.Steps-1:
		linear += slice[n] / g.Dt
	}
	return p, linear
}

// PricedSlopes is Slopes for the value function itself, which is the price in an exit, and
// is discounted.
func (g *Game) PricedSlopes(u []float64, k, n int) (p Vec, linear float64) {
	p, linear = g.Slopes(u, k, n)
	linear += float64(g.Discount) * u[k*g.Mesh.Nodes+n]
	if g.ExitCost == nil || g.Mesh.Leaves(n) == 0 {
		return p, linear
	}
	prices, free := g.ExitCost.slopes(g.Mesh, n), g.FreeVelocity(n)
	for c := range p {
		p[c] += prices[c]
	}
	return p, linear - Dot(&free, &prices)
}

// Transport is the linear part of the Fokker-Planck equation at node n of slice k, for the
// density m and the outward flux w that the agents choose.
func (g *Game) Transport(m []float64, w []Vec, k, n int) float64 {
	grid := g.Mesh
	first := k * grid.Nodes
	i, residual := first+n, 0.0
	for c, other := range grid.Neighbours(n) {
		if other != mesh.None {
			j := first + int(other)
			residual += (m[i]*g.free(n, c) - m[j]*g.free(int(other), c^1) + w[i][c] - w[j][c^1]) * grid.InvSpacing[c]
		}
	}
	for exits := grid.Leaves(n); exits != 0; exits &= exits - 1 {
		c := bits.TrailingZeros8(exits)
		residual += (m[i]*g.free(n, c) + w[i][c]) * grid.InvSpacing[c]
	}
	switch {
	case g.Stationary():
		return residual
	case k == 0:
		return residual + m[i]/g.Dt
	}
	return residual + (m[i]-m[i-grid.Nodes])/g.Dt
}

// Row has a weight for u at a site, at its neighbour in each direction, and after those at the
// same node in the next step.
type Row = [2 + mesh.MaxDirections]float64

// Dependence returns linear - a·p of [Game.Slopes] at node n, as weights on u.
func (g *Game) Dependence(n int, a *Vec) (row Row) {
	directions, rates := g.Mesh.Directions, g.JumpRates(n, a)
	row[0], row[1+directions] = g.Rate(), -g.Rate()
	for c := range directions {
		row[1+c] = -rates[c]
		row[0] += rates[c]
	}
	return row
}

// AddEnergy adds the form p·(mobility)p in the slopes of u to a matrix over the entries of a
// [Row], whose lower triangle is packed by rows.
func (g *Game) AddEnergy(triangle []float64, mobility *Mat) {
	inv := &g.Mesh.InvSpacing
	for c := range g.Mesh.Directions {
		line := triangle[(c+1)*(c+2)/2:]
		total := inv[c] * Dot(&mobility[c], inv)
		triangle[0] += total
		line[0] -= total
		for e := 0; e <= c; e++ {
			line[1+e] += inv[c] * inv[e] * mobility[c][e]
		}
	}
}

// PushFree adds the forcing of a change of the free velocity, which is given by node.
func (g *Game) PushFree(s *State, change []Vec, f *Forcing) {
	nobody, flux := make([]float64, g.Sites()), make([]Vec, g.Sites())
	g.EachSite(func(i, _, n int) { flux[i] = Scaled(s.M[i], change[n]) })
	g.EachSite(func(i, k, n int) {
		p, _ := g.PricedSlopes(s.U, k, n)
		f.Marginal[i] += Dot(&change[n], &p)
		f.Source[i] -= g.Transport(nobody, flux, k, n)
	})
}

// PullFree is the transpose of PushFree.
func (g *Game) PullFree(s *State, f *Forcing) []Vec {
	nodes := g.Mesh.Nodes
	weights := make([]Vec, nodes)
	add := func(n int, factor float64, p *Vec) {
		for c, slope := range p {
			weights[n][c] += factor * slope
		}
	}
	for i, weight := range f.Marginal {
		p, _ := g.PricedSlopes(s.U, i/nodes, i%nodes)
		add(i%nodes, weight, &p)
	}
	for i := range f.Source {
		p, _ := g.Slopes(f.Source, i/nodes, i%nodes)
		add(i%nodes, s.M[i], &p)
	}
	return weights
}
