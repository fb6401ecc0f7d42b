package unknown

import (
	"math"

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
	if f.Nu += dx[0] * g.Nu; g.Scheme != model.Upwind {
		return
	}
	g.EachSite(func(i, k, n int) {
		f.Marginal[i] += dx[0] * g.Nu * valueLaplacian(g, s, k, n)
		f.Source[i] += dx[0] * g.Nu * g.Mesh.Laplacian(s.M[i-n:], n)
	})
}

func (viscosity) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	nodes := g.Mesh.Nodes
	if gradient[0] += f.Nu * g.Nu; g.Scheme != model.Upwind {
		return
	}
	for i, weight := range f.Marginal {
		gradient[0] += weight * g.Nu * valueLaplacian(g, s, i/nodes, i%nodes)
	}
	for i, weight := range f.Source {
		gradient[0] += weight * g.Nu * g.Mesh.Laplacian(s.M[i-i%nodes:], i%nodes)
	}
}

// valueLaplacian is Δu at node n of slice k, where u in an exit is its price.
func valueLaplacian(g *model.Game, s *model.State, k, n int) float64 {
	p, _ := g.PricedSlopes(s.U, k, n)
	return model.Dot(&p, &g.Mesh.InvSpacing)
}

func (viscosity) Aspects(*model.Game, *model.State) []Aspect { return scalarAspect(Viscosity) }

func (viscosity) Penalties(g *model.Game) ([]float64, dense.Matrix) { return scalarPenalty(g.Nu, g.Nu) }
