// Package primaldual solves a discrete game on a torus by the primal-dual method
// of Chambolle and Pock, with the exact proximal map for any q and Λ.
package primaldual

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// projector inverts A Aᵀ, where A is the Fokker-Planck operator on (m, w). That is
// diagonal in the Hartley basis, the real Fourier one, and tridiagonal in time.
type projector struct {
	game      *model.Game
	hartley   [2]*hartley
	scratch   dense.Matrix
	laplacian []float64 // eigenvalues of -Δ
	pivots    []float64
}

func newProjector(g *model.Game) *projector {
	p := &projector{game: g, laplacian: make([]float64, g.Mesh.Nodes), pivots: make([]float64, g.Slices())}
	sizes := [2]int{1, 1}
	for d, axis := range g.Mesh.Axes {
		sizes[d] = axis.Size
	}
	p.hartley = [2]*hartley{newHartley(sizes[0]), newHartley(sizes[1])}
	p.scratch = dense.New(sizes[0], sizes[1])
	// The eigenvalues of a periodic stencil are the transform of its answer to a unit impulse.
	diffusion, impulse := model.Game{Mesh: g.Mesh, Nu: 1}, make([]float64, g.Mesh.Nodes)
	impulse[0] = math.Sqrt(float64(g.Mesh.Nodes))
	for n := range p.laplacian {
		_, p.laplacian[n] = diffusion.Slopes(impulse, 0, n)
	}
	p.transform(p.laplacian)
	p.laplacian[0] = 0 // of the constant, which must be exact
	return p
}

// transform is its own inverse.
func (p *projector) transform(values []float64) {
	rows, columns := p.scratch.Rows, p.scratch.Cols
	for start := 0; start < len(values); start += rows * columns {
		slice := dense.Matrix{Rows: rows, Cols: columns, Stride: columns, Data: values[start:][:rows*columns]}
		p.hartley[0].columns(p.scratch, slice)
		p.hartley[1].rows(slice, p.scratch)
	}
}

func (p *projector) solve(values []float64) {
	nodes, rate := p.game.Mesh.Nodes, p.game.Rate()
	p.transform(values)
	for n, eigenvalue := range p.laplacian {
		decay := rate + p.game.Nu*eigenvalue
		diagonal, link := decay*decay+2*eigenvalue, -decay*rate
		if p.pivots[0] = diagonal; diagonal == 0 { // the free constant in u
			values[n] = 0
			continue
		}
		for k := 1; k < len(p.pivots); k++ {
			p.pivots[k] = diagonal + rate*rate - link*link/p.pivots[k-1]
			values[k*nodes+n] -= link / p.pivots[k-1] * values[(k-1)*nodes+n]
		}
		later := 0.0
		for k := len(p.pivots) - 1; k >= 0; k-- {
			later = (values[k*nodes+n] - link*later) / p.pivots[k]
			values[k*nodes+n] = later
		}
	}
	p.transform(values)
}
