package mfgkit

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
)

// shareInView is the number of walkers in a window of a sealed game, over their mean number.
func (t *trackSums) shareInView(window int) float64 {
	if frames := t.windows.Overlap(window, t.Start, t.End) / t.Frame; frames > 0 {
		return t.exposure(window) / frames
	}
	return 1
}

// leaks reports whether walkers come and go, although their game is sealed.
func (t *trackSums) leaks() bool {
	const slack = 0.1
	for window := 0; sealed(t.whole) && t.whole.Others == nil && window < t.windows.Count; window++ {
		if math.Abs(t.shareInView(window)-1) > slack {
			return true
		}
	}
	return false
}

// inView returns a factor on the density at the start and at each step, if the number of walkers is
// taken from the recording: by a game that leaks, or by an inflow with a course of its own. The
// posterior then lacks the chance in that number, which the factor's deviation restores.
func (t *trackSums) inView() (shares []format.Estimate) {
	nodes, leaks := t.game.Mesh.Nodes, t.leaks()
	for window := 0; (leaks || len(t.game.Inflow) > nodes && t.whole.Others == nil) && window < t.windows.Count; window++ {
		share, walkers := 1.0, map[int]bool{}
		if leaks {
			share = t.shareInView(window)
		}
		for _, visit := range slices.Concat(t.visits[window*nodes:][:nodes]...) {
			walkers[visit.Walker] = true
		}
		shares = append(shares, format.Estimate{Value: share, SD: share / math.Sqrt(float64(max(len(walkers), 1)))})
	}
	return shares
}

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
