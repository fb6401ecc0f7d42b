package mesh

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// offsets returns how many displacements the nodes of an axis have from each other, and
// the least of them, in spacings. They rise from it one by one. Along a periodic axis
// they are the shortest ones.
func offsets(a Axis) (count, least int) {
	if a.Walls {
		return 2*a.Size - 1, 1 - a.Size
	}
	return a.Size, -(a.Size / 2)
}

// Displacements returns the mesh whose nodes lie at the displacements of the axes.
func Displacements(axes []Axis) *Mesh {
	lattice := make([]Axis, len(axes))
	for d, a := range axes {
		count, least := offsets(a)
		lattice[d] = Axis{Size: count, Origin: (float64(least) - a.offset()) * a.Spacing(), Length: float64(count) * a.Spacing(), Walls: a.Walls}
	}
	return New(lattice, nil)
}

// Tabulate evaluates a kernel at the displacements of the axes, x slowest.
func Tabulate(axes []Axis, kernel func(dx, dy float64) float64) []float64 {
	lattice := Displacements(axes)
	table := make([]float64, lattice.Nodes)
	for n := range table {
		table[n] = kernel(lattice.Position(n))
	}
	return table
}

// Interpolant is the inverse of Tabulate. Beyond the table it keeps the last value.
func Interpolant(axes []Axis, table []float64) func(dx, dy float64) float64 {
	lattice := Displacements(axes)
	return func(dx, dy float64) float64 {
		at := [2]float64{dx, dy}
		for d, a := range lattice.Axes {
			if a.Walls {
				at[d] = min(max(at[d], a.Coordinate(0)), a.Coordinate(a.Size-1))
			}
		}
		return lattice.Interpolation(at[0], at[1]).Apply(table)
	}
}

// A Convolution integrates fields against a kernel, by Fourier transforms.
// An axis with walls is padded with zeros. It is safe for concurrent use.
type Convolution struct {
	rows, columns int       // of the padded rectangle; a line is one row
	spectrum, odd []float64 // the real and imaginary parts, by row frequency, then by non-negative column frequency
	transforms    sync.Pool
}

// NewConvolution prepares for a kernel that [Tabulate] gave.
func NewConvolution(axes []Axis, table []float64) *Convolution {
	c := &Convolution{rows: 1, columns: paddedSize(axes[len(axes)-1])}
	if len(axes) > 1 {
		c.rows = paddedSize(axes[0])
	}
	c.transforms.New = func() any { return newTransform(c.rows, c.columns) }
	t, lattice := newTransform(c.rows, c.columns), Displacements(axes)
	for n, value := range table {
		var offset [2]int
		offset[0], offset[1] = lattice.Index(n)
		for d, a := range axes {
			_, least := offsets(a)
			offset[d] = (offset[d] + least + paddedSize(a)) % paddedSize(a)
		}
		t.values[c.place(offset[0], offset[1])] = value * lattice.CellVolume()
	}
	t.forward()
	for _, coefficient := range t.coefficients {
		c.spectrum, c.odd = append(c.spectrum, real(coefficient)), append(c.odd, imag(coefficient))
	}
	return c
}

// paddedSize leaves room for every displacement, at a length that transforms quickly.
func paddedSize(a Axis) int {
	size, _ := offsets(a)
	for ; a.Walls; size++ {
		rest := size
		for _, prime := range [...]int{2, 3, 5} {
			for rest%prime == 0 {
				rest /= prime
			}
		}
		if rest == 1 {
			break
		}
	}
	return size
}

func (c *Convolution) place(i, j int) int {
	if c.rows == 1 {
		return i
	}
	return i*c.columns + j
}

// Spectrum returns the even part's eigenvalues on the padded rectangle, that of the constant first.
// Those on the mesh lie within their range.
func (c *Convolution) Spectrum() []float64 { return c.spectrum }

// OddNorm bounds the norm of the odd part.
func (c *Convolution) OddNorm() float64 { return max(slices.Max(c.odd), -slices.Min(c.odd)) }

// Add adds the convolution of a field with the even part to a sum, for any number of slices of a
// mesh's nodes.
func (c *Convolution) Add(grid *Mesh, sum, field []float64) { c.AddParts(grid, sum, field, 1, 0) }

// AddParts is Add for multiples of the even and the odd part.
func (c *Convolution) AddParts(grid *Mesh, sum, field []float64, even, odd float64) {
	t := c.transforms.Get().(*transform)
	defer c.transforms.Put(t)
	for start := 0; start < len(field); start += grid.Nodes {
		clear(t.values)
		for n, value := range field[start:][:grid.Nodes] {
			t.values[c.place(grid.Index(n))] = value
		}
		t.forward()
		for i, eigenvalue := range c.spectrum {
			t.coefficients[i] *= complex(even*eigenvalue/float64(len(t.values)), odd*c.odd[i]/float64(len(t.values)))
		}
		t.backward()
		for n := range grid.Nodes {
			sum[start+n] += t.values[c.place(grid.Index(n))]
		}
	}
}

// A transform is the Fourier transform of a real rectangle, with its memory.
type transform struct {
	alongRow             *fourier.FFT
	alongColumn          *fourier.CmplxFFT
	values               []float64
	coefficients, column []complex128
}

func newTransform(rows, columns int) *transform {
	return &transform{
		fourier.NewFFT(columns), fourier.NewCmplxFFT(rows),
		make([]float64, rows*columns), make([]complex128, rows*(columns/2+1)), make([]complex128, rows),
	}
}

func (t *transform) forward() {
	t.eachRow(func(values []float64, coefficients []complex128) { t.alongRow.Coefficients(coefficients, values) })
	t.eachColumn(t.alongColumn.Coefficients)
}

// backward inverts forward, but for a factor of the number of values.
func (t *transform) backward() {
	t.eachColumn(t.alongColumn.Sequence)
	t.eachRow(func(values []float64, coefficients []complex128) { t.alongRow.Sequence(values, coefficients) })
}

func (t *transform) eachRow(visit func(values []float64, coefficients []complex128)) {
	columns := t.alongRow.Len()
	kept := columns/2 + 1
	for i := range t.column {
		visit(t.values[i*columns:][:columns], t.coefficients[i*kept:][:kept])
	}
}

func (t *transform) eachColumn(apply func(to, from []complex128) []complex128) {
	kept := len(t.coefficients) / len(t.column)
	for j := 0; j < kept && len(t.column) > 1; j++ {
		for i := range t.column {
			t.column[i] = t.coefficients[i*kept+j]
		}
		for i, value := range apply(t.column, t.column) {
			t.coefficients[i*kept+j] = value
		}
	}
}
