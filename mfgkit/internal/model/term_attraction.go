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
	_, slope := g.charge(a.Coupling, g.MeanDensity(), g.Capacity.at(0))
	return slope
}

// eachAttracted visits the sites of all populations that have an attraction, with the density that it is
// given and the capacity. That density has a floor added, since a logarithm would turn the rounding
// errors of a nearly empty site into large costs.
func (g *Game) eachAttracted(m []float64, visit func(population *Game, site int, m, capacity float64)) {
	const floor = 1e-8
	for p, population := range g.Populations() {
		if population.Attraction == nil {
			continue
		}
		first, least := p*g.Sites(), floor*population.MeanDensity()
		for i, own := range m[first:][:g.Sites()] {
			visit(population, first+i, own+least, population.Capacity.at(i%g.Mesh.Nodes))
		}
	}
}
