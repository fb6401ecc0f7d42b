package objective

import (
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Sensitivities returns the derivatives of the density in a space about the game of a
// point, in which zero is that game.
func (q *Quadratic) Sensitivities(ctx context.Context, space *unknown.Space) (*Sensitivity, error) {
	at, err := space.Place(make([]float64, space.Size()))
	if err != nil {
		return nil, err
	}
	at.State = q.point.State
	return q.objective.sensitivity(ctx, at, space.Size())
}

// Patterns returns the sensitivity to unknowns that each add a field to the density.
func Patterns(fields [][]float64) *Sensitivity {
	s := &Sensitivity{values: dense.New(len(fields[0]), len(fields))}
	for j, field := range fields {
		s.setColumn(j, field)
	}
	return s
}

// Alternative is the regression of the residuals on further unknowns, with the fitted ones
// marginalised. Its Projected holds their efficient scores.
type Alternative struct {
	gaussian.Linear
	Drag dense.Matrix // by how much each entry of the head would fall with each of them
}

// Alternative returns that for further unknowns that move the density, under priors with
// these deviations and this root of the posterior.
func (q *Quadratic) Alternative(ctx context.Context, further *Sensitivity, deviations []float64, root gaussian.Root) (model Alternative, err error) {
	o, size, head := q.objective, further.values.Cols, root.Rows
	model.Linear = gaussian.Linear{Gram: dense.New(size, size), Projected: make([]float64, size)}
	cross, weight := dense.New(head, size), 1/q.Aliasing[observe.Equilibrium].Head
	downhill := make([]float64, head) // by the same rows, so that a surrogate's errors cancel
	for j := range downhill {
		downhill[j] = -q.point.X[j]/(deviations[j]*deviations[j]) - q.Information[observe.Direct].Gradient[j]
	}
	for s, set := range o.Data {
		if set.Source() != observe.Equilibrium {
			continue
		}
		residuals, own := q.point.Comparisons[s].Residuals, dense.New(len(set.Probes()), size)
		err := q.eachRows(ctx, s, further, func(first int, rows dense.Matrix) { copy(own.Data[first*size:], rows.Data[:rows.Rows*size]) })
		if err == nil {
			err = q.EachRows(ctx, s, func(first int, rows dense.Matrix) {
				dense.MulTN(cross, weight, rows, own.Slice(first, first+rows.Rows, 0, size))
				for i := range rows.Rows {
					dense.Axpy(downhill, -residuals[first+i], rows.Row(i))
				}
			})
		}
		if err != nil {
			return model, err
		}
		dense.MulTN(model.Gram, weight, own, own)
		for i, residual := range residuals {
			dense.Axpy(model.Projected, -residual, own.Row(i))
		}
	}
	whitened, pending := dense.New(head, size), make([]float64, head)
	dense.Mul(whitened, 1, root.Matrix, cross)
	dense.MulTN(model.Gram, -1, whitened, whitened)
	dense.MulVec(pending, root.Matrix, downhill)
	for j, share := range pending {
		dense.Axpy(model.Projected, -share, whitened.Row(j))
	}
	model.Drag = dense.New(head, size)
	dense.MulTN(model.Drag, 1, root.Matrix, whitened)
	return model, nil
}
