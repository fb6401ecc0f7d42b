package mfgkit

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// meanDensity is the mean of values without their outliers. A crowd on the move leaves most
// places empty, so trimming would cut off its peak.
func meanDensity(values []float64, points []Point, moving bool) float64 {
	if moving {
		return stat.Mean(despiked(values, points), nil)
	}
	return trimmedMean(values)
}

// withGenerousNoise starts an unstated noise from the whole spread of the values. The usual start,
// a share of the mean density, may be far below the noise where most places are empty.
func withGenerousNoise(data []Observations) []Observations {
	data = slices.Clone(data)
	for i, o := range data {
		if o.kind == measured {
			data[i].firstNoise = stat.PopStdDev(despiked(o.values, o.Points()), nil)
		}
	}
	return data
}

// despiked returns values with each held within the range of all but the most extreme of its
// neighbours. That removes outliers, which stand alone, and keeps a peak, which does not.
func despiked(values []float64, points []Point) []float64 {
	if len(values) <= observe.Near {
		return values
	}
	probes, held := make([]observe.Probe, len(values)), make([]float64, len(values))
	for i, at := range points {
		probes[i].Place = spectral.Place{at.X, at.Y, at.T}
	}
	for i, neighbours := range observe.Neighbours(probes) {
		var near [observe.Near]float64
		for k, j := range neighbours {
			near[k] = values[j]
		}
		slices.Sort(near[:])
		held[i] = min(max(values[i], near[1]), near[observe.Near-2])
	}
	return held
}
