package model

// Attraction is a coupling that an agent gains instead of paying it, so that the cost falls with
// the density. That is not convex, so it belongs to the [Game.Interplay].
type Attraction struct{ Coupling }

// Key names the term.
func (*Attraction) Key() string { return "attraction" }

// Words implements [Given].
func (*Attraction) Words() string { return "the attraction" }

func (a *Attraction) present() bool { return a != nil }

func (a *Attraction) costScale(g *Game) float64 { return g.MeanDensity() * a.strength(g) }

func (a *Attraction) move(t *transfer) { t.to.Attraction = a }

// strength is how fast the gain rises with the density in an even crowd.
func (a *Attraction) strength(g *Game) float64 {
	if a == nil {
		return 0
	}
	_, slope := a.gain(g, 0, g.MeanDensity())
	return slope
}

// gain returns the gain at node n and its slope. A logarithm stays finite at an empty node.
func (a *Attraction) gain(g *Game, n int, m float64) (f, slope float64) {
	return g.charge(a.Coupling, max(m, 1e-30*g.densityUnit()), g.Capacity.at(n))
}
