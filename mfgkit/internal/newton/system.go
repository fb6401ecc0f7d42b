// Package newton solves a discrete game by Newton's method on its whole
// optimality system, and differentiates the solution with respect to the game.
//
// Density and flux are eliminated site by site, which leaves a positive definite
// system in u for a sparse Cholesky factorisation. A Solver is not safe for
// concurrent use.
package newton

import (
	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/sparse"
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
	game     *model.Game
	sites    []site
	width    int
	elements []float64
	factor   *sparse.Factor

	unitLambda *residual // a rise of λ by one
	perLambda  *step     // and what it does
}

func newSystem(g *model.Game) *system {
	grid, sites := g.Mesh, g.Sites()
	pattern := sparse.Pattern{Width: 1 + grid.Directions + min(g.Steps, 1), Coords: make([][3]int32, sites)}
	for d, axis := range grid.Axes {
		if !axis.Walls {
			pattern.Period[d] = int32(axis.Size)
		}
	}
	pattern.Elements = make([]int32, sites*pattern.Width)
	g.EachSite(func(i, k, n int) {
		x, y := grid.Index(n)
		pattern.Coords[i] = [3]int32{int32(x), int32(y), int32(k)}
		element := pattern.Elements[i*pattern.Width:][:pattern.Width]
		for c := range element {
			element[c] = mesh.None
		}
		element[0] = int32(i)
		for c, other := range grid.Neighbours(n) {
			if other != mesh.None {
				element[1+c] = int32(i-n) + other
			}
		}
		if k < g.Steps-1 {
			element[pattern.Width-1] = int32(i + grid.Nodes)
		}
	})
	s := &system{
		sites: make([]site, sites), width: pattern.Width, factor: sparse.Analyse(pattern).NewFactor(),
		elements:   make([]float64, sites*pattern.Width*(pattern.Width+1)/2),
		unitLambda: newResidual(sites), perLambda: newStep(sites),
	}
	floats.AddConst(-1, s.unitLambda.hjb)
	return s
}

// factorise takes the current sites of game g, whose density is m.
func (s *system) factorise(g *model.Game, m []float64) error {
	s.game = g
	packed := s.width * (s.width + 1) / 2
	g.EachSite(func(i, _, n int) { s.assemble(s.elements[i*packed:][:packed], &s.sites[i], g.Mesh.Open(n)) })
	if g.Stationary() {
		// u is free up to a constant. Pinning it in the crowd, where u is tied
		// most firmly to its surroundings, loses the fewest digits.
		s.elements[floats.MaxIdx(m)*packed] *= 2
	}
	if err := s.factor.Factorise(s.elements); err != nil {
		return err
	}
	if g.Stationary() {
		s.solveAtFixedLambda(s.unitLambda, s.perLambda)
	}
	return nil
}

// assemble writes a site's share of the matrix: over u at the node, at its
// neighbours and at the next step, the packed lower triangle.
func (s *system) assemble(element []float64, at *site, open uint8) {
	g := s.game
	inv, directions := &g.Mesh.InvSpacing, g.Mesh.Directions
	var row [2 + mesh.MaxDirections]float64 // how the marginal value depends on u
	row[0], row[1+directions] = g.Rate(), -g.Rate()
	for c := range directions {
		if open>>c&1 != 0 {
			row[1+c] = -(g.Nu*inv[c] + at.drift[c]) * inv[c]
			row[0] -= row[1+c]
		}
	}
	compliance, next := 1/at.slope, 0
	for a := range s.width {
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
func (s *system) solve(r *residual, d *step) {
	s.solveAtFixedLambda(r, d)
	if !s.game.Stationary() {
		return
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
}

func (s *system) solveAtFixedLambda(r *residual, d *step) {
	g := s.game
	g.EachSite(func(i, _, _ int) {
		at := &s.sites[i]
		d.m[i] = r.hjb[i] / at.slope
		for c := range d.w[i] {
			d.w[i][c] = r.flux[i][c] + at.drift[c]*d.m[i]
		}
	})
	g.EachSite(func(i, k, n int) { d.u[i] = -r.fp[i] - g.Transport(d.m, d.w, k, n) })
	s.factor.Solve(d.u)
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
}

// constraints writes the residuals of the Fokker-Planck equation and of the mass.
func constraints(g *model.Game, m []float64, w []model.Vec, r *residual) {
	g.EachSite(func(i, k, n int) { r.fp[i] = g.Continuity(m, w, k, n) })
	r.mass = floats.Sum(m) - 1/g.Mesh.CellVolume()
}
