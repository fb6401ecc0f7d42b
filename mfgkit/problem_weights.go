package mfgkit

import (
	"cmp"
	"math"
	"strconv"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Weights are the factors α on the terms of the paper's objective. A zero keeps our default
// for that term. An infinite weight makes data exact up to the nugget, or fixes an unknown at
// its initial guess.
type Weights struct {
	DensityData, CostData float64 // on squared residuals, in place of 1/noise²
	Cost                  float64 // on V's squared norm under the kernel, of amplitude 1 unless set
	// These replace the priors about the guess by penalties about zero.
	Coupling, Metric, Exponent, Viscosity float64
	// Convexity weighs the mean of -(f(r)-f(s))(r-s) over pairs of samples. For the
	// paper's double sum over N samples, give N² times its weight. F is convex
	// without the penalty, so infinity adds nothing.
	Convexity float64
	Nugget    float64 // the variance of exact data; the default is 1e-8
}

func (w *Weights) named() map[string]*float64 {
	return map[string]*float64{
		"density_data": &w.DensityData, "cost_data": &w.CostData, "cost": &w.Cost, "coupling": &w.Coupling, "metric": &w.Metric,
		"exponent": &w.Exponent, "viscosity": &w.Viscosity, "convexity": &w.Convexity, "nugget": &w.Nugget,
	}
}

// Weights sets the paper's weights. By default the data are weighed by their noise,
// and the unknowns by broad priors about the guess.
func (p Problem) Weights(weights Weights) Problem {
	for name, weight := range weights.named() {
		p.require(*weight >= 0, "Weights", "%s is %v; give zero, a positive number or infinity", name, *weight)
	}
	p.require(finite(weights.Nugget), "Weights", "the nugget must be finite")
	p.weights = weights
	return p
}

// apply holds the unknowns of infinite weight at the guess, and gives the others theirs.
func (w Weights) apply(spec *inverse.Problem) {
	u := &spec.Unknowns
	spec.Weights.Of = map[unknown.Key]float64{unknown.Coupling: w.Coupling, unknown.Exponent: w.Exponent, unknown.Viscosity: w.Viscosity, unknown.Metric: w.Metric}
	for block, weight := range spec.Weights.Of {
		if !finite(weight) {
			*u = u.Without(block)
		}
	}
	if series := u.Series[unknown.Cost]; positive(w.Cost) {
		series.Open.Amplitude = cmp.Or(series.Open.Amplitude, 1) / math.Sqrt(w.Cost)
		*u = u.WithSeries(unknown.Cost, series)
	} else if !finite(w.Cost) {
		*u = u.Without(unknown.Cost)
		u.CostInTime = false
	}
	if finite(w.Convexity) {
		spec.Weights.Convexity = w.Convexity
	}
}

// noise returns the standard deviation that a weight on data stands for, or 0 if it is not set.
func (w Weights) noise(weight float64) float64 {
	switch {
	case weight == 0:
		return 0
	case finite(weight):
		return math.Sqrt(1 / weight)
	}
	return math.Sqrt(cmp.Or(w.Nugget, 1e-8))
}

// text writes the weights that are set as strings, since JSON has no infinity.
func (w Weights) text() map[string]string {
	text := map[string]string{}
	for name, weight := range w.named() {
		if *weight != 0 {
			text[name] = strconv.FormatFloat(*weight, 'g', -1, 64)
		}
	}
	return text
}
