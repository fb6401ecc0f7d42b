package unknown

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Viscosity is the block of ν.
const Viscosity Key = "nu"

// viscosity is the logarithm of ν over the guess's.
type viscosity struct{}

func newViscosity(*model.Game, Spec) (Block, error) { return viscosity{}, nil }

func (viscosity) Size() int { return 1 }

func (v viscosity) Set(g *model.Game, x []float64) (Derivative, error) {
	g.Nu *= math.Exp(x[0])
	return v, nil
}

func (viscosity) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	if f.Nu += dx[0] * g.Nu; g.Scheme == model.Upwind {
		g.PushFree(s, slices.Repeat([]model.Vec{model.Scaled(dx[0]*g.Nu, g.Mesh.InvSpacing)}, g.Mesh.Nodes), f)
	}
}

func (viscosity) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	if gradient[0] += f.Nu * g.Nu; g.Scheme != model.Upwind {
		return
	}
	for _, weights := range g.PullFree(s, f) {
		gradient[0] += g.Nu * model.Dot(&weights, &g.Mesh.InvSpacing)
	}
}

func (viscosity) Aspects(*model.Game, *model.State) []Aspect { return scalarAspect(Viscosity) }

func (viscosity) Penalties(g *model.Game) ([]float64, dense.Matrix) { return scalarPenalty(g.Nu, g.Nu) }
