package mfgkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// uniquenessWarnings says why an equilibrium of a game, or a planner's optimum, may not be the only one.
func uniquenessWarnings(g *model.Game) (warnings []string) {
	const advice = `another start (SearchFrom, or "guess" in a file) may find another`
	switch {
	case g.Convex():
	case g.Symmetric():
		warnings = append(warnings, "the game may not be convex, so this stable equilibrium may not be the only one; "+advice)
	default:
		warnings = append(warnings, "the costs may fall as the density rises, so this equilibrium may not be the only one; "+advice)
	}
	for _, population := range g.Populations() {
		mean := population.MeanDensity()
		if falls := population.Slowing.Beyond(1, mean); !math.IsInf(falls, 1) {
			return append(warnings, fmt.Sprintf("the slowing law's flux falls with the density beyond about %.3g, so the game may have other equilibria, with a jam, or none at a larger crowd", falls))
		}
		// A planner's cost of motion goes as γ^q m^(1-q) |w|^q, and is not convex where that rises with m.
		if bends := population.Slowing.Beyond(1-1/population.Kinetic.Q, mean); bool(g.Planner) && !math.IsInf(bends, 1) {
			return append(warnings, fmt.Sprintf("with this slowing the planner's problem is not convex beyond a density of about %.3g, so the optimum may be only a local one", bends))
		}
	}
	return warnings
}

// collapseWarnings says if an attraction has drawn a crowd into a single cell.
func collapseWarnings(g *model.Game, state *model.State) []string {
	const share, fewNodes = 0.5, 16
	for p, population := range g.Populations() {
		for slice := range slices.Chunk(state.Populations()[p].M, g.Mesh.Nodes) {
			if population.Attraction != nil && len(slice) >= fewNodes && slices.Max(slice) > share*floats.Sum(slice) {
				return []string{"the attraction draws most of the crowd into one cell, so the result depends on the grid, and the game may have no equilibrium in the continuum; refine the grid, or add noise, congestion or a MaxDensity"}
			}
		}
	}
	return nil
}
