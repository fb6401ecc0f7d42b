package newton

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// plain takes Newton steps, and gives up as soon as they stop shrinking.
func (s *Solver) plain(ctx context.Context, g *model.Game, state *model.State) (steps int, converged bool) {
	const maxSteps, patience, blowUp, tolerance = 31, 5, 1e3, 1e-7
	d, soft := s.step, s.typical.softness
	best, bestAt, size, reused := math.Inf(1), 1, math.Inf(1), false
	lastHJB := math.Inf(1)
	for ; steps < maxSteps && steps-bestAt <= patience && ctx.Err() == nil; steps++ {
		// A thin tail may fall for ever. So once the error stops halving, that of the empty sites is excused.
		hjb, allowed := s.linearise(g, state), 1e-6*s.typical.cost
		if size < tolerance && s.imbalance() < balanced && (hjb < allowed || (hjb > lastHJB/2 && s.occupiedError(g, state) < allowed)) {
			return steps, true
		}
		lastHJB = hjb
		if steps == 0 {
			s.leaveRest(g, state)
		}
		if g.Final != nil {
			s.loosen(g, state)
		}
		// So near the solution, the last factor serves for one more step.
		reused = size < 1e-3*soft && !reused && !s.system.iterative
		if (!reused && s.system.factorise(ctx, g, state.M, 1, loose*soft) != nil) || s.system.solve(ctx, primal, s.residual, d) != nil {
			break
		}
		size = s.stepSize()
		if !(size < min(1e6, blowUp*best)) {
			break
		}
		if steps > 0 && size < best/2 {
			best, bestAt = size, steps
		}
		advance(state, d, 1, s.ceilings)
	}
	return steps, false
}

// linearise sets the velocity from u, and with it the sites and the residual. It
// returns the largest error in the HJB equation.
func (s *Solver) linearise(g *model.Game, state *model.State) float64 {
	floor, r := s.typical.slopeFloor, s.residual
	g.EachSite(func(i, k, n int) {
		at, m := &s.system.sites[i], state.M[i]
		p, linear := g.PricedSlopes(state.U, k, n)
		h, a := g.Hamiltonian(n, m, &p, &at.mobility)
		marginal, slope := g.Marginal(k, n, m)
		at.slope, at.felt, at.carried = slope+floor/m, a, a
		if g.Slowing != nil {
			slowdown := g.Slowdown(m)
			at.felt, at.carried = model.Scaled(slowdown.Felt, a), model.Scaled(slowdown.Carried, a)
			at.slope, h = at.slope+slowdown.Slope*h, slowdown.Felt*h
		}
		for c := range at.mobility {
			at.mobility[c] = model.Scaled(m, at.mobility[c])
		}
		state.A[i], s.flux[i] = a, model.Scaled(m, a)
		r.HJB[i], r.Flux[i] = linear+h-state.Lambda-marginal, model.Vec{}
		if g.Fixed(k) {
			at.slope, r.HJB[i] = math.Inf(1), 0
		}
	})
	constraints(g, state.M, s.flux, r)
	if g.MaxDensity > 0 {
		return s.press(state, float64(g.MaxDensity))
	}
	return floats.Norm(r.HJB, math.Inf(1))
}

// press takes a positive residual of the HJB equation as the pressure under a cap, and linearises
// its product with the room that is left. It returns the largest error in that complementarity.
func (s *Solver) press(state *model.State, limit float64) (worst float64) {
	for i, pressure := range s.residual.HJB {
		room := max(limit-state.M[i], leastRoom*limit)
		s.system.sites[i].slope += max(pressure, 0) / room
		worst = max(worst, -pressure, min(pressure, s.typical.cost*room/limit))
	}
	return worst
}

// leastRoom is the share of a ceiling that a density keeps below it.
const leastRoom = 1e-13

// occupiedError is the largest error in the HJB equation, apart from the sites that are empty and
// whose value is too low to fill them.
func (s *Solver) occupiedError(g *model.Game, state *model.State) (worst float64) {
	empty := 1e-10 * s.typical.density
	for i, residual := range s.residual.HJB {
		if k, n := i/g.Mesh.Nodes, i%g.Mesh.Nodes; state.M[i] < empty {
			now, _ := g.Marginal(k, n, state.M[i])
			filled, _ := g.Marginal(k, n, empty)
			residual = max(residual-(filled-now), 0)
		}
		worst = max(worst, math.Abs(residual))
	}
	return worst
}

// balanced is the imbalance that counts as none. A step alone cannot show that: where the
// system is singular, the factorisation drops equations.
const balanced = 1e-7

// imbalance is the largest error in the Fokker-Planck equation, against the size of its terms.
func (s *Solver) imbalance() float64 {
	return floats.Norm(s.residual.FP, math.Inf(1)) / (s.typical.jumpRate * s.typical.density)
}

// leaveRest regularises the linearisation where nobody moves at all. H has a kink at p = 0, and
// its one-sided Hessian there is zero, so no step could start any motion. Instead each end of an
// edge takes half the Hessian of q = 2.
func (s *Solver) leaveRest(g *model.Game, state *model.State) {
	crawl := 1e-6 * s.typical.speed
	if slices.ContainsFunc(state.A, func(a model.Vec) bool { return model.Dot(&a, &a) > crawl*crawl }) {
		return
	}
	g.EachSite(func(i, _, n int) {
		s.system.sites[i].mobility = model.Mat{}
		for c := range g.Mesh.Directions {
			if g.Mesh.Open(n)>>c&1 != 0 {
				s.system.sites[i].mobility[c][c] = restingMobility(g, state.M[i], c)
			}
		}
	})
}

// loosen adds mobility to each site, as far as its mass is out of balance. A final density
// is reached only by motion, and H's own Hessian cannot start any where there is none.
func (s *Solver) loosen(g *model.Game, state *model.State) {
	const most = 10
	g.EachSite(func(i, _, n int) {
		share := min(math.Abs(s.residual.FP[i])/(s.typical.jumpRate*state.M[i]), most)
		for c := range g.Mesh.Directions {
			if g.Mesh.Open(n)>>c&1 != 0 {
				s.system.sites[i].mobility[c][c] += share * restingMobility(g, state.M[i], c)
			}
		}
	})
}

func restingMobility(g *model.Game, m float64, c int) float64 { return m / (2 * g.Kinetic.Gram[c][c]) }

// advance takes a multiple of a step. A density that it would more than halve falls geometrically
// from there on, so that a few emptying sites do not hold back all the others. So does the room
// under a ceiling.
func advance(state *model.State, d *model.Delta, length float64, ceilings []float64) {
	shrunk := func(fall float64) float64 { return max(math.Exp(1-2*fall)/2, 0.03) }
	for i, m := range state.M {
		switch dm := length * d.M[i]; {
		case -dm > m/2:
			state.M[i] *= shrunk(-dm / m)
		case ceilings != nil && dm > (ceilings[i]-m)/2:
			room := ceilings[i] - m
			state.M[i] = ceilings[i] - max(room*shrunk(dm/room), leastRoom*ceilings[i])
		default:
			state.M[i] += dm
		}
	}
	floats.AddScaled(state.U, length, d.U)
	state.Lambda += length * d.Lambda
}

// stepSize is the root mean square of the step in m and w, each against its own size.
func (s *Solver) stepSize() float64 {
	d, change, total := s.step, 0.0, 1e-300
	for i := range d.W {
		change += model.Dot(&d.W[i], &d.W[i])
		total += model.Dot(&s.flux[i], &s.flux[i])
	}
	mean, sites := s.typical.density, float64(len(d.M))
	trickle := 1e-3 * mean * s.typical.speed
	total += sites * trickle * trickle
	return math.Sqrt(floats.Dot(d.M, d.M)/(sites*mean*mean) + change/(total+change))
}
