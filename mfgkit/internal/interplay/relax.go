package interplay

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/sparse"
)

// A game without a potential is solved by pseudo-transient continuation. Its steps are implicit
// ones of the flow φ' = K(m) - φ, in which the agents keep revising what they expect. They
// lengthen into Newton's steps as long as the linear model holds. An equilibrium is stable if
// no real eigenvalue leads that flow away from it.

// krylovSize bounds the basis of a step, and of the search for an instability.
const krylovSize = 120

// relax finds a stable equilibrium if it can, and otherwise any.
func (d *fieldSearch) relax(ctx context.Context, start *trial, monotone bool) (_ *trial, converged, stable bool) {
	const mostEscapes = 4
	at, converged := d.follow(ctx, start, !monotone)
	if !converged && !monotone {
		at, converged = d.follow(ctx, start, false)
	}
	stable = monotone
	for escapes := 0; converged && !stable && escapes < mostEscapes; escapes++ {
		pushed := d.destabilised(ctx, at)
		if stable = pushed == nil; stable {
			break
		}
		next, found := d.follow(ctx, pushed, true)
		if !found {
			break
		}
		at = next
	}
	if converged {
		at, converged = d.finish(ctx, at)
	}
	return at, converged, stable
}

// follow takes steps of the flow until the field is consistent. If it shuns instabilities, the
// steps stay short enough for each growing mode to grow.
func (d *fieldSearch) follow(ctx context.Context, at *trial, shuns bool) (*trial, bool) {
	const maxSteps = 150
	best, shift := record{at, math.Inf(1)}, 0.0 // the shift is 1 over the length of a step
	for step := 0; step < maxSteps && at.solved; step++ {
		w, response, err := d.linearise(ctx, at)
		if err != nil {
			break
		}
		size := d.size(response)
		if best.offer(at, size) {
			return best.trial, true
		}
		space := sparse.NewKrylov(w.feedbackOperator(ctx), response)
		if _, _, err := space.Solve(ctx, 0, loose, krylovSize); err != nil {
			break
		}
		if shuns && size > coarseTolerance {
			if rate, _ := space.Negative(); rate < -neutral {
				shift = max(shift, -2*rate)
			}
		}
		if at, shift = d.flowStep(ctx, w, space, at, shift); at == nil {
			return best.trial, best.size < coarseTolerance
		}
	}
	return at, false
}

// flowStep shortens a step until the excess changes about as the linear model says. It returns
// the new trial, or nil, and the shift to try next.
func (d *fieldSearch) flowStep(ctx context.Context, w *workspace, space *sparse.Krylov, at *trial, shift float64) (*trial, float64) {
	const tolerated, good, firstShift, lastShift = 0.7, 0.3, 0.02, 1e4
	for ; shift < lastShift; shift = max(4*shift, firstShift) {
		dm, _, err := space.Solve(ctx, shift, loose, krylovSize)
		if err != nil {
			break
		}
		fall := w.interplay(dm)
		floats.Scale(1/(1+shift), floats.SubTo(fall, at.excess, fall))
		if _, err := w.Yield(ctx, fall); err != nil {
			break
		}
		next := d.moved(ctx, w, at, fall, 1)
		if !next.solved {
			continue
		}
		// Costs count where there is somebody to pay them.
		var surprise, excess float64
		for i, m := range floats.AddTo(dm, w.Density, next.state.Densities()) {
			miss := next.excess[i] - shift*fall[i]
			surprise, excess = surprise+m*miss*miss, excess+m*at.excess[i]*at.excess[i]
		}
		switch share := math.Sqrt(surprise / excess); {
		case share < good:
			return next, shift * max(share, good/10)
		case share < tolerated:
			return next, shift
		case d.size(floats.SubTo(dm, w.Density, next.state.Densities())) < coarseTolerance/10:
			return nil, shift // it is lost in the errors of the local solves
		}
	}
	return nil, shift
}

// destabilised returns a trial that is pushed along a growing mode of the flow, or nil if a random
// field excites none.
func (d *fieldSearch) destabilised(ctx context.Context, at *trial) *trial {
	w, _, err := d.linearise(ctx, at)
	if err != nil {
		return nil
	}
	probe, _ := w.Yield(ctx, randomField(len(at.field)))
	space := sparse.NewKrylov(w.feedbackOperator(ctx), probe)
	if _, _, err := space.Solve(ctx, 0, probeAccuracy, krylovSize); err != nil {
		return nil
	}
	rate, mode := space.Negative()
	if rate >= -neutral {
		return nil
	}
	fall := w.interplay(mode)
	floats.Scale(escapeSize/d.size(mode)/(rate-1), fall)
	if _, err := w.Yield(ctx, fall); err != nil {
		return nil
	}
	return d.moved(ctx, w, at, fall, 1)
}
