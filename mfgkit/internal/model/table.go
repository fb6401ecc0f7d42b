package model

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Table is a coupling whose curvature f' is linear between knots and constant
// beyond them, so F is convex everywhere if it is at the knots.
type Table struct {
	Knots                             []float64
	Potentials, Marginals, Curvatures []float64 // F, f and f' at the knots
}

// NewTable integrates curvatures, given F and f at the density anchor. It is
// linear in the curvatures and those two values.
func NewTable(knots, curvatures []float64, anchor, potential, marginal float64) *Table {
	t := &Table{knots, make([]float64, len(knots)), make([]float64, len(knots)), slices.Clone(curvatures)}
	for i := 1; i < len(knots); i++ {
		t.Potentials[i], t.Marginals[i], _ = t.from(i-1, knots[i])
	}
	reachedPotential, reachedMarginal, _ := t.at(anchor)
	floats.AddConst(marginal-reachedMarginal, t.Marginals)
	for i, m := range knots {
		t.Potentials[i] += potential - reachedPotential + (marginal-reachedMarginal)*(m-anchor)
	}
	return t
}

func (t *Table) at(m float64) (potential, marginal, curvature float64) {
	return t.from(max(sort.SearchFloat64s(t.Knots, m)-1, 0), m)
}

// from expands F about knot i.
func (t *Table) from(i int, m float64) (potential, marginal, curvature float64) {
	s, third := m-t.Knots[i], 0.0
	if s > 0 && i+1 < len(t.Knots) {
		third = (t.Curvatures[i+1] - t.Curvatures[i]) / (t.Knots[i+1] - t.Knots[i])
	}
	f, c := t.Marginals[i], t.Curvatures[i]
	return t.Potentials[i] + s*(f+s*(c/2+s*third/6)), f + s*(c+s*third/2), c + s*third
}

// Potential returns F(m).
func (t *Table) Potential(m float64) float64 {
	potential, _, _ := t.at(m)
	return potential
}

// Marginal returns f and f'.
func (t *Table) Marginal(m float64) (f, slope float64) {
	_, f, slope = t.at(m)
	return f, slope
}
