package posterior

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Estimate is a number of the game with its standard deviation, which is zero if the number is
// known and the prior's if it is undetermined. The methods that return one accept a nil posterior,
// under which every unknown is undetermined.
type Estimate struct {
	Value, SD    float64
	Undetermined bool
}

// status returns that of an aspect, and whether there is a finding of it.
func (l *Laplace) status(aspect unknown.Key) (_ Status, found bool) {
	if l == nil {
		return Prior, true
	}
	if i := slices.IndexFunc(l.Findings, func(f Finding) bool { return f.Aspect == aspect }); i >= 0 {
		return l.Findings[i].Status, true
	}
	return Prior, false
}

// Estimate returns that of a scalar.
func (l *Laplace) Estimate(scalar unknown.Scalar) Estimate {
	if scalar.Slopes == nil {
		return Estimate{Value: scalar.Value}
	}
	if status, _ := l.status(scalar.Aspect); status != Determined {
		return Estimate{scalar.Value, scalar.Slopes[len(scalar.Slopes)-1], true}
	}
	return Estimate{scalar.Value, l.Root.SD(scalar.Slopes), false}
}

// unit returns the derivatives of a value that changes with one entry, at this slope.
func unit(entry int, slope float64) []float64 { return append(make([]float64, entry), slope) }

// Cross returns the coupling between the populations of a point.
func (l *Laplace) Cross(at *unknown.Point) [][]Estimate {
	g := at.Game
	cross := make([][]Estimate, 1+len(g.Others))
	for i := range cross {
		cross[i] = make([]Estimate, len(cross))
		for j := 0; g.Cross != nil && j < len(cross); j++ {
			cross[i][j].Value = g.Cross[i][j]
		}
	}
	part, pairs := at.Space.CrossPart()
	for entry, pair := range pairs {
		for _, e := range pair.Entries() {
			cross[e[0]][e[1]] = l.Estimate(unknown.Scalar{Aspect: pair.Aspect(), Value: g.Cross[e[0]][e[1]], Slopes: unit(part.From+entry, pair.Unit)})
		}
	}
	return cross
}

// Door is a group of exits that touch, with its price and that less the first door's.
type Door struct {
	Cells          []int
	X, Y           float64 // of the cell nearest to its centre
	Price, Premium Estimate
}

// Doors returns those of the point's first population.
func (l *Laplace) Doors(at *unknown.Point) (doors []Door) {
	grid, prices, part := at.Game.Mesh, at.Game.ExitCost, at.Space.Part(unknown.ExitCost)
	for _, cells := range grid.Doors() {
		door := Door{Cells: cells}
		door.X, door.Y = grid.CellPosition(grid.Middle(cells))
		for i := 0; prices != nil && i < len(cells); i++ {
			door.Price.Value += prices[cells[i]] / float64(len(cells))
		}
		doors = append(doors, door)
	}
	block, isUnknown := part.Block.(unknown.DoorPrices)
	estimate := func(value float64, slopes []float64, aspects ...unknown.Key) Estimate {
		for _, aspect := range aspects {
			if status, found := l.status(aspect); found && status > Partly {
				return Estimate{value, block.Unit, true}
			}
		}
		return Estimate{value, l.Root.SD(append(make([]float64, part.From), slopes...)), false}
	}
	slopesOf := func(door Door) []float64 { // the block has the doors of every experiment
		return block.Changes(block.One(max(slices.IndexFunc(block.Doors, func(cells []int) bool { return slices.Contains(cells, door.Cells[0]) }), 0)))
	}
	for d := range doors {
		door := &doors[d]
		if door.Premium.Value = door.Price.Value - doors[0].Price.Value; !isUnknown {
			continue
		}
		slopes := slopesOf(*door)
		door.Price = estimate(door.Price.Value, slopes, unknown.ExitCost, unknown.ExitCostLevel)
		if floats.Sub(slopes, slopesOf(doors[0])); d > 0 {
			door.Premium = estimate(door.Premium.Value, slopes, unknown.ExitCost)
		}
	}
	return doors
}
