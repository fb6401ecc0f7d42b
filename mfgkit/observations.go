package mfgkit

import (
	"math"
	"math/rand/v2"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

const maxObservations = 100_000

// Point is a place and a time. Coordinates that a game lacks are ignored.
type Point struct{ X, Y, T float64 }

// Region is the box between two corners, at the time of Min.
type Region struct{ Min, Max Point }

// Observations are noisy measurements of a field, at most 100,000 of them.
type Observations struct {
	mistake
	regions []Region // a point is a region whose corners coincide
	values  []float64
	noise   []float64 // 0 where it is to be estimated
}

// Values returns measurements at points, on or off the grid, with Gaussian noise
// of the given standard deviation. With a noise of 0 the fit estimates it.
func Values(points []Point, values []float64, noise float64) Observations {
	regions := make([]Region, len(points))
	for i, point := range points {
		regions[i] = Region{point, point}
	}
	return observe("Values", regions, values, noise)
}

// Averages returns measurements of a field's mean over regions.
func Averages(regions []Region, values []float64, noise float64) Observations {
	return observe("Averages", slices.Clone(regions), values, noise)
}

func observe(setter string, regions []Region, values []float64, noise float64) Observations {
	o := Observations{regions: regions, values: slices.Clone(values), noise: slices.Repeat([]float64{noise}, len(values))}
	o.require(len(regions) == len(values), setter, "got %d places and %d values; give one value a place", len(regions), len(values))
	o.require(len(values) <= maxObservations, setter, "%d observations pass the limit of %d", len(values), maxObservations)
	o.require(noise == 0 || positive(noise), setter, "the noise is %v; give a positive standard deviation, or 0 to have it estimated", noise)
	o.requireFinite(setter, values)
	for i, r := range regions {
		if !finite(r.Min.X + r.Min.Y + r.Min.T + r.Max.X + r.Max.Y) {
			o.require(false, setter, "place %d is %v; give finite coordinates", i, r.Min)
		}
	}
	return o
}

// Points returns where each observation was made; for a region, its centre.
func (o Observations) Points() []Point {
	points := make([]Point, len(o.regions))
	for i, r := range o.regions {
		points[i] = Point{(r.Min.X + r.Max.X) / 2, (r.Min.Y + r.Max.Y) / 2, r.Min.T}
	}
	return points
}

// functional returns the stencil that measures a field of this shape over a
// region, or nil outside the domain. Between steps it is linear in time.
func (f Field) functional(r Region) mesh.Stencil {
	space := f.mesh.Interpolation(r.Min.X, r.Min.Y)
	if r.Min != r.Max {
		space = f.mesh.Average([2]float64{r.Min.X, r.Min.Y}, [2]float64{r.Max.X, r.Max.Y})
	}
	if f.dt == 0 {
		return space
	}
	steps, step := len(f.values)/f.mesh.Nodes, r.Min.T/f.dt-1
	if step < -1e-4 || step > float64(steps-1)+1e-4 {
		return nil
	}
	var stencil mesh.Stencil
	for _, moment := range mesh.Lagrange(step, steps, 2, false) {
		for _, tap := range space {
			stencil = append(stencil, mesh.Tap{Node: moment.Node*f.mesh.Nodes + tap.Node, Weight: moment.Weight * tap.Weight})
		}
	}
	return stencil
}

// locate turns observations of a field into the inverse solver's data.
func (m *mistake) locate(setter string, o Observations, of Field) []inverse.Datum {
	if !m.inherit(setter, o.err) || !m.require(len(o.values) > 0, setter, "there are no observations") {
		return nil
	}
	data := make([]inverse.Datum, len(o.values))
	for i, r := range o.regions {
		data[i] = inverse.Datum{Stencil: of.functional(r), Point: r.Min == r.Max, X: r.Min.X, Y: r.Min.Y, Value: o.values[i], SD: o.noise[i], Estimated: o.noise[i] == 0}
		if len(data[i].Stencil) == 0 {
			m.require(false, setter, "observation %d at %v is an empty region, in an obstacle, beyond a wall, or outside the time steps", i, r.Min)
		}
	}
	return data
}

// Sample observes the field at count different nodes, chosen at random, and adds
// Gaussian noise.
func (f Field) Sample(count int, noise float64, seed uint64) Observations {
	if !f.usable("Sample") || !f.require(count > 0 && count <= len(f.values), "Sample", "count is %d; give 1 to %d", count, len(f.values)) {
		return Observations{mistake: f.mistake}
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
		return Observations{mistake: f.mistake}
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
		step := math.Floor(random.Float64()*float64(len(f.values)/f.mesh.Nodes)) + 1
		points[i] = Point{at[0], at[1], step * f.dt}
		if values[i] = noise * random.NormFloat64(); f.exact != nil {
			values[i] += f.exact(at[0], at[1])
		} else {
			values[i] += f.functional(Region{points[i], points[i]}).Apply(f.values)
		}
	}
	return Values(points, values, noise)
}
