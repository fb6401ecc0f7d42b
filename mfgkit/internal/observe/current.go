package observe

import "example.org/surrogate-mfg/mfgkit/internal/model"

// Current is the net velocity along an axis: the [Flux] over the density. It is what walkers in a
// cell average by their centred displacements, however many they are.
//
// A step's flux is what passed since the step before, so it takes the mean of that and the next.
// Otherwise the data would force the blur of the implicit steps on every moving front.
type Current struct{ Population, Axis int }

// Layers implements [Quantity].
func (Current) Layers(*model.Game) int { return 1 }

// At implements [Quantity].
func (c Current) At(crowd Crowd, site int, terms []Term) (float64, []Term) {
	from, to := crowd.Games[0].Members(c.Population)
	total := 0.0
	for _, state := range crowd.States[from:to] {
		total += state.M[site]
	}
	if total < 1e-200 {
		return 0, terms
	}
	sites, velocity := []int{site}, 0.0
	if next := site + crowd.Games[0].Mesh.Nodes; next < crowd.Games[0].Sites() {
		sites = append(sites, next)
	}
	weight := 0.5 / (total * float64(len(sites)))
	for _, at := range sites {
		var forward, backward float64
		forward, terms = crowd.through(c.Population, at, 2*c.Axis, weight, terms)
		backward, terms = crowd.through(c.Population, at, 2*c.Axis+1, -weight, terms)
		velocity += forward + backward
	}
	for p := from; p < to; p++ {
		terms = append(terms, Term{Population: p, Site: site, Density: -velocity / total})
	}
	return velocity, terms
}
