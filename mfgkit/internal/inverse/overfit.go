package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// If the stated noise is too small, the tuned V turns rough and follows it, and the
// residuals show nothing. The evidence still does: it prefers a smooth V with more noise.

// linearField is one field's data in the linearised model.
type linearField struct {
	spectral.Linear
	squares, count float64
}

// suspectNoise sets the factor by which each field's stated noise seems too small.
func (s *search) suspectNoise(r *Result) {
	const smoothModes, leastData, clearLead = 160, 20, 5
	if s.modes == firstModes && !s.complete {
		return // to follow noise, the basis would have grown
	}
	x, others := s.tuningPoint()
	var fields [2]linearField
	for i, part := range []struct {
		normal
		comparison
	}{{*s.at.densityRows, s.at.density}, {s.costRows, s.at.cost}} {
		y := floats.ScaleTo(make([]float64, len(part.residuals)), -1, part.residuals)
		dense.MulVec(y, part.rows, x)
		fields[i] = linearField{spectral.Linear{Gram: part.gram, Projected: make([]float64, len(x))}, floats.Dot(y, y), float64(len(y))}
		dense.MulVecT(fields[i].Projected, part.rows, y)
	}
	if fields[0].squares+fields[1].squares > 1e13 {
		return // rounding would outweigh any lead
	}
	smooth := *s.Basis
	smooth.Modes = smooth.Modes[:min(len(smooth.Modes), smoothModes)]
	for i, p := range []*Predictions{&r.Density, &r.Cost} {
		list := [2][]Datum{s.density.list, s.cost.list}[i]
		if len(list) < leastData || floats.Sum(p.Leverages) <= 0.3*fields[i].count || slices.ContainsFunc(list, func(d Datum) bool { return d.Estimated || d.Exposure > 0 }) {
			continue
		}
		stated, constant := combine(fields, [2]float64{1, 1}, len(x))
		_, best, _ := stated.Posterior(slices.Concat(others, s.Part(Cost, s.deviations))) // as the fit has just done
		best += constant + clearLead
		tuner, factors := spectral.Tuner{Open: s.tuner.Open, Scale: s.tuner.Scale}, [2]float64{1, 1}
		for _, factors[i] = range []float64{300, 100, 30, 10, 5, 3, 2} {
			noisier, constant := combine(fields, factors, len(others)+len(smooth.Modes))
			kernel := tuner.Tune(&smooth, noisier, others)
			if _, evidence, err := noisier.Posterior(slices.Concat(others, kernel.Deviations(&smooth))); err == nil && evidence+constant > best {
				best, p.Understated = evidence+constant, factors[i]
			}
		}
	}
}

// combine returns the model of the first so many unknowns with each field's noise
// multiplied by a factor, and the part of its evidence that Posterior leaves out.
func combine(fields [2]linearField, factors [2]float64, size int) (model spectral.Linear, constant float64) {
	model = spectral.Linear{Gram: dense.New(size, size), Projected: make([]float64, size)}
	for i, field := range fields {
		weight := 1 / (factors[i] * factors[i])
		dense.Axpy(model.Projected, weight, field.Projected[:size])
		for j := range size {
			dense.Axpy(model.Gram.Row(j), weight, field.Gram.Row(j)[:size])
		}
		constant -= weight*field.squares/2 + field.count*math.Log(factors[i])
	}
	return model, constant
}
