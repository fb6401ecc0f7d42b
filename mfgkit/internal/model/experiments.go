package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// vanishing multiplies a field at the nodes that an embedded game lacks. It is not zero, since some
// fields must be positive.
const vanishing = 1e-30

// Experiments joins games with the same cells and steps as populations that do not feel each other.
// Their obstacles and exits may differ.
func Experiments(games []*Game) *Game {
	var meshes []*mesh.Mesh
	for _, g := range games {
		meshes = append(meshes, g.Mesh)
	}
	wide := mesh.Union(meshes)
	joint := games[0].within(wide)
	for _, g := range games[1:] {
		joint.Others = append(joint.Others, g.within(wide))
	}
	return joint
}

// Embedded reports whether some population lacks a part of the mesh of all.
func (g *Game) Embedded() bool {
	return slices.ContainsFunc(g.Populations(), func(p *Game) bool { return p.Mesh.Embedded() })
}

// within returns one population's game on its mesh embedded in a wider one; see [mesh.Mesh.EmbeddedIn].
func (g *Game) within(wide *mesh.Mesh) *Game {
	grid := g.Mesh.EmbeddedIn(wide)
	if !grid.Embedded() {
		same := *g
		same.Mesh = wide
		return &same
	}
	t := &transfer{grid: grid, steps: g.Steps, dt: g.Dt}
	t.keepCells(g.Mesh)
	for _, stencil := range t.stencils {
		if stencil[0].Node == mesh.None {
			stencil[0] = mesh.Tap{Node: 0, Weight: vanishing}
		}
	}
	return t.population(g)
}

// Own returns the first population alone, on its own mesh.
func (g *Game) Own() *Game {
	own := *g
	if own.Others = nil; !g.Mesh.Embedded() {
		return &own
	}
	return own.On(g.Mesh.Own())
}

// Uncoupled reports whether the game has several populations that do not feel each other.
func (g *Game) Uncoupled() bool { return g.Others != nil && g.Cross == nil }

// moved returns one population's state with its fields passed through [mesh.Gather] or [mesh.Scatter].
func (s *State) moved(g *mesh.Mesh, numbers func(*mesh.Mesh, []float64) []float64, vectors func(*mesh.Mesh, []Vec) []Vec) *State {
	moved := *s
	moved.M, moved.U, moved.A, moved.Others = numbers(g, s.M), numbers(g, s.U), vectors(g, s.A), nil
	return &moved
}

// Gathered returns one population's state on the own nodes of its mesh.
func (s *State) Gathered(g *mesh.Mesh) *State { return s.moved(g, mesh.Gather, mesh.Gather) }

// Scattered is the inverse of Gathered.
func (s *State) Scattered(g *mesh.Mesh) *State { return s.moved(g, mesh.Scatter, mesh.Scatter) }

func (f *Forcing) moved(g *mesh.Mesh, numbers func(*mesh.Mesh, []float64) []float64, vectors func(*mesh.Mesh, []Vec) []Vec) *Forcing {
	moved := *f
	moved.Marginal, moved.Source, moved.Initial, moved.Terminal = numbers(g, f.Marginal), numbers(g, f.Source), numbers(g, f.Initial), numbers(g, f.Terminal)
	moved.Final = numbers(g, f.Final)
	moved.Effort, moved.Carried, moved.Others = vectors(g, f.Effort), vectors(g, f.Carried), nil
	return &moved
}

// Gathered returns one population's forcing on the own nodes of its mesh.
func (f *Forcing) Gathered(g *mesh.Mesh) *Forcing { return f.moved(g, mesh.Gather, mesh.Gather) }

// Scattered is the transpose of Gathered.
func (f *Forcing) Scattered(g *mesh.Mesh) *Forcing { return f.moved(g, mesh.Scatter, mesh.Scatter) }

// LeastChange is the relative difference in a crowd from which an experiment is no repeat of another.
const LeastChange = 0.1

// DistinctExperiments counts the populations that are no repeats of an earlier one. A repeat has
// the same place, costs and motion, and nearly the same of the given mean densities.
func (g *Game) DistinctExperiments(densities []float64) (count int) {
	all := g.Populations()
	for k, a := range all {
		repeats := func(b *Game) bool {
			ratio := densities[k] / densities[slices.Index(all, b)]
			return math.Abs(math.Log(ratio)) < LeastChange && a.Mesh.SameNodes(b.Mesh) && a.Nu == b.Nu && a.Kinetic.Gram == b.Kinetic.Gram &&
				slices.Equal(a.Cost, b.Cost) && slices.Equal(a.ExitCost, b.ExitCost) && slices.Equal(a.Terminal, b.Terminal) && slices.Equal(a.Effort, b.Effort) &&
				slices.EqualFunc(a.Drift, b.Drift, slices.Equal) && alike(a.Initial, b.Initial, LeastChange) && alike(a.Inflow, b.Inflow, LeastChange)
		}
		if !slices.ContainsFunc(all[:k], repeats) {
			count++
		}
	}
	return count
}

func alike(a, b []float64, share float64) bool {
	return len(a) == len(b) && floats.Distance(a, b, 1) <= share*floats.Norm(a, 1)
}
