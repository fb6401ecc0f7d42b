package course

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// leeway is the variance of a place between two known ones, per unit of unrest, if the
// velocity is a Brownian motion.
func leeway(since, until float64) float64 {
	return since * since * until * until / (3 * (since + until))
}

// measureUnrest finds it from how far the other snapshots miss each inner one. One more such miss
// is assumed, of a velocity that changes by its own size over the whole time.
func (c *Course) measureUnrest() float64 {
	last, span := len(c.Snapshots)-1, c.Span()
	leeways := leeway(span/float64(last), span/float64(last))
	misses := leeways * math.Pow(c.Speed(), 2) / span
	for k := 1; k < last; k++ {
		rest, predicted := c.without(k), make([]parcel, paths)
		gap, share := rest.locate(c.Snapshots[k].Time)
		for path := range predicted {
			predicted[path].centre = rest.place(path, gap, share)
		}
		for path, partner := range match(predicted, c.parcels[k]) {
			miss := predicted[path].centre.plus(-1, c.parcels[k][partner].centre)
			misses += miss.dot(miss) / paths
		}
		leeways += leeway(c.gap(k-1), c.gap(k))
	}
	return misses / leeways
}

// Stray is the root mean square distance by which a path may be off, in the middle of the longest gap.
func (c *Course) Stray() (stray float64) {
	for k := range len(c.Snapshots) - 1 {
		stray = max(stray, math.Sqrt(c.unrest*leeway(c.gap(k)/2, c.gap(k)/2)))
	}
	return stray
}

// PathError returns the mean square error of a density at a time, if the crowd may really be as far
// from there as the unrest lets it. That is zero at the snapshots.
func (s *Smooth) PathError(density []float64, t float64) []float64 {
	k, share := s.locate(t)
	sd := math.Sqrt(s.unrest * leeway(share*s.gap(k), (1-share)*s.gap(k)) / float64(len(s.grid.Axes)))
	means := spread(s.grid, density, Place{sd, sd}, nil)
	errors := spread(s.grid, floats.MulTo(make([]float64, len(density)), density, density), Place{sd, sd}, nil)
	for n, m := range density {
		errors[n] = max(errors[n]-2*m*means[n]+m*m, 0)
	}
	return errors
}

// KernelError returns the mean square error of a density that was smoothed from the samples. Its
// variance is that of the smaller sample beside the time, and its bias what smoothing again would do.
func (s *Smooth) KernelError(density []float64, t float64) []float64 {
	k, _ := s.locate(t)
	widths := s.At(t).widths(s.grid, s.bandwidthAt(t))
	perDensity := floats.Sum(density) * s.grid.CellVolume() / min(s.Snapshots[k].size(), s.Snapshots[k+1].size())
	for d := range s.grid.Axes {
		perDensity /= 2 * math.SqrtPi * widths[d]
	}
	errors := s.squareChange(density, widths)
	floats.AddScaled(errors, perDensity, density)
	return errors
}

// BlurError returns the square error that the scheme's diffusion leaves in a game's density. The
// snapshots pin that at both ends of a gap, so it grows as the variance of a Brownian bridge does.
func (s *Smooth) BlurError(density []float64, t, dt float64) []float64 {
	k, share := s.locate(t)
	return s.squareChange(density, Place{}.plus(math.Sqrt(share*(1-share)), s.blurs(k, dt)))
}

// squareChange is that of a density under smoothing.
func (s *Smooth) squareChange(density []float64, widths Place) []float64 {
	change := spread(s.grid, density, widths, nil)
	floats.Sub(change, density)
	return floats.MulTo(change, change, change)
}
