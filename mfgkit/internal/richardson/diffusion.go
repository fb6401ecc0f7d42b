package richardson

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

const (
	// notableShare is the part of all diffusion from which the scheme's own is worth a second solve.
	notableShare = 0.25
	// notableError is the relative L2 error of the density that deserves a warning.
	notableError = 0.05
)

// Smearing warns if the upwind scheme's own diffusion is a large part of the whole, and another
// grid shows that the density errs.
func Smearing(ctx context.Context, g *model.Game, state *model.State) note.List {
	if g.Scheme != model.Upwind {
		return nil
	}
	added := numericalDiffusion(g, state)
	if !(added > notableShare*(added+g.Nu)) {
		return nil
	}
	correction, err := RoughCorrection(ctx, g, state)
	miss := floats.Norm(correction, 2) / floats.Norm(state.Densities(), 2)
	if err != nil || miss < notableError {
		return nil
	}
	warning := note.New("numerical_diffusion", note.Warning,
		"the upwind scheme adds a diffusion of about %.2g to ν = %.3g, which smears the crowd; a grid half as fine puts the density's error at about %.0f%%", added, g.Nu, 100*miss)
	if heat.Check(g) == nil {
		return note.List{warning.Advise(`use the heat-kernel scheme, which adds none: Scheme(HeatKernel), or "scheme": "heat-kernel" in a file`)}
	}
	return note.List{warning.Advise("use finer cells and more steps, and Extrapolate")}
}

// numericalDiffusion averages |v|h/2 + v²dt/2 over the faces of the cells, weighted by how much
// diffusion matters there, which is |∇m|²/m.
func numericalDiffusion(g *model.Game, state *model.State) float64 {
	grid, sum, total := g.Mesh, 0.0, 0.0
	for p, own := range state.Populations() {
		population := g.Populations()[p]
		for site, m := range own.M {
			n := site % grid.Nodes
			for c, other := range grid.Neighbours(n) {
				if other == mesh.None || m == 0 {
					continue
				}
				next, speed := own.M[site-n+int(other)], own.A[site][c]+population.Carried(n)[c]
				weight := (next - m) * (next - m) / (next + m) * grid.InvSpacing[c] * grid.InvSpacing[c]
				sum, total = sum+weight*speed*(1/grid.InvSpacing[c]+speed*g.Dt), total+weight // only one of a face's two directions is taken
			}
		}
	}
	return sum / total
}
