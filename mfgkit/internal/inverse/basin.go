package inverse

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// fillingPasses is how often the nodes without data take the mean of their neighbours.
const fillingPasses = 100

// inBasinOf gives a stationary game with several equilibria a starting density from the data, so that
// the solver finds the nearest one. A descent cannot jump from one branch to another. Any other
// game, and one whose user chose a start, stays as it is.
func inBasinOf(g *model.Game, data []observe.Set) *model.Game {
	if !g.Stationary() || g.Guess != nil || g.Others != nil || g.Convex() {
		return g
	}
	mean, started := g.MeanDensity(), *g
	sums, weights := make([]float64, g.Mesh.Nodes), make([]float64, g.Mesh.Nodes)
	for _, set := range data {
		if _, ofDensity := set.Operator.(observe.Density); !ofDensity {
			continue
		}
		for i, level := range set.Levels(mean) {
			for _, tap := range set.Probes()[i].Stencil {
				sums[tap.Node] += tap.Weight * tap.Weight * max(level, 0)
				weights[tap.Node] += tap.Weight * tap.Weight
			}
		}
	}
	started.Guess = slices.Repeat([]float64{mean}, g.Mesh.Nodes)
	for range fillingPasses {
		for n := range started.Guess {
			const pull = 0.01 // of a neighbour, against that of an observation at the node
			sum, weight := sums[n], weights[n]
			for _, other := range g.Mesh.Neighbours(n) {
				if other != mesh.None {
					sum, weight = sum+pull*started.Guess[other], weight+pull
				}
			}
			if weight > 0 {
				started.Guess[n] = sum / weight
			}
		}
	}
	return &started
}
