package observe

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Misplaced ends a sentence about a point that a layout does not hold.
const Misplaced = "in an obstacle, beyond a wall, or outside the game's time steps"

// Layout says where and when the values of a field lie. A site is a node at a step.
type Layout struct {
	Mesh   *mesh.Mesh
	Dt     float64 // 0 for a field that is constant in time
	Start  float64 // the time one step before the first
	Slices int     // the steps, or 1
}

// DensityLayout returns that of a game's m.
func DensityLayout(g *model.Game) Layout { return Layout{g.Mesh, g.Dt, g.Start, g.Slices()} }

// CostLayout returns that of a game's V, which may be about to change with time.
func CostLayout(g *model.Game, inTime bool) Layout {
	if inTime || len(g.Cost) > g.Mesh.Nodes {
		return DensityLayout(g)
	}
	return Layout{Mesh: g.Mesh, Slices: 1}
}

// Sizes is the shape over time, x and y, as far as the field has them.
func (l Layout) Sizes() (sizes []int) {
	if l.Dt > 0 {
		sizes = append(sizes, l.Slices)
	}
	for _, axis := range l.Mesh.Axes {
		sizes = append(sizes, axis.Size)
	}
	return sizes
}

// TimeOf returns the time of step k, counted from 0, or 0 if the field has no time.
func (l Layout) TimeOf(k int) float64 {
	if l.Dt == 0 {
		return 0
	}
	return l.Start + float64(k+1)*l.Dt
}

// Interval returns the times at which the game starts and ends.
func (l Layout) Interval() (start, end float64) { return l.Start, l.TimeOf(l.Slices - 1) }

// PointAt returns the place and the time of a site.
func (l Layout) PointAt(site int) Point {
	x, y := l.Mesh.Position(site % l.Mesh.Nodes)
	return Point{x, y, l.TimeOf(site / l.Mesh.Nodes)}
}

// Step is the fractional index of a time, and whether it lies among the steps.
func (l Layout) Step(t float64) (index float64, inside bool) {
	if l.Dt == 0 {
		return 0, true
	}
	index = (t-l.Start)/l.Dt - 1
	return index, index > -1e-4 && index < float64(l.Slices-1)+1e-4
}

// AtStart reports whether a time is nearer to the start of the game than to any step.
func (l Layout) AtStart(t float64) bool { return l.Dt > 0 && math.Round((t-l.Start)/l.Dt) == 0 }

// Site returns the one whose cell and step hold a position, or mesh.None.
func (l Layout) Site(p Point) int {
	node, step := l.Mesh.Nearest(p.X, p.Y), 0.0
	if l.Dt > 0 {
		step = math.Round((p.T-l.Start)/l.Dt) - 1
	}
	if node == mesh.None || step < 0 || step >= float64(l.Slices) {
		return mesh.None
	}
	return int(step)*l.Mesh.Nodes + node
}

// Functional returns the stencil that measures the field over a region, and the region's size in
// cells. It is nil outside the domain, and linear in time.
func (l Layout) Functional(r Region) (stencil mesh.Stencil, cells float64) {
	var space mesh.Stencil
	if r = l.Reduced(r); r.Min == r.Max {
		space = l.Mesh.Interpolation(r.Min.X, r.Min.Y)
	} else {
		space, cells = l.Mesh.Average([2]float64{r.Min.X, r.Min.Y}, [2]float64{r.Max.X, r.Max.Y})
	}
	step, inside := l.Step(r.Min.T)
	if !inside {
		return nil, 0
	}
	for _, moment := range mesh.Lagrange(step, l.Slices, 2, false) {
		for _, tap := range space {
			stencil = append(stencil, mesh.Tap{Node: moment.Node*l.Mesh.Nodes + tap.Node, Weight: moment.Weight * tap.Weight})
		}
	}
	return stencil, cells
}

// Reduced wraps a region onto the domain, and clears the coordinates that the field lacks.
func (l Layout) Reduced(r Region) Region {
	wrapped := Point{X: l.Mesh.Axes[0].Wrap(r.Min.X)}
	far := Point{X: wrapped.X + (r.Max.X - r.Min.X)}
	if len(l.Mesh.Axes) == 2 {
		wrapped.Y = l.Mesh.Axes[1].Wrap(r.Min.Y)
		far.Y = wrapped.Y + (r.Max.Y - r.Min.Y)
	}
	if l.Dt > 0 {
		wrapped.T, far.T = r.Min.T, r.Min.T
	}
	return Region{wrapped, far}
}

// EntranceCells marks the cells where some population's inflow reaches a twentieth of its peak. It
// is nil if there are none, or if agents enter everywhere.
func EntranceCells(g *model.Game) []bool {
	const leastShare = 0.05
	cells, count := make([]bool, g.Mesh.Cells), 0
	for _, population := range g.Populations() {
		if len(population.Inflow) == 0 {
			continue
		}
		least := leastShare * slices.Max(population.Inflow)
		for i, rate := range population.Inflow {
			if cell := g.Mesh.Cell(i % g.Mesh.Nodes); rate > least && !cells[cell] {
				cells[cell], count = true, count+1
			}
		}
	}
	if count == 0 || count == g.Mesh.Nodes {
		return nil
	}
	return cells
}
