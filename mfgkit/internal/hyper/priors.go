// Package hyper chooses what a fit's objective takes as given: the priors with their
// kernels and modes, and the noise that nobody stated.
package hyper

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The deviations of two degenerate priors. The first is nearly flat, for a block that has the paper's
// penalty instead. The second fixes an entry.
const (
	flat  = 100
	fixed = 1e-12
)

// Priors keeps the deviations of an objective's priors up to date.
type Priors struct {
	Gauge Gauge
	// DenseOnly keeps V from growing a tail, which only Gauss-Newton's method can fit.
	DenseOnly bool

	objective *objective.Objective
	tuners    map[unknown.Key]*tuner
}

// NewPriors gives an objective its first deviations, under typical kernels.
func NewPriors(o *objective.Objective) *Priors {
	p := &Priors{objective: o, tuners: map[unknown.Key]*tuner{}}
	for _, part := range o.Space.Parts {
		if process, ok := part.Block.(unknown.Process); ok {
			p.tuners[part.Key] = &tuner{open: o.Space.Series[part.Key].Open, scale: process.Amplitude(), most: o.Space.MostAmplitude}
		}
	}
	p.Apply()
	return p
}

// Kernel returns that of a process, which is zero if the block is known.
func (p *Priors) Kernel(key unknown.Key) spectral.Kernel {
	if t := p.tuners[key]; t != nil {
		return t.current()
	}
	return spectral.Kernel{}
}

// Spectrum returns the prior deviations of a process's modes, and of any that follow them.
func (p *Priors) Spectrum(key unknown.Key, modes []spectral.Mode) []float64 {
	basis := p.objective.Space.Basis(key)
	return p.tuners[key].mixedSpectrum(basis.Domain, modes, len(basis.Modes))
}

// Restart has the next search for each kernel start afresh.
func (p *Priors) Restart() {
	for _, t := range p.tuners {
		t.logs = nil
	}
}

// Apply sets the objective's deviations, for its space and its inflation. While the noise is
// inflated, it narrows the priors of entries that have local minima, and of those that an unobserved V
// can offset, which would otherwise move so as to shrink V.
func (p *Priors) Apply() {
	o := p.objective
	o.Deviations = slices.Repeat([]float64{1}, o.Space.Size())
	for _, part := range o.Space.Parts {
		own := part.Of(o.Deviations)
		if basis := o.Space.Basis(part.Key); basis != nil {
			copy(own, p.Spectrum(part.Key, basis.Modes))
			p.floor(part, own)
		}
		if o.Weights.Of[part.Key] > 0 {
			floats.Scale(flat, own)
		}
		if part.Mimicked && p.Gauge.Unobserved {
			floats.Scale(1/o.Inflation, own)
		}
		if block, ok := part.Block.(unknown.Annealed); ok {
			for _, j := range block.Annealed() {
				own[j] /= o.Inflation
			}
		}
	}
	for _, j := range p.Gauge.Held {
		o.Deviations[j] = fixed
	}
}

// Tune chooses what the kernels leave open, by the marginal likelihood of all data under
// the model that is linearised at a point. It returns the log evidence that it gained.
func (p *Priors) Tune(ctx context.Context, at *objective.Point) (gain float64, err error) {
	if !p.Gauge.Spare { // more modes or a lower noise can only add to what V's data tell
		if p.Gauge, err = newGauge(ctx, p.objective, at); err != nil {
			return 0, err
		}
	}
	return p.each(ctx, at, func(t *tuner, r regression, _ []float64) float64 { return t.tune(ctx, r) })
}

// Explore is Tune from several starts, which finds a better optimum if there is one.
func (p *Priors) Explore(ctx context.Context, at *objective.Point) (gain float64, err error) {
	return p.each(ctx, at, func(t *tuner, r regression, x []float64) float64 { return t.explore(ctx, r, floats.Norm(x, 2)) })
}

// Average replaces each kernel by the mean of those that the data allow, for good.
func (p *Priors) Average(ctx context.Context, at *objective.Point) error {
	_, err := p.each(ctx, at, func(t *tuner, r regression, x []float64) float64 {
		t.average(ctx, r, x)
		return 0
	})
	return err
}

// each changes the kernel of one process after another, given its coefficients, and sums the gains.
func (p *Priors) each(ctx context.Context, at *objective.Point, change func(t *tuner, r regression, x []float64) float64) (gain float64, err error) {
	p.Apply()
	for _, part := range at.Space.Parts {
		// Observations that the head could fit twice over tell too little of a tail for its mean field.
		if t := p.tuners[part.Key]; t != nil && (at.Space.Head() == at.Space.Size() || p.objective.Count() > at.Space.Head()/2) {
			r, err := p.regression(ctx, at, part)
			if err != nil {
				return 0, err
			}
			gain += change(t, r, part.Of(at.X))
			p.Apply()
		}
	}
	return gain, ctx.Err()
}

func (p *Priors) regression(ctx context.Context, at *objective.Point, part unknown.Part) (regression, error) {
	q, err := p.objective.Quadratic(ctx, at)
	if err != nil {
		return regression{}, err
	}
	x, deviations := p.tuningPoint(at)
	r := regression{Linear: q.Regression(x), deviations: deviations, first: part.From, basis: at.Space.Basis(part.Key)}
	r.freedom = r.TailFreedom(deviations)
	for _, aliasing := range q.Aliasing {
		r.stiffness += aliasing.Stiffness
	}
	return r, nil
}

// tuningPoint returns x and the deviations as the choice of a kernel sees them. Blocks that an unobserved
// V can offset are fixed, since in the linearised model they could explain the data with no V at all.
func (p *Priors) tuningPoint(at *objective.Point) (x, deviations []float64) {
	x, deviations = slices.Clone(at.X), slices.Clone(p.objective.Deviations)
	for _, part := range at.Space.Parts {
		if part.Mimicked && p.Gauge.Unobserved {
			clear(part.Of(x))
			clear(part.Of(deviations))
		}
	}
	return x, deviations
}
