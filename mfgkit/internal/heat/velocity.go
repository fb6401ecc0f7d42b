package heat

import (
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// A difference has taps on the nodes, and on the cells of exits.
type difference struct {
	nodes [3]mesh.Tap
	exits [2]mesh.Tap
}

// steering returns the central difference that gives the velocity along an axis at node n from
// the value function. A wall is a mirror.
func steering(g *model.Game, n, axis int) (s difference) {
	grid := g.Mesh
	s.nodes = [3]mesh.Tap{{Node: n}, {Node: n}, {Node: n}}
	for side := range 2 {
		c := 2*axis + side
		weight := -model.Signed(c) * grid.InvSpacing[c] / (2 * g.Kinetic.Gram[c][c])
		if other := int(grid.Neighbours(n)[c]); other != mesh.None {
			s.nodes[side], s.nodes[2].Weight = mesh.Tap{Node: other, Weight: weight}, s.nodes[2].Weight-weight
		} else if grid.Leaves(n)>>c&1 != 0 { // its face is half as far away
			s.exits[side], s.nodes[2].Weight = mesh.Tap{Node: grid.Beside(n, c), Weight: 2 * weight}, s.nodes[2].Weight-2*weight
		}
	}
	return s
}

// apply takes one step's values, and the prices by cell, which may be nil.
func (s *difference) apply(values, prices []float64) float64 {
	sum := mesh.Stencil(s.nodes[:]).Apply(values)
	if prices != nil {
		sum += mesh.Stencil(s.exits[:]).Apply(prices)
	}
	return sum
}

// net is the component along an axis of a vector in outward form.
func net(v *model.Vec, axis int) float64 { return v[2*axis] - v[2*axis+1] }
