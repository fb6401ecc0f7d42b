package observe

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// central is [Quantity.At] for a multiple of the net flux m (a - ν ∇log m) along an axis at a site,
// under the heat-kernel scheme. Its central differences are exact for a normal density. A wall is
// a mirror, and at the face of an exit the density vanishes.
func (c Crowd) central(population, site, axis int, weight float64, terms []Term) (net float64, _ []Term) {
	const faintest = 1e-250
	grid := c.Games[0].Mesh
	n := site % grid.Nodes
	from, to := c.Games[0].Members(population)
	for p := from; p < to; p++ {
		state, nu := c.States[p], c.Games[p].Nu
		m, own, slope := state.M[site], Term{Population: p, Site: site}, 0.0 // of log m, times the weight
		for side, sign := range []float64{1, -1} {
			direction := 2*axis + side
			share := weight * sign * grid.InvSpacing[direction] / 2
			own.Flux[direction] = weight * sign
			net += weight * sign * m * state.A[site][direction]
			if other := int(grid.Neighbours(n)[direction]); other != mesh.None && min(m, state.M[site-n+other]) > faintest {
				ratio := state.M[site-n+other] / m
				slope, own.Density = slope+share*math.Log(ratio), own.Density+nu*share
				terms = append(terms, Term{Population: p, Site: site - n + other, Density: -nu * share / ratio})
			} else if grid.Leaves(n)>>direction&1 != 0 {
				slope -= 3 * share // as for a density that falls in a straight line
			}
		}
		own.Density, own.Nu = own.Density-nu*slope, -m*slope
		net, terms = net-nu*m*slope, append(terms, own)
	}
	return net, terms
}

// centralThrough is [Crowd.through] under that scheme: the mean of the fluxes on both sides of the face.
func (c Crowd) centralThrough(population, site, direction int, weight float64, terms []Term) (float64, []Term) {
	grid := c.Games[0].Mesh
	n, outward := site%grid.Nodes, weight*float64(1-2*(direction%2))
	other := int(grid.Neighbours(n)[direction])
	switch {
	case grid.Open(n)>>direction&1 == 0:
		return 0, terms
	case other == mesh.None:
		return c.central(population, site, direction/2, outward, terms)
	}
	here, terms := c.central(population, site, direction/2, outward/2, terms)
	there, terms := c.central(population, site-n+other, direction/2, outward/2, terms)
	return here + there, terms
}
