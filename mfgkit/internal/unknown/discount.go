package unknown

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Discount is the block of ρ.
const Discount Key = "discount"

// discount is the logarithm of ρ over the guess's.
type discount struct{}

func newDiscount(guess *model.Game, _ Spec) (Block, error) {
	if rate := guess.RunningScale() / guess.ValueScale(); guess.Discount == 0 {
		return onset{marginal: func(s *model.State, site int) float64 { return -rate * s.U[site] }}, nil
	}
	return discount{}, nil
}

func (discount) Size() int { return 1 }

func (d discount) Set(g *model.Game, x []float64) (Derivative, error) {
	g.Discount *= model.Discount(math.Exp(x[0]))
	return d, nil
}

func (discount) Shifts(g *model.Game, s *model.State, site int, shifts []float64) {
	shifts[0] = -float64(g.Discount) * s.U[site]
}

func (discount) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	dense.Axpy(f.Marginal, -dx[0]*float64(g.Discount), s.U)
}

func (discount) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	gradient[0] -= float64(g.Discount) * dense.Dot(f.Marginal, s.U)
}

func (discount) Aspects(*model.Game, *model.State) []Aspect { return scalarAspect(Discount) }

func discountScalars(at *Point, part Part) []Scalar {
	rate := float64(at.Game.Discount)
	return []Scalar{{"discount", "the discount rate ρ", Discount, rate, part.slopes(0, rate)}}
}
