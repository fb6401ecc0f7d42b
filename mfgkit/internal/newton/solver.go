package newton

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/interplay"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Solver solves games, and keeps its memory while their mesh and number of steps stay the same.
type Solver struct {
	typical  scales
	system   *system
	residual *model.Residual
	step     *model.Delta
	flux     []model.Vec
	ceilings []float64 // of the density, or nil
	others   []*Solver // of the further populations
}

// Solve solves a game, from a nearby solution if start is one with as many sites.
func (s *Solver) Solve(ctx context.Context, g *model.Game, start *model.State) (*model.State, model.Outcome) {
	if start != nil && (len(start.M) != g.Sites() || len(start.Others) != len(g.Others)) {
		start = nil
	}
	solve := s.solveLocal
	if !g.Local() {
		solve = func(ctx context.Context, g *model.Game, start *model.State) (*model.State, model.Outcome) {
			return interplay.Solve(ctx, members(s.populations(1+len(g.Others))), g, start)
		}
	}
	state, outcome := solve(ctx, g, start)
	if !outcome.Converged && ctx.Err() != nil {
		outcome.Reason = "interrupted"
	}
	return state, outcome
}

// thinEnd is the share of the typical density below which plain steps from afar reach no final density.
const thinEnd = 1e-6

// solveLocal takes plain Newton steps, which serve most games. An interior point method
// takes over where they fail.
func (s *Solver) solveLocal(ctx context.Context, g *model.Game, start *model.State) (*model.State, model.Outcome) {
	if g.Motionless() {
		return solveMotionless(ctx, g)
	}
	if g.Final != nil {
		reachable := *g
		reachable.Final, g = g.Final.Reachable(g), &reachable
	}
	s.prepare(g)
	var state *model.State
	if start != nil {
		state = start.Clone()
		fixEnd(g, state)
	} else {
		state = coldStart(ctx, g)
	}
	for i, ceiling := range s.ceilings {
		if state.M[i] >= ceiling {
			state.M[i] = 0.99 * ceiling
		}
	}
	steps, converged := 0, false
	if start != nil || g.Final == nil || floats.Min(g.Final) > thinEnd*s.typical.density {
		steps, converged = s.plain(ctx, g, state)
	}
	if !converged && ctx.Err() == nil {
		var more int
		state, more, converged = s.interior(ctx, g)
		steps += more
	}
	if g.Closed() || (g.Balanced() && g.Discount == 0) {
		mean := floats.Sum(state.U) / float64(len(state.U))
		floats.AddConst(-mean, state.U)
		state.Lambda -= float64(g.Discount) * mean
	}
	if !converged {
		return state, model.Outcome{Iterations: steps, Reason: "Newton's method stalled; " + likelyCause(g)}
	}
	return state, model.Outcome{Converged: true, Iterations: steps, Reason: "the optimality conditions hold"}
}

func likelyCause(g *model.Game) string {
	switch falls := g.Slowing.Beyond(1, g.MeanDensity()); {
	case !math.IsInf(falls, 1):
		return fmt.Sprintf("the slowing law's flux falls with the density beyond %.3g, so the game may have no equilibrium; use a law whose flux rises, or a smaller crowd", falls)
	case g.Stationary() && !g.Closed() && (g.Slowing != nil || g.Ceilings() != nil):
		return "more may enter than the way out can carry, so that no stationary state exists; lower the inflow, or let the game run in time"
	case g.Stationary() && !g.Closed():
		return "check that staying costs more than leaving, or the crowd grows without bound"
	case g.Final != nil:
		return "the final density may be out of reach; add a small floor to it, or take more steps"
	}
	return "check that the coupling is convex and finite for every m > 0"
}

// prepare makes a local game the one in hand.
func (s *Solver) prepare(g *model.Game) {
	s.typical, s.ceilings = scalesOf(g), g.Ceilings()
	if s.system == nil || !s.system.fits(g) {
		sites := g.Sites()
		s.system, s.residual, s.step, s.flux = newSystem(g), model.NewResidual(sites), model.NewDelta(sites), make([]model.Vec, sites)
	}
}

// populations returns a solver for each of so many populations.
func (s *Solver) populations(count int) []*Solver {
	for len(s.others) < count-1 {
		s.others = append(s.others, new(Solver))
	}
	return append([]*Solver{s}, s.others[:count-1]...)
}

// evenState spreads the population evenly and leaves it at rest.
func evenState(g *model.Game) *model.State {
	state := model.NewState(g.Sites())
	mean := g.MeanDensity()
	floats.AddConst(mean, state.M)
	if g.Ceilings() != nil {
		g.EachSite(func(i, k, n int) { state.M[i] = g.Roomy(k, n, mean) })
	}
	fixEnd(g, state)
	return state
}

func fixEnd(g *model.Game, state *model.State) { copy(state.M[len(state.M)-len(g.Final):], g.Final) }
