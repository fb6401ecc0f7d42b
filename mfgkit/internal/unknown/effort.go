package unknown

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Effort is the block of the factor on Λ at each place.
const Effort Key = "effort"

// effort multiplies the guess's by the exponential of a Gaussian process.
type effort struct{ factor }

func newEffort(guess *model.Game, spec Spec) (Block, error) {
	f, err := newFactor(spectral.Domain{Mesh: guess.Mesh}, spec.Series[Effort])
	return effort{f}, err
}

func (b effort) Set(g *model.Game, x []float64) (Derivative, error) {
	if g.Effort == nil {
		g.Effort = slices.Repeat([]float64{1}, g.Mesh.Nodes)
	}
	g.Effort = b.times(g.Effort, x)
	return b, nil
}

func (b effort) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	logs := b.logs(dx)
	g.EachSite(func(i, _, n int) { pushLogEffort(g, s, i, logs[n], f) })
}

func (b effort) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	weights := make([]float64, g.Mesh.Nodes)
	for i := range f.Effort {
		weights[i%len(weights)] += pullLogEffort(g, s, i, f)
	}
	b.basis.Analyse(gradient, weights)
}

// pushLogEffort adds the forcing of a change of the logarithm of the factor on Λ at a site. The
// cost of motion, and with it its gradient, goes as that factor to the power q.
func pushLogEffort(g *model.Game, s *model.State, site int, change float64, f *model.Forcing) {
	cost, gradient := g.Lagrangian(site%g.Mesh.Nodes, s.M[site], &s.A[site], nil)
	share := g.Kinetic.Q * change
	f.Marginal[site] += share * cost
	for c, slope := range gradient {
		f.Effort[site][c] += share * slope
	}
}

// pullLogEffort is the transpose of pushLogEffort.
func pullLogEffort(g *model.Game, s *model.State, site int, f *model.Forcing) float64 {
	cost, gradient := g.Lagrangian(site%g.Mesh.Nodes, s.M[site], &s.A[site], nil)
	return g.Kinetic.Q * (f.Marginal[site]*cost + model.Dot(&f.Effort[site], &gradient))
}

func (effort) Values(g *model.Game) []float64 { return g.Effort }

func (b effort) Row(g *model.Game, node int, row []float64) { b.row(g.Effort, node, row) }

func (effort) Aspects(*model.Game, *model.State) []Aspect { return fieldAspect(Effort) }
