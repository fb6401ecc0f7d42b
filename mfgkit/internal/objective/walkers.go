package objective

import (
	"context"
	"math/rand/v2"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// mostScores bounds the memory of the walkers' scores. Further walkers are added to the rows of
// others with random signs, which keeps the expectation of ScoresᵀScores.
const mostScores = 2048

// Scores returns a row for each walker: its part in the gradient of half the deviance of some
// data sets, over the head. Walkers are independent, so ScoresᵀScores estimates the covariance of
// that gradient, which would be JᵀJ if the observations were independent too.
func (j *Jacobian) Scores(ctx context.Context, sets ...int) (dense.Matrix, error) {
	o, random := j.objective, rand.New(rand.NewPCG(1, 10))
	signs := make([]float64, observe.Walkers(o.Data))
	for walker := range signs {
		signs[walker] = float64(2*random.IntN(2) - 1)
	}
	scores := dense.New(min(len(signs), mostScores), o.Space.Head())
	for _, s := range sets {
		c := j.point.Comparisons[s]
		err := j.EachRows(ctx, s, func(first int, rows dense.Matrix) {
			for i := first; i < first+rows.Rows; i++ {
				for _, share := range o.Data[s].Shares[i] {
					residual := (share.Weight*c.Predicted[i] - share.Amount) / c.SD[i]
					dense.Axpy(scores.Row(share.Walker%mostScores), signs[share.Walker]*residual, rows.Row(i-first))
				}
			}
		})
		if err != nil {
			return scores, err
		}
	}
	return scores, nil
}
