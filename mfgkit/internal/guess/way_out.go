package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// wayOut is what those who remain at the end have yet to pay: so much for each cell on the way to
// their best door, and its price. It is zero where no door can be reached.
func wayOut(g *model.Game, perCell float64) []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, g.Mesh.Nodes)
	for _, door := range g.Mesh.Doors() {
		price := 0.0
		if g.ExitCost != nil {
			price = g.ExitCost[door[0]]
		}
		for n, steps := range g.Mesh.StepsTo(door) {
			if !math.IsInf(steps, 1) {
				costs[n] = min(costs[n], price+perCell*steps)
			}
		}
	}
	for n, cost := range costs {
		if math.IsInf(cost, 1) {
			costs[n] = 0
		}
	}
	return costs
}

// Rerouted returns the terminal cost of a guessed game in which a part has been closed. It stands for
// the way out, so without this the crowd would still gather at a door that is shut.
func Rerouted(open, closed *model.Game) []float64 {
	if open.Mesh.Exits == nil || open.Terminal == nil {
		return closed.Terminal
	}
	free := *open
	free.ExitCost = nil
	_, perCell := stat.LinearRegression(wayOut(&free, 1), open.Terminal, nil, false)
	if !(perCell > 0) {
		return closed.Terminal
	}
	before, terminal := wayOut(open, perCell), wayOut(closed, perCell)
	for n := range terminal {
		terminal[n] += closed.Terminal[n] - before[open.Mesh.Node(closed.Mesh.Cell(n))]
	}
	return terminal
}
