package observe

import (
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Passage is the net flux out of a cell through each of its faces, of a population or of
// [model.Everybody]. Counts across a line are sums of it.
type Passage struct{ Population int }

// Layers implements [Quantity].
func (Passage) Layers(g *model.Game) int { return g.Mesh.Directions }

// At implements [Quantity].
func (p Passage) At(crowd Crowd, entry int, terms []Term) (float64, []Term) {
	sites := crowd.Games[0].Sites()
	return crowd.through(p.Population, entry%sites, entry/sites, 1, terms)
}

// Across returns the stencil over the entries of a [Passage] that gives the net mass which
// takes these ways between two times. An upwind step's flux holds from the step before it, and
// that of the heat kernel is the one at its end.
func Across(g *model.Game, crossings []mesh.Crossing, start, end float64) (stencil mesh.Stencil) {
	grid := g.Mesh
	for k := range g.Slices() {
		from, to, moments := start, end, mesh.Stencil{{Node: k, Weight: 1}}
		if !g.Stationary() {
			from, to = max(start, g.Start+float64(k)*g.Dt), min(end, g.Start+float64(k+1)*g.Dt)
		}
		if to <= from {
			continue
		}
		if g.Scheme == model.HeatKernel {
			moments = mesh.Lagrange(((from+to)/2-g.Start)/g.Dt-1, g.Steps, 2, false)
		}
		for _, way := range crossings {
			weight := way.Sign * (to - from) * grid.CellVolume() * grid.InvSpacing[way.Direction]
			if grid.Neighbours(way.Node)[way.Direction] != mesh.None {
				weight /= 2 // the way back is listed too
			}
			for _, moment := range moments {
				stencil = append(stencil, mesh.Tap{Node: way.Direction*g.Sites() + moment.Node*grid.Nodes + way.Node, Weight: moment.Weight * weight})
			}
		}
	}
	return stencil
}
