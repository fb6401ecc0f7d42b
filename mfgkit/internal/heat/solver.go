package heat

import (
	"context"
	"sync"

	"example.org/surrogate-mfg/mfgkit/internal/interplay"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Solver solves games that pass [Check], and keeps its memory from game to game. It is not safe
// for concurrent use.
type Solver struct{ locals []*local }

// Solve solves a game, from a nearby solution if start is one with as many sites.
func (s *Solver) Solve(ctx context.Context, g *model.Game, start *model.State) (state *model.State, outcome model.Outcome) {
	if start != nil && (len(start.M) != g.Sites() || len(start.Others) != len(g.Others)) {
		start = nil
	}
	if locals := s.localsFor(1 + len(g.Others)); g.Local() {
		state, outcome = locals[0].solve(ctx, g, start)
	} else {
		state, outcome = interplay.Solve(ctx, &members{locals: locals}, g, start)
	}
	if !outcome.Converged && ctx.Err() != nil {
		outcome.Reason = "interrupted"
	}
	return state, outcome
}

func (s *Solver) localsFor(populations int) []*local {
	for len(s.locals) < populations {
		s.locals = append(s.locals, new(local))
	}
	return s.locals
}

// members implements [interplay.Scheme] for one search.
type members struct {
	locals []*local
	optima sync.Map // of each local game, which its solve knows for free
	linear Solver   // has its own memory, since a response outlives later solves
}

func (m *members) Solve(ctx context.Context, p int, g *model.Game, near *model.State) (*model.State, model.Outcome) {
	state, outcome := m.locals[p].solve(ctx, g, near)
	optimum, _ := m.locals[p].dual()
	m.optima.Store(g, optimum)
	return state, outcome
}

func (m *members) Optimum(_ int, g *model.Game, _ *model.State) float64 {
	optimum, _ := m.optima.Load(g)
	return optimum.(float64)
}

func (m *members) Linearise(ctx context.Context, locals []*model.Game, state *model.State, accuracy float64) (interplay.Response, error) {
	return m.linear.respond(locals, state, accuracy), ctx.Err()
}
