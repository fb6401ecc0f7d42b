package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Functional is a running cost that is any function of a population's whole density at that
// time. Both are by node. Its derivatives come from finite differences.
type Functional func(grid *mesh.Mesh, m []float64) []float64

// Key names the term.
func (Functional) Key() string { return "cost_of_density" }

// Words implements [Given].
func (Functional) Words() string { return "the cost that depends on the whole density" }

func (f Functional) present() bool { return f != nil }

func (f Functional) costScale(*Game) float64 { return 0 }

func (f Functional) move(t *transfer) { t.to.Functional = f }

// A sliceMap maps one slice of a density to a cost.
type sliceMap func(m []float64) []float64

// charged returns what a slice adds to the marginal cost. A planner's is the gradient of what
// the crowd pays.
func (f Functional) charged(g *Game) sliceMap {
	paid := sliceMap(func(m []float64) []float64 { return f(g.Mesh, m) })
	if !g.Planner {
		return paid
	}
	return func(m []float64) []float64 {
		cost := paid.transposed(m, m)
		floats.Add(cost, paid(m))
		return cost
	}
}

// eachFunctional visits each slice of each population that has one, with the range of its sites.
func (g *Game) eachFunctional(visit func(charged sliceMap, lo, hi int)) {
	for p, population := range g.Populations() {
		for k := 0; population.Functional != nil && k < g.Slices(); k++ {
			lo := p*g.Sites() + k*g.Mesh.Nodes
			visit(population.Functional.charged(population), lo, lo+g.Mesh.Nodes)
		}
	}
}

// differenceStep is the share of the largest density by which a difference moves it.
const differenceStep = 1e-4

// along returns the derivative at m in a direction.
func (f sliceMap) along(m, direction []float64) []float64 { return f.difference(m, f(m), direction) }

// difference is along, given f(m). It is of second order but one-sided, so that a direction that
// adds mass leaves no density negative.
func (f sliceMap) difference(m, base, direction []float64) []float64 {
	h, change := differenceStep*slices.Max(m)/floats.Norm(direction, math.Inf(1)), make([]float64, len(m))
	if !(h > 0) || math.IsInf(h, 1) {
		return change
	}
	near := f(floats.AddScaledTo(make([]float64, len(m)), m, h, direction))
	far := f(floats.AddScaledTo(make([]float64, len(m)), m, 2*h, direction))
	for n := range change {
		change[n] = (4*(near[n]-base[n]) - (far[n] - base[n])) / (2 * h)
	}
	return change
}

// transposed returns the gradient of weights·f at m, which takes a difference for each node.
func (f sliceMap) transposed(m, weights []float64) []float64 {
	gradient, base := make([]float64, len(m)), f(m)
	parallel.For(len(m), 64, func(lo, hi int) {
		unit := make([]float64, len(m))
		for n := lo; n < hi; n++ {
			unit[n] = 1
			gradient[n], unit[n] = floats.Dot(weights, f.difference(m, base, unit)), 0
		}
	})
	return gradient
}
