package mfgkit

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const maxSamples = 10_000

// laplace returns the Laplace posterior, or an error that names the caller.
func (f *Fit) laplace(caller string) (*posterior.Laplace, error) {
	if f.result.Posterior == nil {
		return nil, fmt.Errorf("%s: the fit has no posterior, since it did not converge: %s", caller, f.record.Summary.Reason)
	}
	return f.result.Posterior, nil
}

// bilevelLaplace refuses the fits that have no likelihood of independent data: an inf-sup one,
// whose density is drawn to its data and so does not predict them, and one of tracks.
func (f *Fit) bilevelLaplace(caller string) (*posterior.Laplace, error) {
	if f.record.Settings.InfSup {
		return nil, fmt.Errorf("%s: an inf-sup fit has none; fit without InfSup", caller)
	}
	if f.record.Tracks != nil || f.joint != nil && f.joint.record.Tracks != nil {
		return nil, fmt.Errorf("%s: a fit of tracks has none, since the cells that one walker crosses are not independent; to judge it, hold out some walkers", caller)
	}
	if err := f.noGame(caller); err != nil {
		return nil, err
	}
	return f.laplace(caller)
}

// DensitySD returns the standard deviation of m under the Laplace posterior. Of a description it
// is the smoother's error, with the variance of the crowd's path between snapshots.
func (f *Fit) DensitySD() Field {
	sd := f.deviations("DensitySD", f.Density().Named("sd of m"), func(p *posterior.Laplace) []float64 { return p.DensitySD[:f.result.Game.Sites()] })
	return f.widened(sd, f.result.State.M, 1)
}

// scaled and widened apply the widening to a density and to its deviations, from a time on. The start is 0.
func (f *Fit) scaled(density Field, first int) Field {
	density.values = f.told().Widening().Density(density.values, first)
	return density
}

func (f *Fit) widened(sd Field, density []float64, first int) Field {
	sd.values = f.told().Widening().SD(sd.values, density, first)
	return sd
}

// CostSD returns the standard deviation of V.
func (f *Fit) CostSD() Field {
	return f.deviations("CostSD", f.Cost().Named("sd of V"), func(p *posterior.Laplace) []float64 { return p.CostSD })
}

// CostShapeSD returns the standard deviation of V less its mean in space. Where V
// is never observed, that is the part which the density reveals.
func (f *Fit) CostShapeSD() Field {
	return f.deviations("CostShapeSD", f.Cost().Named("sd of V about its mean"), func(p *posterior.Laplace) []float64 { return p.CostShapeSD })
}

// deviations returns a field like this one, over every step if that has steps.
func (f *Fit) deviations(caller string, like Field, of func(*posterior.Laplace) []float64) Field {
	p, err := f.laplace(caller)
	if err = cmp.Or(err, like.err); err != nil {
		return Field{firstError: firstError{err}}
	}
	return like.deviating(of(p))
}

// deviating returns the field with standard deviations for values.
func (f Field) deviating(sds []float64) Field {
	f.deviation = true
	return f.holding(sds)
}

// holding returns the field with other values, which all its steps may share.
func (f Field) holding(values []float64) Field {
	f.values, f.sharpen = slices.Repeat(values, len(f.values)/len(values)), false
	return f
}

// CouplingSD returns, for each of the [Fit.Couplings], the standard deviation of
// f(m) - f(mean density) at positive densities. No data determine the level of f.
func (f *Fit) CouplingSD(densities []float64) ([][]float64, error) {
	p, err := f.laplace("CouplingSD")
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(densities, func(m float64) bool { return !positive(m) }); i >= 0 {
		return nil, fmt.Errorf("CouplingSD: density %d is %v; give positive numbers", i, densities[i])
	}
	coupling, _ := f.result.Derivative(unknown.Coupling).(unknown.CouplingDerivative)
	sds, slopes, mean := make([][]float64, len(f.game.spec.Couplings)), make([]float64, coupling.Size()), f.game.spec.MeanDensity()
	for k := range sds {
		for _, m := range densities {
			for j := range slopes {
				slopes[j] = coupling.Change(f.result.Game, j, k, m) - coupling.Change(f.result.Game, j, k, mean)
			}
			sds[k] = append(sds[k], p.Root.SD(slopes))
		}
	}
	return sds, nil
}

// MetricSD returns the standard deviation of each entry of [Fit.Metric].
func (f *Fit) MetricSD() (*mat.Dense, error) {
	p, err := f.laplace("MetricSD")
	if err != nil {
		return nil, err
	}
	size := f.game.spec.Mesh.Directions
	var changes []*mat.Dense
	if metric, isUnknown := f.result.Derivative(unknown.Metric).(unknown.Metrical); isUnknown {
		changes = metric.RootChanges(f.result.Game)
	}
	sds := mat.NewDense(size, size, nil)
	sds.Apply(func(i, j int, _ float64) float64 {
		slopes := make([]float64, f.result.Space.Part(unknown.Metric).From)
		for _, change := range changes {
			slopes = append(slopes, change.At(i, j))
		}
		return p.Root.SD(slopes)
	}, sds)
	return sds, nil
}

// LogEvidence returns the log marginal likelihood of the data under the fit's model, by
// Laplace's approximation at the chosen hyper-parameters. Between fits to the same data, a
// difference of 3 is a clear preference and one of 5 a strong one. A fit by [LBFGS] or [Adam] does
// not tune its prior, and has an evidence only if there was nothing to tune.
func (f *Fit) LogEvidence() (float64, error) {
	p, err := f.bilevelLaplace("LogEvidence")
	if err != nil {
		return 0, err
	}
	if len(f.record.Settings.Weights) > 0 {
		return 0, errors.New("LogEvidence: the paper's weights are no probabilities; fit without Weights")
	}
	if f.record.Settings.Optimiser.Method != 0 && f.result.Space.OpenKernels() {
		return 0, errors.New("LogEvidence: LBFGS and Adam keep the prior that they chose at the guess, so their evidence compares with no other; fit by GaussNewton, or state the whole kernel")
	}
	return p.LogEvidence, nil
}

// Samples draws complete games from the posterior. More samples start with the same ones.
func (f *Fit) Samples(count int, seed uint64) ([]Game, error) {
	f = f.entire()
	p, err := f.laplace("Samples")
	if err = cmp.Or(f.noGame("Samples"), err); err != nil {
		return nil, err
	}
	if count < 1 || count > maxSamples {
		return nil, fmt.Errorf("Samples: count is %d; give 1 to %d", count, maxSamples)
	}
	sampler, err := p.Sampler(f.result.Whole().Point)
	if err != nil {
		return nil, fmt.Errorf("Samples: %w", err)
	}
	games, random := make([]Game, count), rand.New(rand.NewPCG(seed, 6))
	for i := range games {
		discrete, err := sampler.Draw(random)
		if err != nil {
			return nil, fmt.Errorf("Samples: the posterior is too wide to draw from: %w", err)
		}
		if f.joint != nil {
			discrete = discrete.Populations()[f.result.Index()].Own()
		}
		games[i] = f.public(discrete)
	}
	return games, nil
}
