package hyper

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// If the stated noise is too small, the tuned V turns rough and overfits, so the residuals look right.
// The marginal likelihood still reveals it, by preferring a smooth V with more noise.
const (
	smoothModes   = 160
	leastData     = 20   // for a noise level to be told
	followedShare = 0.3  // the mean leverage from which V can be following noise
	clearLead     = 5    // of the log evidence
	mostSquares   = 1e13 // beyond which rounding would outweigh any lead
)

// linearSource is one source's data as a regression on the slowest unknowns.
type linearSource struct {
	gaussian.Linear
	squares, count float64
}

// UnderstatedNoise returns the factor by which each source's stated noise seems too small, or 0.
func (p *Priors) UnderstatedNoise(ctx context.Context, at *objective.Point, leverages objective.Residuals) (factors [observe.Sources]float64, err error) {
	o, part := p.objective, p.objective.Space.Part(unknown.Cost)
	suspects := suspectSources(o.Data, leverages)
	if part.Block == nil || suspects == nil {
		return factors, nil
	}
	basis := o.Space.Basis(unknown.Cost)
	if len(basis.Modes) < min(2*unknown.FirstModes, basis.Resolved()) {
		return factors, nil // to follow noise, the basis would have grown
	}
	smooth := spectral.NewBasis(basis.Domain, basis.Modes[:min(o.Space.Head()-part.From, smoothModes)])
	x, deviations := p.tuningPoint(at)
	sources, stated, err := p.linearSources(ctx, at, x, deviations, part.From+len(smooth.Modes))
	if err != nil || sources[0].squares+sources[1].squares > mostSquares {
		return factors, err
	}
	for _, source := range suspects {
		t, best := tuner{open: p.tuners[unknown.Cost].open, scale: p.tuners[unknown.Cost].scale}, stated+clearLead
		for _, factor := range []float64{300, 100, 30, 10, 5, 3, 2} {
			noisier, constant := combine(sources, source, factor)
			r := regression{Linear: noisier, deviations: deviations[:len(noisier.Projected)], first: part.From, basis: smooth}
			t.tune(ctx, r)
			precision, err := noisier.Factorise(slices.Concat(deviations[:part.From], t.current().Deviations(smooth.Domain, smooth.Modes, len(smooth.Modes))), false)
			if err == nil && precision.Evidence()+constant > best {
				best, factors[source] = precision.Evidence()+constant, factor*o.Nugget[source]
			}
		}
	}
	return factors, ctx.Err()
}

// suspectSources lists those whose data are many values with stated noise, and are followed closely.
func suspectSources(data []observe.Set, leverages objective.Residuals) (suspects []observe.Source) {
	for source := range observe.Sources {
		count, followed, stated := 0, 0.0, true
		for s, set := range data {
			if set.Source() == source {
				count, followed, stated = count+len(leverages[s]), followed+floats.Sum(leverages[s]), stated && !set.IsCounted() && set.Estimated() == nil
			}
		}
		if stated && count >= leastData && followed > followedShare*float64(count) {
			suspects = append(suspects, source)
		}
	}
	return suspects
}

// linearSources returns each source's regression on so many unknowns, and on the same scale
// the log evidence of the fit itself.
func (p *Priors) linearSources(ctx context.Context, at *objective.Point, x, deviations []float64, size int) (sources [observe.Sources]linearSource, evidence float64, err error) {
	o := p.objective
	q, err := o.Quadratic(ctx, at)
	if err != nil {
		return sources, 0, err
	}
	// What the slow unknowns explain must come from the rows that their Gram matrix came from.
	fast := slices.Concat(make([]float64, size), x[size:])
	targets, err := q.Push(ctx, fast)
	for source := range sources {
		sources[source].Linear = gaussian.Linear{Gram: q.Information[source].Gram.Slice(0, size, 0, size), Projected: make([]float64, size)}
	}
	for s := 0; err == nil && s < len(o.Data); s++ {
		y, source := targets[s], &sources[o.Data[s].Source()]
		floats.Sub(y, at.Comparisons[s].Residuals)
		err = q.EachRows(ctx, s, func(first int, rows dense.Matrix) {
			rows = rows.Slice(0, rows.Rows, 0, size)
			dense.MulVec(y[first:][:rows.Rows], rows, x[:size])
			dense.MulVecT(source.Projected, rows, y[first:][:rows.Rows])
		})
		source.squares, source.count = source.squares+floats.Dot(y, y), source.count+float64(len(y))
	}
	if err != nil {
		return sources, 0, err
	}
	precision, err := q.Curvature.Factorise(deviations, false)
	if err != nil {
		return sources, 0, err
	}
	evidence = -(o.Misfit(at)+o.Prior(x))/2 - precision.Shrinkage()
	for source, aliasing := range q.Aliasing {
		evidence -= aliasing.Shrinkage(sources[source].count)
	}
	return sources, evidence, nil
}

// combine returns the regression with one source's noise multiplied by a factor, and the
// part of its log evidence that [gaussian.Precision.Evidence] leaves out.
func combine(sources [observe.Sources]linearSource, noisy observe.Source, factor float64) (model gaussian.Linear, constant float64) {
	size := sources[0].Gram.Rows
	model = gaussian.Linear{Gram: dense.New(size, size), Projected: make([]float64, size)}
	for s, source := range sources {
		weight := 1.0
		if observe.Source(s) == noisy {
			weight = 1 / (factor * factor)
		}
		dense.Axpy(model.Projected, weight, source.Projected)
		for j := range size {
			dense.Axpy(model.Gram.Row(j), weight, source.Gram.Row(j))
		}
		constant += (source.count*math.Log(weight) - weight*source.squares) / 2
	}
	return model, constant
}
