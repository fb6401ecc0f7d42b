package heat

import (
	"math"
	"sort"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// sharedCells is the size of a field from which a pass over it is worth sharing between cores.
const sharedCells = 4096

// fewLines is the width of a bundle from which one matrix product beats one for each line.
const fewLines = 4

// A diffusion is the noise along one axis. It sees a field as a matrix whose rows run along the
// last axis, so that it is a matrix product on each bundle of lines.
type diffusion struct {
	rows, cols int
	alongRows  bool
	bundles    []bundle
	transposed *diffusion
}

// A bundle is neighbouring lines with the same walls and exits.
type bundle struct {
	*kernel
	from, to int
	blocked  []int // cells
}

func newDiffusion(grid *mesh.Mesh, axis int, variance float64) *diffusion {
	own, cols := grid.Axes[axis], grid.Axes[len(grid.Axes)-1].Size
	d := &diffusion{rows: grid.Cells / cols, cols: cols, alongRows: axis == len(grid.Axes)-1}
	lines, kernels, kinds := grid.Cells/own.Size, map[string]*kernel{}, make([]byte, own.Size)
	widest := lines
	if grid.Cells >= sharedCells {
		widest = min((lines+15)/16*8, 64)
	}
	for line := range lines {
		var blocked []int
		for i := range kinds {
			switch cell := d.cell(line, i); {
			case grid.IsBlocked(cell):
				kinds[i], blocked = wall, append(blocked, cell)
			case grid.IsExit(cell):
				kinds[i] = exit
			default:
				kinds[i] = free
			}
		}
		k := kernels[string(kinds)]
		if k == nil {
			k = newKernel(kinds, !own.Walls, math.Sqrt(variance)/own.Spacing())
			kernels[string(kinds)] = k
		}
		if last := len(d.bundles) - 1; last < 0 || d.bundles[last].kernel != k || line-d.bundles[last].from == widest {
			d.bundles = append(d.bundles, bundle{kernel: k, from: line})
		}
		last := &d.bundles[len(d.bundles)-1]
		last.to, last.blocked = line+1, append(last.blocked, blocked...)
	}
	d.transposed = &diffusion{d.rows, d.cols, d.alongRows, nil, d}
	for _, b := range d.bundles {
		b.kernel = b.transposed
		d.transposed.bundles = append(d.transposed.bundles, b)
	}
	return d
}

// cell returns the one at a place on a line, and locate is its inverse.
func (d *diffusion) cell(line, i int) int {
	if d.alongRows {
		return line*d.cols + i
	}
	return i*d.cols + line
}

func (d *diffusion) locate(cell int) (line, i int) {
	if d.alongRows {
		return cell / d.cols, cell % d.cols
	}
	return cell % d.cols, cell / d.cols
}

func (d *diffusion) bundleOf(cell int) *bundle {
	line, _ := d.locate(cell)
	return &d.bundles[sort.Search(len(d.bundles), func(i int) bool { return d.bundles[i].to > line })]
}

func (d *diffusion) eachBundle(visit func(index int, b *bundle)) {
	if len(d.bundles) == 1 || d.rows*d.cols < sharedCells {
		for i := range d.bundles {
			visit(i, &d.bundles[i])
		}
		return
	}
	parallel.For(len(d.bundles), 1, func(i, _ int) { visit(i, &d.bundles[i]) })
}

// eachStretch visits a bundle's cells, in as few contiguous ranges as it can.
func (d *diffusion) eachStretch(b *bundle, visit func(lo, hi int)) {
	switch {
	case d.alongRows:
		visit(b.from*d.cols, b.to*d.cols)
	case b.to-b.from == d.cols:
		visit(0, d.rows*d.cols)
	default:
		for row := range d.rows {
			visit(row*d.cols+b.from, row*d.cols+b.to)
		}
	}
}

// apply sets out to the kernel times in, on a bundle. The spare field is twice their size.
func (d *diffusion) apply(b *bundle, out, in, spare []float64) {
	field := func(values []float64) dense.Matrix {
		return dense.Matrix{Rows: d.rows, Cols: d.cols, Stride: d.cols, Data: values}
	}
	if b.to-b.from < fewLines {
		d.applyByLine(b, out, in, spare)
		return
	}
	if d.alongRows {
		result := field(out).Slice(b.from, b.to, 0, d.cols)
		result.Zero()
		dense.Mul(result, 1, field(in).Slice(b.from, b.to, 0, d.cols), b.transposed.matrix)
		return
	}
	result := field(out).Slice(0, d.rows, b.from, b.to)
	result.Zero()
	dense.Mul(result, 1, b.matrix, field(in).Slice(0, d.rows, b.from, b.to))
}

// applyByLine is apply for the narrow bundles that ragged walls make.
func (d *diffusion) applyByLine(b *bundle, out, in, spare []float64) {
	size, stride := b.matrix.Rows, d.cell(0, 1)
	from, to := spare[2*b.from*size:][:size], spare[(2*b.from+1)*size:][:size]
	for line := b.from; line < b.to; line++ {
		first := d.cell(line, 0)
		for i := range from {
			from[i], to[i] = in[first+i*stride], 0
		}
		dense.MulVec(to, b.matrix, from)
		for i, value := range to {
			out[first+i*stride] = value
		}
	}
}

// spreadMaxima sets each cell of a bundle to the largest value on its line.
func (d *diffusion) spreadMaxima(b *bundle, maxima, values []float64) {
	if d.alongRows {
		for lo := b.from * d.cols; lo < b.to*d.cols; lo += d.cols {
			most := -math.MaxFloat64
			for _, value := range values[lo : lo+d.cols] {
				if value > most {
					most = value
				}
			}
			fill(maxima[lo:lo+d.cols], most)
		}
		return
	}
	most := maxima[b.from:b.to]
	fill(most, -math.MaxFloat64)
	for row := range d.rows {
		for j, value := range values[row*d.cols+b.from:][:len(most)] {
			if value > most[j] {
				most[j] = value
			}
		}
	}
	for row := 1; row < d.rows; row++ {
		copy(maxima[row*d.cols+b.from:], most)
	}
}

func fill(values []float64, value float64) {
	for i := range values {
		values[i] = value
	}
}
