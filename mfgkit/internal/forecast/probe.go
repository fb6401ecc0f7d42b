package forecast

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// A Point is a place and a time, in a game's units.
type Point struct{ X, Y, T float64 }

// A Course is a field at evenly spaced times. Before the first and after the last it stays as it is there.
type Course struct {
	mesh      *mesh.Mesh
	first, dt float64
	slices    [][]float64
	between   Between
}

// Between gives a field at a node after any number of steps from its first slice.
type Between func(node int, steps float64) float64

// Bridges returns the [Between] of the density of some populations, from the start on.
func Bridges(populations func() []scheme.Equilibrium) Between {
	return func(node int, steps float64) (m float64) {
		for _, e := range populations() {
			m += e.Density(node, steps)
		}
		return m
	}
}

// Through returns the course that is read between its slices in this way, or if that is nil in a straight line.
func (c Course) Through(between Between) Course {
	c.between = between
	return c
}

// NewCourse takes the values by site, and the time of the first slice.
func NewCourse(grid *mesh.Mesh, first, dt float64, values []float64) Course {
	return Course{grid, first, dt, slices.Collect(slices.Chunk(values, grid.Nodes)), nil}
}

// After returns the course with one more slice, a step before its first.
func (c Course) After(start []float64) Course {
	c.first, c.slices = c.first-c.dt, append([][]float64{start}, c.slices...)
	return c
}

// moments interpolates linearly in time.
func (c Course) moments(t float64) mesh.Stencil {
	step := 0.0
	if c.dt > 0 {
		step = min(max((t-c.first)/c.dt, 0), float64(len(c.slices)-1))
	}
	return mesh.Lagrange(step, len(c.slices), 2, false)
}

// A Probe reads courses at a list of points. It is safe for concurrent use.
type Probe struct {
	Points   []Point
	meshes   []*mesh.Mesh
	stencils [][]mesh.Stencil // by mesh and point
}

// NewProbe prepares for courses on these meshes. Those on others take longer to read.
func NewProbe(points []Point, meshes ...*mesh.Mesh) *Probe {
	p := &Probe{Points: points}
	for _, grid := range meshes {
		p.stencils, p.meshes = append(p.stencils, p.on(grid)), append(p.meshes, grid)
	}
	return p
}

func (p *Probe) on(grid *mesh.Mesh) []mesh.Stencil {
	if known := slices.IndexFunc(p.meshes, grid.SameNodes); known >= 0 {
		return p.stencils[known]
	}
	stencils := make([]mesh.Stencil, len(p.Points))
	for i, at := range p.Points {
		stencils[i] = grid.Interpolation(at.X, at.Y)
	}
	return stencils
}

// Read returns the course's value at each point, which is zero outside the free space.
func (p *Probe) Read(c Course) []float64 { return p.read(c, mesh.Stencil.Apply) }

// Positive is Read for values that cannot be negative, as cubics would make them in a steep tail.
func (p *Probe) Positive(c Course) []float64 {
	return p.read(c, func(stencil mesh.Stencil, values []float64) float64 {
		least := math.Inf(1)
		for _, tap := range stencil {
			least = min(least, values[tap.Node])
		}
		return max(stencil.Apply(values), least/2, 0)
	})
}

// Mean is Read with positive weights. A ratio of two such readings lies among its values at the nodes.
func (p *Probe) Mean(c Course) []float64 {
	return p.read(c, func(stencil mesh.Stencil, values []float64) float64 {
		var sum, weights float64
		for _, tap := range stencil {
			sum, weights = sum+max(tap.Weight, 0)*values[tap.Node], weights+max(tap.Weight, 0)
		}
		return sum / weights
	})
}

func (p *Probe) read(c Course, at func(mesh.Stencil, []float64) float64) []float64 {
	values, bridged := make([]float64, len(p.Points)), make([]float64, c.mesh.Nodes)
	for i, stencil := range p.on(c.mesh) {
		if stencil == nil {
			continue
		}
		moments := c.moments(p.Points[i].T)
		if c.between != nil && len(moments) > 1 {
			for _, tap := range stencil {
				bridged[tap.Node] = c.between(tap.Node, float64(moments[0].Node)+moments[1].Weight)
			}
			values[i] = at(stencil, bridged)
			continue
		}
		for _, moment := range moments {
			values[i] += moment.Weight * at(stencil, c.slices[moment.Node])
		}
	}
	return values
}
