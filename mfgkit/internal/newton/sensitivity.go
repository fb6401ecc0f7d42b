package newton

import (
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Tangent writes the change of the solution that a forcing causes. It uses up the forcing.
// Both need their Others if the game has them.
func (l *Linearised) Tangent(ctx context.Context, f *model.Forcing, d *model.Delta) error {
	var residuals []*model.Residual
	for p, f := range f.Populations() {
		l.game.EachSite(func(i, _, _ int) {
			_, mobility := l.Motion(p*len(d.M) + i)
			f.Marginal[i], f.Source[i], f.Effort[i] = -f.Marginal[i], -f.Source[i], model.Scaled(-1, model.Times(mobility, &f.Effort[i]))
		})
		residuals = append(residuals, &model.Residual{HJB: f.Marginal, FP: f.Source, Flux: f.Effort, Mass: -f.Mass / l.game.Mesh.CellVolume()})
	}
	residuals[0].Others = residuals[1:]
	return l.Solve(ctx, residuals[0], d)
}

// Adjoint is the transpose of Tangent: it returns the derivative of weights·m in each
// entry of a forcing, by one linear solve. The weights run on through the further populations.
func (l *Linearised) Adjoint(ctx context.Context, weights []float64) (*model.Forcing, error) {
	return l.FluxAdjoint(ctx, weights, nil)
}

// FluxAdjoint is Adjoint for ofDensity·m + ofFlux·w. A nil ofFlux is zero.
func (l *Linearised) FluxAdjoint(ctx context.Context, ofDensity []float64, ofFlux []model.Vec) (*model.Forcing, error) {
	g, sites, d := l.game, l.game.Sites(), l.game.NewDelta()
	var residuals []*model.Residual
	for first := 0; first < len(ofDensity); first += sites {
		r := model.NewResidual(sites)
		for i := range sites {
			if r.HJB[i] = -ofDensity[first+i]; ofFlux != nil {
				velocity, mobility := l.Motion(first + i)
				r.HJB[i] -= model.Dot(velocity, &ofFlux[first+i])
				r.Flux[i] = model.Scaled(-1, model.Times(mobility, &ofFlux[first+i]))
			}
		}
		residuals = append(residuals, r)
	}
	residuals[0].Others = residuals[1:]
	if err := l.solve(ctx, adjoint, residuals[0], d); err != nil {
		return nil, err
	}
	var forcings []*model.Forcing
	for p, d := range d.Populations() {
		g.EachSite(func(i, k, n int) {
			_, mobility := l.Motion(p*sites + i)
			slopes, _ := g.Slopes(d.U, k, n)
			for c, pushed := range model.Times(mobility, &slopes) {
				d.W[i][c] = residuals[p].Flux[i][c] - pushed
			}
		})
		forcings = append(forcings, &model.Forcing{Marginal: d.M, Effort: d.W, Source: d.U, Mass: -d.Lambda / g.Mesh.CellVolume()})
	}
	forcings[0].Others = forcings[1:]
	return forcings[0], nil
}
