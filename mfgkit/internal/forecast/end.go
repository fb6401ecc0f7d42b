package forecast

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// End says what stays at the end of a game in time, when the rest changes.
type End int

const (
	// KeepCost keeps the terminal cost, so the crowd may end elsewhere. A fixed end is replaced by
	// the terminal cost that produces it.
	KeepCost End = iota
	// Unpin is KeepCost for a game whose terminal coupling only served to hold the crowd to its
	// last snapshot. That is replaced too.
	Unpin
	// KeepDensity fixes the last density at the fitted one.
	KeepDensity
)

// apply returns a game that has the same equilibrium, and this kind of end.
func (end End) apply(fitted Equilibrium) *model.Game {
	if fitted.Game.Stationary() {
		return fitted.Game
	}
	populations, states := fitted.Game.Populations(), fitted.State.Populations()
	for p := range populations {
		g, state := *populations[p], states[p]
		switch {
		case end == KeepDensity && g.Final == nil:
			g.Final = slices.Clone(state.M[len(state.M)-g.Mesh.Nodes:])
		case end == Unpin && g.TerminalCoupling != nil, end != KeepDensity && g.Final != nil:
			g.Terminal, g.Final, g.TerminalCoupling = scheme.Read(fitted.Game, fitted.State)[p].SupportingTerminal(), nil, nil
		}
		populations[p] = &g
	}
	if len(populations) > 1 {
		populations[0].Others = populations[1:]
	}
	return populations[0]
}
