// Package scatter turns values at points of a line or a plane into a function. Points that fill a
// lattice are interpolated linearly along each axis, and others by moving least squares.
package scatter

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// A Sample is a value at a place. On a line, Y is zero.
type Sample struct{ X, Y, Value float64 }

// A Function passes through its samples, and stays within the range of those nearby.
type Function interface {
	// At is defined everywhere. Beyond the samples it continues those at their edge.
	At(x, y float64) float64
	// Covers reports whether a place lies among the samples.
	Covers(x, y float64) bool
	// Spacing is the usual distance between neighbouring samples, along x and y.
	Spacing() [2]float64
}

// New returns the function of samples that span a line, or with two dimensions an area.
func New(samples []Sample, dimensions int) (Function, error) {
	samples = slices.Clone(samples)
	slices.SortFunc(samples, func(a, b Sample) int { return slices.Compare([]float64{a.X, a.Y}, []float64{b.X, b.Y}) })
	samples = slices.Compact(samples)
	var xs, ys []float64
	for i, s := range samples {
		if i > 0 && s.X == samples[i-1].X && s.Y == samples[i-1].Y {
			return nil, fmt.Errorf("one place has both the values %g and %g; give each place one", samples[i-1].Value, s.Value)
		}
		xs, ys = append(xs, s.X), append(ys, s.Y)
	}
	slices.Sort(ys)
	xs, ys = slices.Compact(xs), slices.Compact(ys)
	if len(xs) >= 2 && len(ys) >= dimensions && len(xs)*len(ys) == len(samples) {
		return lattice{[2]ticks{xs, ys}, samples}, nil
	}
	if c := newCloud(samples); c.area > 0 {
		return c, nil
	}
	return nil, errors.New("the places span no stretch or area; give at least its ends or its corners")
}

// ticks are the sorted coordinates of a lattice along one axis.
type ticks []float64

// locate returns the ticks on either side of x, and the weight of the second.
func (t ticks) locate(x float64) (low, high int, weight float64) {
	if len(t) == 1 {
		return 0, 0, 0
	}
	high = min(max(sort.SearchFloat64s(t, x), 1), len(t)-1)
	return high - 1, high, math.Min(math.Max((x-t[high-1])/(t[high]-t[high-1]), 0), 1)
}

func (t ticks) spacing() float64 { return (t[len(t)-1] - t[0]) / float64(max(len(t)-1, 1)) }

// covers takes two ticks for the ends of a stretch, and more for the centres of cells.
func (t ticks) covers(x float64) bool {
	margin := t.spacing() / 2
	if len(t) == 2 {
		margin *= 1e-9
	}
	return len(t) == 1 || t[0]-margin <= x && x <= t[len(t)-1]+margin
}

// A lattice has a sample at each pair of ticks, with x slowest.
type lattice struct {
	axes    [2]ticks
	samples []Sample
}

func (l lattice) At(x, y float64) float64 {
	left, right, across := l.axes[0].locate(x)
	below, above, up := l.axes[1].locate(y)
	column := func(i int) float64 {
		samples := l.samples[i*len(l.axes[1]):]
		return (1-up)*samples[below].Value + up*samples[above].Value
	}
	return (1-across)*column(left) + across*column(right)
}

func (l lattice) Covers(x, y float64) bool { return l.axes[0].covers(x) && l.axes[1].covers(y) }

func (l lattice) Spacing() [2]float64 { return [2]float64{l.axes[0].spacing(), l.axes[1].spacing()} }
