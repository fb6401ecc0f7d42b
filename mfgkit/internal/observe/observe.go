// Package observe compares games with data. A data set is an [Operator], which says
// what was measured, and a [Likelihood], which says how well. Each kind of either is a
// file of its own. Neither ever changes, so both are safe for concurrent use.
package observe

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Set is observations of one kind, with their own noise.
type Set struct {
	Operator
	Likelihood
	// Shares, if not nil, parts each observation among walkers. Only those are independent, so
	// the likelihood is a working one, whose noise follows the spread of their scores.
	Shares [][]Share
}

// Source says how observations depend on the unknowns.
type Source int

// The sources.
const (
	Equilibrium Source = iota // through the solution of the game
	Direct                    // linearly, with no game to solve
	Sources                   // their number
)

// Probe is where one observation was made.
type Probe struct {
	Stencil mesh.Stencil // over sites
	Initial mesh.Stencil // over the nodes of m0, for a density that is read before the first step
	Place   spectral.Place
	Point   bool // whether the stencil only interpolates at the place
}

// Operator maps a game with its equilibrium to what would be observed without noise.
type Operator interface {
	Source() Source
	Probes() []Probe
	// For returns the operator prepared for a space, as the other methods need it.
	For(space *unknown.Space) Operator
	// Predict returns a value for each probe, given the unknowns and the equilibrium.
	Predict(at Fields) []float64
	// Push returns the change of the values with a change of the fields.
	Push(change Fields) []float64
	// Pull is the transpose of Push, and adds to the gradient.
	Pull(dy []float64, gradient Fields)
	// Row writes the derivatives of value i in the first unknowns, to a row of zeros.
	Row(row []float64, i int, density Sensitivity)
}

// Fields are what an operator can read, or a change of them, or a gradient in them.
type Fields struct {
	X       []float64
	Density []float64 // of one population after another
	Motion  map[Quantity][]float64
	Initial []float64      // likewise m0, which only Predict reads
	At      *unknown.Point // about which Push and Pull differentiate it
}

// Sensitivity holds the derivatives of the density in the first unknowns.
type Sensitivity interface {
	// Add adds a multiple of those at a site to a row.
	Add(row []float64, weight float64, site int)
	// Of returns those of a quantity that the data read, whose sites are its entries.
	Of(q Quantity) Sensitivity
	// Point returns the one at which they hold, or nil if the unknowns belong to none.
	Point() *unknown.Point
}

// Likelihood is the probability of observations, given an operator's values.
type Likelihood interface {
	// Compare takes over the values.
	Compare(values []float64) Comparison
	// Normaliser is the part of twice the negative log likelihood that the deviance leaves out.
	Normaliser() float64
	// Noise returns each observation's standard deviation, or of a count its ratio to Poisson's.
	Noise() []float64
	// Estimated lists the observations whose noise is to be found from the residuals.
	Estimated() []int
	// Scatter returns the squared residuals of those, and the degrees of freedom that a
	// fit with these leverages leaves them.
	Scatter(c Comparison, leverages []float64) (squares, freedom float64)
	// Rescaled returns the likelihood with their noise multiplied by a factor, within its bounds.
	Rescaled(factor float64) Likelihood
	// Levels returns the values of the field that the observations suggest, if its mean is given.
	Levels(mean float64) []float64
}

// Comparison sets predictions against observations.
type Comparison struct {
	Predicted, SD []float64
	Residuals     []float64 // predicted less observed, over SD
	Gains         []float64 // of each residual with the operator's value
	// Nuisance, if not nil, is a unit vector along which the likelihood cancels any
	// change of the residuals by a parameter of its own.
	Nuisance []float64
	Outliers []int   // in order
	Deviance float64 // of Gaussian noise, the sum of the squared residuals
}

func newComparison(values []float64) Comparison {
	count := len(values)
	return Comparison{Predicted: values, SD: make([]float64, count), Residuals: make([]float64, count), Gains: make([]float64, count)}
}

// LeftOut reports whether an observation is an outlier.
func (c Comparison) LeftOut(i int) bool {
	_, found := slices.BinarySearch(c.Outliers, i)
	return found
}

// Widened multiplies the noise by a factor, in place.
func (c Comparison) Widened(factor float64) Comparison {
	floats.Scale(factor, c.SD)
	floats.Scale(1/factor, c.Residuals)
	floats.Scale(1/factor, c.Gains)
	c.Deviance /= factor * factor
	return c
}

// Whiten turns a change of the operator's values into that of the residuals. It applies
// a root of the Fisher matrix, which makes Gauss-Newton's method Fisher scoring.
func (c Comparison) Whiten(dy []float64) []float64 {
	for i, gain := range c.Gains {
		dy[i] *= gain
	}
	return c.project(dy)
}

// WhitenTransposed is the transpose of Whiten. Of the residuals, it makes half the
// gradient of the deviance.
func (c Comparison) WhitenTransposed(dr []float64) []float64 {
	c.project(dr)
	for i, gain := range c.Gains {
		dr[i] *= gain
	}
	return dr
}

func (c Comparison) project(dr []float64) []float64 {
	if c.Nuisance != nil {
		dense.Axpy(dr, -dense.Dot(c.Nuisance, dr), c.Nuisance)
	}
	return dr
}
