package format

import (
	"encoding/json"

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

// take returns the readings of one experiment, which lie together, and appends their predictions.
func (p *Predictions) take(k int, readings []Reading, fitted Predictions) (own []Reading) {
	first := 0
	for i, reading := range readings {
		if name, experiment := unknown.Key(reading.Of).Split(); experiment == k {
			if own == nil {
				first = i
			}
			reading.Of, reading.Set = string(name), reading.Set-readings[first].Set
			own = append(own, reading)
		}
	}
	fitted = fitted.Slice(first, first+len(own))
	for _, i := range fitted.Outliers {
		p.Outliers = append(p.Outliers, len(p.Values)+i)
	}
	p.Values, p.Noise, p.Leverages = append(p.Values, fitted.Values...), append(p.Noise, fitted.Noise...), append(p.Leverages, fitted.Leverages...)
	p.Understated = fitted.Understated
	return own
}
