package mfgkit

import (
	"math/rand/v2"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Sample observes the field at count different nodes, chosen at random, and adds
// Gaussian noise.
func (f Field) Sample(count int, noise float64, seed uint64) Observations {
	if !f.usable("Sample") || !f.require(count > 0 && count <= len(f.values), "Sample", "count is %d; give 1 to %d", count, len(f.values)) {
		return Observations{firstError: f.firstError}
	}
	random := rand.New(rand.NewPCG(seed, 1))
	points, values := make([]Point, count), make([]float64, count)
	for i, site := range random.Perm(len(f.values))[:count] {
		points[i] = f.pointAt(site)
		values[i] = f.values[site] + noise*random.NormFloat64()
	}
	return Values(points, values, noise)
}

// Scatter is Sample at uniformly random places off the grid. Its random numbers
// are independent of Sample's, so both may take one seed.
func (f Field) Scatter(count int, noise float64, seed uint64) Observations {
	if !f.usable("Scatter") || !f.require(count > 0 && count <= maxObservations, "Scatter", "count is %d; give 1 to %d", count, maxObservations) {
		return Observations{firstError: f.firstError}
	}
	random := rand.New(rand.NewPCG(seed, 2))
	points, values := make([]Point, count), make([]float64, count)
	for i := range points {
		var at [2]float64
		for free := false; !free; free = f.mesh.Nearest(at[0], at[1]) != mesh.None {
			for d, axis := range f.mesh.Axes {
				at[d] = axis.Origin + axis.Length*random.Float64()
			}
		}
		points[i] = Point{at[0], at[1], f.timeOf(int(random.Float64() * float64(f.slices())))}
		value, _ := f.at(points[i])
		values[i] = value + noise*random.NormFloat64()
	}
	return Values(points, values, noise)
}

// Measure is Sample at the given points. Its random numbers are independent of those of Sample
// and Scatter.
func (f Field) Measure(points []Point, noise float64, seed uint64) Observations {
	random, values := rand.New(rand.NewPCG(seed, 5)), make([]float64, len(points))
	for i, point := range points {
		value, err := f.At(point)
		if !f.inherit("Measure", err) {
			return Observations{firstError: f.firstError}
		}
		values[i] = value + noise*random.NormFloat64()
	}
	return Values(points, values, noise)
}
