package mfgkit

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// CouplingModel is a family of couplings to fit within. Every member is convex: in a family
// that adds to the initial guess of F, f' is kept positive.
type CouplingModel struct {
	firstError
	spec    unknown.CouplingModel
	library []model.Coupling
}

func couplingModel(name string, family unknown.Family, count, least, most int) CouplingModel {
	c := CouplingModel{spec: unknown.CouplingModel{Family: family, Terms: unknown.Span{Count: count}}}
	c.require(count >= least && count <= most, name, "got %d; give %d to %d", count, least, most)
	return c
}

// PowerLaw is f = scale·m^α with α unknown. The guess's [Power] coupling gives
// the scale and the starting α.
func PowerLaw() CouplingModel { return couplingModel("PowerLaw", unknown.PowerLaw, 1, 1, 1) }

// AnyConvex is the default for an F of unknown form: log f' is the guess's plus a
// Gaussian process in log m. It favours power laws, for which log f' is linear in
// log m. F keeps the guess's value and slope at the mean density, which no data can
// determine.
func AnyConvex() CouplingModel { return CouplingModel{spec: unknown.AnyConvex} }

// Polynomial adds to the guess's F a polynomial of degree 2 to 16, written in a
// well-conditioned basis.
func Polynomial(degree int) CouplingModel {
	c := couplingModel("Polynomial", unknown.Polynomial, degree, 2, 16)
	c.spec.Terms.Count--
	return c
}

// Monomials is [Polynomial] in the paper's basis m, m², …, whose coefficients
// [Weights] can penalise.
func Monomials(degree int) CouplingModel {
	return couplingModel("Monomials", unknown.Monomials, degree, 2, 16)
}

// FourierFeatures adds to the guess's F a weighted sum of count cosines of random frequency
// and phase, drawn with the problem's seed.
func FourierFeatures(count int) CouplingModel {
	return couplingModel("FourierFeatures", unknown.Fourier, count, 1, 500)
}

// TwoStepGP adds to the guess's F a Matérn 5/2 process, whose length is the mean density,
// given by its values at the given number of evenly spaced pseudo points.
func TwoStepGP(points int) CouplingModel {
	return couplingModel("TwoStepGP", unknown.PseudoPoints, points, 3, 500)
}

// OneStepGP is [TwoStepGP] with one set of points for the process and for the
// convexity penalty.
func OneStepGP(points int) CouplingModel {
	c := couplingModel("OneStepGP", unknown.PseudoPoints, points, 3, 500)
	c.spec.Shared = true
	return c
}

// Library is a sum of convex functions with unknown softplus weights. Each starts
// with an equal share of the guess's f' at the mean density.
func Library(functions ...Coupling) CouplingModel {
	c := couplingModel("Library", unknown.Library, len(functions), 1, 100)
	for _, function := range functions {
		c.library = append(c.library, c.curveOf("Library", function))
	}
	return c
}

// StandardLibrary returns the couplings with f = m, m², m³, log m and eᵐ. Append
// your own, and pass them all to [Library].
func StandardLibrary() []Coupling {
	return []Coupling{Power(1, 1), Power(2, 1), Power(3, 1), Log(1), Custom(math.Exp, math.Exp, math.Exp)}
}

// Over sets the densities that the family's terms or pseudo points cover. The default runs
// from half the least observed density to 1.25 times the largest.
func (c CouplingModel) Over(low, high float64) CouplingModel {
	c.require(low >= 0 && positive(high-low), "Over", "got %v to %v; give 0 ≤ low < high", low, high)
	c.spec.Terms.Low, c.spec.Terms.High = low, high
	return c
}

// PenaltySamples sets the evenly spaced densities at which the paper's convexity penalty is
// evaluated, which [Weights] turns on. The default is 200 over the family's range.
func (c CouplingModel) PenaltySamples(count int, low, high float64) CouplingModel {
	c.require(!c.spec.Shared, "PenaltySamples", "OneStepGP samples at its own points; use TwoStepGP")
	c.require(count >= 2 && count <= 1e5 && low >= 0 && positive(high-low), "PenaltySamples", "got %d from %v to %v; give 2 to 100000, and 0 ≤ low < high", count, low, high)
	c.spec.Samples = unknown.Span{Count: count, Low: low, High: high}
	return c
}

// EachStep gives every time step a coupling of its own. By default they share one.
func (c CouplingModel) EachStep() CouplingModel {
	c.spec.EachStep = true
	return c
}
