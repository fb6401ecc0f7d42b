package observe

import "slices"

// Share is one walker's part in an observation that sums over walkers. The observation is the
// sum of the amounts, and the walker's part of its residual is Weight × prediction − Amount.
type Share struct {
	Walker         int
	Weight, Amount float64
}

// Walkers counts those whose shares make up some data. It is 0 if all observations are independent.
func Walkers(data []Set) (count int) {
	for _, set := range data {
		for _, shares := range set.Shares {
			for _, share := range shares {
				count = max(count, share.Walker+1)
			}
		}
	}
	return count
}

// NewUneven returns the likelihood of values whose standard deviations are known up to one
// factor, which is to be estimated. None falls below the least.
func NewUneven(values, sd []float64, least float64) Gaussian {
	g := NewGaussian(values, make([]float64, len(values)), 0)
	g.sd, g.leastSD = slices.Clone(sd), least
	return g.Rescaled(1).(Gaussian)
}
