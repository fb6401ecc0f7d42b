package mfgkit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Door is a group of exits that touch.
type Door struct {
	// Place is the cell nearest to its centre.
	Place Point
	// Price is the mean over its cells. A stationary game tells only how prices differ, so there
	// a recovered one is given with the mean over the doors kept at the guess's.
	Price Estimate
	// Premium is its price less that of the first door.
	Premium Estimate
	// Flow is the mass that leaves by it in a unit of the game's time, on average over the steps,
	// and Share its part of all that leaves.
	Flow, Share float64

	grid  *mesh.Mesh
	cells *[]int // a pointer keeps doors comparable
}

// Covers reports whether a place lies in one of the door's cells. It suits [Game.Close] and
// [Solution.FlowThrough].
func (d Door) Covers(x, y float64) bool {
	return d.grid != nil && slices.Contains(*d.cells, d.grid.CellOf(x, y))
}

// Doors lists the doors with their flows and their prices, known or recovered, in the order of
// their first cells, by x and then y. Of several populations it gives the flows of all, and the prices of the first.
func (f *Fit) Doors() (doors []Door) {
	outflow := f.solution.Outflow().Values()
	total := floats.Sum(outflow)
	f = f.Populations()[0]
	grid := f.game.spec.Mesh
	for _, priced := range f.told().Doors() {
		door := Door{Place: Point{X: priced.X, Y: priced.Y}, Price: Estimate(priced.Price), Premium: Estimate(priced.Premium), grid: grid, cells: &priced.Cells}
		for _, cell := range priced.Cells {
			for site := cell; site < len(outflow); site += grid.Cells {
				door.Flow += outflow[site] / float64(len(outflow)/grid.Cells)
			}
		}
		if total > 0 {
			door.Share = door.Flow * float64(len(outflow)/grid.Cells) / total
		}
		doors = append(doors, door)
	}
	return doors
}
