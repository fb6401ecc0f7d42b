package unknown

import (
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// The block of the doors' prices, which is also the aspect of their differences, and the
// aspect of their mean.
const (
	ExitCost      Key = "exit_cost"
	ExitCostLevel Key = "exit_cost_level"
)

// largePrice is the share of the cost of crossing the domain that turns a crowd to another door.
const largePrice = 0.25

// DoorPrices is the block [ExitCost], and its own derivative. It adds an amount to the price
// of each door. In a stationary game everybody leaves, so the mean price stays the guess's.
//
// A change of price is a change of u's boundary values, and is lifted into the domain by a smooth
// field. Its forcing is then smooth too, and holds on a coarser grid. The changes of m and w are
// exact, and that of u lacks the lifting.
type DoorPrices struct {
	Doors   [][]int // their cells
	Unit    float64 // of price
	centred bool
	lifts   [][]float64 // for each door, a field that nears 1 in it and 0 in the others
}

func newDoorPrices(guess *model.Game, _ Spec) (Block, error) {
	b := DoorPrices{Doors: guess.Mesh.Doors(), Unit: guess.ValueScale(), centred: guess.Stationary()}
	if len(b.Doors) == 0 {
		return nil, errors.New("this game has no exits")
	}
	total := make([]float64, guess.Mesh.Nodes)
	for _, door := range b.Doors {
		nearness := make([]float64, len(total))
		for n, steps := range guess.Mesh.StepsTo(door) {
			nearness[n] = 1 / steps
		}
		floats.Add(total, nearness)
		b.lifts = append(b.lifts, nearness)
	}
	for _, lift := range b.lifts {
		floats.Div(lift, total)
	}
	return b, nil
}

// Size implements [Block].
func (b DoorPrices) Size() int { return len(b.Doors) }

// Changes returns what x adds to each door's price. The map is its own transpose.
func (b DoorPrices) Changes(x []float64) []float64 {
	changes := floats.ScaleTo(make([]float64, len(x)), b.Unit, x)
	if b.centred {
		floats.AddConst(-stat.Mean(changes, nil), changes)
	}
	return changes
}

// byCell spreads a number for each door over its cells.
func (b DoorPrices) byCell(grid *mesh.Mesh, prices []float64) []float64 {
	cells := make([]float64, grid.Cells)
	for d, door := range b.Doors {
		for _, cell := range door {
			cells[cell] = prices[d]
		}
	}
	return cells
}

// Set implements [Block].
func (b DoorPrices) Set(g *model.Game, x []float64) (Derivative, error) {
	prices := b.byCell(g.Mesh, b.Changes(x))
	dense.Axpy(prices, 1, g.ExitCost)
	g.ExitCost = prices
	return b, nil
}

// force adds the forcing of a change of the prices.
func (b DoorPrices) force(g *model.Game, s *model.State, changes []float64, f *model.Forcing) {
	lift, repriced := make([]float64, g.Sites()), *g
	repriced.ExitCost = b.byCell(g.Mesh, changes)
	for k := range g.Slices() {
		for d, change := range changes {
			dense.Axpy(lift[k*g.Mesh.Nodes:], change, b.lifts[d])
		}
	}
	g.EachSite(func(i, k, n int) {
		p, linear := repriced.PricedSlopes(lift, k, n)
		f.Marginal[i] += model.Dot(&s.A[i], &p) - linear
		for c, slope := range p {
			f.Effort[i][c] += slope
		}
	})
}

// Push implements [Derivative].
func (b DoorPrices) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	if g.Scheme == model.Upwind {
		b.force(g, s, b.Changes(dx), f)
		return
	}
	prices := b.byCell(g.Mesh, b.Changes(dx))
	dense.Axpy(prices, 1, f.Prices)
	f.Prices = prices
}

// Pull implements [Derivative].
func (b DoorPrices) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	slopes, own := make([]float64, b.Size()), model.NewForcing(g.Sites())
	for d := range slopes {
		if g.Scheme != model.Upwind {
			slopes[d] = dense.Dot(f.Prices, b.byCell(g.Mesh, b.One(d)))
			continue
		}
		own.Clear()
		b.force(g, s, b.One(d), own)
		for i := range f.Effort {
			slopes[d] += f.Marginal[i]*own.Marginal[i] + model.Dot(&f.Effort[i], &own.Effort[i])
		}
	}
	floats.Add(gradient, b.Changes(slopes))
}

// One returns the vector that is 1 at a door and 0 at the others.
func (b DoorPrices) One(door int) []float64 {
	one := make([]float64, b.Size())
	one[door] = 1
	return one
}

// Aspects probes each door's price against the first one's, and in time their mean.
func (b DoorPrices) Aspects(*model.Game, *model.State) (aspects []Aspect) {
	var differences [][]float64
	for d := 1; d < b.Size(); d++ {
		probe := b.One(d)
		probe[0] = -1
		differences = append(differences, floats.ScaleTo(probe, 1/largePrice, probe))
	}
	if differences != nil {
		aspects = append(aspects, Aspect{ExitCost, "The difference between the doors' prices", differences})
	}
	if !b.centred {
		mean := make([]float64, b.Size())
		floats.AddConst(1/(largePrice*float64(b.Size())), mean)
		aspects = append(aspects, Aspect{ExitCostLevel, "The level of the exits' prices", [][]float64{mean}})
	}
	return aspects
}
