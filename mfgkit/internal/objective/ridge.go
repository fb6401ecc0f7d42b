package objective

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
)

// DataAlone returns the regression of a move from the optimum, in which the data alone choose the
// scalars that have Occam factors, and lists those. The fields can follow such a scalar along a ridge
// on which the predictions hardly change. The regression leaves out what their priors charge along
// it, which gives the orthogonal score of a partly linear model (Speckman 1988).
func (q *Quadratic) DataAlone() (model gaussian.Linear, entries []int, err error) {
	o, x := q.objective, q.point.X
	held := slices.Clone(o.Deviations)
	for _, factor := range o.occam {
		entries, held[factor.Entry] = append(entries, factor.Entry), 0
	}
	if entries == nil {
		return model, nil, nil
	}
	fields, err := q.Curvature.Factorise(held, true)
	if err != nil {
		return model, nil, err
	}
	var ridges [][]float64 // how far the fields fall with each scalar
	for _, j := range entries {
		ridges = append(ridges, fields.Solve(q.Curvature.Gram.Row(j)))
	}
	model = gaussian.Linear{Gram: q.Curvature.Gram.Clone(), Projected: make([]float64, len(x))}
	for a, j := range entries {
		charge := floats.DivTo(make([]float64, len(x)), ridges[a], o.Deviations)
		floats.Div(charge, o.Deviations)
		_, slope := o.occam[a].at(x)
		model.Projected[j] = slope - dense.Dot(charge, x)
		for b, k := range entries {
			model.Gram.Row(j)[k] -= dense.Dot(charge, ridges[b])
		}
	}
	return model, entries, nil
}
