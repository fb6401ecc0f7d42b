package optimise

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ConjugateGradients maximises the gain 2 b·x - x·Ax for a positive definite A.
type ConjugateGradients struct {
	Multiply     func(x []float64) ([]float64, error)
	Precondition func(r []float64) []float64 // by an estimate of A's inverse
	// Done judges the gain so far, and the preconditioner's estimate of the rest.
	Done func(gain, promise float64) bool
}

// Solve returns x and its gain.
func (c ConjugateGradients) Solve(b []float64) (x []float64, gain float64, err error) {
	x, residual := make([]float64, len(b)), slices.Clone(b)
	direction := c.Precondition(residual)
	promise := floats.Dot(residual, direction)
	for step := 0; !c.Done(gain, promise); step++ {
		image, err := c.Multiply(direction)
		if err != nil {
			return nil, 0, err
		}
		length := promise / floats.Dot(direction, image)
		if !(length > 0) || step == maxConjugateSteps {
			return nil, 0, Stopf(Stalled, "conjugate gradients did not find the next step; check the noise level, or state a larger one")
		}
		gain += length * promise
		floats.AddScaled(x, length, direction)
		floats.AddScaled(residual, -length, image)
		steepest := c.Precondition(residual)
		next := floats.Dot(residual, steepest)
		floats.AddScaledTo(direction, steepest, next/promise, direction)
		promise = next
	}
	return x, gain, nil
}
