package mfgkit

import (
	"context"
	"slices"
	"strconv"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/primaldual"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Solver is a forward solver. The zero value is [Newton].
type Solver struct {
	primalDual bool
	gamma      float64
}

// Newton is the default: a few sparse factorisations, on any grid. Under the [HeatKernel] it
// starts with Sinkhorn's sweeps, and factorises nothing.
func Newton() Solver { return Solver{} }

// ChambollePock is the paper's first-order method, for the paper's games on a torus. An axis of more
// than 2048 nodes must have no prime factor above 61. A gamma of 0 gives the
// plain form. A positive one gives the accelerated form, and should not exceed the
// least f' that the density meets.
func ChambollePock(gamma float64) Solver { return Solver{true, gamma} }

// Solver sets the method that Solve uses. Fits always use Newton's.
func (g Game) Solver(solver Solver) Game {
	if g.solver = solver; g.usable("Solver") && solver.primalDual {
		g.require(solver.gamma == 0 || positive(solver.gamma), "Solver", "gamma is %v; give zero or a positive number", solver.gamma)
		beyond := g.beyondThePaper()
		g.require(beyond == "", "Solver", "Chambolle-Pock cannot solve a game with %s; use Newton", beyond)
		for _, axis := range g.spec.Mesh.Axes {
			g.require(g.spec.Mesh.Periodic(), "Solver", "Chambolle-Pock needs a torus, without walls, obstacles or exits; use Newton")
			g.require(primaldual.Transformable(axis.Size), "Solver", "Chambolle-Pock has no quick transform for %d nodes; use a size with small prime factors, or Newton", axis.Size)
		}
	}
	return g
}

// beyondThePaper names a part of the game that the paper's model lacks, or is empty.
func (g Game) beyondThePaper() string {
	switch {
	case g.spec.Scheme != model.Upwind:
		return "the heat-kernel scheme"
	case g.spec.Others != nil:
		return "several populations"
	case g.spec.Mesh.Exits != nil:
		return "exits"
	case slices.Contains(g.spec.Couplings, model.Coupling(model.None{})):
		return "no coupling"
	}
	for _, term := range g.spec.Terms() {
		switch term.(type) {
		case model.TerminalCost, model.TerminalCoupling, model.Guess:
		case model.FinalDensity:
			return "a final density (time.m1)"
		default:
			return strconv.Quote(term.Key())
		}
	}
	return ""
}

func (s Solver) solve(ctx context.Context, g *model.Game) (*model.State, model.Outcome) {
	if s.primalDual {
		return primaldual.Solve(ctx, g, primaldual.Options{Gamma: s.gamma})
	}
	return new(scheme.Solver).Solve(ctx, g, nil)
}
