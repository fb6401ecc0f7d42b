package newton

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// barrier is a primal-dual interior point method on the convex programme itself.
// It keeps the flux as an unknown, so it needs no smoothness of H: that is what
// large exponents, small viscosities and empty regions take away. With slowing the same
// conditions are a variational inequality, which is monotone while the flux rises with the density.
type barrier struct {
	*Solver
	game      *model.Game
	state     *model.State
	flux      []model.Vec
	steps     int
	mu        float64     // weight of -Σ log m - Σ log w
	mPrice    []float64   // multipliers of m ≥ 0
	wPrice    []model.Vec // and of w ≥ 0
	roomPrice []float64   // and of the ceilings
	// hurried says that the path is followed loosely: a step may go beyond the boundary, and each
	// unknown that would cross it shrinks by a factor instead. So a few thin tails do not shorten the step of all.
	hurried bool
	scratch []float64
}

// interior solves a game from an even crowd.
func (s *Solver) interior(ctx context.Context, g *model.Game) (state *model.State, steps int, converged bool) {
	const maxSteps, lastMu = 400, 1e-12
	b := s.newBarrier(g)
	b.hurried = s.ceilings == nil
	if converged = b.follow(ctx, lastMu, maxSteps/3); !converged && ctx.Err() == nil {
		hurriedSteps := b.steps
		b = s.newBarrier(g)
		b.steps = hurriedSteps
		converged = b.follow(ctx, lastMu, maxSteps)
	}
	// Plain steps, where they work from here, remove the barrier's last trace.
	state = b.state.Clone()
	if more, ok := s.plain(ctx, g, state); ok {
		return state, b.steps + more, true
	}
	if !converged {
		return b.state, b.steps, false
	}
	state = b.sharpen(ctx, lastMu)
	cancelCounterflow(g, state)
	return state, b.steps, true
}

func (s *Solver) newBarrier(g *model.Game) *barrier {
	sites := g.Sites()
	b := &barrier{
		Solver: s, game: g, state: evenState(g), mu: s.typical.cost * s.typical.density / 4,
		flux: make([]model.Vec, sites), mPrice: make([]float64, sites), wPrice: make([]model.Vec, sites), scratch: make([]float64, sites),
	}
	g.EachSite(func(i, _, n int) {
		b.mPrice[i] = b.mu / b.state.M[i]
		flow := min(b.state.M[i], s.typical.density) * s.typical.speed / 2
		for c := range g.Mesh.Directions {
			if g.Mesh.Open(n)>>c&1 != 0 {
				b.flux[i][c], b.wPrice[i][c] = flow, b.mu/flow
			}
		}
	})
	for i, ceiling := range s.ceilings {
		b.roomPrice = append(b.roomPrice, b.mu/(ceiling-b.state.M[i]))
	}
	return b
}

// room returns how far a density at site i is below its ceiling, which may be +Inf.
func (b *barrier) room(i int, m float64) float64 {
	if b.ceilings == nil {
		return math.Inf(1)
	}
	return max(b.ceilings[i]-m, leastRoom/100*m)
}

// follow follows the central path down to a μ, relative to the scales, in at most so many steps.
func (b *barrier) follow(ctx context.Context, lastMu float64, maxSteps int) (converged bool) {
	g, state, last := b.game, b.state, lastMu*b.typical.cost*b.typical.density
	const patience = 80
	stride, shrunkAt := 4.0, 0
	for step := 0; step < maxSteps && !converged && ctx.Err() == nil; step++ {
		b.steps++
		b.linearise()
		if b.system.factorise(ctx, g, state.M, 1, loose*loose*b.typical.softness) != nil || b.system.solve(ctx, primal, b.residual, b.step) != nil {
			break
		}
		moved := floats.Norm(b.step.M, math.Inf(1)) / b.typical.density
		if math.IsNaN(moved + floats.Sum(b.step.U)) {
			break
		}
		b.hurried = b.hurried && b.mu > last && step < patience
		length, decrement := b.advance()
		centred := length > 0.5 && decrement < b.mu*float64(g.Sites())
		if b.hurried {
			centred = length > 0.4 && decrement < 10*b.mu*float64(g.Sites())
		}
		if centred && b.mu > last {
			// Where a few steps have followed the path, it is straight enough for longer strides.
			if stride *= 3; step > shrunkAt+3 {
				stride = 8
			}
			b.mu, shrunkAt = max(b.mu/stride, last), step
		} else {
			converged = centred && length == 1 && moved < 1e-8 && b.imbalance() < balanced && (step > patience || b.growth() < 0.2)
		}
	}
	g.EachSite(func(i, _, _ int) { state.A[i] = model.Scaled(1/state.M[i], b.flux[i]) })
	return converged
}

// growth is the largest share by which the step raises an unknown. The decrement is a mean, and
// hides a few that lie far below the central path.
func (b *barrier) growth() (most float64) {
	for i, m := range b.state.M {
		most = max(most, b.step.M[i]/m)
		for c, w := range b.flux[i] {
			if w > 0 {
				most = max(most, b.step.W[i][c]/w)
			}
		}
	}
	return most
}

// sharpen returns the best state further down the path. Where u is flat the barrier keeps
// up a speed of about μ^(1/q), which for a large q is far from nothing. So the path goes on
// until the flux is the one that u calls for, or the slopes of u are lost in rounding.
func (b *barrier) sharpen(ctx context.Context, mu float64) *model.State {
	const tolerance, stride, leastMu, maxSteps = 1e-7, 100, 1e-21, 15
	best := b.state.Clone()
	for mu /= stride; mu > leastMu && strayFlux(b.game, best) > tolerance && b.follow(ctx, mu, maxSteps); mu /= stride {
		best = b.state.Clone()
	}
	return best
}

// gradient differentiates the barrier Lagrangian at one site, in m and in w, and
// returns the slope of the marginal cost and the slowdown too.
func (b *barrier) gradient(i, k, n int, m float64, w *model.Vec, hessian *model.Mat) (inM float64, inW model.Vec, slope float64, slowdown model.Slowdown) {
	g := b.game
	a := model.Scaled(1/m, *w)
	motion, inW := g.Lagrangian(n, m, &a, hessian)
	marginal, slope := g.Marginal(k, n, m)
	p, linear := g.PricedSlopes(b.state.U, k, n)
	for c := range inW {
		if inW[c] += p[c]; w[c] > 0 {
			inW[c] -= b.mu / w[c]
		} else {
			inW[c] = 0
		}
	}
	h, slowdown := (g.Kinetic.Q-1)*motion, g.Slowdown(m)
	inM = marginal - slowdown.Felt*h - linear + b.state.Lambda - b.mu/m + b.mu/b.room(i, m)
	return inM, inW, slope + slowdown.Slope*h, slowdown
}

func (b *barrier) linearise() {
	g, r := b.game, b.residual
	floor := b.typical.slopeFloor
	g.EachSite(func(i, k, n int) {
		at, m, w := &b.system.sites[i], b.state.M[i], &b.flux[i]
		var hessian model.Mat
		inM, inW, slope, slowdown := b.gradient(i, k, n, m, w, &hessian)
		a := model.Scaled(1/m, *w)
		pull := model.Scaled(1/m, model.Times(&hessian, &a))
		for c := range hessian {
			if hessian[c] = model.Scaled(1/m, hessian[c]); w[c] > 0 {
				hessian[c][c] += b.wPrice[i][c] / w[c]
			}
		}
		at.mobility, _ = model.InvertOnFace(&hessian, g.Mesh.Open(n))
		drift := model.Times(&at.mobility, &pull)
		at.felt, at.carried = model.Scaled(slowdown.Felt, drift), model.Scaled(slowdown.Carried, drift)
		// A negative slope is left out, so that the step descends where a planner's cost is not convex.
		at.slope = max(slope+slowdown.Felt*slowdown.Carried*max(model.Dot(&drift, &b.wPrice[i]), 0)/m, 0) + (floor+b.mPrice[i])/m
		if b.ceilings != nil {
			at.slope += b.roomPrice[i] / b.room(i, m)
		}
		if g.Fixed(k) {
			at.slope = math.Inf(1)
		}
		r.HJB[i] = -inM - model.Dot(&at.felt, &inW)
		r.Flux[i] = model.Scaled(-1, model.Times(&at.mobility, &inW))
	})
	constraints(g, b.state.M, b.flux, r)
}

// advance moves along the step, and returns how far and the Newton decrement.
// With the new multipliers the step descends the Lagrangian, which is convex
// along it, so the line search needs only the sign and size of its derivative.
func (b *barrier) advance() (length, decrement float64) {
	const margin, overshoot = 0.99, 10
	d, state := b.step, b.state
	floats.Add(state.U, d.U)
	state.Lambda += d.Lambda
	shrink := margin
	for i, m := range state.M {
		shrink = max(shrink, -d.M[i]/m, d.M[i]/b.room(i, m))
		for c, w := range b.flux[i] {
			if w > 0 {
				shrink = max(shrink, -d.W[i][c]/w)
			}
		}
	}
	length, decrement = margin/shrink, -b.derivative(0)
	if b.hurried {
		length = min(overshoot*length, 1)
	}
	noise := 0.01 * b.mu * float64(len(state.M))
	for length > 1e-8 && !(b.derivative(length) <= max(decrement/2, noise)) {
		length /= 2
	}
	b.game.EachSite(func(i, _, _ int) {
		if room := b.room(i, state.M[i]); !math.IsInf(room, 1) {
			b.move(&room, &b.roomPrice[i], -d.M[i], length)
		}
		if b.move(&state.M[i], &b.mPrice[i], d.M[i], length); b.ceilings != nil {
			state.M[i] = min(state.M[i], b.ceilings[i]*(1-leastRoom/100)) // against rounding
		}
		for c := range d.W[i] {
			if b.flux[i][c] > 0 {
				b.move(&b.flux[i][c], &b.wPrice[i][c], d.W[i][c], length)
			}
		}
	})
	return length, decrement
}

// move updates a positive unknown and its multiplier, whose product stays near μ.
func (b *barrier) move(x, price *float64, dx, length float64) {
	const spread = 100
	target := (b.mu - *price*dx) / *x
	if *x = b.shifted(*x, length*dx); b.hurried {
		length = 1
	}
	*price = min(max(*price+length*(target-*price), b.mu/(*x*spread)), spread*b.mu / *x)
}

// shifted returns a positive unknown after a change.
func (b *barrier) shifted(x, dx float64) float64 {
	if b.hurried {
		return max(x+dx, x/10)
	}
	return x + dx
}

func (b *barrier) derivative(length float64) float64 {
	d := b.step
	b.game.EachSite(func(i, k, n int) {
		w := b.flux[i]
		for c := range w {
			if w[c] > 0 {
				w[c] = b.shifted(w[c], length*d.W[i][c])
			}
		}
		inM, inW, _, _ := b.gradient(i, k, n, b.shifted(b.state.M[i], length*d.M[i]), &w, nil)
		b.scratch[i] = inM*d.M[i] + model.Dot(&inW, &d.W[i])
	})
	return floats.Sum(b.scratch)
}
