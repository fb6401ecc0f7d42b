package mfgkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Field holds a number for each node of a grid, or for each node and time step.
type Field struct {
	firstError
	name    string
	mesh    *mesh.Mesh
	dt      float64 // 0 for a field that is constant in time
	start   float64 // the time one step before the first
	values  []float64
	game    *model.Game  // of which it is a result, if any
	units   format.Units // of that game's data
	sharpen bool         // whether it samples a function, and so may be read beyond cubics
	bridges bridges

	deviation   bool
	formerExits []bool // by cell, before a forecast's change
}

// bridges reads a solution's density between its steps.
type bridges struct {
	of *float64 // the first of its values, which a field that is derived from it does not share
	at forecast.Between
}

// between returns the field's own way to be read between steps, or nil for a straight line.
func (f Field) between() forecast.Between {
	if len(f.values) == 0 || f.bridges.of != &f.values[0] {
		return nil
	}
	return f.bridges.at
}

// Name is the title that figures give the field.
func (f Field) Name() string { return f.name }

// IsDeviation reports whether the field holds standard deviations, which figures give colours of their own.
func (f Field) IsDeviation() bool { return f.deviation }

// Named returns the field under another name.
func (f Field) Named(name string) Field {
	f.name = name
	return f
}

// Grid returns the grid that the field lives on.
func (f Field) Grid() Grid { return Grid{f.firstError, f.mesh} }

// Values returns a copy of the values, with zeros inside obstacles and exits.
func (f Field) Values() []float64 {
	if !f.usable("Values") {
		return nil
	}
	return f.mesh.Expand(f.values)
}

func (f Field) slices() int { return len(f.values) / f.mesh.Nodes }

// At evaluates the field at a point: by cubics in space, and linearly in time. V and the
// field of a function are read to a higher degree where they are smooth. Between two steps of the
// [HeatKernel], a density follows the agents on their way.
func (f Field) At(p Point) (float64, error) {
	if !f.usable("At") || !f.require(observe.Point(p).Sound(), "At", "the point is %v; give finite coordinates", p) {
		return 0, f.err
	}
	value, inside := f.at(p)
	f.require(inside, "At", "%v lies %s", p, misplaced)
	return value, f.err
}

func (f Field) at(p Point) (value float64, inside bool) {
	if start, end := f.interval(); f.between() != nil && p.T >= start && p.T < end {
		for _, tap := range f.mesh.Interpolation(p.X, p.Y) {
			value, inside = value+tap.Weight*f.between()(tap.Node, (p.T-start)/f.dt), true
		}
		return value, inside
	}
	stencil, _ := f.functional(Region{p, p})
	if len(stencil) == 0 || !f.sharpen {
		return stencil.Apply(f.values), len(stencil) > 0
	}
	step, _ := f.step(p.T)
	for _, moment := range mesh.Lagrange(step, f.slices(), 2, false) {
		value += moment.Weight * f.mesh.Sharpened(f.values[moment.Node*f.mesh.Nodes:], p.X, p.Y)
	}
	return value, true
}

// Centred returns the field less its mean in space, as suits a V of unknown level.
func (f Field) Centred() Field {
	if f.usable("Centred") {
		f.values, f.deviation = slices.Clone(f.values), false
		for step := range slices.Chunk(f.values, f.mesh.Nodes) {
			floats.AddConst(-floats.Sum(step)/float64(len(step)), step)
		}
	}
	return f
}

// Times returns the time of each step, or nil if the field is constant in time.
func (f Field) Times() []float64 {
	if f.dt == 0 {
		return nil
	}
	times := make([]float64, f.slices())
	for k := range times {
		times[k] = f.timeOf(k)
	}
	return times
}

// TimeStep returns the length of a step, or 0 if the field is constant in time.
func (f Field) TimeStep() float64 { return f.dt }

// Dense returns the values as a matrix with a column for each node of the last
// axis, or nil if the field is empty.
func (f Field) Dense() *mat.Dense {
	if !f.usable("Dense") {
		return nil
	}
	columns := f.mesh.Axes[len(f.mesh.Axes)-1].Size
	values := f.Values()
	return mat.NewDense(len(values)/columns, columns, values)
}

// Minus returns the difference of two fields of one shape.
func (f Field) Minus(other Field) Field {
	if f.usable("Minus") && f.inherit("Minus", other.err) && f.require(other.mesh != nil && math.Abs(f.dt-other.dt) <= 1e-12*f.dt && len(f.values) == len(other.values) &&
		math.Abs(f.timeOf(0)-other.timeOf(0)) <= 1e-4*f.dt && f.mesh.SameNodes(other.mesh), "Minus", "the fields differ in grid or time steps") {
		f.values, f.deviation = floats.SubTo(make([]float64, len(f.values)), f.values, other.values), false
	}
	return f
}

// Distance returns the discrete L2 norm of the difference of two fields, over
// space and time.
func (f Field) Distance(other Field) (float64, error) {
	difference := f.Minus(other)
	if difference.err != nil {
		return 0, difference.err
	}
	measure := f.mesh.CellVolume()
	if f.dt > 0 {
		measure *= f.dt
	}
	return math.Sqrt(measure) * floats.Norm(difference.values, 2), nil
}

// Coverage returns the share of the nodes and steps at which a truth lies within the
// field's 95% band, which reaches 1.96 times sd to each side.
func (f Field) Coverage(sd, truth Field) (float64, error) {
	miss := f.Minus(truth)
	if !miss.inherit("Coverage", f.Minus(sd).err) {
		return 0, miss.err
	}
	covered := 0.0
	for i, value := range miss.values {
		if math.Abs(value) <= 1.96*sd.values[i] {
			covered++
		}
	}
	return covered / float64(len(miss.values)), nil
}

func (f *Field) usable(setter string) bool {
	return f.require(f.mesh != nil, setter, "the field is empty")
}
