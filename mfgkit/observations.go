package mfgkit

import (
	"cmp"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

const (
	maxObservations = observe.MaxObservations
	maxPositions    = observe.MaxPositions
)

// Point is a place and a time. Coordinates that a game lacks are ignored.
type Point struct{ X, Y, T float64 }

// Region is the box between two corners, at the time of Min.
type Region struct{ Min, Max Point }

func (r Region) located() observe.Region {
	return observe.Region{Min: observe.Point(r.Min), Max: observe.Point(r.Max)}
}

func pointRegions(points []Point) []observe.Region {
	return each(points, func(p Point) observe.Region { return observe.Point(p).Region() })
}

func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

// Observations are data on a field: at most 2²⁰ values or counts, or ten million
// positions. Along a periodic axis their coordinates wrap round.
type Observations struct {
	firstError
	data  observe.Data
	units format.Units // of the file that they were read from
	notes note.List    // from reading it
}

func newObservations(setter string, data observe.Data) Observations {
	o := Observations{data: data}
	o.inherit(setter, data.Check())
	return o
}

func readingsAt(kind observe.Kind, regions []observe.Region, values []float64, noise float64) observe.Data {
	return observe.Data{Kind: kind, Regions: regions, Values: slices.Clone(values), Noise: slices.Repeat([]float64{noise}, len(values))}
}

// Values returns measurements at points, on or off the grid, with Gaussian noise
// of the given standard deviation. With a noise of 0 the fit estimates it.
func Values(points []Point, values []float64, noise float64) Observations {
	return newObservations("Values", readingsAt(observe.Measured, pointRegions(points), values, noise))
}

// Averages returns measurements of a field's mean over regions.
func Averages(regions []Region, values []float64, noise float64) Observations {
	return newObservations("Averages", readingsAt(observe.Measured, each(regions, Region.located), values, noise))
}

// Counts returns numbers of individuals in bins, with a Poisson likelihood. A bin
// whose corners coincide is a cell of the grid, centred there. Empty bins are data,
// so include them, and a repeated bin is another count of it. The fit finds the size
// of the population, and how much more than Poisson's the counts scatter. Counts need
// not be whole, so they may be sums of a survey's weights.
func Counts(bins []Region, counts []float64) Observations {
	return newObservations("Counts", readingsAt(observe.Counted, each(bins, Region.located), counts, 0))
}

// Positions returns where individuals were seen in a survey of the whole domain.
// They are counted in the grid's cells at the nearest time step, with a Poisson
// likelihood. The number of individuals may differ from step to step.
func Positions(points []Point) Observations {
	return newObservations("Positions", observe.Data{Kind: observe.Positioned, Regions: pointRegions(points)})
}

// WeightedPositions is [Positions] for individuals who each stand for so many others.
// Only the ratios of the weights matter, and uneven ones widen the bands.
func WeightedPositions(points []Point, weights []float64) Observations {
	return newObservations("WeightedPositions", observe.Data{Kind: observe.Positioned, Regions: pointRegions(points), Weights: append([]float64{}, weights...)})
}

// KeepOutliers gives values a plain Gaussian likelihood. By default a fit leaves out those
// that all the others fail to predict, and names them.
func (o Observations) KeepOutliers() Observations {
	o.data.KeepOutliers = true
	return o
}

// Points returns where each observation was made; for a region, its centre.
func (o Observations) Points() []Point {
	return each(o.data.Regions, func(r observe.Region) Point { return Point(r.Centre()) })
}

// Values returns a copy of the measurements or counts. Positions have only
// their weights, if any.
func (o Observations) Values() []float64 { return slices.Concat(o.data.Values, o.data.Weights) }

// Tracks returns the paths of walkers, each a list of places with their times, from a recording
// of the whole domain. The time that they spend in each cell informs the density, and their
// displacements there the flow. The bands take the walkers as independent, and not their rows.
func Tracks(paths [][]Point) Observations {
	var walkers []int
	for walker, path := range paths {
		walkers = append(walkers, slices.Repeat([]int{walker}, len(path))...)
	}
	return newObservations("Tracks", observe.Data{Kind: observe.Tracked, Regions: pointRegions(slices.Concat(paths...)), Walkers: walkers})
}

// Paths returns the rows of each walker of [Tracks], by time. Other observations have none.
func (o Observations) Paths() (paths [][]Point) {
	places := map[int]int{}
	for i, walker := range o.data.Walkers {
		if _, seen := places[walker]; !seen {
			places[walker], paths = len(paths), append(paths, nil)
		}
		paths[places[walker]] = append(paths[places[walker]], Point(o.data.Regions[i].Min))
	}
	for _, path := range paths {
		slices.SortStableFunc(path, func(a, b Point) int { return cmp.Compare(a.T, b.T) })
	}
	return paths
}
