package optimise

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Trial is a point of a small problem whose derivatives cost more than its value.
type Trial struct {
	X     []float64
	Value float64 // +Inf where there is none
	// Derivatives returns the gradient and a positive definite estimate of the Hessian.
	Derivatives func() ([]float64, *mat.SymDense)
}

// BFGS descends until the predicted decrease is below the tolerance. Unlike gonum's, it starts
// from the estimated Hessian and takes the first better point along a line, so from a
// good start it needs no further trial.
func BFGS(at Trial, try func(x []float64) Trial, tolerance float64) Trial {
	if math.IsInf(at.Value, 1) {
		return at
	}
	size := len(at.X)
	gradient, hessian := at.Derivatives()
	for range maxBFGSSteps {
		var newton mat.VecDense
		if newton.SolveVec(hessian, mat.NewVecDense(size, gradient)) != nil {
			break
		}
		slope := floats.Dot(newton.RawVector().Data, gradient)
		if slope < 2*tolerance {
			break
		}
		next := Trial{Value: math.Inf(1)}
		for share := min(1, longestStep/newton.Norm(math.Inf(1))); !(next.Value < at.Value); share /= backtracking {
			if !(share*slope >= hopelessShare*tolerance) {
				return at
			}
			next = try(floats.AddScaledTo(make([]float64, size), at.X, -share, newton.RawVector().Data))
		}
		nextGradient, _ := next.Derivatives()
		update(hessian, floats.SubTo(make([]float64, size), next.X, at.X), floats.SubTo(make([]float64, size), nextGradient, gradient))
		at, gradient = next, nextGradient
	}
	return at
}

// update makes the Hessian map a step to its change of the gradient, unless that
// would cost it its definiteness.
func update(hessian *mat.SymDense, step, change []float64) {
	s, y := mat.NewVecDense(len(step), step), mat.NewVecDense(len(step), change)
	if curvature := mat.Dot(y, s); curvature > 0 {
		var pushed mat.VecDense
		pushed.MulVec(hessian, s)
		hessian.SymRankOne(hessian, -1/mat.Dot(&pushed, s), &pushed)
		hessian.SymRankOne(hessian, 1/curvature, y)
	}
}
