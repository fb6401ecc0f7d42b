// Package interplay solves and linearises games whose costs are not local: with an interaction, an
// attraction or a cross coupling. It treats that part, K(m), as a field that is added to V, and leaves
// the local game of each population to a scheme. Vectors run over the sites of all populations.
package interplay

import (
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// A Scheme solves the local games of the populations. It may be called for several of them at once.
type Scheme interface {
	// Solve solves that of population p, from a nearby state if there is one.
	Solve(ctx context.Context, p int, g *model.Game, near *model.State) (*model.State, model.Outcome)
	// Optimum returns the value of the convex programme that Solve solved.
	Optimum(p int, g *model.Game, state *model.State) float64
	// Linearise returns the response of all local games about their solution.
	Linearise(ctx context.Context, locals []*model.Game, state *model.State, accuracy float64) (Response, error)
}

// A Response is R, the linear response of the local games.
type Response interface {
	// Yield returns the change of density that a fall of the costs causes.
	Yield(ctx context.Context, fall []float64) ([]float64, error)
	// Advance may move a state by a multiple of the last such change, as a start for a solve.
	Advance(state *model.State, length float64)
}

// Folded returns the form of a game in which it is solved and linearised.
func Folded(g *model.Game) *model.Game { return g.Folded(stiffening) }
