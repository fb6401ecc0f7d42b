package model

import (
	"fmt"
	"math"
	"slices"
)

// roomy is the share of a ceiling at which a search starts, and at which scales are taken.
const roomy = 0.8

// MaxDensity is a hard cap on the density. Where it binds, the HJB equation has a pressure,
// which keeps further agents out and which nobody pays.
type MaxDensity float64

// Key names the term.
func (MaxDensity) Key() string { return "max_density" }

// Words implements [Given].
func (MaxDensity) Words() string { return "the cap on the density" }

func (c MaxDensity) present() bool { return c != 0 }

func (c MaxDensity) costScale(*Game) float64 { return 0 }

func (c MaxDensity) move(t *transfer) { t.to.MaxDensity = c }

// Ceiling is the density that node n of slice k cannot pass: the cap, or the least at which
// a coupling or the slowing is infinite. It may be +Inf.
func (g *Game) Ceiling(k, n int) float64 {
	ceiling := min(Limit(g.Coupling(k))*g.Capacity.at(n), g.Slowing.limit())
	if g.MaxDensity > 0 {
		ceiling = min(ceiling, float64(g.MaxDensity))
	}
	if g.PlaceCoupling != nil {
		ceiling = min(ceiling, Limit(g.PlaceCoupling[n]))
	}
	if g.TerminalCoupling != nil && k == g.Steps-1 {
		ceiling = min(ceiling, Limit(g.TerminalCoupling[n]))
	}
	return ceiling
}

// Ceilings returns that of each site, or nil if none has one.
func (g *Game) Ceilings() []float64 {
	limited := func(c Coupling) bool { return !math.IsInf(Limit(c), 1) }
	if g.MaxDensity == 0 && math.IsInf(g.Slowing.limit(), 1) && !slices.ContainsFunc(g.Couplings, limited) &&
		!slices.ContainsFunc(g.PlaceCoupling, limited) && !slices.ContainsFunc(g.TerminalCoupling, limited) {
		return nil
	}
	ceilings := make([]float64, g.Sites())
	g.EachSite(func(i, k, n int) { ceilings[i] = g.Ceiling(k, n) })
	return ceilings
}

// Roomy returns the density m, or less where that is near the ceiling of node n in slice k.
func (g *Game) Roomy(k, n int, m float64) float64 { return min(m, roomy*g.Ceiling(k, n)) }

// checkRoom requires that the crowd fits under the ceilings, wherever it cannot leave.
func (g *Game) checkRoom(parts partition) error {
	ceilings, nodes := g.Ceilings(), g.Mesh.Nodes
	if ceilings == nil {
		return nil
	}
	last := ceilings[len(ceilings)-nodes:]
	for n, m := range g.Final {
		if m >= last[n] {
			return fmt.Errorf("the final density is %.4g at %s, where the density must stay below %.4g; lower it", m, place(g.Mesh, n), last[n])
		}
	}
	masses := []float64{g.ClosedMass()}
	if !g.Closed() {
		masses = parts.supplied(g)
	}
	for part, room := range parts.masses(g.Mesh, last) {
		if !parts.hasExit[part] && masses[part] >= room*(1-massTolerance) {
			return fmt.Errorf("the mass %.4g%s does not fit, since the highest density that is allowed leaves room for %.4g; raise that, or lower the mass", masses[part], parts.where(part), room)
		}
	}
	return nil
}
