package mfgkit

import (
	"fmt"
)

// crowdAssumptions are those of every game here that real walkers break.
func (f *Fit) crowdAssumptions() []Assumption {
	if f.record.Tracks == nil {
		return nil
	}
	return []Assumption{
		{Key: "speed_density", Subject: "no speed-density law, so a jam slows nobody and a door has no capacity", Verdict: Untested},
		{Key: "independence", Subject: "independent walkers, who form no groups and take up no room", Verdict: Untested},
		{Key: "foresight", Subject: "walkers who know the whole space and the crowd ahead", Verdict: Untested},
	}
}

// describeTracks says how much the rows are worth.
func (f *Fit) describeTracks() string {
	counts := f.densityData()
	frames := 0.0 // the dispersion of the last set, which is not the start's
	for i, reading := range counts.readings {
		if reading.Tracked {
			frames = counts.Noise[i] * counts.Noise[i]
		}
	}
	return fmt.Sprintf("The bands take the %d walkers as independent, and not their %d rows, of which about %.0f tell as much of the density as one independent position.",
		f.record.Tracks.Walkers, f.record.Tracks.Rows, frames)
}
