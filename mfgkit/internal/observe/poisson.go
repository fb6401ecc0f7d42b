package observe

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
)

// background is added to the density, as a share of its mean, so that no count is impossible.
const background = 1e-9

// Poisson is the likelihood of counts that share their total in proportion to exposure
// times density. Their variance may be a multiple of Poisson's.
type Poisson struct {
	counts, exposures []float64
	total, background float64
	noise             float64 // the root of that multiple
	estimated         bool
	intensity         float64 // if positive, the mean count of a unit of exposure and density
}

// NewPoisson takes the mean density, and whether to estimate the dispersion.
func NewPoisson(counts, exposures []float64, mean float64, estimated bool) Poisson {
	p := Poisson{counts, exposures, floats.Sum(counts), background * mean, 1, estimated, 0}
	if estimated {
		p.noise = max(1, firstNoise*math.Sqrt(p.total/float64(len(counts))))
	}
	return p
}

// WithIntensity returns the likelihood of counts whose total tells of the density too, unless
// the intensity is 0.
func (p Poisson) WithIntensity(intensity float64) Poisson {
	p.intensity = intensity
	return p
}

// Deviance is twice the log likelihood that a Poisson count loses by its mean.
func Deviance(count, mean float64) float64 {
	if count == 0 {
		return 2 * mean
	}
	return 2 * max(count*math.Log(count/mean)-count+mean, 0)
}

// Compare implements [Likelihood]. The nuisance is the size of the population, unless that is known.
func (p Poisson) Compare(values []float64) Comparison {
	c := newComparison(values)
	for i, exposure := range p.exposures {
		c.Predicted[i] = exposure * (max(values[i], 0) + p.background)
	}
	intensity := cmp.Or(p.intensity, p.total/floats.Sum(c.Predicted))
	floats.Scale(intensity, c.Predicted)
	c.Nuisance = make([]float64, len(values))
	for i, mean := range c.Predicted {
		c.SD[i], c.Nuisance[i] = p.noise*math.Sqrt(mean), math.Sqrt(mean/p.total)
		c.Gains[i], c.Residuals[i] = intensity*p.exposures[i]/c.SD[i], (mean-p.counts[i])/c.SD[i]
		c.Deviance += Deviance(p.counts[i], mean) / (p.noise * p.noise)
	}
	if p.intensity > 0 {
		c.Nuisance = nil
	}
	return c
}

// Normaliser implements [Likelihood].
func (p Poisson) Normaliser() (sum float64) {
	for _, count := range p.counts {
		if count > 0 {
			logFactorial, _ := math.Lgamma(count + 1)
			sum += 2 * (logFactorial + count - count*math.Log(count) + math.Log(p.noise))
		}
	}
	return sum
}

// Noise implements [Likelihood].
func (p Poisson) Noise() []float64 { return slices.Repeat([]float64{p.noise}, len(p.counts)) }

// Estimated implements [Likelihood].
func (p Poisson) Estimated() []int {
	if !p.estimated {
		return nil
	}
	return gaussian.Indices(0, len(p.counts))
}

// Scatter implements [Likelihood]. Nearly empty bins tell little of the dispersion, and
// tell it wildly, so it leaves them out.
func (p Poisson) Scatter(c Comparison, leverages []float64) (squares, freedom float64) {
	for _, i := range p.Estimated() {
		if c.Predicted[i] > 1 {
			squares, freedom = squares+c.Residuals[i]*c.Residuals[i], freedom+1-leverages[i]
		}
	}
	return squares, freedom
}

// Rescaled implements [Likelihood].
func (p Poisson) Rescaled(factor float64) Likelihood {
	if p.estimated {
		p.noise = max(factor*p.noise, 1)
	}
	return p
}

// Levels implements [Likelihood].
func (p Poisson) Levels(mean float64) []float64 {
	levels := floats.DivTo(make([]float64, len(p.counts)), p.counts, p.exposures)
	floats.Scale(mean*floats.Sum(p.exposures)/p.total, levels)
	return levels
}

// IsCounted reports whether a set holds counts.
func (s Set) IsCounted() bool {
	_, counted := s.Likelihood.(Poisson)
	return counted
}
