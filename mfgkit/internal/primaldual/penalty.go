package primaldual

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Penalty adds (Stencil·m - Target)² / 2 Variance to the game's sum over sites.
type Penalty struct {
	Stencil          mesh.Stencil
	Target, Variance float64
	Multiplier       float64 // written by Solve: the residual over the variance

	step float64
}

// scaleSteps gives each penalty a share of the dual step such that together they
// have a norm of at most one.
func scaleSteps(penalties []Penalty, sites int) {
	load := make([]float64, sites)
	for i := range penalties {
		penalties[i].step = 1e-300
		for _, tap := range penalties[i].Stencil {
			load[tap.Node] += math.Abs(tap.Weight)
			penalties[i].step += math.Abs(tap.Weight)
		}
	}
	heaviest := floats.Max(load)
	for i := range penalties {
		penalties[i].step = 1 / (penalties[i].step * heaviest)
	}
}

// ascend takes the penalties' dual step, writes the cost that they put on each
// site, and returns the sum of the squares of their residuals.
func ascend(penalties []Penalty, sigma float64, m, cost []float64) (squares float64) {
	clear(cost)
	for i := range penalties {
		p := &penalties[i]
		step := sigma * p.step
		residual := (p.Stencil.Apply(m) - p.Target - p.Variance*p.Multiplier) / (1 + step*p.Variance)
		p.Multiplier += step * residual
		squares += p.step * residual * residual
		for _, tap := range p.Stencil {
			cost[tap.Node] += tap.Weight * p.Multiplier
		}
	}
	return squares
}
