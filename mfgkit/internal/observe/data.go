package observe

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The limits on the observations of a field, and on rows that are summed into such.
const (
	MaxObservations = 1 << 20
	MaxPositions    = 10_000_000
)

// Point is a place and a time.
type Point struct{ X, Y, T float64 }

// Sound refuses coordinates so large that wrapping them would leave no digits.
func (p Point) Sound() bool { return math.Abs(p.X)+math.Abs(p.Y)+math.Abs(p.T) < 1e100 }

// Along returns the coordinate of an axis.
func (p Point) Along(axis int) float64 { return [2]float64{p.X, p.Y}[axis] }

// Region returns the one that holds only the point.
func (p Point) Region() Region { return Region{p, p} }

// Around returns the box with these sides that is centred on the point.
func (p Point) Around(width, height float64) Region {
	return Region{Point{p.X - width/2, p.Y - height/2, p.T}, Point{p.X + width/2, p.Y + height/2, p.T}}
}

// Region is the box between two corners, at the time of Min. A gate runs from the one to the
// other, and is watched between their times.
type Region struct{ Min, Max Point }

// Centre returns the middle of the box.
func (r Region) Centre() Point {
	return Point{(r.Min.X + r.Max.X) / 2, (r.Min.Y + r.Max.Y) / 2, r.Min.T}
}

// Kind says what the rows of some data are.
type Kind int

// The kinds.
const (
	Measured   Kind = iota // values at points, or means over regions
	Counted                // numbers of individuals in bins
	Positioned             // an individual each
	Crossed                // net numbers through gates
	Tracked                // sightings of walkers
)

// Data are observations of one kind, before they meet a grid.
type Data struct {
	Kind    Kind
	Regions []Region
	Values  []float64 // nil for positions and tracks
	Noise   []float64 // of each value; 0 where it is to be estimated
	Weights []float64 // of positions, or nil
	Walkers []int     // of tracks, whose each row is
	Lines   []int     // in the file that they were read from, or nil

	KeepOutliers bool
	Owner        int     // one more than their population, or 0 for the whole crowd
	FirstNoise   float64 // the least from which an unstated noise is searched
}

// Population returns the one that was observed, or model.Everybody.
func (d Data) Population() int { return d.Owner - 1 }

// Individual reports whether each row is a sighting of somebody, and has no value.
func (k Kind) Individual() bool { return k == Positioned || k == Tracked }

// IsCount reports whether a value can be a count, which need not be whole.
func IsCount(value float64) bool { return value >= 0 && value < 1<<53 }

// Check returns the first reason why the data cannot be fitted, or nil.
func (d Data) Check() error {
	rows, isPositive := len(d.Regions), func(v float64) bool { return v > 0 }
	switch {
	case d.Kind == Tracked && rows > MaxPositions:
		return fmt.Errorf("%d rows pass the limit of %d; keep fewer frames", rows, MaxPositions)
	case d.Kind == Positioned && rows > MaxPositions:
		return fmt.Errorf("%d positions pass the limit of %d; count them in bins", rows, MaxPositions)
	case d.Weights != nil && len(d.Weights) != rows:
		return fmt.Errorf("got %d places and %d weights; give one weight a place", rows, len(d.Weights))
	case d.Kind.Individual():
	case len(d.Values) != rows:
		return fmt.Errorf("got %d places and %d values; give one value a place", rows, len(d.Values))
	case rows > MaxObservations:
		return fmt.Errorf("%d observations pass the limit of %d; average some", rows, MaxObservations)
	}
	for i, r := range d.Regions {
		switch {
		case d.Noise != nil && !(d.Noise[i] >= 0 && d.Noise[i] <= math.MaxFloat64):
			return fmt.Errorf("the noise is %v; give a positive standard deviation, or 0 to have it estimated", d.Noise[i])
		case d.Values != nil && !(math.Abs(d.Values[i]) <= math.MaxFloat64):
			return fmt.Errorf("value %d is %v; give finite numbers", i, d.Values[i])
		case !r.Min.Sound() || !(Point{X: r.Max.X, Y: r.Max.Y}).Sound():
			return fmt.Errorf("place %d is %v; give finite coordinates", i, r.Min)
		case d.Kind == Counted && !IsCount(d.Values[i]):
			return fmt.Errorf("count %d is %v; give numbers from zero up", i, d.Values[i])
		case d.Weights != nil && !(d.Weights[i] >= 0 && d.Weights[i] <= math.MaxFloat64):
			return fmt.Errorf("weight %d is %v; give finite numbers from zero up", i, d.Weights[i])
		}
	}
	switch {
	case d.Kind == Counted && !slices.ContainsFunc(d.Values, isPositive):
		return errors.New("nobody was counted; give at least one positive count")
	case d.Weights != nil && !slices.ContainsFunc(d.Weights, isPositive):
		return errors.New("nobody has any weight; give at least one positive weight")
	}
	return nil
}

// line returns that of an observation in its file, or 0.
func (d Data) line(i int) int {
	if d.Lines == nil {
		return 0
	}
	return d.Lines[i]
}

// EffectiveWeights scales the weights of positions so that they sum to Kish's effective
// sample size. Their sums in cells then have Poisson's variance, on average.
func (d Data) EffectiveWeights() []float64 {
	if d.Weights == nil {
		return slices.Repeat([]float64{1}, len(d.Regions))
	}
	weights := floats.ScaleTo(make([]float64, len(d.Weights)), 1/floats.Max(d.Weights), d.Weights)
	floats.Scale(floats.Sum(weights)/floats.Dot(weights, weights), weights)
	return weights
}

// HasKind reports whether any of the data are of a kind.
func HasKind(all []Data, kind Kind) bool {
	return slices.ContainsFunc(all, func(d Data) bool { return d.Kind == kind })
}
