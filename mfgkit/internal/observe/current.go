package observe

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Current is the net velocity along an axis: the [Flux] over the density. It is what walkers in a
// cell average by their centred displacements, however many they are.
type Current struct {
	Population, Axis int
	// OverStep divides a step's flux by the mean density since the step before, during which it
	// passed. A V that changes with time can then undo the blur that the scheme gives a moving front.
	OverStep bool
}

// MeanOverStep is Simpson's rule for a density that changes exponentially from one value to another.
func MeanOverStep(from, to float64) float64 { return (from + 4*math.Sqrt(from*to) + to) / 6 }

// Layers implements [Quantity].
func (Current) Layers(*model.Game) int { return 1 }

// At implements [Quantity]. The first step has none before it, and takes its own density.
func (c Current) At(crowd Crowd, site int, terms []Term) (float64, []Term) {
	from, to := crowd.Games[0].Members(c.Population)
	sites, densities := [2]int{site, site}, [2]float64{}
	if before := site - crowd.Games[0].Mesh.Nodes; c.OverStep && before >= 0 {
		sites[0] = before
	}
	for _, state := range crowd.States[from:to] {
		densities[0], densities[1] = densities[0]+state.M[sites[0]], densities[1]+state.M[sites[1]]
	}
	if min(densities[0], densities[1]) < 1e-100 {
		return 0, terms
	}
	mean := MeanOverStep(densities[0], densities[1])
	current, terms := crowd.along(c.Population, site, c.Axis, 1/mean, terms)
	for p := from; p < to; p++ {
		for i, at := range sites {
			slope := (1 + 2*math.Sqrt(densities[1-i]/densities[i])) / 6
			terms = append(terms, Term{Population: p, Site: at, Density: -current * slope / mean})
		}
	}
	return current, terms
}
