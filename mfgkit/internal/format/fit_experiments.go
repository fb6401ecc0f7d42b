package format

import (
	"encoding/json"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Experiment is one of several that were fitted together. The record holds them as populations.
type Experiment struct {
	Game json.RawMessage `json:"game"`
	Estimates
	Guess json.RawMessage `json:"guess"`
}

// Experiment returns the record with the data of one experiment alone, under their plain names.
// Its result still holds the unknowns of all.
func (r *Record) Experiment(k int) *Record {
	own, result := *r, *r.Result
	own.Result, result.Density, result.Cost = &result, Predictions{}, Predictions{}
	densities := len(r.DensityData)
	own.DensityData = result.Density.take(k, r.DensityData, r.Result.Density.Slice(0, densities))
	own.MotionData = result.Density.take(k, r.MotionData, r.Result.Density.Slice(densities, densities+len(r.MotionData)))
	own.CostData = result.Cost.take(k, r.CostData, r.Result.Cost)
	if own.Tracks = nil; r.Tracks != nil && k < len(r.Tracks.Experiments) && r.Tracks.Experiments[k].Rows > 0 {
		own.Tracks = &r.Tracks.Experiments[k]
	}
	return &own
}

// take returns the readings of one experiment, and appends their predictions.
func (p *Predictions) take(k int, readings []Reading, fitted Predictions) (own []Reading) {
	firstSet := 0
	for i, reading := range readings {
		name, experiment := unknown.Key(reading.Of).Split()
		if experiment != k {
			continue
		}
		if own == nil {
			firstSet = reading.Set
		}
		reading.Of, reading.Set = string(name), reading.Set-firstSet
		own = append(own, reading)
		if _, isOutlier := slices.BinarySearch(fitted.Outliers, i); isOutlier {
			p.Outliers = append(p.Outliers, len(p.Values))
		}
		if p.Values, p.Noise = append(p.Values, fitted.Values[i]), append(p.Noise, fitted.Noise[i]); len(fitted.Leverages) > 0 {
			p.Leverages = append(p.Leverages, fitted.Leverages[i])
		}
	}
	p.Understated = fitted.Understated
	return own
}
