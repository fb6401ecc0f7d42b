package model

// PlaceCoupling is a congestion f(x, m), by node, which adds to the game's coupling.
type PlaceCoupling []Coupling

// Key names the term.
func (PlaceCoupling) Key() string { return "place_couplings" }

// Words implements [Given].
func (PlaceCoupling) Words() string { return "the congestion of each place" }

func (c PlaceCoupling) present() bool { return c != nil }

// costScale is the spread of the cost of an even crowd.
func (c PlaceCoupling) costScale(g *Game) float64 {
	costs, mean := make([]float64, len(c)), g.MeanDensity()
	for n, coupling := range c {
		costs[n], _ = coupling.Marginal(min(mean, roomy*Limit(coupling)))
	}
	return spread(costs)
}

func (c PlaceCoupling) move(t *transfer) { t.to.PlaceCoupling = t.couplings(c) }
