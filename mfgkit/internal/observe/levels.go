package observe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// MeanValue is that of all measured data without their outliers, or NaN if there are none. A crowd
// on the move leaves most places empty, so there trimming would cut off its peak.
func MeanValue(all []Data, moving bool) float64 {
	var values Data
	for _, data := range all {
		if data.Kind == Measured {
			values.Regions, values.Values = append(values.Regions, data.Regions...), append(values.Values, data.Values...)
		}
	}
	if moving {
		return stat.Mean(values.despiked(), nil)
	}
	skip := (len(values.Values) + 2) / 10
	slices.Sort(values.Values)
	return stat.Mean(values.Values[skip:len(values.Values)-skip], nil)
}

// WithGenerousNoise starts an unstated noise from the whole spread of the values. The usual start,
// a share of the mean density, may be far below the noise where most places are empty.
func WithGenerousNoise(all []Data) []Data {
	all = slices.Clone(all)
	for i, data := range all {
		if data.Kind == Measured {
			all[i].FirstNoise = stat.PopStdDev(data.despiked(), nil)
		}
	}
	return all
}

// UsualRange returns that beyond which a value is a gross outlier. For other data it has no ends.
func (d Data) UsualRange() [2]float64 {
	if d.Kind != Measured {
		return [2]float64{math.Inf(-1), math.Inf(1)}
	}
	held := d.despiked()
	low, high := slices.Min(held), slices.Max(held)
	return [2]float64{low - 2*(high-low), high + 2*(high-low)}
}

// despiked returns the values with each held within the range of all but the most extreme of its
// neighbours. That removes outliers, which stand alone, and keeps a peak, which does not.
func (d Data) despiked() []float64 {
	if len(d.Values) <= Near {
		return d.Values
	}
	probes, held := make([]Probe, len(d.Values)), make([]float64, len(d.Values))
	for i, region := range d.Regions {
		at := region.Centre()
		probes[i].Place = spectral.Place{at.X, at.Y, at.T}
	}
	for i, neighbours := range Neighbours(probes) {
		var near [Near]float64
		for k, j := range neighbours {
			near[k] = d.Values[j]
		}
		slices.Sort(near[:])
		held[i] = min(max(d.Values[i], near[1]), near[Near-2])
	}
	return held
}

// HeadCountChange warns if the counts in the same bins at two times differ by more than chance and by
// more than a twentieth. A game without doors keeps its mass.
func HeadCountChange(heads, times [2]float64, u format.Units) note.List {
	verb, change := "grows", heads[1]-heads[0]
	if change < 0 {
		verb = "falls"
	}
	if math.Abs(change) <= max(3*math.Sqrt(heads[0]+heads[1]), heads[0]/20) {
		return nil
	}
	return note.List{note.New("head_count_changes", note.Warning, "the head count %s from %.0f at t = %s to %.0f at t = %s, but nobody enters or leaves the game, so each time has its own total and the density gives only shares",
		verb, heads[0], u.DescribeTime(times[0]), heads[1], u.DescribeTime(times[1])).Advise("if people come or go, give the game an inflow or exits")}
}
