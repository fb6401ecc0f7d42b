package posterior

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// leastModelShare keeps some of the likelihood's own spread, for places that no walker reached.
const leastModelShare = 0.1

// sandwiched returns the root of a covariance that takes walkers as independent, and not the cells
// that they cross. With A the posterior precision, H its part from the tracks, and B the covariance
// of the walkers' scores, that is A⁻¹ (A − H + B + ρH) A⁻¹. A fit with p degrees of freedom
// shrinks the scores of n walkers by about ρ = p/n, which the last term restores.
func sandwiched(ctx context.Context, o *objective.Objective, q *objective.Quadratic, root gaussian.Root) (gaussian.Root, error) {
	walkers, head := observe.Walkers(o.Data), root.Rows
	if walkers == 0 {
		return root, nil
	}
	whitened := func(rows dense.Matrix) dense.Matrix {
		product := dense.New(rows.Rows, head)
		dense.MulNT(product, 1, rows, root.Matrix)
		return product
	}
	var sets []int
	modelled := dense.New(head, head)
	for s, set := range o.Data {
		if set.Shares == nil {
			continue
		}
		sets = append(sets, s)
		if err := q.EachRows(ctx, s, func(_ int, rows dense.Matrix) { dense.Gram(modelled, whitened(rows)) }); err != nil {
			return root, err
		}
	}
	gaussian.Symmetrise(modelled)
	scores, err := q.Scores(ctx, sets...)
	if err != nil {
		return root, err
	}
	middle, freedom := gaussian.Gram(whitened(scores)), 0.0
	for j := range head {
		freedom += modelled.At(j, j)
		middle.Row(j)[j]++
	}
	floats.AddScaled(middle.Data, min(max(freedom/float64(walkers), leastModelShare), 1)-1, modelled.Data)
	return around(root, middle)
}

// around returns the root of Rᵀ M R. It factorises M from its last entry back, which keeps the
// root lower triangular.
func around(root gaussian.Root, middle dense.Matrix) (gaussian.Root, error) {
	slices.Reverse(middle.Data)
	if err := dense.Cholesky(middle); err != nil {
		return root, err
	}
	for i := range middle.Rows {
		clear(middle.Row(i)[i+1:])
	}
	slices.Reverse(middle.Data)
	product := gaussian.Root{Matrix: dense.New(root.Rows, root.Cols)}
	dense.MulTN(product.Matrix, 1, middle, root.Matrix)
	return product, nil
}
