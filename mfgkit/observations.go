package mfgkit

import (
	"encoding/binary"
	"fmt"
	"hash"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	maxObservations = 1 << 20
	maxPositions    = 10_000_000
)

// Point is a place and a time. Coordinates that a game lacks are ignored.
type Point struct{ X, Y, T float64 }

// Region is the box between two corners, at the time of Min.
type Region struct{ Min, Max Point }

func (r Region) centre() Point {
	return Point{(r.Min.X + r.Max.X) / 2, (r.Min.Y + r.Max.Y) / 2, r.Min.T}
}

func pointRegions(points []Point) []Region {
	regions := make([]Region, len(points))
	for i, point := range points {
		regions[i] = Region{point, point}
	}
	return regions
}

type observationKind int

const (
	measured observationKind = iota
	counted
	positioned
	crossed
	tracked
)

// Observations are data on a field: at most 2²⁰ values or counts, or ten million
// positions. Along a periodic axis their coordinates wrap round.
type Observations struct {
	firstError
	kind       observationKind
	regions    []Region   // a point is a region whose corners coincide; a gate runs from one to the other
	values     []float64  // of positions, their weights if they have any
	noise      []float64  // 0 where it is to be estimated
	plain      bool       // outliers are kept
	owner      int        // one more than their population, or 0 for the whole crowd
	lines      []int      // in the file that they were read from, if any
	units      units      // of that file
	walkers    []int      // of tracks, whose each row is
	sums       *trackSums // of tracks, once the fit has summed them
	firstNoise float64    // the least from which an unstated noise is searched
}

// Values returns measurements at points, on or off the grid, with Gaussian noise
// of the given standard deviation. With a noise of 0 the fit estimates it.
func Values(points []Point, values []float64, noise float64) Observations {
	return newObservations("Values", pointRegions(points), values, noise)
}

// Averages returns measurements of a field's mean over regions.
func Averages(regions []Region, values []float64, noise float64) Observations {
	return newObservations("Averages", slices.Clone(regions), values, noise)
}

// Counts returns numbers of individuals in bins, with a Poisson likelihood. A bin
// whose corners coincide is a cell of the grid, centred there. Empty bins are data,
// so include them, and a repeated bin is another count of it. The fit finds the size
// of the population, and how much more than Poisson's the counts scatter. Counts need
// not be whole, so they may be sums of a survey's weights.
func Counts(bins []Region, counts []float64) Observations {
	o := newObservations("Counts", slices.Clone(bins), counts, 0)
	if i := slices.IndexFunc(counts, func(c float64) bool { return !isCount(c) }); i >= 0 {
		o.require(false, "Counts", "count %d is %v; give numbers from zero up", i, counts[i])
	}
	o.require(slices.ContainsFunc(counts, positive), "Counts", "nobody was counted; give at least one positive count")
	o.kind = counted
	return o
}

func isCount(value float64) bool { return value >= 0 && value < 1<<53 }

// Positions returns where individuals were seen in a survey of the whole domain.
// They are counted in the grid's cells at the nearest time step, with a Poisson
// likelihood. The number of individuals may differ from step to step.
func Positions(points []Point) Observations {
	o := Observations{kind: positioned}
	if o.require(len(points) <= maxPositions, "Positions", "%d positions pass the limit of %d; count them in bins", len(points), maxPositions) {
		o.regions = pointRegions(points)
		o.requirePlaces("Positions", o.regions)
	}
	return o
}

// WeightedPositions is [Positions] for individuals who each stand for so many others.
// Only the ratios of the weights matter, and uneven ones widen the bands.
func WeightedPositions(points []Point, weights []float64) Observations {
	const setter = "WeightedPositions"
	o := Positions(points)
	o.require(len(points) == len(weights), setter, "got %d places and %d weights; give one weight a place", len(points), len(weights))
	if i := slices.IndexFunc(weights, func(w float64) bool { return w != 0 && !positive(w) }); i >= 0 {
		o.require(false, setter, "weight %d is %v; give finite numbers from zero up", i, weights[i])
	}
	o.require(slices.ContainsFunc(weights, positive), setter, "nobody has any weight; give at least one positive weight")
	o.values = slices.Clone(weights)
	return o
}

func newObservations(setter string, regions []Region, values []float64, noise float64) Observations {
	o := Observations{regions: regions, values: slices.Clone(values), noise: slices.Repeat([]float64{noise}, len(values))}
	o.require(len(regions) == len(values), setter, "got %d places and %d values; give one value a place", len(regions), len(values))
	o.require(len(values) <= maxObservations, setter, "%d observations pass the limit of %d; average some", len(values), maxObservations)
	o.require(noise == 0 || positive(noise), setter, "the noise is %v; give a positive standard deviation, or 0 to have it estimated", noise)
	o.requireFinite(setter, values)
	o.requirePlaces(setter, regions)
	return o
}

func (m *firstError) requirePlaces(setter string, regions []Region) {
	if i := slices.IndexFunc(regions, func(r Region) bool { return !r.sound() }); i >= 0 {
		m.require(false, setter, "place %d is %v; give finite coordinates", i, regions[i].Min)
	}
}

// sound refuses coordinates so large that wrapping them would leave no digits.
func (r Region) sound() bool {
	return math.Abs(r.Min.X)+math.Abs(r.Min.Y)+math.Abs(r.Min.T)+math.Abs(r.Max.X)+math.Abs(r.Max.Y) < 1e100
}

// KeepOutliers gives values a plain Gaussian likelihood. By default a fit leaves out those
// that all the others fail to predict, and names them.
func (o Observations) KeepOutliers() Observations {
	o.plain = true
	return o
}

// Points returns where each observation was made; for a region, its centre.
func (o Observations) Points() []Point {
	points := make([]Point, len(o.regions))
	for i, r := range o.regions {
		points[i] = r.centre()
	}
	return points
}

// Values returns a copy of the measurements or counts. Positions have only
// their weights, if any.
func (o Observations) Values() []float64 { return slices.Clone(o.values) }

// digest writes all of the observations to a hash.
func (o Observations) digest(key hash.Hash) {
	_, _ = fmt.Fprint(key, o.kind, o.plain, len(o.regions), len(o.values), o.lines, o.owner, o.walkers) // a hash takes all that it is given
	for _, array := range []any{o.regions, o.values, o.noise} {
		_ = binary.Write(key, binary.LittleEndian, array)
	}
}

// trimmedMean leaves out a tenth of the values at each end, which may be outliers.
func trimmedMean(values []float64) float64 {
	skip := (len(values) + 2) / 10
	return stat.Mean(slices.Sorted(slices.Values(values))[skip:len(values)-skip], nil)
}
