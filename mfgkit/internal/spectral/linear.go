package spectral

import (
	"errors"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// Linear is the model y = J x + unit noise, kept as JᵀJ and Jᵀy. Its methods take
// the deviations of independent zero-mean priors on x.
type Linear struct {
	Gram      dense.Matrix
	Projected []float64
}

// Factor returns the Cholesky factor of the posterior precision of the listed
// unknowns, each in units of its prior, with the others held fixed.
func (l Linear) Factor(deviations []float64, free []int) (dense.Matrix, error) {
	precision := dense.New(len(free), len(free))
	for a, i := range free {
		row, from := precision.Row(a), l.Gram.Row(i)
		for b, j := range free[:a+1] {
			row[b] = deviations[i] * from[j] * deviations[j]
		}
		row[a]++
	}
	if dense.Cholesky(precision) != nil {
		return precision, errors.New("the data outweigh the prior by more than rounding allows; check their units, and state a larger noise")
	}
	return precision, nil
}

// conditioned is the posterior of the unknowns that the data see, in units of
// their priors. The others add nothing to the evidence.
type conditioned struct {
	seen     []int
	factor   dense.Matrix
	mean     []float64
	evidence float64
}

func (l Linear) condition(deviations []float64) (c conditioned, err error) {
	for j, sd := range deviations {
		if sd*sd*l.Gram.At(j, j) > 1e-6 {
			c.seen, c.mean = append(c.seen, j), append(c.mean, sd*l.Projected[j])
		}
	}
	if c.factor, err = l.Factor(deviations, c.seen); err != nil {
		return c, err
	}
	dense.SolveLower(c.factor, c.mean)
	for a, value := range c.mean {
		c.evidence += value*value/2 - math.Log(c.factor.At(a, a))
	}
	dense.SolveLowerT(c.factor, c.mean)
	return c, nil
}

// Posterior returns the most probable x, and the log marginal likelihood up to a
// term in y alone.
func (l Linear) Posterior(deviations []float64) (x []float64, evidence float64, err error) {
	c, err := l.condition(deviations)
	if err != nil {
		return nil, 0, err
	}
	x, explained := make([]float64, len(deviations)), make([]float64, len(deviations))
	for a, j := range c.seen {
		x[j] = deviations[j] * c.mean[a]
	}
	dense.MulVec(explained, l.Gram, x)
	for j, sd := range deviations {
		if x[j] == 0 {
			x[j] = sd * sd * (l.Projected[j] - explained[j])
		}
	}
	return x, c.evidence, nil
}

// slopes returns the derivative of the evidence in the logarithm of each of count
// deviations. It uses up the factor.
func (c conditioned) slopes(count int) []float64 {
	dense.InvertLower(c.factor)
	slopes := make([]float64, count)
	for a, j := range c.seen {
		slopes[j] += c.mean[a]*c.mean[a] - 1
		for b, entry := range c.factor.Row(a)[:a+1] {
			slopes[c.seen[b]] += entry * entry
		}
	}
	return slopes
}
