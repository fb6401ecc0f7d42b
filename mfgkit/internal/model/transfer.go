package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Coarsened returns the same game, with all its populations, on fewer nodes and steps or
// on more. The axes keep their extent, and a stationary game ignores steps. Each part of
// the free space keeps its mass. The result is nil if the free space would change its
// connectivity, or the game become impossible.
func (g *Game) Coarsened(axes []mesh.Axis, steps int) *Game {
	if g.Embedded() {
		return nil
	}
	grid := g.Mesh.Resampled(axes)
	t := &transfer{grid: grid}
	if !g.Stationary() {
		t.steps, t.dt = steps, g.Horizon()/float64(steps)
	}
	if !t.overlay(g.Mesh) {
		return nil
	}
	coarse := t.game(g)
	for _, population := range coarse.Populations() {
		if _, err := population.Impossible(); err != nil || t.lost {
			return nil
		}
	}
	return coarse
}

// On returns the game on a mesh with the same axes and some of its nodes. Those who would
// start or end in the other cells join the rest, and nobody enters there. It is nil
// if there is no rest.
func (g *Game) On(grid *mesh.Mesh) *Game {
	t := &transfer{grid: grid, steps: g.Steps, dt: g.Dt}
	t.keepCells(g.Mesh)
	if moved := t.game(g); !t.lost {
		return moved
	}
	return nil
}

// Over returns a game in time with another horizon and other steps. What changes in time
// keeps its value at each time, and its last value beyond the former horizon.
func (g *Game) Over(horizon float64, steps int) *Game {
	t := &transfer{grid: g.Mesh, steps: steps, dt: horizon / float64(steps)}
	t.keepCells(g.Mesh)
	return t.game(g)
}

// A transfer carries games to another mesh and other steps.
type transfer struct {
	grid  *mesh.Mesh
	steps int
	dt    float64

	stencils         []mesh.Stencil // by new node, over the old ones
	fromPart, toPart []int          // the parts that keep their mass, by old and by new node
	parts            int
	lost             bool // whether some mass found no node

	from, to *Game // the population in hand
}

func (t *transfer) keepCells(from *mesh.Mesh) {
	t.stencils = make([]mesh.Stencil, t.grid.Nodes)
	for n := range t.stencils {
		t.stencils[n] = mesh.Stencil{{Node: from.Node(t.grid.Cell(n)), Weight: 1}}
	}
	t.fromPart, t.toPart, t.parts = make([]int, from.Nodes), make([]int, t.grid.Nodes), 1
}

// overlay averages onto a coarser mesh and interpolates onto a finer one. It reports
// whether the two free spaces are connected alike.
func (t *transfer) overlay(from *mesh.Mesh) bool {
	to := t.grid
	if to.Nodes == 0 || to.Floor().EulerNumber() != from.Floor().EulerNumber() {
		return false
	}
	t.stencils = make([]mesh.Stencil, to.Nodes)
	parallel.For(to.Nodes, 1024, func(lo, hi int) {
		for n := lo; n < hi; n++ {
			t.stencils[n] = readerOf(from, to, n)
		}
	})
	if slices.ContainsFunc(t.stencils, func(s mesh.Stencil) bool { return len(s) == 0 }) {
		return false
	}
	t.fromPart, t.parts = from.Parts()
	labels, count := to.Parts()
	match := make([]int, count)
	for n, label := range labels {
		match[label] = t.fromPart[t.nearest(n)]
	}
	t.toPart = make([]int, to.Nodes)
	for n, label := range labels {
		t.toPart[n] = match[label]
	}
	slices.Sort(match)
	return count == t.parts && len(slices.Compact(match)) == count
}

// readerOf returns the functional that gives node n of one mesh a value from another.
func readerOf(from, to *mesh.Mesh, n int) mesh.Stencil {
	var low, high [2]float64
	low[0], low[1] = to.Position(n)
	if to.Cells > from.Cells {
		if stencil := from.Extrapolation(low[0], low[1]); stencil != nil {
			return stencil
		}
	}
	for d, axis := range to.Axes {
		low[d], high[d] = low[d]-axis.Spacing()/2, low[d]+axis.Spacing()/2
	}
	stencil, _ := from.Average(low, high)
	return stencil
}

// game moves all populations.
func (t *transfer) game(g *Game) *Game {
	moved := t.population(g)
	for _, other := range g.Others {
		moved.Others = append(moved.Others, t.population(other))
	}
	return moved
}

func (t *transfer) population(g *Game) *Game {
	t.from, t.to = g, &Game{Mesh: t.grid, Scheme: g.Scheme, Nu: g.Nu, Kinetic: g.Kinetic, Mass: g.Mass, Steps: t.steps, Dt: t.dt, Start: g.Start}
	t.to.Cost, t.to.Couplings = t.interpolatedInTime(t.field(g.Cost)), g.Couplings
	if len(g.Couplings) > 1 {
		t.to.Couplings = make([]Coupling, t.steps)
		for k := range t.to.Couplings {
			t.to.Couplings[k] = g.Coupling(int(math.Round(t.formerStep(k))))
		}
	}
	if !g.Stationary() {
		t.to.Initial = t.density(g.Initial)
	}
	for _, term := range g.Terms() {
		term.move(t)
	}
	return t.to
}

// nearest returns the old node that counts most for new node n.
func (t *transfer) nearest(n int) int {
	best := t.stencils[n][0]
	for _, tap := range t.stencils[n] {
		if tap.Weight > best.Weight {
			best = tap
		}
	}
	return best.Node
}

// couplings moves one for each node.
func (t *transfer) couplings(byNode []Coupling) []Coupling {
	moved := make([]Coupling, t.grid.Nodes)
	for n := range moved {
		moved[n] = byNode[t.nearest(n)]
	}
	return moved
}

// field moves any number of slices in space.
func (t *transfer) field(values []float64) []float64 { return t.read(values, mesh.Stencil.Apply) }

// positive is field for values that must not turn negative, as cubics may.
func (t *transfer) positive(values []float64) []float64 {
	return t.read(values, func(stencil mesh.Stencil, slice []float64) float64 {
		least := math.Inf(1)
		for _, tap := range stencil {
			least = min(least, slice[tap.Node])
		}
		return max(stencil.Apply(slice), least/2)
	})
}

func (t *transfer) read(values []float64, at func(mesh.Stencil, []float64) float64) []float64 {
	moved := make([]float64, 0, len(values)/len(t.fromPart)*len(t.stencils))
	for slice := range slices.Chunk(values, len(t.fromPart)) {
		for _, stencil := range t.stencils {
			moved = append(moved, at(stencil, slice))
		}
	}
	return moved
}

// density is positive, with the mass of each slice and part kept.
func (t *transfer) density(values []float64) []float64 {
	moved, from, to := t.positive(values), t.from.Mesh, t.grid
	if from == to {
		return moved
	}
	for k := range len(values) / from.Nodes {
		before, after, slice := make([]float64, t.parts), make([]float64, t.parts), moved[k*to.Nodes:]
		for n, part := range t.fromPart {
			before[part] += values[k*from.Nodes+n] * from.CellVolume()
		}
		for n, part := range t.toPart {
			after[part] += slice[n] * to.CellVolume()
		}
		for n, part := range t.toPart {
			if after[part] > 0 {
				slice[n] *= before[part] / after[part]
			} else if before[part] > 0 {
				t.lost = true
			}
		}
	}
	return moved
}

// source is density, but for a source in a cell that is closed, which stops.
func (t *transfer) source(values []float64) []float64 {
	if t.from.Mesh.SameAxes(t.grid) {
		return t.field(values)
	}
	return t.density(values)
}

// formerStep is the time of new step k, as a fractional index of the old steps.
func (t *transfer) formerStep(k int) float64 {
	return min(max(float64(k+1)*t.dt/t.from.Dt-1, 0), float64(t.from.Steps-1))
}

// interpolatedInTime moves a field that is by site to the new steps.
func (t *transfer) interpolatedInTime(values []float64) []float64 {
	return t.inTime(values, func(k int) mesh.Stencil { return mesh.Lagrange(t.formerStep(k), t.from.Steps, 2, false) })
}

// averagedInTime is interpolatedInTime for a rate, whose integral it keeps.
func (t *transfer) averagedInTime(values []float64) []float64 {
	return t.inTime(values, func(k int) (stencil mesh.Stencil) {
		ratio, last := t.dt/t.from.Dt, t.from.Steps-1
		from, to := float64(k)*ratio, float64(k+1)*ratio
		for old := int(min(from, float64(last))); old <= last && float64(old) < to; old++ {
			end := min(to, float64(old+1))
			if old == last {
				end = to
			}
			stencil = append(stencil, mesh.Tap{Node: old, Weight: (end - max(from, float64(old))) / ratio})
		}
		return stencil
	})
}

func (t *transfer) inTime(values []float64, stencilOf func(k int) mesh.Stencil) []float64 {
	nodes := t.grid.Nodes
	if len(values) == nodes || (t.steps == t.from.Steps && t.dt == t.from.Dt) {
		return values
	}
	moved := make([]float64, t.steps*nodes)
	for k := range t.steps {
		for _, tap := range stencilOf(k) {
			floats.AddScaled(moved[k*nodes:][:nodes], tap.Weight, values[tap.Node*nodes:][:nodes])
		}
	}
	return moved
}
