package observe

import (
	"slices"

	"gonum.org/v1/gonum/stat"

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
