package inverse

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Result is the best game found, with all that is known of it.
type Result struct {
	*unknown.Point
	optimise.Stop
	Iterations  int
	Kernels     map[unknown.Key]spectral.Kernel // of each process
	Misfit      float64                         // root mean square residual, in units of the noise
	Explained   bool                            // noise accounts for the residuals
	Predictions [observe.Sources]Predictions
	History     []Snapshot
	Correction  []float64          // of the density, for the grid's error; nil unless asked for
	GridErrors  [][]float64        // the patterns of which that is a sum
	Checks      []posterior.Check  // of what was taken as known
	Posterior   *posterior.Laplace // nil unless the fit converged

	whole *Result // of which this is one population, or nil
	index int
}

// Population returns the result as one population sees it, with no history.
func (r *Result) Population(p int) *Result {
	if r.Game.Others == nil {
		return r
	}
	view := *r
	view.Point, view.Posterior, view.History, view.whole, view.index = r.As(p), r.Posterior.As(r.Game, p), nil, r, p
	if r.Space.Experiments {
		view.makeOwn()
	}
	return &view
}

// makeOwn moves the view of an experiment to its own mesh, and gives it the tests that concern it.
// Its space stays that of all.
func (r *Result) makeOwn() {
	grid, all := r.Game.Mesh, r.Checks
	r.Game, r.State, r.Posterior, r.Checks = r.Game.Own(), r.State.Gathered(grid), r.Posterior.Gathered(grid), nil
	if r.Correction != nil {
		sites := r.whole.Game.Sites()
		r.Correction = mesh.Gather(grid, r.Correction[r.index*sites:][:sites])
	}
	for _, check := range all {
		if key, owner := check.Key.Split(); owner == r.index || owner == model.Everybody {
			check.Key = key
			r.Checks = append(r.Checks, check)
		}
	}
}

// FieldSD returns the deviation of each value of a block that is an [unknown.Field].
func (r *Result) FieldSD(key unknown.Key) []float64 {
	at := r.Whole().As(max(r.Index(), 0))
	sds := r.Posterior.FieldSD(at, key)
	if key == unknown.Interaction || key == unknown.Kernel { // which are over displacements, and not nodes
		return sds
	}
	return mesh.Gather(at.Game.Mesh, sds)
}

// Whole returns the result of all populations.
func (r *Result) Whole() *Result { return cmp.Or(r.whole, r) }

// Index returns the population that the result describes, or [model.Everybody].
func (r *Result) Index() int {
	if r.whole == nil {
		return model.Everybody
	}
	return r.index
}

// Converged reports whether the search did.
func (r *Result) Converged() bool { return r.Status == optimise.Converged }

// Predictions are what a fit makes of each observation of one source, set after set.
type Predictions struct {
	Values      []float64
	Noise       []float64 // as [observe.Likelihood.Noise] gives it
	Leverages   []float64 // nil without a posterior
	Outliers    []int     // places in these lists
	Understated float64   // if positive, the noise seems so many times the stated one
}

// finish describes the current point, with its posterior unless the search failed.
func (s *search) finish(ctx context.Context, failure error) *Result {
	r := &Result{Iterations: max(s.history.count-1, 0), History: s.history.snapshots, Kernels: map[unknown.Key]spectral.Kernel{}}
	for _, part := range s.Space.Parts {
		if s.Space.Basis(part.Key) != nil {
			r.Kernels[part.Key] = s.priors.Kernel(part.Key)
		}
	}
	if s.describe(r); failure == nil {
		failure = s.addPosterior(ctx, r)
	}
	if r.Stop = optimise.Classify(ctx, failure); r.Status == optimise.Stalled && s.Inflation == 1 {
		r.Checks, _ = posterior.CheckHeld(ctx, s.Objective, s.at, s.priors.Gauge) // they may tell why, or else add nothing
	}
	return r
}

// describe sets the result's point, and compares it with the data.
func (s *search) describe(r *Result) {
	r.Point, r.Misfit, r.Correction, r.GridErrors = s.at.Point, s.RMS(s.at), s.Correction(s.at), s.GridErrors()
	r.Explained = objective.Plausible(r.Misfit*r.Misfit*float64(s.Count()), s.Count())
	for source := range r.Predictions {
		r.Predictions[source].Values, r.Predictions[source].Noise = nil, nil
	}
	for i, set := range s.Data {
		p := &r.Predictions[set.Source()]
		for _, outlier := range s.at.Comparisons[i].Outliers {
			p.Outliers = append(p.Outliers, len(p.Values)+outlier)
		}
		p.Values, p.Noise = append(p.Values, s.at.Comparisons[i].Predicted...), append(p.Noise, floats.ScaleTo(make([]float64, len(set.Probes())), s.Nugget[set.Source()], set.Noise())...)
	}
}

func (s *search) addPosterior(ctx context.Context, r *Result) error {
	laplace, leverages, err := posterior.New(ctx, s.Objective, s.at, s.priors)
	if err != nil {
		return err
	}
	var understated [observe.Sources]float64
	if s.Inflation == 1 {
		if understated, err = s.priors.UnderstatedNoise(ctx, s.at, leverages); err != nil {
			return err
		}
		if r.Checks, err = posterior.CheckHeld(ctx, s.Objective, s.at, s.priors.Gauge); err != nil {
			return err
		}
	}
	for i, set := range s.Data {
		p := &r.Predictions[set.Source()]
		p.Leverages, p.Understated = append(p.Leverages, leverages[i]...), understated[set.Source()]
	}
	laplace.Qualify(r.Point, r.Checks)
	r.Posterior = laplace
	return nil
}
