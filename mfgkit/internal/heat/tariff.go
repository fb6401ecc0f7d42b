package heat

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// faintest is the density below which a coupling is taken as constant.
const faintest = 1e-250

// fixedStiffness falls short of 1 so that the level of a fixed end's charge is determined.
const fixedStiffness = 1 - 1e-9

// A tariff says what a local game charges at a site for its density.
type tariff struct {
	game     *model.Game
	running  model.Game // without the terminal costs, which have another weight
	logFinal []float64  // by cell, if the last density is fixed
}

func newTariff(g *model.Game) *tariff {
	t := &tariff{game: g, running: *g}
	if t.running.Terminal, t.running.TerminalCoupling = nil, nil; g.Final != nil {
		t.logFinal = logarithms(g.Mesh, g.Final.Reachable(g))
	}
	return t
}

// runningCharge returns that at node n of step k, and its derivative in log m.
func (t *tariff) runningCharge(k, n int, m float64) (charge, slope float64) {
	m = max(m, faintest)
	charge, slope = t.running.Marginal(k, n, m)
	return t.game.StepWeight(k) * charge, t.game.StepWeight(k) * (slope * m)
}

// charge is runningCharge with the terminal costs.
func (t *tariff) charge(k, n int, m float64) (charge, slope float64) {
	g := t.game
	charge, slope = t.runningCharge(k, n, m)
	if k == g.Steps-1 && g.Terminal != nil {
		charge += g.Terminal[n]
	}
	if k == g.Steps-1 && g.TerminalCoupling != nil {
		f, df := g.TerminalCoupling[n].Marginal(max(m, faintest))
		charge, slope = charge+f, slope+df*m
	}
	if m < faintest {
		slope = 0
	}
	return charge, slope
}

// potential is the antiderivative of the charge in m.
func (t *tariff) potential(k, n int, m float64) float64 {
	g := t.game
	potential := g.StepWeight(k) * t.running.Potential(k, n, m)
	if k == g.Steps-1 && g.Terminal != nil {
		potential += g.Terminal[n] * m
	}
	if k == g.Steps-1 && g.TerminalCoupling != nil {
		potential += g.TerminalCoupling[n].Potential(m)
	}
	return potential
}

// settle is Sinkhorn's update at one site. A rise of its charge by d lowers its log m by d/ε, and
// this returns the change of log m after which the charge is the one that the density deserves.
// The stiffness is the share of a disturbance that the charge would absorb: 0 without a
// coupling, and 1 where the density is fixed.
func (t *tariff) settle(k, n int, m, logM, charge, temperature float64) (change, stiffness float64) {
	if t.game.Fixed(k) {
		return t.logFinal[t.game.Mesh.Cell(n)] - logM, fixedStiffness
	}
	const maxSteps, settled = 200, 0.01 // the error is the square of the last step, so it vanishes at a fixed point
	low, high, last := math.Inf(-1), math.Inf(1), math.Inf(1)
	for range maxSteps {
		due, slope := t.charge(k, n, m)
		excess := change + (due-charge)/temperature
		stiffness = slope / (temperature + slope)
		step := -excess * temperature / (temperature + slope)
		switch { // the excess rises at least as fast as the change, which bounds the root on the other side
		case math.Abs(step) < settled && stiffness < 1:
			return change + step, stiffness
		case excess < 0:
			low, high = change, min(high, change-excess)
		case excess < math.Inf(1):
			low, high = max(low, change-excess), change
		default: // beyond a barrier
			high = change
		}
		if next := change + step; !(next >= low && next <= high && math.Abs(step) < last/2) {
			step = max((low+high)/2, high-2*math.Abs(high)-1) - change
		}
		change, last = change+step, math.Abs(step)
		m = math.Exp(logM + change)
	}
	return change, stiffness
}
