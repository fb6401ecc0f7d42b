package interplay

import (
	"context"
	"math"
)

// potential returns that of a symmetric game at a trial.
func (d *fieldSearch) potential(t *trial) float64 {
	m := t.state.Densities()
	potential := d.game.InterplayPotential(m) - d.game.Pair(t.field, m)
	for p, state := range t.state.Populations() {
		potential += d.scheme.Optimum(p, t.locals[p], state)
	}
	return potential
}

// minimise lowers the potential, as a function of the field, by a truncated Newton method until
// it reaches a local minimum.
func (d *fieldSearch) minimise(ctx context.Context, at *trial, convex bool) (*trial, bool) {
	const maxSteps = 200
	best := record{at, math.Inf(1)}
	for step := 0; step < maxSteps && at.solved; step++ {
		w, response, err := d.linearise(ctx, at)
		if err != nil {
			break
		}
		size := d.size(response)
		settled := best.offer(at, size)
		if !settled {
			// Along a neutral mode Newton's step is long, and leaves the curved valley of the potential.
			// So that mode is damped once the field is nearly consistent, or if the step fails.
			var next *trial
			if convex || size > coarseTolerance {
				next = d.newtonStep(ctx, w, at, 0)
			}
			if next == nil && !convex {
				next = d.newtonStep(ctx, w, at, neutral)
			}
			if next != nil {
				at = next
				continue
			}
		}
		if size > coarseTolerance {
			break
		}
		if convex {
			return d.finish(ctx, best.trial)
		}
		if at, best.size = d.escape(ctx, w, at), math.Inf(1); at == nil {
			return d.finish(ctx, best.trial)
		}
	}
	return at, false
}

// newtonStep returns a better trial, or nil.
func (d *fieldSearch) newtonStep(ctx context.Context, w *workspace, at *trial, damping float64) *trial {
	step, concave, _ := w.conjugateGradients(ctx, at.excess, damping, loose) // an unfinished step descends too
	if concave != nil {
		// Follow the direction of negative curvature too, at least as far as the step.
		step.addScaled(max(d.size(step.density)/d.size(concave.density), 1), *concave)
	}
	return d.search(ctx, w, at, step, concave != nil)
}

// escape looks for a direction in which the potential is concave, and returns a better
// trial along it, or nil at a stable equilibrium. Conjugate gradients on a random
// right-hand side cannot converge without meeting such a direction, if there is one.
func (d *fieldSearch) escape(ctx context.Context, w *workspace, at *trial) *trial {
	_, concave, _ := w.conjugateGradients(ctx, randomField(len(at.field)), neutral, probeAccuracy)
	if concave == nil {
		return nil
	}
	concave.addScaled(escapeSize/d.size(concave.density)-1, *concave)
	if next := d.search(ctx, w, at, *concave, true); next != nil && d.potential(next) < d.potential(at)-d.noise {
		return next
	}
	return nil
}

// search is a line search: it returns a trial along a step that lowers the potential enough, or nil.
func (d *fieldSearch) search(ctx context.Context, w *workspace, at *trial, step move, extend bool) *trial {
	const sufficient, shortest, longest = 1e-4, 1e-6, 1e6
	if _, err := w.Yield(ctx, step.fall); err != nil {
		return nil
	}
	before, gain := d.potential(at), max(d.game.Pair(at.excess, step.density), 0)
	for length := 1.0; length > shortest && ctx.Err() == nil; length /= 3 {
		next := d.moved(ctx, w, at, step.fall, length)
		if !next.solved || !(d.potential(next) <= before-sufficient*length*gain+d.noise) {
			extend = false
			continue
		}
		for ; extend && length < longest; length *= 3 {
			further := d.moved(ctx, w, at, step.fall, 3*length)
			if !further.solved || !(d.potential(further) < d.potential(next)-d.noise) {
				break
			}
			next = further
		}
		return next
	}
	return nil
}
