// Package spectral writes a Gaussian process as a sum of sines and cosines with
// independent coefficients, so that no Gram matrix is ever inverted, and chooses
// its hyper-parameters by marginal likelihood.
package spectral

import (
	"fmt"
	"math"
)

// Family is a kind of kernel.
type Family int

// The families. Any stands for whichever of Gaussian and Matérn fits best.
const (
	Any Family = iota
	Gaussian
	Matern
	Periodic
)

// Kernel is a stationary covariance. Length is a share of each side of the
// domain, except in the periodic kernel, where it is the usual ℓ. A Length or
// Amplitude of zero is yet to be chosen.
type Kernel struct {
	Family                        Family
	Smoothness, Length, Amplitude float64
}

// String describes the kernel.
func (k Kernel) String() string {
	name := [...]string{"any", "Gaussian", fmt.Sprint("Matérn ", k.Smoothness), "periodic"}[k.Family]
	return fmt.Sprintf("%s, length %.3g, amplitude %.3g", name, k.Length, k.Amplitude)
}

// Deviations returns the prior standard deviation of each mode's coefficient.
func (k Kernel) Deviations(b *Basis) []float64 {
	weights, total := make([]float64, len(b.modes)), 0.0
	var bessel []float64
	if k.Family == Periodic {
		bessel = besselRatios(1/(k.Length*k.Length), int(b.highest())+1)
	}
	for j, mode := range b.modes {
		square := 4 * math.Pi * math.Pi * k.Length * k.Length * mode.square()
		switch k.Family {
		case Periodic:
			weights[j] = bessel[int(mode[0].cycles)] * bessel[int(mode[1].cycles)]
		case Matern:
			weights[j] = math.Pow(1+square/(2*k.Smoothness), -k.Smoothness-float64(len(b.mesh.Axes))/2)
		default:
			weights[j] = math.Exp(-square / 2)
		}
		total += weights[j]
	}
	for j, weight := range weights {
		weights[j] = k.Amplitude * math.Sqrt(max(weight/total, 1e-20))
	}
	return weights
}

// besselRatios returns I_k(x)/I_0(x) for k < count, by the downward recurrence.
func besselRatios(x float64, count int) []float64 {
	ratios, ratio := make([]float64, count), 0.0
	for k := count + 20 + int(8*math.Sqrt(x)); k > 0; k-- {
		if ratio = 1 / (2*float64(k)/x + ratio); k < count {
			ratios[k] = ratio
		}
	}
	ratios[0] = 1
	for k := 1; k < count; k++ {
		ratios[k] *= ratios[k-1]
	}
	return ratios
}
