package unknown

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Viscosity is the block of ν.
const Viscosity Key = "nu"

// viscosity is the logarithm of ν over the guess's, both counted from a least value.
type viscosity struct{ least float64 }

// newViscosity keeps a generous search from a heat kernel far narrower than the cells. Agents would
// stick to the nodes there, and that explains any crowd that stands still. The least ν lies where
// the scheme already warns.
func newViscosity(g *model.Game, spec Spec) (Block, error) {
	const narrowest = 0.8 * heat.LeastWidth
	if !spec.Generous || g.Scheme != model.HeatKernel {
		return viscosity{}, nil
	}
	return viscosity{g.Nu * min(math.Pow(narrowest/heat.Width(g), 2), 0.5)}, nil
}

func (viscosity) Size() int { return 1 }

func (v viscosity) Set(g *model.Game, x []float64) (Derivative, error) {
	g.Nu = v.least + (g.Nu-v.least)*math.Exp(x[0])
	return v, nil
}

func (v viscosity) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	if f.Nu += dx[0] * (g.Nu - v.least); g.Scheme == model.Upwind {
		g.PushFree(s, slices.Repeat([]model.Vec{model.Scaled(dx[0]*g.Nu, g.Mesh.InvSpacing)}, g.Mesh.Nodes), f)
	}
}

func (v viscosity) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	if gradient[0] += f.Nu * (g.Nu - v.least); g.Scheme != model.Upwind {
		return
	}
	for _, weights := range g.PullFree(s, f) {
		gradient[0] += g.Nu * model.Dot(&weights, &g.Mesh.InvSpacing)
	}
}

func (viscosity) Aspects(*model.Game, *model.State) []Aspect { return scalarAspect(Viscosity) }

func (v viscosity) Penalties(g *model.Game) ([]float64, dense.Matrix) {
	return scalarPenalty(g.Nu, g.Nu-v.least)
}
