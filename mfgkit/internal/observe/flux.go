package observe

import (
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Flux is the net flux m (a + b) - ν ∇m along an axis, of a population or of
// [model.Everybody]: the mean of those through a cell's two faces. It is what the centred
// displacements of walkers sum to, whatever the time between their positions.
type Flux struct{ Population, Axis int }

// Layers implements [Quantity].
func (Flux) Layers(*model.Game) int { return 1 }

// At implements [Quantity].
func (f Flux) At(crowd Crowd, site int, terms []Term) (float64, []Term) {
	return crowd.along(f.Population, site, f.Axis, 1, terms)
}

// along is [Quantity.At] for a multiple of the net flux along an axis at a site.
func (c Crowd) along(population, site, axis int, weight float64, terms []Term) (float64, []Term) {
	if c.Games[0].Scheme == model.HeatKernel {
		return c.central(population, site, axis, weight, terms)
	}
	forward, terms := c.through(population, site, 2*axis, weight/2, terms)
	backward, terms := c.through(population, site, 2*axis+1, -weight/2, terms)
	return forward + backward, terms
}

// through is [Quantity.At] for a multiple of the net flux out of a site through one face.
func (c Crowd) through(population, site, direction int, weight float64, terms []Term) (net float64, _ []Term) {
	if c.Games[0].Scheme == model.HeatKernel {
		return c.centralThrough(population, site, direction, weight, terms)
	}
	grid := c.Games[0].Mesh
	n := site % grid.Nodes
	depart := func(p, n, i, direction int, weight float64) {
		g, state := c.Games[p], c.States[p]
		term := Term{Population: p, Site: i, Density: weight * g.FreeVelocity(n)[direction], Nu: weight * state.M[i] * grid.InvSpacing[direction]}
		term.Flux[direction] = weight
		net, terms = net+state.M[i]*(term.Density+weight*state.A[i][direction]), append(terms, term)
	}
	from, to := c.Games[0].Members(population)
	for p := from; p < to && grid.Open(n)>>direction&1 != 0; p++ {
		depart(p, n, site, direction, weight)
		if other := int(grid.Neighbours(n)[direction]); other != mesh.None {
			depart(p, other, site-n+other, direction^1, -weight)
		}
	}
	return net, terms
}
