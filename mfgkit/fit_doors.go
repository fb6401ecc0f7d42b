package mfgkit

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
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
	grid, prices := f.game.spec.Mesh, f.game.spec.ExitCost
	for _, cells := range grid.Doors() {
		door := Door{grid: grid, cells: &cells}
		door.Place.X, door.Place.Y = grid.CellPosition(grid.Middle(cells))
		for _, cell := range cells {
			if prices != nil {
				door.Price.Value += prices[cell] / float64(len(cells))
			}
			for site := cell; site < len(outflow); site += grid.Cells {
				door.Flow += outflow[site] / float64(len(outflow)/grid.Cells)
			}
		}
		if total > 0 {
			door.Share = door.Flow * float64(len(outflow)/grid.Cells) / total
		}
		doors = append(doors, door)
	}
	block, isUnknown := f.result.Space.Part(unknown.ExitCost).Block.(unknown.DoorPrices)
	for d := range doors {
		door := &doors[d]
		if door.Premium.Value = door.Price.Value - doors[0].Price.Value; !isUnknown {
			continue
		}
		slopes := block.Changes(block.One(d))
		door.Price = f.price(door.Price.Value, block, slopes, f.limits(unknown.ExitCost) && f.limits(unknown.ExitCostLevel))
		if floats.Sub(slopes, block.Changes(block.One(0))); d > 0 {
			door.Premium = f.price(door.Premium.Value, block, slopes, f.limits(unknown.ExitCost))
		}
	}
	return doors
}

func (f *Fit) price(value float64, block unknown.DoorPrices, slopes []float64, limited bool) Estimate {
	if !limited {
		return Estimate{value, block.Unit, true}
	}
	return Estimate{value, f.result.Posterior.Root.SD(append(make([]float64, f.result.Space.Part(unknown.ExitCost).From), slopes...)), false}
}

// limits reports whether the data alone limit an aspect at least in part, if the fit has it.
func (f *Fit) limits(aspect unknown.Key) bool {
	if f.result.Posterior == nil {
		return false
	}
	for _, found := range f.result.Posterior.Findings {
		if found.Aspect == aspect {
			return found.Status <= posterior.Partly
		}
	}
	return true
}

// premiums compares the first few doors with the first in words.
func (f *Fit) premiums() string {
	const mostNamed = 4
	doors, dimensions := f.Doors(), len(f.game.spec.Mesh.Axes)
	place := func(d Door) string {
		if dimensions == 1 {
			return fmt.Sprintf("%.3g", d.Place.X)
		}
		return fmt.Sprintf("(%.3g, %.3g)", d.Place.X, d.Place.Y)
	}
	var premiums []string
	for _, door := range doors[1:min(len(doors), 1+mostNamed)] {
		premiums = append(premiums, fmt.Sprintf("%v at %s", door.Premium, place(door)))
	}
	return fmt.Sprintf("beyond the price at %s, leaving costs %s", place(doors[0]), strings.Join(premiums, ", "))
}
