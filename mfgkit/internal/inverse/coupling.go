package inverse

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
)

// Family is a kind of unknown coupling.
type Family int

// The families. The last two change only the curvature f' of the guess, since no
// density reveals the affine part of F.
const (
	Known      Family = iota
	PowerLaw          // α is unknown
	Convex            // log f' changes by a Chebyshev series in log m
	Polynomial        // f' changes by a Chebyshev series in m, and is held above zero
)

// CouplingModel is a family with its number of unknowns.
type CouplingModel struct {
	Family Family
	Terms  int
}

// knots cover the observed densities, with a margin for those that nobody observed.
func (p *Problem) knots() []float64 {
	mean := p.Guess.MeanDensity()
	low, high := mean, mean
	for _, datum := range p.Density {
		low, high = min(low, datum.Value), max(high, datum.Value)
	}
	return floats.LogSpan(make([]float64, 200), max(low/2, 1e-3*mean), 1.25*high)
}

// coupling returns the coupling that x stands for, and its derivative along each entry.
func (p *Problem) coupling(x []float64) (model.Coupling, []newton.Direction) {
	guess, mean := p.Guess.Couplings[0], p.Guess.MeanDensity()
	switch p.Unknowns.Coupling.Family {
	case Known:
		return guess, nil
	case PowerLaw:
		power := guess.(model.Power)
		power.Alpha *= math.Exp(x[0])
		return power, []newton.Direction{{Marginal: func(_, _ int, m float64) float64 {
			f, _ := power.Marginal(m)
			return power.Alpha * f * math.Log(m)
		}}}
	}
	knots := p.knots()
	curvatures, changes := make([]float64, len(knots)), make([][]float64, len(x))
	for i := range knots {
		var gradient []float64
		curvatures[i], gradient = p.curvature(knots, i, x)
		for j := range changes {
			changes[j] = append(changes[j], gradient[j])
		}
	}
	along := make([]newton.Direction, len(x))
	for j := range along {
		change := model.NewTable(knots, changes[j], mean, 0, 0)
		along[j].Marginal = func(_, _ int, m float64) float64 {
			f, _ := change.Marginal(m)
			return f
		}
	}
	f, _ := guess.Marginal(mean)
	return model.NewTable(knots, curvatures, mean, guess.Potential(mean), f), along
}

// curvature returns f' at knot i and its gradient in x. The prior leaves the
// first two terms broad, and lets the others fall off as a smooth curve's do.
func (p *Problem) curvature(knots []float64, i int, x []float64) (float64, []float64) {
	guess, low, high := p.Guess.Couplings[0], knots[0], knots[len(knots)-1]
	_, base := guess.Marginal(knots[i])
	_, typical := guess.Marginal(p.Guess.MeanDensity())
	series := func(share, broad float64) []float64 {
		terms := make([]float64, len(x))
		for j := range terms {
			terms[j] = broad * math.Cos(float64(j)*math.Acos(min(max(2*share-1, -1), 1)))
			if j > 1 {
				terms[j] /= float64(j * j * j)
			}
		}
		return terms
	}
	if p.Unknowns.Coupling.Family == Convex {
		terms := series(math.Log(knots[i]/low)/math.Log(high/low), 1.5)
		value := base * math.Exp(floats.Dot(terms, x))
		floats.Scale(value, terms)
		return value, terms
	}
	terms := series((knots[i]-low)/(high-low), 2*typical)
	// A hyperbola keeps the curvature positive, and differs from it only near zero.
	raw := base + floats.Dot(terms, x)
	radius := math.Hypot(raw, 1e-2*typical)
	floats.Scale((1+raw/radius)/2, terms)
	return (raw + radius) / 2, terms
}
