package unknown

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// addend is a Gaussian process, times a unit, that is added to a field. If the field's level
// has no effect, the process is centred, so that its band shows the uncertainty of the shape alone.
type addend struct {
	process
	unit  float64
	means []float64 // that the modes lose
}

func newAddend(domain spectral.Domain, series Series, unit float64, levelled bool) (addend, error) {
	p, err := newProcess(domain, series, 1, levelled)
	if err != nil {
		return addend{}, err
	}
	means := make([]float64, p.Size())
	if sites := domain.Sites(); !levelled {
		p.basis.Analyse(means, slices.Repeat([]float64{1 / float64(sites)}, sites))
	}
	return addend{p, unit, means}, nil
}

// field returns the addend at x.
func (a addend) field(x []float64) []float64 {
	values := make([]float64, a.basis.Sites())
	a.basis.Synthesise(values, x)
	floats.AddConst(-dense.Dot(a.means, x), values)
	floats.Scale(a.unit, values)
	return values
}

// analyse is the transpose of field. It adds to the gradient, and uses up the weights.
func (a addend) analyse(gradient, weights []float64) {
	floats.Scale(a.unit, weights)
	a.basis.Analyse(gradient, weights)
	dense.Axpy(gradient, -floats.Sum(weights), a.means)
}

func (a addend) Row(_ *model.Game, site int, row []float64) {
	a.basis.AtSite(row, site)
	floats.Sub(row, a.means)
	floats.Scale(a.unit, row)
}
