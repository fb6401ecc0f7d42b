package mfgkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Field holds a number for each node of a grid, or for each node and time step.
type Field struct {
	mistake
	name   string
	mesh   *mesh.Mesh
	dt     float64 // 0 for a field that is constant in time
	values []float64
	exact  func(x, y float64) float64 // between the nodes, where that is known
}

// Name is the title that figures give the field.
func (f Field) Name() string { return f.name }

// Named returns the field under another name.
func (f Field) Named(name string) Field {
	f.name = name
	return f
}

// Grid returns the grid that the field lives on.
func (f Field) Grid() Grid { return Grid{f.mistake, f.mesh} }

// Values returns a copy of the values.
func (f Field) Values() []float64 {
	if !f.usable("Values") {
		return nil
	}
	return f.mesh.Expand(f.values)
}

func (f Field) pointAt(site int) Point {
	x, y := f.mesh.Position(site % f.mesh.Nodes)
	return Point{x, y, float64(site/f.mesh.Nodes+1) * f.dt}
}

// Times returns the time of each step, or nil if the field is constant in time.
func (f Field) Times() []float64 {
	if f.dt == 0 {
		return nil
	}
	times := make([]float64, len(f.values)/f.mesh.Nodes)
	for k := range times {
		times[k] = float64(k+1) * f.dt
	}
	return times
}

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
	if f.usable("Minus") && f.inherit("Minus", other.err) && f.require(f.dt == other.dt && len(f.values) == len(other.values) &&
		slices.Equal(f.mesh.Axes, other.mesh.Axes) && slices.Equal(f.mesh.Blocked, other.mesh.Blocked), "Minus", "the fields differ in grid or time steps") {
		f.values, f.exact = floats.SubTo(make([]float64, len(f.values)), f.values, other.values), nil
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

func (f *Field) usable(setter string) bool {
	return f.require(f.mesh != nil, setter, "the field is empty")
}
