package heat

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

const (
	// The error is the share of the crowd that one more update would move. Rounding in tilts of
	// many thousand e-folds can keep it above the tolerance, and then coarseTolerance applies.
	tolerance       = 1e-10
	coarseTolerance = 1e-7
	// quickSweep is the factor by which a sweep must cut the error to outrun Newton's method.
	quickSweep     = 0.25
	maxNewtonSteps = 300
)

// A local solves one population whose costs at each site depend on the density there alone.
type local struct {
	system
	tariff  *tariff
	changes []float64    // of log m, by Sinkhorn's update
	solved  *model.State // at which the system stands, if any
}

func (l *local) prepare(g *model.Game) {
	l.chain.prepare(g)
	if l.tariff = newTariff(g); len(l.changes) != len(l.charges) {
		l.changes, l.stiffness, l.density = l.newField(), l.newField(), l.newField()
	}
	l.solved = nil
	clear(l.changes)
	clear(l.stiffness)
}

// restoreState linearises a game at a state.
func (l *local) restoreState(g *model.Game, state *model.State) {
	l.prepare(g)
	l.restore(state.U)
	l.linearise()
	l.solved = state
}

// solve starts from a nearby state, if there is one.
func (l *local) solve(ctx context.Context, g *model.Game, near *model.State) (*model.State, model.Outcome) {
	l.prepare(g)
	if near != nil {
		l.restore(near.U)
	} else {
		clear(l.charges)
		l.backward(nil)
	}
	sweeps, last := 1, math.Inf(1)
	for remaining := l.sweep(); remaining > tolerance && remaining < quickSweep*last && ctx.Err() == nil; sweeps++ {
		remaining, last = l.sweep(), remaining
	}
	steps, converged := l.newton(ctx)
	outcome := model.Outcome{Converged: converged, Iterations: sweeps + steps, Reason: "the optimality conditions hold"}
	if !converged {
		outcome.Reason = "the heat-kernel scheme stalled; check that the coupling is convex and finite for every m > 0, or raise the viscosity"
	}
	l.solved = l.state()
	return l.solved, outcome
}

func (l *local) state() *model.State {
	g := l.game
	state := &model.State{M: g.Mesh.Compress(l.density), U: l.arrivals(), A: make([]model.Vec, g.Sites())}
	value := l.value()
	g.EachSite(func(site, _, n int) {
		for axis := range g.Mesh.Axes {
			difference := steering(g, n, axis)
			velocity := difference.apply(value[site-n:], g.ExitCost)
			state.A[site][2*axis], state.A[site][2*axis+1] = max(velocity, 0), max(-velocity, 0)
		}
	})
	return state
}

// value returns the value function, by site: the cost of arriving, less the running cost of the half
// step before.
func (l *local) value() []float64 {
	value := l.arrivals()
	l.eachSite(func(site, k, n, i int) {
		running := l.charges[i] / 2
		if k == l.game.Steps-1 {
			running, _ = l.tariff.runningCharge(k, n, l.density[i])
		}
		value[site] -= running
	})
	return value
}

// eachNode visits those of step k, with their places in a field, on all cores.
func (c *chain) eachNode(k int, visit func(n, i int)) {
	grid := c.game.Mesh
	parallel.For(grid.Nodes, 1024, func(lo, hi int) {
		for n := lo; n < hi; n++ {
			visit(n, k*grid.Cells+grid.Cell(n))
		}
	})
}

// settleStep finds Sinkhorn's update of step k, and the stiffness there.
func (l *local) settleStep(k int) {
	temperature := l.coldest()
	dense.Exp(l.step(l.density, k), l.step(l.logDensity, k))
	l.eachNode(k, func(n, i int) {
		l.changes[i], l.stiffness[i] = l.tariff.settle(k, n, l.density[i], l.logDensity[i], l.charges[i], temperature)
	})
}

// sweep updates the charges step after step, which never lowers the dual objective if the
// temperatures are equal. It returns the error that it found.
func (l *local) sweep() float64 {
	l.forward(func(k int) {
		l.settleStep(k)
		dense.Axpy(l.step(l.logDensity, k), 1, l.step(l.changes, k))
		dense.Axpy(l.step(l.charges, k), -l.coldest(), l.step(l.changes, k))
	})
	l.backward(nil)
	return l.measure()
}

// measure sets the density, and returns the error.
func (l *local) measure() float64 {
	l.exponentiate(l.density)
	moved := 0.0
	for i, m := range l.density {
		if change := math.Abs(l.changes[i]); change < 1 {
			moved += m * change
		} else { // a faint density may be about to grow, or have just shrunk
			moved += math.Exp(min(l.logDensity[i]+change, 0)) + m
		}
	}
	return moved / floats.Sum(l.density)
}

// linearise brings the densities and the stiffness up to date with the charges, and returns the error.
func (l *local) linearise() float64 {
	l.forward(l.settleStep)
	return l.measure()
}

// dual is the objective that the sweeps maximise, and its rounding error. It needs densities that
// deserve their charges, as after a sweep or at an equilibrium.
func (l *local) dual() (value, noise float64) {
	terms := l.newField()
	for k := range l.game.Steps {
		l.eachNode(k, func(n, i int) { terms[i] = l.tariff.potential(k, n, l.density[i]) - l.charges[i]*l.density[i] })
	}
	volume, expected := l.game.Mesh.CellVolume(), l.expectedCost()
	return expected + volume*floats.Sum(terms), 1e-13 * (math.Abs(expected) + volume*(floats.Norm(terms, 1)+l.coldest()*floats.Sum(l.density)))
}

// newton takes inexact Newton steps on Sinkhorn's fixed point, with Levenberg's damping in proportion
// to the error. A sweep follows each, since it mends the tails, where the linear model is poor.
func (l *local) newton(ctx context.Context) (steps int, converged bool) {
	const shortest = 1e-4
	var t *tangent
	value, noise := l.dual()
	damping := 0.01
	for last := math.Inf(1); steps < maxNewtonSteps && ctx.Err() == nil; steps++ {
		remaining := l.linearise()
		if remaining < tolerance || (remaining < coarseTolerance && remaining > last/2) || math.IsNaN(remaining) {
			return steps, remaining < coarseTolerance
		}
		if last = remaining; t == nil {
			t = l.newTangent()
		}
		start, move := slices.Clone(l.charges), floats.ScaleTo(l.newField(), -l.coldest(), l.changes)
		floats.Scale(1/(1+damping*min(remaining, 1)), l.stiffness)
		damping /= 4
		accuracy := min(max(math.Sqrt(remaining), 0.1*tolerance/remaining), 0.1)
		_ = t.solve(ctx, move, floats.ScaleTo(l.newField(), -1, l.changes), accuracy) // an unfinished step ascends too
		for length := 1.0; ctx.Err() == nil; length /= 4 {
			if copy(l.charges, start); length > shortest {
				dense.Axpy(l.charges, length, move)
			}
			l.backward(nil)
			l.sweep()
			if reached, rounding := l.dual(); reached >= value-noise || length <= shortest {
				value, noise = reached, rounding
				break
			}
			damping *= 10
		}
	}
	return steps, false
}
