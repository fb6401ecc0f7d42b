package mfgkit

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
)

// sharesInView returns those factors from a step on, of which the start is 0, or nil.
func (f *Fit) sharesInView(step int) []format.Estimate {
	if f.record.Tracks == nil || len(f.record.Tracks.InView) != f.game.spec.Steps+1 {
		return nil
	}
	return f.record.Tracks.InView[step:]
}

// inView scales the game's density, from a step on, to the walkers in view.
func (f *Fit) inView(density Field, step int) Field {
	if shares := f.sharesInView(step); shares != nil && density.err == nil {
		density.values = slices.Clone(density.values)
		for i := range density.values {
			density.values[i] *= shares[i/density.mesh.Nodes].Value
		}
	}
	return density
}

// inViewSD is inView for the deviations of that density, to which it adds the chance in their number.
func (f *Fit) inViewSD(sd Field, density []float64, step int) Field {
	if shares := f.sharesInView(step); shares != nil && sd.err == nil {
		sd.values = slices.Clone(sd.values)
		for i := range sd.values {
			share := shares[i/sd.mesh.Nodes]
			sd.values[i] = math.Hypot(share.Value*sd.values[i], share.SD*density[i])
		}
	}
	return sd
}
