// Package exact samples a fit's posterior without Laplace's approximation, which only
// proposes, and compares the two.
//
// The kernels, the noise and the outliers stay as they were fitted. So do the entries that
// the gauge holds: each draw gets those from their prior afterwards, as Laplace's do.
package exact

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Posterior is that of a fit, in coordinates in which its proposal is the unit normal.
type Posterior struct {
	fit      *inverse.Result
	data     []observe.Set
	weights  objective.Weights
	laplace  *posterior.Sampler // the fit's
	proposal *posterior.Sampler
	free     []int // the normals of a sampler that the chains move
	lines    [][]float64
}

// New takes a fit that has a posterior with its prior, and the data with their noise as fitted.
func New(fit *inverse.Result, data []observe.Set, weights objective.Weights) (*Posterior, error) {
	laplace, err := fit.Posterior.Sampler(fit.Point)
	if err != nil {
		return nil, err
	}
	p := &Posterior{fit: fit, data: data, weights: weights, laplace: laplace}
	for j := range laplace.Mean {
		if !slices.Contains(laplace.Held, j) {
			p.free = append(p.free, j)
		}
	}
	if len(p.free) == 0 {
		return nil, errors.New("the data leave every unknown at its prior, so there is nothing to check")
	}
	return p, nil
}

// objective returns a new one, and the fit's point in it. It refuses data that are not those of the fit.
func (p *Posterior) objective(space *unknown.Space) (*objective.Objective, *objective.Point, error) {
	o, err := objective.New(space, p.data, p.weights)
	if err != nil {
		return nil, nil, err
	}
	o.Deviations = p.laplace.Prior
	mode, err := o.Place(p.laplace.Mean)
	if err != nil {
		return nil, nil, err
	}
	mode.State = p.fit.State
	o.SetCorrection(mode, p.fit.GridErrors...)
	if !(math.Abs(o.RMS(mode)-p.fit.Misfit) < 1e-4*(1+p.fit.Misfit)) {
		return nil, nil, errors.New("the fit's data do not give its misfit, so its file is damaged; fit again")
	}
	return o, mode, nil
}

// unknowns returns those at z, with the held ones at the fit's.
func (p *Posterior) unknowns(z []float64) []float64 {
	normals := make([]float64, len(p.laplace.Mean))
	for i, j := range p.free {
		normals[j] = z[i]
	}
	return p.proposal.Colour(normals)
}

// released returns the unknowns with the held ones drawn from their prior, and the others following them.
func (p *Posterior) released(x []float64, random *rand.Rand) []float64 {
	x, root := slices.Clone(x), p.laplace.Root
	for _, j := range p.laplace.Held {
		floats.AddScaled(x[:root.Cols], random.NormFloat64(), root.Row(j))
	}
	return x
}

// logDensity solves the game at z, from the state of a nearby point or else from the fit's.
func (p *Posterior) logDensity(ctx context.Context, o *objective.Objective, z []float64, near *objective.Point) (float64, *objective.Point, error) {
	start := p.fit.State
	if near != nil {
		start = near.State
	}
	at, err := o.Evaluate(ctx, p.unknowns(z), start)
	if err != nil {
		return 0, nil, err
	}
	return -o.Value(at) / 2, at, nil
}
