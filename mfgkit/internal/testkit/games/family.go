// Package games holds the games that the tests of several solvers share.
package games

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Family is a small game on a torus that varies in F, Λ, q, ν and V, in that order.
type Family struct {
	Along   *model.Variations
	Weights []float64 // of a linear function of the density

	mesh  *mesh.Mesh
	steps int
	nu    float64
}

// NewFamily returns the family with so many time steps and this viscosity.
func NewFamily(steps int, nu float64) *Family {
	f := &Family{mesh: mesh.New([]mesh.Axis{{Size: 5, Length: 1}, {Size: 6, Length: 2}}, nil), steps: steps, nu: nu}
	f.Along = &model.Variations{
		Curves:  []func(int, float64) float64{func(_ int, m float64) float64 { return math.Log(m) }},
		Motions: []model.Motion{{Gram: model.Mat{{1, 0, 0.5}, {0, -1}, {0.5}}}, {Q: 1}, {Nu: nu}},
		Costs:   dense.New(f.mesh.Nodes, 1),
	}
	for n := range f.mesh.Nodes {
		f.Along.Costs.Set(n, 0, math.Sin(float64(n)))
	}
	for i := range max(steps, 1) * f.mesh.Nodes {
		f.Weights = append(f.Weights, math.Cos(float64(i*i)))
	}
	return f
}

// Game returns the game moved by h along variation j.
func (f *Family) Game(j int, h float64) *model.Game {
	var x [5]float64
	x[j] = h
	g := &model.Game{Mesh: f.mesh, Nu: f.nu * (1 + x[3]), Steps: f.steps, Dt: 0.1, Couplings: []model.Coupling{model.Log{Scale: 1 + x[0]}}}
	gram := model.Mat{{1, 0.2, -0.3, 0}, {0.2, 1.3, 0, 0.1}, {-0.3, 0, 0.8, -0.2}, {0, 0.1, -0.2, 1.1}}
	for a := range gram {
		for b := range gram {
			gram[a][b] += x[1] * f.Along.Motions[0].Gram[a][b]
		}
	}
	g.Kinetic, _ = model.NewKinetic(2.2+x[2], model.Flipped(gram), 4) // positive definite for a small h
	for n := range f.mesh.Nodes {
		g.Cost = append(g.Cost, 2*math.Sin(float64(3*n*n))+x[4]*f.Along.Costs.At(n, 0))
		g.Initial = append(g.Initial, 0.5+0.3*math.Cos(float64(2*n)))
	}
	return g
}
