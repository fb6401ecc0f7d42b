package inverse

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Design chooses readings of the density that lower its summed variance most. It
// works in coordinates in which the posterior starts as a unit normal.
type Design struct {
	readings dense.Matrix // a row w for each candidate
	shared   dense.Matrix // C w, where C is the current covariance
	weighted dense.Matrix // G C w, where the summed variance is the trace of G C
	noise    float64      // variance of a reading
	total    float64      // the summed variance at the start
}

// NewDesign starts from a result's posterior.
func NewDesign(s *Space, r *Result, candidates []mesh.Stencil, noise float64) (*Design, error) {
	game, along, err := s.Game(r.X)
	if err != nil {
		return nil, err
	}
	changes, err := new(newton.Solver).Sensitivities(game, r.State, along)
	if err != nil {
		return nil, err
	}
	size := len(r.X)
	root, whitened := dense.New(size, size), dense.New(changes.Rows, size)
	for i, row := range r.Posterior.Root {
		copy(root.Row(i), row)
	}
	dense.MulNT(whitened, 1, changes, root)
	d := &Design{readings: dense.New(len(candidates), size), weighted: dense.New(len(candidates), size), noise: noise * noise}
	for c, stencil := range candidates {
		for _, tap := range stencil {
			dense.Axpy(d.readings.Row(c), tap.Weight, whitened.Row(tap.Node))
		}
	}
	d.shared, d.total = d.readings.Clone(), floats.Dot(whitened.Data, whitened.Data)
	dense.Mul(d.weighted, 1, d.readings, gram(whitened))
	return d, nil
}

// Drops returns the share of the starting variance that each candidate would remove next.
func (d *Design) Drops() []float64 {
	drops := make([]float64, d.readings.Rows)
	for c := 0; c < len(drops) && d.total > 0; c++ {
		drops[c] = dense.Dot(d.shared.Row(c), d.weighted.Row(c)) / (d.noise + dense.Dot(d.readings.Row(c), d.shared.Row(c))) / d.total
	}
	return drops
}

// Take conditions on a reading by one candidate.
func (d *Design) Take(candidate int) {
	row := func(m dense.Matrix) []float64 { return slices.Clone(m.Row(candidate)) }
	reading, shared, weighted := row(d.readings), row(d.shared), row(d.weighted)
	variance := d.noise + dense.Dot(reading, shared)
	parallel.For(d.shared.Rows, 256, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			share := dense.Dot(reading, d.shared.Row(c)) / variance
			dense.Axpy(d.shared.Row(c), -share, shared)
			dense.Axpy(d.weighted.Row(c), -share, weighted)
		}
	})
}
