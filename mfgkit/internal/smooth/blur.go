// Package smooth is the plain smoother against which games are judged, and which describes a crowd
// that plays none. It is the estimator of Nadaraya and Watson with a Gaussian kernel, whose widths
// are chosen by cross-validation over independent units, such as individuals or walkers.
package smooth

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Widths are the standard deviations of a Gaussian kernel: in cells along x and y, and in slices of time.
type Widths [3]float64

// blur returns, for each field, its sums under a kernel of height one about each site. The fields
// run over one slice of the nodes after another. The kernel passes through obstacles.
func blur(grid *mesh.Mesh, widths Widths, fields ...[]float64) [][]float64 {
	// The fields are interleaved, so that each axis takes a few large matrix products.
	count, slices := len(fields), len(fields[0])/grid.Nodes
	values := make([]float64, slices*grid.Cells*count)
	place := func(site int) int { return (site/grid.Nodes*grid.Cells + grid.Cell(site%grid.Nodes)) * count }
	for site := range fields[0] {
		for f, own := 0, values[place(site):]; f < count; f++ {
			own[f] = fields[f][site]
		}
	}
	inner := grid.Cells * count
	if slices > 1 {
		values = convolved(values, mesh.Axis{Size: slices, Walls: true}, widths[2], inner)
	}
	for d, axis := range grid.Axes {
		inner /= axis.Size
		values = convolved(values, axis, widths[d], inner)
	}
	blurred := make([][]float64, count)
	for f := range blurred {
		blurred[f] = make([]float64, len(fields[0]))
	}
	for site := range fields[0] {
		for f, own := 0, values[place(site):]; f < count; f++ {
			blurred[f][site] = own[f]
		}
	}
	return blurred
}

// convolved blurs along an axis whose neighbours lie so many values apart.
func convolved(values []float64, axis mesh.Axis, width float64, inner int) []float64 {
	const reach = 7 // in widths; beyond it the weights would only make subnormal numbers
	weights, kernel := make([]float64, axis.Size), dense.New(axis.Size, axis.Size)
	weights[0] = 1
	for lag := 1; lag < axis.Size; lag++ {
		distance := float64(lag)
		if !axis.Walls {
			distance = float64(min(lag, axis.Size-lag))
		}
		if distance < reach*width {
			weights[lag] = math.Exp(-distance * distance / (2 * width * width))
		}
	}
	for i := range kernel.Data {
		lag := i/axis.Size - i%axis.Size
		kernel.Data[i] = weights[max(lag, -lag)]
	}
	result := make([]float64, len(values))
	for first, size := 0, axis.Size*inner; first < len(values); first += size {
		block := func(of []float64) dense.Matrix {
			return dense.Matrix{Rows: axis.Size, Cols: inner, Stride: inner, Data: of[first : first+size]}
		}
		dense.MulTN(block(result), 1, kernel, block(values))
	}
	return result
}

// Averages returns the means of fields under the kernel about each site.
func Averages(grid *mesh.Mesh, widths Widths, fields ...[]float64) [][]float64 {
	ones := make([]float64, len(fields[0]))
	for site := range ones {
		ones[site] = 1
	}
	blurred := blur(grid, widths, append(fields[:len(fields):len(fields)], ones)...)
	for _, field := range blurred[:len(fields)] {
		floats.Div(field, blurred[len(fields)])
	}
	return blurred[:len(fields)]
}
