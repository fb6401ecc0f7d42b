package mfgkit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/memory"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/richardson"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Solution is the equilibrium of a game. Of several populations it describes the whole
// crowd, and [Solution.Populations] gives each on its own.
type Solution struct {
	game    *model.Game
	state   *model.State
	summary Summary
	units   format.Units
	whole   *Solution // that it is one population of, or nil
	index   int       // of that population

	described bool // it solves no game, and its velocity is all of the motion

	read atomic.Pointer[[]scheme.Equilibrium] // once it is needed
}

// Solve finds the equilibrium. If it does not converge it returns its last
// state together with an error that wraps [ErrNotConverged].
func (g Game) Solve() (*Solution, error) { return g.SolveContext(gonb.Interruption()) }

// SolveContext is Solve, stopped early when the context ends. The error then wraps the
// context's too.
func (g Game) SolveContext(ctx context.Context) (*Solution, error) {
	started := time.Now()
	g.usable("Solve")
	g.require(!g.plan.Describes(), "Solve", "this is the frame of a fit that only describes its data, and no game")
	game, err := g.Solver(g.solver).discretise("Solve")
	if err != nil {
		return nil, err
	}
	if err := memory.Require(scheme.Bytes(game), "this game", "use a coarser grid or fewer steps"); err != nil && game.Scheme == model.HeatKernel {
		return nil, err
	}
	state, outcome := g.solver.solve(ctx, game)
	solution := &Solution{units: g.units, game: game, state: state, summary: summarise(ctx, outcome, started)}
	return solution, interrupted(ctx, solution.summary.err())
}

// interrupted adds the end of the context, if it has ended, to an error.
func interrupted(ctx context.Context, err error) error {
	if err == nil || ctx.Err() == nil {
		return err
	}
	return fmt.Errorf("%w: %w", err, ctx.Err())
}

// Populations returns the solution of each population, which counts what the others cost it
// in its social cost.
func (s *Solution) Populations() []*Solution {
	if s.game.Others == nil {
		return []*Solution{s}
	}
	var solutions []*Solution
	games, states := s.game.Populations(), s.state.Populations()
	for p := range games {
		game, state := *games[p], *states[p]
		game.Others, game.Cross, state.Others = nil, nil, nil
		solutions = append(solutions, &Solution{units: s.units, game: &game, state: &state, summary: s.summary, whole: s, index: p})
	}
	return solutions
}

func (s *Solution) field(name string, values []float64) Field {
	return Field{name: name, mesh: s.game.Mesh, dt: s.game.Dt, start: s.game.Start, values: values, game: s.game, units: s.units}
}

// ownField is a field of which each population has its own.
func (s *Solution) ownField(getter, name string, values []float64) Field {
	f := s.field(name, values)
	f.require(s.game.Others == nil, getter, "each population has its own; take one of Populations first")
	return f
}

// Density returns m.
func (s *Solution) Density() Field {
	density := s.field("m", s.state.Total())
	if s.game.Scheme == model.HeatKernel {
		density.bridges = bridges{&density.values[0], forecast.Bridges(s.equilibria)}
	}
	return density
}

// Value returns the value function u. In an exit it is the price. Where it is free up to a
// constant, as in a stationary game without exits or with a final density, its mean is zero.
func (s *Solution) Value() Field {
	value, grid := s.ownField("Value", "u", s.equilibria()[0].Value()), s.game.Mesh
	if grid.Exits == nil {
		return value
	}
	cells := grid.Expand(value.values)
	for i := range cells {
		if cell := i % grid.Cells; grid.IsExit(cell) && s.game.ExitCost != nil {
			cells[i] = s.game.ExitCost[cell]
		}
	}
	value.mesh = grid.Floor()
	value.values = value.mesh.Compress(cells)
	return value
}

// Cost returns the game's V.
func (s *Solution) Cost() Field {
	cost := s.ownField("Cost", "V", s.game.Cost)
	if cost.sharpen = true; len(cost.values) == s.game.Mesh.Nodes {
		cost.dt = 0
	}
	return cost
}

// Flux returns the one-sided components of w, the flux that the agents choose: forward (≥ 0)
// and backward (≤ 0) along x, then along y.
func (s *Solution) Flux() []Field {
	return s.components("w", s.game.Mesh.Directions, func(_ *model.Game, state *model.State, i, c int) float64 {
		return model.Signed(c) * state.M[i] * state.A[i][c]
	})
}

// Velocity returns the agents' net velocity along each axis: the one they choose, and the drift.
func (s *Solution) Velocity() []Field {
	total := s.state.Total()
	return s.components("a", len(s.game.Mesh.Axes), func(g *model.Game, state *model.State, i, d int) float64 {
		velocity := state.A[i][2*d] - state.A[i][2*d+1]
		if g.Drift != nil {
			velocity += g.Drift[d][i%g.Mesh.Nodes]
		}
		if total[i] == 0 {
			return 0
		}
		return velocity * (state.M[i] / total[i])
	})
}

// components sums a function of the sites over the populations.
func (s *Solution) components(name string, count int, at func(g *model.Game, state *model.State, site, component int) float64) []Field {
	fields, states := make([]Field, count), s.state.Populations()
	for c := range fields {
		fields[c] = s.field(fmt.Sprint(name, c+1), make([]float64, len(s.state.M)))
		for p, population := range s.game.Populations() {
			for i := range s.state.M {
				fields[c].values[i] += at(population, states[p], i, c)
			}
		}
	}
	return fields
}

// Lambda returns the ergodic constant λ, of the first population if there are several. It is
// zero in a game in time, with exits or with a discount.
func (s *Solution) Lambda() float64 {
	if s.game.Discount != 0 {
		return 0
	}
	return s.state.Lambda
}

// SocialCost returns what all agents pay together: motion, V, f(m), the interaction, the
// cross coupling, the terminal cost and the exits' prices. In time it is discounted to the start.
func (s *Solution) SocialCost() float64 { return s.measure(scheme.Equilibrium.SocialCost) }

// Gap returns the duality gap, which is zero at an exact equilibrium. Of a game with no potential
// it is that of the convex game in which all that breaks the symmetry is held at the solution.
func (s *Solution) Gap() float64 { return s.measure(scheme.Equilibrium.Gap) }

func (s *Solution) measure(of func(scheme.Equilibrium) float64) (total float64) {
	for _, e := range s.equilibria() {
		total += of(e)
	}
	return total
}

// equilibria returns that of each of the solution's populations.
func (s *Solution) equilibria() []scheme.Equilibrium {
	if s.whole != nil {
		return s.whole.equilibria()[s.index:][:1]
	}
	if s.read.Load() == nil {
		s.read.Store(new(scheme.Read(s.game, s.state)))
	}
	return *s.read.Load()
}

// Summary says why the solver stopped.
func (s *Solution) Summary() Summary { return s.summary }

// Warnings says what a converged solution leaves in doubt. Where the upwind scheme may have
// smeared the crowd, it solves the game again on a grid half as fine.
func (s *Solution) Warnings() []string {
	warnings := append(uniquenessWarnings(cmp.Or(s.whole, s).game), collapseWarnings(s.game, s.state)...)
	if slices.ContainsFunc(s.game.Populations(), (*model.Game).Abrupt) {
		warnings = append(warnings, "so few steps cannot empty a place as the final density asks, and the result depends on the floor under it; take more steps")
	}
	if whole := cmp.Or(s.whole, s); s.summary.Converged {
		warnings = append(warnings, slices.Concat(scheme.Warnings(s.game), richardson.Smearing(gonb.Interruption(), whole.game, whole.state)).Strings()...)
	}
	return warnings
}
