package mfgkit

import "example.org/surrogate-mfg/mfgkit/internal/inverse"

// Optimiser is a method for the outer problem of a fit. The zero value is [GaussNewton]. The
// others choose V's kernel only at the start, and need the noise to be stated. They have
// converged if the Gauss-Newton step from their result is shorter than one posterior standard
// deviation.
type Optimiser struct {
	firstError
	spec inverse.Optimiser
}

// GaussNewton is the default: damped steps on exact sensitivities.
func GaussNewton() Optimiser { return Optimiser{} }

// LBFGS is the limited-memory quasi-Newton method, for at most so many iterations.
func LBFGS(iterations int) Optimiser {
	o := Optimiser{spec: inverse.Optimiser{Method: inverse.LBFGS, Iterations: iterations}}
	o.require(iterations > 0, "LBFGS", "got %d iterations; give at least one", iterations)
	return o
}

// Adam is the paper's optimiser, for so many iterations. Its rate, in standard
// deviations of the prior, falls to zero along a cosine; 0.05 is a fair start. The
// first tenth of the iterations move V alone. Steps on F shrink as it becomes flatter
// than the guess's, so a steep guess needs no smaller rate.
func Adam(iterations int, rate float64) Optimiser {
	o := Optimiser{spec: inverse.Optimiser{Method: inverse.Adam, Iterations: iterations, Rate: rate, CostFirst: iterations / 10}}
	o.require(iterations > 0 && positive(rate), "Adam", "got %d iterations at the rate %v; both must be positive", iterations, rate)
	return o
}

// CostFirst sets how many of Adam's iterations move V alone.
func (o Optimiser) CostFirst(iterations int) Optimiser {
	o.require(o.spec.Method == inverse.Adam && iterations >= 0, "CostFirst", "only Adam has a schedule, of zero or more iterations")
	o.spec.CostFirst = iterations
	return o
}

// Gradient sets how Adam or L-BFGS differentiates. The default is [Adjoint].
func (o Optimiser) Gradient(gradient Gradient) Optimiser {
	o.require(o.spec.Method != inverse.GaussNewton, "Gradient", "Gauss-Newton uses sensitivities; choose Adam or LBFGS")
	o.inherit("Gradient", gradient.err)
	o.spec.Unrolled = gradient.steps
	return o
}

// Gradient is a way to differentiate a fit's objective. The zero value is [Adjoint].
type Gradient struct {
	firstError
	steps int
}

// Adjoint differentiates the optimality system of the game, by one linear solve.
func Adjoint() Gradient { return Gradient{} }

// Unrolled differentiates so many Chambolle-Pock steps in reverse mode, in memory
// that grows with the logarithm of their number. It needs a torus. The steps start
// from an even crowd, or under Adam from where the last iteration's ended.
func Unrolled(steps int) Gradient {
	g := Gradient{steps: steps}
	g.require(steps > 0, "Unrolled", "got %d steps; give at least one", steps)
	return g
}
