// Package gp offers Gaussian process priors for an unknown cost. Whatever a
// kernel leaves open is chosen by marginal likelihood during the fit.
//
// Kernels are values and safe for concurrent use. Along a periodic axis they
// wrap round.
package gp

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Kernel is the covariance of a prior. The zero value is [Auto].
type Kernel struct {
	spec spectral.Kernel
	err  error
}

// Auto lets the data choose between the Gaussian kernel and two Matérn ones.
func Auto() Kernel { return Kernel{} }

// Gaussian returns exp(-r²/2ℓ²), where r is measured in shares of each side.
func Gaussian() Kernel { return Kernel{spec: spectral.Kernel{Family: spectral.Gaussian}} }

// Periodic returns exp(Σ (cos 2πr - 1)/ℓ²), summed over the axes. It needs a torus.
func Periodic() Kernel { return Kernel{spec: spectral.Kernel{Family: spectral.Periodic}} }

// Matern returns the Matérn kernel of the given smoothness, such as 1.5 or 2.5.
func Matern(smoothness float64) Kernel {
	return Kernel{spec: spectral.Kernel{Family: spectral.Matern, Smoothness: smoothness}}.checked("Matern", smoothness)
}

// Length fixes ℓ.
func (k Kernel) Length(length float64) Kernel {
	k.spec.Length = length
	return k.checked("Length", length)
}

// Amplitude fixes the prior standard deviation at a point.
func (k Kernel) Amplitude(amplitude float64) Kernel {
	k.spec.Amplitude = amplitude
	return k.checked("Amplitude", amplitude)
}

// Spec hands the kernel, or the first mistake in building it, to package mfgkit.
func (k Kernel) Spec() (spectral.Kernel, error) { return k.spec, k.err }

func (k Kernel) checked(setter string, value float64) Kernel {
	if k.err == nil && (!(value >= 1e-6) || math.IsInf(value, 0)) {
		k.err = fmt.Errorf("%s: got %v; give a finite number of at least 1e-6", setter, value)
	}
	return k
}
