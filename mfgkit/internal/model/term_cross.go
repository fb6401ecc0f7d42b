package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// Cross is a matrix over the populations: the marginal cost of population i
// gains the sum over j of Cross[i][j] m_j.
type Cross [][]float64

// Key names the term.
func (Cross) Key() string { return "cross" }

func (c Cross) present() bool { return c != nil }

func (c Cross) costScale(g *Game) float64 { return g.MeanDensity() * floats.Norm(c[0], math.Inf(1)) }

func (c Cross) move(t *transfer) { t.to.Cross = c }

// Symmetric reports whether each pair of populations cost each other the same, up to rounding.
func (c Cross) Symmetric() bool {
	for i, row := range c {
		for j := range row[:min(i, len(row))] {
			if i < len(c[j]) && !scalar.EqualWithinAbsOrRel(row[j], c[j][i], 1e-12, 1e-12) {
				return false
			}
		}
	}
	return true
}

// add adds multiples of the costs that the symmetric and the antisymmetric part give the
// densities m. All run over the sites of all populations.
func (c Cross) add(cost, m []float64, even, skew float64) {
	for i, row := range c {
		sites := len(m) / len(row)
		for j, weight := range row {
			floats.AddScaled(cost[i*sites:][:sites], (even*(weight+c[j][i])+skew*(weight-c[j][i]))/2, m[j*sites:][:sites])
		}
	}
}
