package forecast

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Density returns the m of one population, or of [model.Everybody], by site.
func (e Equilibrium) Density(population int) []float64 {
	if population == model.Everybody {
		return e.State.Total()
	}
	return e.State.Populations()[population].M
}

// Cells is Density by cell, since each draw may close other nodes.
func (e Equilibrium) Cells(population int) []float64 {
	return e.Game.Mesh.Expand(e.Density(population))
}

// Change returns the density after the change less that before it, by cell and step.
func (c Contrast) Change(population int) []float64 {
	change, before := c.After.Cells(population), c.Before.Cells(population)
	for i := range change {
		change[i] -= before[i%len(before)]
	}
	return change
}

// Course returns the density from the start on.
func (e Equilibrium) Course(population int) Course {
	g := e.Game
	course := NewCourse(g.Mesh, g.Start+g.Dt, g.Dt, e.Density(population))
	if g.Stationary() {
		return course
	}
	if g.Scheme == model.HeatKernel {
		from, to := g.Members(population)
		course = course.Through(Bridges(sync.OnceValue(func() []scheme.Equilibrium { return scheme.Read(g, e.State)[from:to] })))
	}
	return course.After(e.initial(population))
}

func (e Equilibrium) initial(population int) []float64 {
	initial := make([]float64, e.Game.Mesh.Nodes)
	from, to := e.Game.Members(population)
	for _, own := range e.Game.Populations()[from:to] {
		floats.Add(initial, own.Initial)
	}
	return initial
}

// Cost returns the V of one population, and of [model.Everybody] the first's.
func (e Equilibrium) Cost(population int) Course {
	g := e.Game.Populations()[max(population, 0)]
	return NewCourse(g.Mesh, g.Start+g.Dt, g.Dt, g.Cost)
}

// A Reading is the forecast at some points.
type Reading struct{ Density, Change, Cost []float64 }

// Read returns the forecast at points, and its standard deviations. Each draw is interpolated
// before the draws are compared, so those hold between the nodes and steps too.
func (f *Forecast) Read(points []Point, population int) (values, sds Reading) {
	atOnce := min(1+1<<20/len(f.Draws), 1<<14) // bounds the memory of the draws' values, and of the stencils
	for points := range slices.Chunk(points, atOnce) {
		probe := NewProbe(points, f.Estimate.Before.Game.Mesh, f.Estimate.After.Game.Mesh)
		centre, spread := f.Spread(func(c Contrast) []float64 {
			after, change := probe.Positive(c.After.Course(population)), probe.Positive(c.Before.Course(population))
			return slices.Concat(after, floats.SubTo(change, after, change), probe.Read(c.After.Cost(population)))
		})
		values.extend(centre)
		sds.extend(spread)
	}
	return values, sds
}

func (r *Reading) extend(joined []float64) {
	n := len(joined) / 3
	r.Density, r.Change, r.Cost = append(r.Density, joined[:n]...), append(r.Change, joined[n:2*n]...), append(r.Cost, joined[2*n:]...)
}
