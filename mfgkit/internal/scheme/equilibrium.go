package scheme

import (
	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Equilibrium is one population's solution, as its scheme reads it. It is safe for concurrent use.
type Equilibrium interface {
	// Value returns the value function, by site.
	Value() []float64
	// SocialCost is what the agents pay together.
	SocialCost() float64
	// Gap is the duality gap.
	Gap() float64
	// Outflow returns the mass that leaves in a unit of time, by step and cell.
	Outflow() []float64
	// Density returns m at a node of a game in time, after any number of steps, whole or not.
	Density(node int, steps float64) float64
	// SupportingTerminal returns the g with which the game needs no fixed end and no terminal
	// coupling to reach the solution.
	SupportingTerminal() model.TerminalCost
}

// Read returns the equilibrium of each population, with what the others cost it held fixed.
func Read(g *model.Game, state *model.State) (equilibria []Equilibrium) {
	states := state.Populations()
	charged := g.FrozenAt(state)
	paid := charged
	if g.Planner {
		paid = g.Selfish().FrozenAt(state)
	}
	for p, local := range charged {
		if g.Scheme == model.HeatKernel {
			equilibria = append(equilibria, heat.Read(local, states[p]))
		} else {
			equilibria = append(equilibria, upwind{local, paid[p], states[p]})
		}
	}
	return equilibria
}

type upwind struct {
	game, paid *model.Game // the second lacks a planner's charges
	state      *model.State
}

func (e upwind) Value() []float64 { return e.game.Value(e.state) }

func (e upwind) SocialCost() float64 { return e.paid.SocialCost(e.state) }

func (e upwind) Gap() float64 { return e.game.Gap(e.state) }

func (e upwind) SupportingTerminal() model.TerminalCost { return e.game.SupportingTerminal(e.state) }

func (e upwind) Outflow() []float64 {
	grid := e.game.Mesh
	outflow := make([]float64, e.game.Slices()*grid.Cells)
	for site := range e.state.M {
		k, n := site/grid.Nodes, site%grid.Nodes
		for c := range grid.Directions {
			if grid.Leaves(n)>>c&1 != 0 {
				outflow[k*grid.Cells+grid.Beside(n, c)] += e.game.Departures(e.state, site, n)[c] * grid.InvSpacing[c] * grid.CellVolume()
			}
		}
	}
	return outflow
}

// Density is linear in time, which is as accurate as the scheme.
func (e upwind) Density(node int, steps float64) (m float64) {
	for _, moment := range mesh.Lagrange(steps, e.game.Steps+1, 2, false) {
		if moment.Node == 0 {
			m += moment.Weight * e.game.Initial[node]
		} else {
			m += moment.Weight * e.state.M[(moment.Node-1)*e.game.Mesh.Nodes+node]
		}
	}
	return m
}
