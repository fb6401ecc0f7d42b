package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Discount is the rate ρ at which agents discount later costs. It adds ρu to the HJB equation.
// A closed game keeps its λ in a [State], where it stands for -ρ times the mean of u. So a small ρ
// costs no digits.
type Discount float64

// Key names the term.
func (Discount) Key() string { return "discount" }

func (d Discount) present() bool { return d != 0 }

func (d Discount) costScale(*Game) float64 { return 0 }

func (d Discount) move(t *transfer) { t.to.Discount = d }

// Value returns the value function of a state.
func (g *Game) Value(s *State) []float64 {
	if g.Discount == 0 || !g.Closed() {
		return s.U
	}
	value := slices.Clone(s.U)
	floats.AddConst(-s.Lambda/float64(g.Discount), value)
	return value
}

// weight is what a cost in slice k is worth at the start. It is 1 in a stationary game.
func (d Discount) weight(g *Game, k int) float64 { return math.Pow(1+float64(d)*g.Dt, -float64(k+1)) }
