package hyper

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// modestKernel is a typical one with a third of a likely amplitude.
func modestKernel(likely float64) spectral.Kernel {
	return spectral.Kernel{Smoothness: 2.5, Lengths: [3]float64{0.2, 0.2, 0.5}, Amplitude: likely / 3, Interaction: 1}
}

// floor bounds the prior deviations of a process from below.
//
// Of two confounded processes, the marginal likelihood keeps the simpler and shrinks the other's
// amplitude to zero, after which both would seem certain. And where the constant mode affects the
// equilibrium, it keeps a broad prior even if the other modes are small.
func (p *Priors) floor(part unknown.Part, deviations []float64) {
	process, space := part.Block.(unknown.Process), p.objective.Space
	if space.Series[part.Key].Open.Amplitude != 0 { // the user's choice stands
		return
	}
	basis := process.Basis()
	if p.contested(part.Key) {
		for j, least := range modestKernel(process.Amplitude()).Deviations(basis.Domain, basis.Modes, len(basis.Modes)) {
			deviations[j] = max(deviations[j], least)
		}
	}
	for j := 0; process.Levelled() && j < len(deviations) && basis.Modes[j] == (spectral.Mode{}); j++ {
		deviations[j] = max(deviations[j], process.Amplitude())
	}
}

// contested reports whether a process is confounded with another unknown, or not identifiable by itself.
func (p *Priors) contested(key unknown.Key) bool {
	if slices.Contains(p.Gauge.Rivals, key) || (key.Plain() == unknown.Cost && p.Gauge.Rivals != nil) {
		return true
	}
	// A divergence-free flux leaves the density unchanged, so densities alone do not identify a drift.
	if key.Plain() == unknown.Drift && observe.Quantities(p.objective.Data) == nil && (len(p.objective.Space.Guess.Mesh.Axes) > 1 || p.objective.Space.Guess.Stationary()) {
		return true
	}
	// The guess of an end was made from the data, and the evidence would take it for certain.
	if (key.Plain() == unknown.Initial || key.Plain() == unknown.Final) && p.objective.Space.Generous {
		return true
	}
	// Any two of these are confounded, since each acts on the agents everywhere and at all times.
	steering := slices.DeleteFunc([]unknown.Key{unknown.Cost, unknown.Drift, unknown.Effort, unknown.Kernel}, func(other unknown.Key) bool {
		return p.objective.Space.Keys(other) == nil || (other == unknown.Cost && p.Gauge.Mapped)
	})
	return len(steering) > 1 && slices.Contains(steering, key.Plain())
}
