package inverse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// Spread holds the standard deviations of the Laplace posterior.
type Spread struct {
	Density, Cost []float64 // by site, and by node
	Alpha, Q, Nu  Doubt
}

// Doubt is what the data leave open about a scalar; the zero value is a known one.
type Doubt struct {
	LogSD        float64 // of the logarithm of α, q-1 or ν
	Undetermined bool
}

// root returns R with RᵀR the posterior covariance, under priors widened by a factor.
func (s *search) root(t tangent, widen float64) (dense.Matrix, error) {
	size := len(s.deviations)
	r := dense.New(size, size)
	for i, sd := range s.deviations {
		for j := range i + 1 {
			r.Set(i, j, widen*widen*sd*s.deviations[j]*t.Gram.At(i, j))
		}
		r.Row(i)[i]++
	}
	if err := dense.Cholesky(r); err != nil {
		return r, err
	}
	dense.InvertLower(r)
	for i := range size {
		floats.Mul(r.Row(i), s.deviations)
		floats.Scale(widen, r.Row(i))
	}
	return r, nil
}

// spreadOf returns the deviation of each quantity, given as a column of derivatives.
func spreadOf(root, derivatives dense.Matrix) []float64 {
	whitened := dense.New(root.Rows, derivatives.Cols)
	dense.Mul(whitened, 1, root, derivatives)
	return columnNorms(whitened)
}

func columnNorms(m dense.Matrix) []float64 {
	norms := make([]float64, m.Cols)
	for i := range m.Rows {
		for j, value := range m.Row(i) {
			norms[j] += value * value
		}
	}
	for j, square := range norms {
		norms[j] = math.Sqrt(square)
	}
	return norms
}

// spread computes the posterior at the current point.
func (s *search) spread() (*Spread, error) {
	t, err := s.linearise(s.at, s.temper)
	if err != nil {
		return nil, err
	}
	root, err := s.root(t, 1)
	if err != nil {
		return nil, err
	}
	spread := &Spread{Density: spreadOf(root, t.changes), Cost: make([]float64, s.Guess.Mesh.Nodes)}
	if s.Unknowns.Cost {
		spread.Cost = spreadOf(root.Slice(0, root.Rows, s.scalars(), root.Cols), s.basis.Nodal)
	}
	// A scalar that the data determine stays narrow however broad the priors are.
	wide, err := s.root(t, 10)
	narrow, widened := columnNorms(root), columnNorms(wide)
	// A V that is free and unobserved can mimic any change of a stationary game.
	mimicked := s.Unknowns.Cost && len(s.Cost) <= 1 && s.Guess.Stationary()
	doubt := func(j int) Doubt {
		if mimicked || widened[j] > 0.5 {
			return Doubt{1, true} // the prior's
		}
		return Doubt{narrow[j], false}
	}
	next := s.Unknowns.Coupling.Terms
	if s.Unknowns.Coupling.Family == PowerLaw {
		spread.Alpha = doubt(0)
	}
	if s.Unknowns.Exponent {
		spread.Q, next = doubt(next), next+1
	}
	if s.Unknowns.Viscosity {
		spread.Nu = doubt(next)
	}
	return spread, err
}

// settleNoise fits with the noise of the data that state none lowered step by
// step, until it matches what their residuals imply.
func (s *search) settleNoise(ctx context.Context) error {
	for range 12 {
		if err := s.stage(ctx, 0.1); err != nil {
			return err
		}
		t, err := s.linearise(s.at, 1)
		if err != nil {
			return err
		}
		root, err := s.root(t, 1)
		if err != nil {
			return err
		}
		change := max(rescale(s.Density, s.at.density, spreadOf(root, t.rows.Transposed())),
			rescale(s.Cost, s.at.cost, spreadOf(root, s.costRows.Transposed())))
		if err := s.rebuild(ctx, s.modes); err != nil || change < 0.03 {
			return err
		}
	}
	return nil
}

// rescale sets the estimated noise levels from the residuals and the degrees of
// freedom that the fit leaves them, and returns the relative change.
func rescale(data []Datum, residuals, leverageRoots []float64) float64 {
	squares, freedom := 0.0, 0.0
	for i, datum := range data {
		if datum.Estimated {
			squares, freedom = squares+residuals[i]*residuals[i], freedom+1-leverageRoots[i]*leverageRoots[i]
		}
	}
	if freedom < 1 {
		return 0
	}
	factor, change := max(math.Sqrt(squares/freedom), 0.2), 0.0
	for i, datum := range data {
		if datum.Estimated {
			data[i].SD = max(factor*datum.SD, datum.leastSD)
			change = math.Abs(data[i].SD/datum.SD - 1)
		}
	}
	return change
}

// withStartingNoise copies data, giving those that state no noise a generous one.
func withStartingNoise(data []Datum, scale float64) (copied []Datum, estimated bool) {
	for _, datum := range data {
		if datum.Estimated {
			datum.SD, datum.leastSD, estimated = 0.1*scale, 1e-5*scale, true
		}
		copied = append(copied, datum)
	}
	return copied, estimated
}
