package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/floorplan"
)

// FloorPlan keeps the agents to the walkable area in a WKT or GeoJSON file, which is in the
// data's units. It closes, as [Game.Close] does, the cells outside the polygons or in their
// holes, and in features with a property such as "kind": "obstacle". A wall thinner than a cell closes
// the cells nearest to it.
func (g Game) FloorPlan(path string) Game {
	const setter = "FloorPlan"
	if !g.usable(setter) || !g.require(len(g.spec.Mesh.Axes) == 2, setter, "the game has one axis; a floor plan needs two") {
		return g
	}
	plan, err := floorplan.Read(path)
	if !g.inherit(setter, err) {
		return g
	}
	g.choices = slices.Concat(g.choices, plan.Notes)
	grid, axes := g.spec.Mesh, g.Grid().Axes()
	blocked := plan.Blocked(g.units.InDegrees(0, axes[0].Nodes), g.units.InDegrees(1, axes[1].Nodes))
	closes := make([]bool, grid.Nodes)
	for n := range closes {
		i, j := grid.Index(n)
		closes[n] = blocked[i*len(axes[1].Nodes)+j]
	}
	if !g.require(slices.Contains(closes, false), setter, "%s, which reaches from %v to %v, leaves no cell of the grid free; "+
		"check the units, or the grid's origin and length", path, plan.Min, plan.Max) || !slices.Contains(closes, true) {
		return g
	}
	return g.Close(func(x, y float64) bool {
		n := grid.Nearest(x, y)
		return n >= 0 && closes[n]
	})
}
