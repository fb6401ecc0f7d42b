package objective

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// An Occam factor models how the logarithm of the volume by which the data shrink the prior changes
// with one positive scalar. With it, the optimum of that scalar is the peak of its marginal posterior.
type Occam struct {
	Entry     int
	At, Slope float64 // the entry where it was measured, and the slope there
	// Vanishes says that the volume is smooth in the scalar down to zero. Otherwise it is so in its logarithm.
	Vanishes bool
}

// at levels off far from where the slope was measured, since a straight line could outrun the prior.
func (f Occam) at(x []float64) (value, slope float64) {
	const reach = 1.5
	move, rate := x[f.Entry]-f.At, 1.0
	if f.Vanishes {
		move, rate = math.Expm1(move), math.Exp(move)
	}
	level := math.Tanh(move / reach)
	return f.Slope * reach * level, f.Slope * rate * (1 - level*level)
}

// SetOccam replaces the objective's factors, and revalues a point.
func (o *Objective) SetOccam(at *Point, factors []Occam) {
	o.occam = factors
	at.penalty = o.penalise(at.Point)
}

// HasOccamNear reports whether the objective has these factors, each measured within a distance.
func (o *Objective) HasOccamNear(factors []Occam, distance float64) bool {
	return slices.EqualFunc(o.occam, factors, func(a, b Occam) bool { return a.Entry == b.Entry && math.Abs(a.At-b.At) < distance })
}

// Marginalised reports whether an entry has a factor.
func (o *Objective) Marginalised(entry int) bool {
	return slices.ContainsFunc(o.occam, func(factor Occam) bool { return factor.Entry == entry })
}

// JointValue is [Objective.Value] without those factors.
func (o *Objective) JointValue(at *Point) float64 {
	joint := o.Value(at)
	for _, factor := range o.occam {
		value, _ := factor.at(at.X)
		joint -= 2 * value
	}
	return joint
}

// penalise returns what the objective adds to the misfit and to the normal priors.
func (o *Objective) penalise(at *unknown.Point) penalty {
	p := o.Weights.penalise(at)
	add := func(entry int, value, slope float64) {
		if p.gradient == nil {
			p.gradient = make([]float64, at.Space.Head())
		}
		p.value, p.gradient[entry] = p.value+2*value, p.gradient[entry]+slope
	}
	for _, factor := range o.occam {
		value, slope := factor.at(at.X)
		add(factor.Entry, value, slope)
	}
	// An exponential prior replaces the unit normal one of the logarithm. At an optimum the two have
	// the same curvature, with that of the data's residuals, so the Gauss-Newton matrix stays.
	for _, part := range at.Space.Parts {
		if at.Space.Generous && (part.Key == unknown.Viscosity || part.Key == unknown.Scale) {
			x := at.X[part.From]
			add(part.From, math.Expm1(x)-x-x*x/2, math.Expm1(x)-x)
		}
	}
	return p
}
