package model

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Impossible says why one population has no equilibrium, or none that the data decide,
// together with the key of what is at fault. Otherwise it returns nil.
func (g *Game) Impossible() (key string, err error) {
	parts := newPartition(g.Mesh)
	if key, err := g.checkParts(parts); err != nil {
		return key, err
	}
	if err := g.checkRoom(parts); err != nil && g.MaxDensity > 0 {
		return g.MaxDensity.Key(), err
	} else if err != nil {
		return "mass", err
	}
	for _, term := range g.Terms() {
		if c, ok := term.(constraint); ok {
			if err := c.check(g, parts); err != nil {
				return term.Key(), err
			}
		}
	}
	return "", nil
}

// checkParts requires agents in each part of the free space, and a way out if there are exits.
func (g *Game) checkParts(parts partition) (key string, err error) {
	if g.Closed() {
		if count := len(parts.first); count > 1 {
			return "grid.blocked", fmt.Errorf("they cut the free space into %d parts, and a stationary game needs one; open a door", count)
		}
		if g.Nu == 0 && g.Coupling(0) == (None{}) && g.PlaceCoupling == nil {
			return "coupling", errors.New("with no coupling and no viscosity nothing spreads a stationary crowd, and it gathers in one point; give one of them")
		}
		return "", nil
	}
	supplied := parts.supplied(g)
	switch nobody := floats.Sum(supplied) == 0; {
	case nobody && g.Stationary():
		return "inflow", errors.New("agents leave by the exits and nobody enters, so the stationary state is empty; give an inflow, or let the game run in time")
	case nobody:
		return "time.m0", errors.New("nobody starts and nobody enters; a density must be somewhere positive")
	}
	for part, mass := range supplied {
		if mass == 0 {
			return "grid.blocked", fmt.Errorf("they shut off a part in which nobody starts or enters, at %s; block it too, or open a door", parts.first[part])
		}
		if g.Mesh.Exits != nil && !parts.hasExit[part] {
			return "grid.exits", fmt.Errorf("the agents at %s are cut off from every exit; open a door, or block that part too", parts.first[part])
		}
	}
	return "", nil
}

// A partition holds the connected parts of the free space.
type partition struct {
	of      []int    // by node
	first   []string // by part: a place in it
	hasExit []bool
}

func newPartition(grid *mesh.Mesh) partition {
	label, count := grid.Parts()
	parts := partition{label, make([]string, count), make([]bool, count)}
	for n, part := range label {
		if parts.first[part] == "" {
			parts.first[part] = place(grid, n)
		}
		parts.hasExit[part] = parts.hasExit[part] || grid.Leaves(n) != 0
	}
	return parts
}

// masses integrates one slice of a density over each part.
func (p partition) masses(grid *mesh.Mesh, density []float64) []float64 {
	masses := make([]float64, len(p.first))
	for n, part := range p.of {
		masses[part] += density[n] * grid.CellVolume()
	}
	return masses
}

// supplied is the [Game.Supply] of each part.
func (p partition) supplied(g *Game) []float64 {
	masses, weight := make([]float64, len(p.first)), g.SiteWeight()
	for k := range g.Slices() {
		for n, part := range p.of {
			masses[part] += g.Source(k, n) * weight
		}
	}
	return masses
}

// Supply is the mass that starts or enters over the whole horizon, or in a stationary
// game in a unit of time.
func (g *Game) Supply() float64 {
	return g.integrate(func(_, k, n int) float64 { return g.Source(k, n) })
}

// where names a part for a message, unless it is the only one.
func (p partition) where(part int) string {
	if len(p.first) == 1 {
		return ""
	}
	return " in the part around " + p.first[part]
}

func place(grid *mesh.Mesh, n int) string {
	x, y := grid.Position(n)
	if len(grid.Axes) == 1 {
		return fmt.Sprintf("x = %.4g", x)
	}
	return fmt.Sprintf("(%.4g, %.4g)", x, y)
}

// Anchors returns a site in each part where u is free up to a constant: the one with the
// largest density m, where u is tied most firmly to its surroundings.
func (g *Game) Anchors(m []float64) []int {
	if g.Closed() {
		return []int{floats.MaxIdx(m)}
	}
	if g.Final == nil {
		return nil
	}
	parts, last := newPartition(g.Mesh), g.Sites()-g.Mesh.Nodes
	anchors := slices.Repeat([]int{mesh.None}, len(parts.first))
	for n, part := range parts.of {
		if best := anchors[part]; !parts.hasExit[part] && (best == mesh.None || m[last+n] > m[best]) {
			anchors[part] = last + n
		}
	}
	return slices.DeleteFunc(anchors, func(site int) bool { return site == mesh.None })
}
