package posterior

import (
	"math"
	"slices"
)

// Widening is the one place where the density and its band change after a fit. It holds what the
// posterior cannot know, since that takes the game as true:
//
//	m → s·m,    sd² → (s·sd)² + (sd(s)·m)² + model²
//
// Its fields run over the start and then the steps. The zero value changes nothing.
type Widening struct {
	Nodes int
	// Shares are the factors s, one a time, that scale the density to the number of walkers in view.
	Shares []Estimate
	// ModelSD is the deviation, at each node and time, of the crowd from every way that the game allows.
	ModelSD []float64
}

// Density scales a density that begins at a time, of which the start is 0.
func (w Widening) Density(m []float64, first int) []float64 {
	if w.Shares == nil {
		return m
	}
	m = slices.Clone(m)
	for i := range m {
		m[i] *= w.Shares[first+i/w.Nodes].Value
	}
	return m
}

// SD widens the posterior deviations of the game's density m, which begins at a time.
func (w Widening) SD(sd, m []float64, first int) []float64 {
	sd = slices.Clone(sd)
	for i := range sd {
		if w.Shares != nil {
			share := w.Shares[first+i/w.Nodes]
			sd[i] = math.Hypot(share.Value*sd[i], share.SD*m[i])
		}
		if len(w.ModelSD) > 0 {
			sd[i] = math.Hypot(sd[i], w.ModelSD[first*w.Nodes+i])
		}
	}
	return sd
}
