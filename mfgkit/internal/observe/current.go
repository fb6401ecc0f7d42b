package observe

import "example.org/surrogate-mfg/mfgkit/internal/model"

// Current is the net velocity along an axis: the [Flux] over the density. It is what walkers in a
// cell average by their centred displacements, however many they are.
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
	forward, terms := crowd.through(c.Population, site, 2*c.Axis, 0.5/total, terms)
	backward, terms := crowd.through(c.Population, site, 2*c.Axis+1, -0.5/total, terms)
	for p := from; p < to; p++ {
		terms = append(terms, Term{Population: p, Site: site, Density: -(forward + backward) / total})
	}
	return forward + backward, terms
}
