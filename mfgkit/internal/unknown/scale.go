package unknown

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Scale is the block of a factor on F.
const Scale Key = "scale"

// scale is the logarithm of that factor.
type scale struct{}

func newScale(*model.Game, Spec) (Block, error) { return scale{}, nil }

func (scale) Size() int { return 1 }

func (c scale) Set(g *model.Game, x []float64) (Derivative, error) {
	couplings := make([]model.Coupling, len(g.Couplings))
	for k, curve := range g.Couplings {
		couplings[k] = model.Scale(curve, math.Exp(x[0]))
	}
	g.Couplings = couplings
	return c, nil
}

// change is that of f at a site, which is f itself.
func (scale) change(g *model.Game, s *model.State, site int) (f float64) {
	if m := g.Load(site, s.M[site]); m > 0 {
		f, _ = g.Coupling(site / g.Mesh.Nodes).Marginal(m)
	}
	return f
}

func (c scale) Shifts(g *model.Game, s *model.State, site int, shifts []float64) {
	shifts[0] = c.change(g, s, site)
}

func (c scale) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	g.EachSite(func(i, _, _ int) { f.Marginal[i] += dx[0] * c.change(g, s, i) })
}

func (c scale) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	for i, weight := range f.Marginal {
		gradient[0] += weight * c.change(g, s, i)
	}
}

func (scale) Aspects(*model.Game, *model.State) []Aspect { return scalarAspect(Scale) }
