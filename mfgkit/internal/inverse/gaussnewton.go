package inverse

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/richardson"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// schedule is the default search: Levenberg-Marquardt descents, between which the noise,
// the outliers, the kernels and the modes are chosen.
type schedule struct {
	*search
	method      optimise.LevenbergMarquardt
	tolerance   float64
	corrections int
	reweighings int       // of tracks, by their design effect
	corrected   []float64 // the density for which the grid's error was last found
}

func (s *search) gaussNewton(ctx context.Context, limits Limits) error {
	g := &schedule{search: s, tolerance: cmp.Or(limits.Tolerance, finalTolerance)}
	g.method.MaxIterations = cmp.Or(limits.Iterations, maxIterations)
	g.easeCongestion(ctx)
	g.record()
	if err := g.anneal(ctx); err != nil {
		return err
	}
	if hyper.HasUnstatedNoise(g.Data) {
		if err := g.estimateNoise(ctx); err != nil {
			return err
		}
	}
	return g.converge(ctx)
}

func (g *schedule) anneal(ctx context.Context) error {
	for g.Inflation = g.firstInflation(); g.Inflation > 1; g.Inflation = max(1, g.Inflation/annealingRate) {
		if _, err := g.stage(ctx, annealingTolerance); err != nil {
			return err
		}
	}
	return nil
}

// converge alternates between the fit and the kernels until both have converged and no restart
// finds a better kernel. Its last descent uses the prior averaged over the hyper-parameters.
func (g *schedule) converge(ctx context.Context) error {
	for round := range maxTuneRounds {
		if round > 0 && hyper.HasUnstatedNoise(g.Data) {
			if err := g.settleNoise(ctx); err != nil {
				return err
			}
		}
		gain, err := g.stage(ctx, g.tolerance)
		if err == nil && gain < settledKernel {
			gain, err = g.priors.Explore(ctx, g.at)
		}
		if err != nil {
			return err
		}
		if gain < settledKernel {
			break
		}
	}
	if err := g.priors.Average(ctx, g.at); err != nil {
		return err
	}
	return g.descend(ctx, g.tolerance)
}

// stage fits at the current noise level, again and again while the outliers or the grid's
// error change, or the basis is too small for the data. Only a finished descent can tell
// that from a poor linearisation. It returns the log evidence that the last tuning gained.
func (g *schedule) stage(ctx context.Context, tolerance float64) (gain float64, err error) {
	for gain = math.Inf(1); math.IsInf(gain, 1) && err == nil; {
		// The mean-field curvature of a tail is accurate enough for tuning only at the optimum.
		if g.priors.Apply(); g.Space.Head() == g.Space.Size() {
			_, err = g.priors.Tune(ctx, g.at)
		} else {
			err = hyper.SetNugget(ctx, g.Objective, g.at)
		}
		if err == nil {
			err = g.descend(ctx, max(tolerance, g.tolerance))
		}
		// Rounds at the joint peak would shrink V's kernel, ν and F's scale together, and hardly come back.
		changed, marginal := false, 0.0
		if err == nil && g.Inflation == 1 {
			marginal, err = g.priors.Marginalise(ctx, g.at)
		}
		if err == nil {
			changed, err = g.correctForGrid(ctx)
		}
		if err == nil && !changed {
			changed, err = g.screen.Revise(ctx, g.Objective, g.at)
		}
		if err == nil && !changed {
			gain, err = g.tune(ctx)
			gain += marginal
		}
	}
	return gain, err
}

// correctForGrid finds the grid's error anew, unless the density has hardly moved since the
// last time. It reports whether the predictions changed by much beside the noise.
func (g *schedule) correctForGrid(ctx context.Context) (changed bool, err error) {
	m := g.at.State.M
	if !g.Space.Has(unknown.Continuum) || g.corrections >= maxGridRounds || (g.corrected != nil && floats.Distance(m, g.corrected, 2) < settledDensity*floats.Norm(m, 2)) {
		return false, nil
	}
	before := g.at.Comparisons
	correction, err := richardson.Correction(ctx, g.at.Game, g.at.State)
	if err != nil {
		return false, fmt.Errorf("cannot correct for the grid: %w", err)
	}
	g.corrected, g.corrections = m, g.corrections+1
	g.SetCorrection(g.at, append([][]float64{correction}, richardson.Edges(ctx, g.at.Game, g.at.State)...)...)
	shift := 0.0
	for s, c := range g.at.Comparisons {
		shift = math.Hypot(shift, floats.Distance(c.Residuals, before[s].Residuals, 2)/g.Inflation)
	}
	return shift > settledCorrection, nil
}

// descend runs Levenberg-Marquardt until the decrement is below the tolerance.
func (g *schedule) descend(ctx context.Context, tolerance float64) error {
	remaining, err := g.method.Minimise(ctx, &descent{search: g.search, tolerance: tolerance}, tolerance)
	for tries, escaped := 0, true; ; tries++ {
		if excess := max(1, g.RMS(g.at)); err != nil || g.Inflation > 1 || remaining <= max(tolerance, g.kinks()*excess*excess) {
			return err
		}
		if stands, err := g.restsOnKink(ctx, remaining); stands || err != nil {
			return err
		}
		if !escaped || tries == maxEscapes {
			return optimise.Stopf(optimise.Stalled, "stalled with %.3g of the objective left to gain; check the noise level and the model", remaining)
		}
		remaining, escaped, err = g.escape(ctx, remaining, tolerance)
	}
}

// escape is the watchdog technique, for a descent that has jammed at a kink. It takes the undamped
// step although that raises the objective, since the next linearisation then sees the far side of the
// kink, and descends again. It returns to the first point unless the second is better.
func (g *schedule) escape(ctx context.Context, decrement, tolerance float64) (remaining float64, escaped bool, err error) {
	jammed, d := g.at, &descent{search: g.search, tolerance: tolerance}
	step, _, err := d.Propose(ctx, 0)
	if err == nil {
		_, err = d.Try(ctx, step, math.Inf(1))
	}
	if err == nil {
		d.Accept()
		remaining, err = g.method.Minimise(ctx, d, tolerance)
	}
	if err == nil && g.Value(g.at) < g.Value(jammed)-tolerance {
		return remaining, true, nil
	}
	g.at = jammed
	g.record()
	return decrement, false, ctx.Err()
}

// restsOnKink judges a point that no step improves, although a large decrement remains. It stands if
// noise explains its residuals, and the predicted optimum is nearer than a typical posterior draw.
// Where a crowd without noise empties some cells, the optimum itself lies on the kink m = 0, at which each
// observation may add to the decrement.
func (g *schedule) restsOnKink(ctx context.Context, decrement float64) (bool, error) {
	const empty = 1e-9 // of the mean density
	if !objective.Plausible(g.Misfit(g.at), g.Count()) {
		return false, nil
	}
	if g.at.Game.Nu == 0 && slices.Min(g.at.State.M) < empty*g.at.Game.MeanDensity() && decrement <= float64(g.Count()) {
		return true, nil
	}
	q, root, _, err := g.Approximate(ctx, g.at)
	return err == nil && decrement <= g.kinks()+q.Freedom(observe.Equilibrium, root), err
}

// kinks is the decrement that may remain where the objective is not differentiable. An upwind drift
// has a kink wherever it is zero, so each of its entries adds a half.
func (g *schedule) kinks() float64 {
	if g.Space.Has(unknown.Slowing) && g.Space.Hurried { // a stream has one in every cell, across its direction
		return kinkTolerance + float64(g.Space.Head())/8
	}
	drift := g.Space.Part(unknown.Drift)
	return kinkTolerance + float64(drift.To-drift.From)/2
}

// estimateNoise also grows V's basis for as long as that lowers the estimate, since
// whatever the modes miss would otherwise pass for noise.
func (g *schedule) estimateNoise(ctx context.Context) error {
	for last := math.Inf(1); ; {
		if err := g.settleNoise(ctx); err != nil {
			return err
		}
		level := g.Normaliser() / float64(2*g.Count()) // a mean of log sd
		if level > last-settledNoise || !g.Space.Has(unknown.Cost) {
			return nil
		}
		if grown, err := g.grow(unknown.Cost); !grown {
			return err
		}
		if last = level; g.Space.Head() == g.Space.Size() {
			g.priors.Restart()
		}
	}
}

// settleNoise fits with the noise that nobody stated changed step by step, until it
// matches what the residuals imply.
func (g *schedule) settleNoise(ctx context.Context) error {
	for range maxNoiseRounds {
		if _, err := g.stage(ctx, noiseTolerance); err != nil {
			return err
		}
		if g.reweighings == maxReweighings {
			return nil
		}
		if change, err := hyper.RescaleNoise(ctx, g.Objective, g.at); err != nil || change < settledNoise {
			return err
		}
		if observe.Walkers(g.Data) > 0 {
			g.reweighings++
		}
	}
	return nil
}
