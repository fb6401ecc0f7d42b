package inverse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

const (
	firstModes    = 80
	maxModes      = 1280
	maxBasisSize  = 1 << 26 // modes times sites
	maxIterations = 300
)

// Result is the best game found.
type Result struct {
	Outcome                 model.Outcome
	Cost                    []float64
	Power                   *model.Power // the coupling, if it is of this kind
	Table                   *model.Table // or of this
	Spread                  *Spread      // nil unless the fit converged
	DensityNoise, CostNoise float64      // of the first observation of each
	Gram                    model.Mat
	Q, Nu                   float64
	State                   *model.State
	Kernel                  spectral.Kernel
	Misfit                  float64     // root mean square residual, in units of the noise
	Explained               bool        // noise accounts for the residuals
	History                 [][]float64 // the density at the start and after each iteration
}

// search is a damped Gauss-Newton iteration.
type search struct {
	misfit
	at         *point
	kernel     spectral.Kernel
	deviations []float64 // of the priors
	temper     float64   // how many times too large the density's noise is taken
	damping    float64
	history    [][]float64
	report     func(iteration int, misfit float64)
}

// search first takes the density's noise far too large and then lowers it in
// stages, which leads the unknowns past the local minima that precise data create.
func (p *Problem) search(ctx context.Context, report func(iteration int, misfit float64)) (*Result, error) {
	own := *p
	var densityNoisy, costNoisy bool
	own.Density, densityNoisy = withStartingNoise(p.Density, p.Guess.MeanDensity())
	own.Cost, costNoisy = withStartingNoise(p.Cost, p.Guess.CostScale())
	s := &search{misfit: misfit{Problem: &own}, report: report}
	var err error
	if s.at, err = s.evaluate(ctx, make([]float64, s.setBasis(firstModes)), nil); err != nil {
		return nil, fmt.Errorf("cannot solve the starting guess: %w", err)
	}
	s.record()
	s.temper = max(1, floats.Norm(s.at.density, 2)/math.Sqrt(float64(len(p.Density)))/3)
	for ; err == nil && s.temper > 1; s.temper = max(1, s.temper/5) {
		err = s.stage(ctx, 2)
	}
	if err == nil && (densityNoisy || costNoisy) {
		err = s.settleNoise(ctx)
	}
	// The second round tunes the kernel at a point that fits the data.
	for round := 0; err == nil && round < 2; round++ {
		err = s.stage(ctx, 0.02)
	}
	var spread *Spread
	if err == nil {
		spread, err = s.spread()
	}
	return s.result(ctx, spread, err), nil
}

func (s *search) result(ctx context.Context, spread *Spread, err error) *Result {
	g := s.at.game
	r := &Result{
		Outcome: model.Outcome{Converged: err == nil, Iterations: len(s.history) - 1, Reason: "converged: no step improves the fit"},
		Cost:    g.Cost, Gram: model.Flipped(g.Kinetic.Gram), Q: g.Kinetic.Q, Nu: g.Nu,
		State: s.at.state, Kernel: s.kernel, Misfit: s.rms(), History: s.history,
		Spread: spread, DensityNoise: s.Density[0].SD,
	}
	count := len(s.Density) + len(s.Cost)
	r.Explained = plausible(r.Misfit*r.Misfit*float64(count), count)
	if len(s.Cost) > 0 {
		r.CostNoise = s.Cost[0].SD
	}
	switch coupling := g.Couplings[0].(type) {
	case model.Power:
		r.Power = &coupling
	case *model.Table:
		r.Table = coupling
	}
	if err != nil && ctx.Err() != nil {
		r.Outcome.Reason = "interrupted; this is the best fit so far"
	} else if err != nil {
		r.Outcome.Reason = err.Error()
	}
	return r
}

func (s *search) rms() float64 {
	return math.Hypot(floats.Norm(s.at.density, 2), floats.Norm(s.at.cost, 2)) / math.Sqrt(float64(len(s.Density)+len(s.Cost)))
}

func (s *search) record() {
	s.report(len(s.history), s.rms())
	s.history = append(s.history, s.at.state.M)
}

// stage fits at the current noise level, doubling the basis while it is too small
// for the data. Only a finished descent can tell that from a poor linearisation.
func (s *search) stage(ctx context.Context, tolerance float64) error {
	for {
		t, err := s.descend(ctx, tolerance)
		if err != nil || !s.cramped(t) {
			return err
		}
		if err := s.rebuild(ctx, min(2*s.modes, maxModes)); err != nil {
			return err
		}
	}
}

// rebuild restates the current point for a basis at least as large, or new noise levels.
func (s *search) rebuild(ctx context.Context, modes int) error {
	x := make([]float64, s.setBasis(modes))
	copy(x, s.at.x)
	at, err := s.evaluate(ctx, x, s.at.state)
	if err == nil {
		s.at = at
	}
	return err
}

// descend tunes the prior, then steps until less than tolerance is left to gain.
func (s *search) descend(ctx context.Context, tolerance float64) (tangent, error) {
	t, err := s.linearise(s.at, s.temper)
	if err == nil {
		s.tune(t)
	}
	for ; err == nil; t, err = s.linearise(s.at, s.temper) {
		if len(s.history) > maxIterations {
			return t, fmt.Errorf("still moving after %d iterations; try fewer unknowns or a better guess", maxIterations)
		}
		if done, err := s.step(ctx, t, tolerance); done || err != nil {
			return t, err
		}
	}
	return t, err
}

func (s *search) tune(t tangent) {
	s.deviations = slices.Repeat([]float64{1}, s.scalars())
	if size := s.Guess.Mesh.Directions; s.Unknowns.Metric {
		// The off-diagonal entries, which end the scalars, are set free only as the
		// noise falls. Early on they would mimic other unknowns and trap the search.
		triangle := s.deviations[len(s.deviations)-size*(size+1)/2:]
		for i := range size {
			floats.Scale(1/s.temper, triangle[i*(i+1)/2:][:i])
		}
	}
	if s.Unknowns.Cost {
		s.kernel = s.Unknowns.Kernel.Tune(s.basis, t.Linear, s.deviations, s.Guess.CostScale())
		s.deviations = slices.Concat(s.deviations, s.kernel.Deviations(s.basis))
	}
}

// cramped reports whether more modes are both wanted and affordable. They are
// wanted if the data still see the last one, or remain unexplained.
func (s *search) cramped(t tangent) bool {
	if !s.Unknowns.Cost || s.basis.Complete || s.basis.Nodal.Rows >= maxModes || 2*s.basis.Nodal.Rows*s.Guess.Sites() > maxBasisSize {
		return false
	}
	s.tune(t)
	x, _, err := t.Posterior(s.deviations)
	last := len(x) - 1
	return err == nil && (s.deviations[last]*math.Sqrt(t.Gram.At(last, last)) > 1 || !plausible(t.squares(x), len(s.Density)+len(s.Cost)))
}

func (s *search) penalty(x []float64) float64 {
	sum := 0.0
	for j, value := range x {
		sum += value * value / (s.deviations[j] * s.deviations[j])
	}
	return sum
}

// objective is twice the negative log posterior.
func (s *search) objective(at *point) float64 {
	return floats.Dot(at.density, at.density)/(s.temper*s.temper) + floats.Dot(at.cost, at.cost) + s.penalty(at.x)
}

// propose minimises the tangent's objective plus the damping, which is measured
// by the prior and so amounts to a narrower prior, centred nearer the current point.
func (s *search) propose(t tangent, damping float64) (x []float64, gain float64, err error) {
	centre := floats.ScaleTo(slices.Clone(s.at.x), damping/(1+damping), s.at.x)
	shifted := spectral.Linear{Gram: t.Gram, Projected: slices.Clone(t.Projected)}
	for i := range centre {
		for j, entry := range t.Gram.Row(i)[:i] {
			shifted.Projected[i] -= entry * centre[j]
			shifted.Projected[j] -= entry * centre[i]
		}
		shifted.Projected[i] -= t.Gram.At(i, i) * centre[i]
	}
	x, _, err = shifted.Posterior(floats.ScaleTo(slices.Clone(s.deviations), 1/math.Sqrt(1+damping), s.deviations))
	if err != nil {
		return nil, 0, err
	}
	floats.Add(x, centre)
	return x, t.squares(s.at.x) + s.penalty(s.at.x) - t.squares(x) - s.penalty(x), nil
}

// step moves to a better point, damping until it finds one. A game that cannot
// be solved counts as a worse point.
func (s *search) step(ctx context.Context, t tangent, tolerance float64) (done bool, err error) {
	_, possible, err := s.propose(t, 0)
	if err == nil && math.IsNaN(possible) {
		err = errors.New("the derivatives of the density are not finite; try another guess")
	}
	if err != nil || possible < tolerance {
		return true, err
	}
	for ; ctx.Err() == nil; s.damping = max(1, 5*s.damping) {
		x, gain, err := s.propose(t, s.damping)
		if err != nil {
			return true, err
		}
		if !(gain > tolerance/10) {
			// Kinks where the upwind direction changes can leave a gain that no
			// step collects. Within the noise that is convergence.
			if s.damping = 0; possible > 4 && s.temper == 1 {
				return true, fmt.Errorf("stalled with %.3g of the objective left to gain; check the noise level and the model", possible)
			}
			return true, nil
		}
		if scalars := s.scalars(); floats.Distance(x[:scalars], s.at.x[:scalars], math.Inf(1)) > 1 {
			continue // no tangent holds over a factor of e
		}
		trial, err := s.evaluate(ctx, x, s.at.state)
		if err != nil {
			continue
		}
		if share := (s.objective(s.at) - s.objective(trial)) / gain; share > 0.05 {
			if s.at = trial; share > 0.5 {
				s.damping /= 8
			}
			s.record()
			return false, nil
		}
	}
	return true, ctx.Err()
}
