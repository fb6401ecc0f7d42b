package objective

import (
	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// SetCorrection sets the patterns of what the continuum adds to the density, one for each entry of
// the block [unknown.Continuum], and compares a point with the data anew.
func (o *Objective) SetCorrection(at *Point, patterns ...[]float64) {
	o.gridError = patterns
	o.SetState(at, at.State)
	o.last = nil
}

// GridErrors returns those patterns.
func (o *Objective) GridErrors() [][]float64 { return o.gridError }

// Correction returns what is added to the density at a point before it is observed, or nil.
func (o *Objective) Correction(at *Point) []float64 {
	if o.gridError == nil {
		return nil
	}
	correction := make([]float64, len(o.gridError[0]))
	for j, share := range at.CorrectionShares() {
		dense.Axpy(correction, share, o.gridError[j])
	}
	return correction
}

// pushCorrection adds the change of the correction to that of the density.
func (o *Objective) pushCorrection(dm, dx []float64) {
	for j, pattern := range o.gridError {
		dense.Axpy(dm, unknown.CorrectionSpread(j)*dx[o.Space.Part(unknown.Continuum).From+j], pattern)
	}
}

// pullCorrection is the transpose of pushCorrection.
func (o *Objective) pullCorrection(gradient observe.Fields) {
	for j, pattern := range o.gridError {
		gradient.X[o.Space.Part(unknown.Continuum).From+j] += unknown.CorrectionSpread(j) * dense.Dot(pattern, gradient.Density)
	}
}

// addCorrection fills the correction's columns of a sensitivity.
func (o *Objective) addCorrection(s *Sensitivity) {
	for j, pattern := range o.gridError {
		forcing := o.Space.Guess.NewForcing()
		for p, own := range forcing.Populations() {
			floats.ScaleTo(own.Marginal, unknown.CorrectionSpread(j), pattern[p*len(own.Marginal):][:len(own.Marginal)])
		}
		var column []float64
		for _, own := range s.transfer.restrict(forcing).Populations() {
			column = append(column, own.Marginal...)
		}
		s.setColumn(o.Space.Part(unknown.Continuum).From+j, column)
	}
}
