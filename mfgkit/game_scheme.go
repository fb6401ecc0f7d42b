package mfgkit

import (
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Scheme is a way to discretise a game.
type Scheme int

const (
	// Upwind is the paper's scheme and the default. It takes every game, and is of first order: it
	// smears a crowd that travels several times its own width.
	Upwind = Scheme(model.Upwind)
	// HeatKernel has no numerical diffusion, and is of second order in the step. It takes games in
	// time with q = 2, ν > 0 and a diagonal metric, and names any term that it cannot take. Its
	// cells must be no wider than 1.5·√(2ν dt), so few steps are usually best.
	HeatKernel = Scheme(model.HeatKernel)
)

// Scheme sets the discretisation, for solutions, fits and forecasts alike.
func (g Game) Scheme(scheme Scheme) Game {
	g.usable("Scheme")
	g.require(scheme == Upwind || scheme == HeatKernel, "Scheme", "got %d; give Upwind or HeatKernel", int(scheme))
	return g.set(func(p *model.Game) { p.Scheme = model.Scheme(scheme) }).Solver(g.solver)
}

func (g Game) withSchemeOf(name format.Scheme) Game {
	scheme := slices.Index(model.SchemeNames, strings.ToLower(string(name)))
	if name == "" || !g.require(scheme >= 0, "scheme", "got %q; give one of %q", name, model.SchemeNames) {
		return g
	}
	return g.Scheme(Scheme(scheme))
}
