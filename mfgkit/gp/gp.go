// Package gp offers Gaussian process priors for an unknown cost. Whatever a
// kernel leaves open is chosen by marginal likelihood during the fit, with a
// length for each axis.
//
// Kernels are values and safe for concurrent use. Along a periodic axis they
// wrap round. A mistake in building one comes back from the fit.
package gp

import (
	"fmt"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Kernel is the covariance of a prior. The zero value is [Auto].
type Kernel spectral.Choice

// Auto is the Matérn kernel whose smoothness the data choose, from 0.2 to so smooth that it is
// the Gaussian one. They also choose how near the cost is to a sum of one function for each
// axis. The posterior allows for the uncertainty of these choices.
func Auto() Kernel { return Kernel{} }

// Gaussian returns exp(-r²/2ℓ²).
func Gaussian() Kernel {
	return Kernel{}.with("Gaussian", nil, func(s *spectral.Settings) { s.Kernel.Family = spectral.Gaussian })
}

// Periodic returns exp(Σ (cos 2πr - 1)/ℓ²), summed over the axes, where r is a share
// of the side and ℓ has no unit. It needs a torus.
func Periodic() Kernel {
	return Kernel{}.with("Periodic", nil, func(s *spectral.Settings) { s.Kernel.Family = spectral.Periodic })
}

// Matern returns the Matérn kernel of the given smoothness, such as 1.5 or 2.5.
func Matern(smoothness float64) Kernel {
	return Kernel{}.with("Matern", []float64{smoothness}, func(s *spectral.Settings) { s.Kernel.Smoothness = smoothness })
}

// Length fixes ℓ in the grid's units: one for all axes, or one for each.
func (k Kernel) Length(lengths ...float64) Kernel {
	return k.with("Length", lengths, func(s *spectral.Settings) { s.Lengths = slices.Clone(lengths) })
}

// Duration fixes ℓ along time, for a cost that changes with time.
func (k Kernel) Duration(duration float64) Kernel {
	return k.with("Duration", []float64{duration}, func(s *spectral.Settings) { s.Duration = duration })
}

// Amplitude fixes the prior standard deviation at a point.
func (k Kernel) Amplitude(amplitude float64) Kernel {
	return k.with("Amplitude", []float64{amplitude}, func(s *spectral.Settings) { s.Kernel.Amplitude = amplitude })
}

func (k Kernel) with(setter string, values []float64, change func(*spectral.Settings)) Kernel {
	settings := spectral.Choice(k).Settings()
	for _, value := range values {
		if settings.Err == nil && !(value > 1e-50 && value < 1e50) {
			settings.Err = fmt.Errorf("%s: got %v; give a finite, positive number", setter, value)
		}
	}
	change(&settings)
	return Kernel(spectral.Choose(settings))
}
