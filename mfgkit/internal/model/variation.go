package model

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Variations are the directions in which a game may change. Derivatives along
// them come in the order of the fields.
type Variations struct {
	Curves  []func(k int, m float64) float64 // changes of f in slice k
	Motions []Motion
	Costs   dense.Matrix // changes of V, one a column, by node or by site
}

// Motion is a change of how agents move. Its parts add up.
type Motion struct {
	Gram  Mat // in outward form
	Q, Nu float64
}

// Count is the number of directions.
func (v *Variations) Count() int { return len(v.Curves) + len(v.Motions) + v.Costs.Cols }

// Pullback gathers the gradient of a function of the density, from how much that
// function changes with each ingredient of the game.
type Pullback struct {
	game   *Game
	along  *Variations
	curves []float64
	costs  []float64
	motion Motion
}

// NewPullback returns a gradient of zero.
func NewPullback(g *Game, along *Variations) *Pullback {
	return &Pullback{game: g, along: along, curves: make([]float64, len(along.Curves)), costs: make([]float64, along.Costs.Rows)}
}

// AddMarginals adds the change of V + f(m) at each site, times its weight.
func (p *Pullback) AddMarginals(m, weights []float64) {
	for start := 0; len(p.costs) > 0 && start < len(weights); start += len(p.costs) {
		floats.Add(p.costs, weights[start:][:len(p.costs)])
	}
	parallel.For(len(p.curves), 1, func(j, _ int) {
		sum := 0.0
		for i, weight := range weights {
			if weight != 0 {
				sum += weight * p.along.Curves[j](i/p.game.Mesh.Nodes, m[i])
			}
		}
		p.curves[j] += sum
	})
}

// Moves reports whether AddKinetic and AddDiffusion affect the gradient.
func (p *Pullback) Moves() bool { return len(p.along.Motions) > 0 }

// AddKinetic adds the changes of ℓ(a) and of its gradient, times their weights.
func (p *Pullback) AddKinetic(a *Vec, ofCost float64, ofGradient *Vec) {
	d := p.game.Kinetic.Partials(a)
	ofPush := Dot(ofGradient, &d.push)
	ofSquare := (ofCost + (d.q-2)*ofPush/d.square) / 2
	for i := range a {
		for j := range a {
			p.motion.Gram[i][j] += d.gain * (ofSquare*a[i] + ofGradient[i]) * a[j]
		}
	}
	p.motion.Q += d.gain * (ofCost*d.square*(d.logSpeed-1/d.q)/d.q + ofPush*d.logSpeed)
}

// AddDiffusion adds the change of -νΔ values at each site, times its weight.
func (p *Pullback) AddDiffusion(values, weights []float64) {
	for i, weight := range weights {
		n := i % p.game.Mesh.Nodes
		p.motion.Nu -= weight * p.game.Mesh.Laplacian(values[i-n:], n)
	}
}

// Gradient returns the derivative along each variation.
func (p *Pullback) Gradient() []float64 {
	motions, costs := make([]float64, len(p.along.Motions)), make([]float64, p.along.Costs.Cols)
	for j, along := range p.along.Motions {
		motions[j] = along.Q*p.motion.Q + along.Nu*p.motion.Nu
		for c := range along.Gram {
			motions[j] += Dot(&along.Gram[c], &p.motion.Gram[c])
		}
	}
	dense.MulVecT(costs, p.along.Costs, p.costs)
	return slices.Concat(p.curves, motions, costs)
}
