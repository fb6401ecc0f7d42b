package mfgkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Outflow returns the mass that leaves in a unit of time, at each cell of an exit. It is
// zero elsewhere.
func (s *Solution) Outflow() Field {
	cells := make([]float64, s.game.Slices()*s.game.Mesh.Cells)
	for _, e := range s.equilibria() {
		floats.Add(cells, e.Outflow())
	}
	floor := s.game.Mesh.Floor()
	outflow := s.field("outflow", floor.Compress(cells))
	outflow.mesh = floor
	return outflow
}

// FlowThrough returns the mass that leaves in a unit of time by the exits inside an area:
// one number for a stationary game, or one a step.
func (s *Solution) FlowThrough(inside func(x, y float64) bool) ([]float64, error) {
	return s.sumOverExits(inside, s.Outflow().Values())
}

// sumOverExits adds up an outflow, given by cell, over the exits inside an area.
func (s *Solution) sumOverExits(inside func(x, y float64) bool, outflow []float64) ([]float64, error) {
	var m firstError
	if !m.require(inside != nil, "FlowThrough", "the function is nil") {
		return nil, m.err
	}
	grid := s.game.Mesh
	chosen := grid.Covered(inside)
	for cell := range chosen {
		chosen[cell] = chosen[cell] && grid.IsExit(cell)
	}
	if !m.require(slices.Contains(chosen, true), "FlowThrough", "the area holds no open exit") {
		return nil, m.err
	}
	flows := make([]float64, s.game.Slices())
	for i, mass := range outflow {
		if chosen[i%grid.Cells] {
			flows[i/grid.Cells] += mass
		}
	}
	return flows, nil
}

// FlowAcross returns the net mass that crosses a straight line in a unit of time, by choice,
// drift and noise: one number for a stationary game, or one a step. It counts as positive
// from the left to the right of one who walks from the first point to the second. In one
// dimension the line is the first point, and the flow towards a larger x is positive.
func (s *Solution) FlowAcross(from, to Point) ([]float64, error) {
	var m firstError
	var crossings []mesh.Crossing
	if m.requireFinite("FlowAcross", []float64{from.X, from.Y, to.X, to.Y}) {
		crossings = s.game.Mesh.Crossings([2]float64{from.X, from.Y}, [2]float64{to.X, to.Y})
	}
	if !m.require(crossings != nil, "FlowAcross", "the line passes between no two free nodes; move or lengthen it") {
		return nil, m.err
	}
	g, flows := s.game, make([]float64, s.game.Slices())
	passages := observe.NewCrowd(g, s.state).Values(observe.Passage{Population: model.Everybody})
	for k := range flows {
		start, duration := g.Start+float64(k)*g.Dt, cmp.Or(g.Dt, 1)
		flows[k] = observe.Across(g, crossings, start, start+duration).Apply(passages) / duration
	}
	return flows, nil
}
