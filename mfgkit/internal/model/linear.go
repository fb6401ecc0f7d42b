package model

import "gonum.org/v1/gonum/floats"

// Residual is a right-hand side of the optimality system, linearised. At each site
//
//	(f' + Slope h + K) dm = HJB + (-∂t + ρ - νΔ) du - (Felt a + b)·dp - dλ
//	                   dw = Flux + Carried a dm - m ∇²H dp
//
// with the factors of [Slowdown], while the Fokker-Planck equation must lose FP, and the sum
// of m must lose Mass. Only a closed game has Mass and dλ, and dm is zero in a fixed last step.
//
// The transposed system has Kᵀ, swaps Felt and Carried, and has ρ dm in the Fokker-Planck equation
// in place of ρ du. If a residual r causes d, and one that has only the HJB part y causes e in the
// transposed system, then y·d.M = r.HJB·e.M + r.FP·e.U - Σ r.Flux·p(e.U) - r.Mass e.Lambda.
type Residual struct {
	HJB, FP []float64
	Flux    []Vec
	Mass    float64
	Others  []*Residual // of the further populations
}

// NewResidual returns a residual of zeros.
func NewResidual(sites int) *Residual {
	return &Residual{HJB: make([]float64, sites), FP: make([]float64, sites), Flux: make([]Vec, sites)}
}

// Populations lists this residual and the others.
func (r *Residual) Populations() []*Residual { return append([]*Residual{r}, r.Others...) }

// Delta is a change of the density, the value function, the flux and λ.
type Delta struct {
	M, U   []float64
	W      []Vec
	Lambda float64
	Others []*Delta // of the further populations
	// DensityOnly lets a solver leave all but M as they are.
	DensityOnly bool
}

// NewDelta returns a change of zero.
func NewDelta(sites int) *Delta {
	return &Delta{M: make([]float64, sites), U: make([]float64, sites), W: make([]Vec, sites)}
}

// Populations lists this change and the others.
func (d *Delta) Populations() []*Delta { return append([]*Delta{d}, d.Others...) }

// AddScaled adds a multiple of another change of one population.
func (d *Delta) AddScaled(factor float64, other *Delta) {
	floats.AddScaled(d.M, factor, other.M)
	floats.AddScaled(d.U, factor, other.U)
	for i := range d.W {
		for c := range d.W[i] {
			d.W[i][c] += factor * other.W[i][c]
		}
	}
	d.Lambda += factor * other.Lambda
}
