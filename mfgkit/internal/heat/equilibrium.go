package heat

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Equilibrium reads the solution of one population's local game. It is safe for concurrent use.
type Equilibrium struct {
	local   local
	bridges []func() [][]float64 // of each step, worked out on first use
}

// Read rebuilds the chain of a state.
func Read(g *model.Game, state *model.State) *Equilibrium {
	e := new(Equilibrium)
	e.local.restoreState(g, state)
	for k := range g.Steps {
		e.bridges = append(e.bridges, sync.OnceValue(func() [][]float64 { return e.local.bridge(k) }))
	}
	return e
}

// Value returns the value function, by site.
func (e *Equilibrium) Value() []float64 { return e.local.value() }

// SupportingTerminal returns the g that alone leads to the last density, which is the last value.
func (e *Equilibrium) SupportingTerminal() model.TerminalCost {
	return e.Value()[e.local.game.Sites()-e.local.game.Mesh.Nodes:]
}

// SocialCost is what the agents pay together.
func (e *Equilibrium) SocialCost() float64 {
	l, g := &e.local, e.local.game
	paid := 0.0 // beyond the charges, which at a fixed end are only a multiplier
	l.eachSite(func(_, k, n, i int) {
		due, _ := l.tariff.charge(k, n, l.density[i])
		if paid += l.density[i] * (due - l.charges[i]); k == 0 && g.Initial[n] > 0 {
			first, _ := l.tariff.running.Marginal(0, n, g.Initial[n])
			paid += g.Initial[n] * first * g.Dt / 2
		}
	})
	return l.expectedCost() + paid*g.Mesh.CellVolume()
}

// Gap is the objective less the dual bound of the charges, over densities up to twice the largest.
func (e *Equilibrium) Gap() (gap float64) {
	l, most := &e.local, 2*floats.Max(e.local.density)
	l.eachSite(func(_, k, n, i int) {
		if l.game.Fixed(k) {
			return
		}
		m := l.density[i]
		best := model.IncreasingRoot(faintest, most, m, func(m float64) (float64, float64) {
			due, slope := l.tariff.charge(k, n, m)
			return due - l.charges[i], slope / m
		})
		gap += l.tariff.potential(k, n, m) - l.tariff.potential(k, n, best) - l.charges[i]*(m-best)
	})
	return gap * l.game.Mesh.CellVolume()
}

// Outflow returns the mass that leaves in a unit of time, by step and cell.
func (e *Equilibrium) Outflow() []float64 {
	l, grid := &e.local, e.local.game.Mesh
	outflow := l.newField()
	for i, left := range l.density {
		if grid.IsExit(i % grid.Cells) {
			if i >= grid.Cells {
				left -= l.density[i-grid.Cells]
			}
			outflow[i] = max(left, 0) * grid.CellVolume() / l.game.Dt
		}
	}
	return outflow
}

// Move returns the cell to which one pass of step k takes an agent, given a uniform random number.
// A step has a pass for each axis.
func (e *Equilibrium) Move(k, pass, cell int, draw float64) int {
	first, _ := e.local.passesOf(k)
	p, j := &e.local.passes[first+pass], 0
	b := p.diffusion.bundleOf(cell)
	r, _ := p.diffusion.row(b, cell, -1/p.temperature, p.after, make([]float64, b.logs.Cols))
	for ; j < len(r.weights)-1 && draw >= r.weights[j]; j++ {
		draw -= r.weights[j]
	}
	return r.first + j*p.diffusion.cell(0, 1)
}
