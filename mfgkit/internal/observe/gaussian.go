package observe

import (
	"math"
	"slices"
)

// An unstated noise starts generous, and stays above what the solvers resolve. Both are
// shares of a typical value of the field.
const (
	firstNoise = 0.1
	leastNoise = 1e-5
)

// Gaussian is the likelihood of values with independent normal noise.
type Gaussian struct {
	Values    []float64
	sd        []float64
	estimated []int
	leastSD   float64
}

// NewGaussian takes each value's standard deviation, or 0 to have it estimated, and a
// typical value of their field.
func NewGaussian(values, noise []float64, scale float64) Gaussian {
	g := Gaussian{Values: values, sd: slices.Clone(noise), leastSD: leastNoise * scale}
	for i, sd := range noise {
		if sd == 0 {
			g.sd[i], g.estimated = firstNoise*scale, append(g.estimated, i)
		}
	}
	return g
}

// StartingAt raises the noise that is to be estimated to at least a level. A search lowers a noise
// cheaply, but must first follow every error of the data to learn that one is too low.
func (g Gaussian) StartingAt(level float64) Gaussian {
	g.sd = slices.Clone(g.sd)
	for _, i := range g.estimated {
		g.sd[i] = max(g.sd[i], level)
	}
	return g
}

// Compare implements [Likelihood].
func (g Gaussian) Compare(values []float64) Comparison {
	c := newComparison(values)
	for i, sd := range g.sd {
		c.SD[i], c.Gains[i], c.Residuals[i] = sd, 1/sd, (values[i]-g.Values[i])/sd
		c.Deviance += c.Residuals[i] * c.Residuals[i]
	}
	return c
}

// Normaliser implements [Likelihood].
func (g Gaussian) Normaliser() (sum float64) {
	for _, sd := range g.sd {
		sum += math.Log(2 * math.Pi * sd * sd)
	}
	return sum
}

// Noise implements [Likelihood].
func (g Gaussian) Noise() []float64 { return g.sd }

// Estimated implements [Likelihood].
func (g Gaussian) Estimated() []int { return g.estimated }

// Scatter implements [Likelihood].
func (g Gaussian) Scatter(c Comparison, leverages []float64) (squares, freedom float64) {
	for _, i := range g.estimated {
		squares, freedom = squares+c.Residuals[i]*c.Residuals[i], freedom+1-leverages[i]
	}
	return squares, freedom
}

// Rescaled implements [Likelihood].
func (g Gaussian) Rescaled(factor float64) Likelihood {
	g.sd = slices.Clone(g.sd)
	for _, i := range g.estimated {
		g.sd[i] = max(factor*g.sd[i], g.leastSD)
	}
	return g
}

// Levels implements [Likelihood].
func (g Gaussian) Levels(float64) []float64 { return g.Values }
