// Package newton solves a discrete game by Newton's method on its whole
// optimality system, and differentiates the solution with respect to the game.
//
// Density and flux are eliminated site by site, which leaves a positive definite
// system in u. That is factorised, or for a plane in time solved by conjugate
// gradients. A Solver is not safe for concurrent use.
package newton

import (
	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// site is the linearised behaviour of the agents at one site:
//
//	slope dm = hjb + (-∂t - νΔ) du - drift·dp - dλ
//	      dw = flux + drift dm - mobility dp
type site struct {
	slope    float64
	drift    model.Vec
	mobility model.Mat
}

// residual is a right-hand side: hjb and flux as in site, and what the
// Fokker-Planck equation and the sum of m must lose.
type residual struct {
	hjb, fp []float64
	flux    []model.Vec
	mass    float64
}

func newResidual(sites int) *residual {
	return &residual{hjb: make([]float64, sites), fp: make([]float64, sites), flux: make([]model.Vec, sites)}
}

// step is a solution of the linear system.
type step struct {
	m, u   []float64
	w      []model.Vec
	lambda float64
}

func newStep(sites int) *step {
	return &step{m: make([]float64, sites), u: make([]float64, sites), w: make([]model.Vec, sites)}
}

// system is the linearised optimality system. One symbolic analysis serves every
// game with the same mesh and number of steps.
type system struct {
	*matrix
	game  *model.Game
	sites []site

	unitLambda *residual // a rise of λ by one
	perLambda  *step     // and what it does
}

func newSystem(g *model.Game) *system {
	sites := g.Sites()
	s := &system{matrix: newMatrix(g), sites: make([]site, sites), unitLambda: newResidual(sites), perLambda: newStep(sites)}
	floats.AddConst(-1, s.unitLambda.hjb)
	return s
}

// factorise takes the current sites of game g, whose density is m, and prepares
// for so many solves.
func (s *system) factorise(g *model.Game, m []float64, solves int, accuracy float64) error {
	s.game = g
	g.EachSite(func(i, _, _ int) { s.assemble(i) })
	if g.Stationary() {
		// u is free up to a constant. Pinning it in the crowd, where u is tied
		// most firmly to its surroundings, loses the fewest digits.
		s.element(floats.MaxIdx(m))[0] *= 2
	}
	if err := s.matrix.factorise(g, solves, accuracy); err != nil || !g.Stationary() {
		return err
	}
	return s.solveAtFixedLambda(s.unitLambda, s.perLambda)
}

// dependence returns how the marginal value at site i depends on u at its members.
func (s *system) dependence(i int) (row [2 + mesh.MaxDirections]float64) {
	g := s.game
	inv, directions := &g.Mesh.InvSpacing, g.Mesh.Directions
	row[0], row[1+directions] = g.Rate(), -g.Rate()
	for c, member := range s.members(i)[1 : 1+directions] {
		if member >= 0 {
			row[1+c] = -(g.Nu*inv[c] + s.sites[i].drift[c]) * inv[c]
			row[0] -= row[1+c]
		}
	}
	return row
}

// assemble writes site i's element of the matrix.
func (s *system) assemble(i int) {
	inv, directions := &s.game.Mesh.InvSpacing, s.game.Mesh.Directions
	element, at, row := s.element(i), &s.sites[i], s.dependence(i)
	compliance, next := 1/at.slope, 0
	for a := range s.pattern.Width {
		for b := 0; b <= a; b++ {
			element[next] = compliance * row[a] * row[b]
			next++
		}
	}
	for c := range directions {
		line := element[(c+1)*(c+2)/2:]
		total := inv[c] * model.Dot(&at.mobility[c], inv)
		element[0] += total
		line[0] -= total
		for e := 0; e <= c; e++ {
			line[1+e] += inv[c] * inv[e] * at.mobility[c][e]
		}
	}
}

// solve writes the step that removes a residual. It is safe for concurrent use.
func (s *system) solve(r *residual, d *step) error {
	if err := s.solveAtFixedLambda(r, d); err != nil || !s.game.Stationary() {
		return err
	}
	unit := s.perLambda
	d.lambda = -(r.mass + floats.Sum(d.m)) / floats.Sum(unit.m)
	floats.AddScaled(d.m, d.lambda, unit.m)
	floats.AddScaled(d.u, d.lambda, unit.u)
	for i := range d.w {
		for c := range d.w[i] {
			d.w[i][c] += d.lambda * unit.w[i][c]
		}
	}
	return nil
}

func (s *system) solveAtFixedLambda(r *residual, d *step) error {
	g := s.game
	g.EachSite(func(i, _, _ int) {
		at := &s.sites[i]
		d.m[i] = r.hjb[i] / at.slope
		for c := range d.w[i] {
			d.w[i][c] = r.flux[i][c] + at.drift[c]*d.m[i]
		}
	})
	g.EachSite(func(i, k, n int) { d.u[i] = -r.fp[i] - g.Transport(d.m, d.w, k, n) })
	err := s.matrix.solve(d.u)
	g.EachSite(func(i, k, n int) {
		at := &s.sites[i]
		p, linear := g.Slopes(d.u, k, n)
		dm := (linear - model.Dot(&at.drift, &p)) / at.slope
		pushed := model.Times(&at.mobility, &p)
		d.m[i] += dm
		for c := range pushed {
			d.w[i][c] += at.drift[c]*dm - pushed[c]
		}
	})
	return err
}

// constraints writes the residuals of the Fokker-Planck equation and of the mass.
func constraints(g *model.Game, m []float64, w []model.Vec, r *residual) {
	g.EachSite(func(i, k, n int) { r.fp[i] = g.Continuity(m, w, k, n) })
	r.mass = floats.Sum(m) - 1/g.Mesh.CellVolume()
}
