// Package newton solves a discrete game by Newton's method on its whole
// optimality system, and differentiates the solution with respect to the game.
//
// Density and flux are eliminated site by site, which leaves a sparse system in u. It is
// positive definite for a convex game, and has an antisymmetric part with slowing or a discount.
// It is factorised, or for a large plane in time solved by a Krylov method. The interplay is
// solved around that, as a field that is added to V. A Solver is not safe for concurrent use.
package newton

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// site is the linearised behaviour of the agents at one site, in the equations of
// [model.Residual]. Where the density is fixed, the slope is infinite.
type site struct {
	slope         float64   // of the marginal cost in m
	felt, carried model.Vec // the velocity in the HJB equation, and that of the flux of an added density
	mobility      model.Mat // m ∇²H
}

// A side selects the linearised system or its transpose.
type side int

const (
	primal side = iota
	adjoint
)

// velocities returns felt and carried, which the transpose swaps.
func (at *site) velocities(s side) (felt, carried *model.Vec) {
	if s == adjoint {
		return &at.carried, &at.felt
	}
	return &at.felt, &at.carried
}

// system is the linearised optimality system. One symbolic analysis serves every
// game with the same mesh and number of steps.
type system struct {
	*matrix
	game  *model.Game
	sites []site

	unitLambda *model.Residual // a rise of λ by one
	perLambda  [2]*model.Delta // and what it does, by side
}

func newSystem(g *model.Game) *system {
	sites := g.Sites()
	s := &system{matrix: newMatrix(g), sites: make([]site, sites), unitLambda: model.NewResidual(sites)}
	floats.AddConst(-1, s.unitLambda.HJB)
	s.perLambda[primal] = model.NewDelta(sites)
	if s.perLambda[adjoint] = s.perLambda[primal]; s.skew != nil {
		s.perLambda[adjoint] = model.NewDelta(sites)
	}
	return s
}

// factorise takes the current sites of game g, whose density is m, and prepares
// for so many solves of the primal side.
func (s *system) factorise(ctx context.Context, g *model.Game, m []float64, solves int, accuracy float64) error {
	s.game = g
	g.EachSite(func(i, _, n int) { s.assemble(i, n) })
	for _, anchor := range g.Anchors(m) {
		// Any weight pins the free constant of u. One of the size of its neighbours loses the fewest digits.
		own := &s.element(s.symmetric, anchor)[0]
		*own += max(*own, restingMobility(g, m[anchor], 0)*g.Mesh.InvSpacing[0]*g.Mesh.InvSpacing[0])
	}
	s.weighLastStep()
	if err := s.matrix.factorise(ctx, g, solves, accuracy); err != nil {
		return err
	}
	return s.findPerLambda(ctx, primal)
}

// prepareAdjoint follows factorise, if the transpose is to be solved too.
func (s *system) prepareAdjoint(ctx context.Context) error {
	if s.skew == nil {
		return nil
	}
	return s.findPerLambda(ctx, adjoint)
}

func (s *system) findPerLambda(ctx context.Context, of side) error {
	if !s.game.Closed() {
		return nil
	}
	err := s.solveAtFixedLambda(ctx, of, s.unitLambda, s.perLambda[of])
	s.perLambda[of].Lambda = 1
	return err
}

// valueRow returns how the HJB equation at site i, which is node n, depends on u at its members.
func (s *system) valueRow(i, n int) model.Row {
	row := s.game.Dependence(n, &s.sites[i].felt)
	row[0] += float64(s.game.Discount)
	return row
}

// massColumn returns how the Fokker-Planck equations at those members depend on its density.
func (s *system) massColumn(i, n int) model.Row { return s.game.Dependence(n, &s.sites[i].carried) }

// assemble writes site i's element of the matrix.
func (s *system) assemble(i, n int) {
	element, at, row := s.element(s.symmetric, i), &s.sites[i], s.valueRow(i, n)
	compliance, next := 1/at.slope, 0
	if s.skew == nil {
		for a := range s.pattern.Width {
			for b := 0; b <= a; b++ {
				element[next] = compliance * row[a] * row[b]
				next++
			}
		}
	} else {
		skew, column := s.element(s.skew, i), s.massColumn(i, n)
		for a := range s.pattern.Width {
			for b := 0; b <= a; b++ {
				below, above := compliance*column[a]*row[b], compliance*column[b]*row[a]
				element[next], skew[next] = (below+above)/2, (below-above)/2
				next++
			}
		}
	}
	s.game.AddEnergy(element, &at.mobility)
}

// weighLastStep sets the ballast, which the preconditioner needs where the last density is fixed.
// That step's own elements are then nearly singular, so it borrows the mobility of the step before.
func (s *system) weighLastStep() {
	g := s.game
	if s.ballast = nil; g.Final == nil || g.Steps == 1 {
		return
	}
	nodes, packed := g.Mesh.Nodes, (s.pattern.Width-1)*s.pattern.Width/2
	s.ballast = make([]float64, nodes*packed)
	for n := range nodes {
		g.AddEnergy(s.ballast[n*packed:], &s.sites[g.Sites()-2*nodes+n].mobility)
	}
}

// solve writes the step that removes a residual. It is safe for concurrent use.
func (s *system) solve(ctx context.Context, of side, r *model.Residual, d *model.Delta) error {
	if err := s.solveAtFixedLambda(ctx, of, r, d); err != nil || !s.game.Closed() {
		return err
	}
	d.AddScaled(-(r.Mass+floats.Sum(d.M))/floats.Sum(s.perLambda[of].M), s.perLambda[of])
	return nil
}

func (s *system) solveAtFixedLambda(ctx context.Context, of side, r *model.Residual, d *model.Delta) error {
	g := s.game
	var discounts [2]float64 // in the HJB equation, and in the Fokker-Planck equation of the transpose
	discounts[of] = float64(g.Discount)
	g.EachSite(func(i, _, _ int) {
		_, carried := s.sites[i].velocities(of)
		d.M[i] = r.HJB[i] / s.sites[i].slope
		for c := range d.W[i] {
			d.W[i][c] = r.Flux[i][c] + carried[c]*d.M[i]
		}
	})
	g.EachSite(func(i, k, n int) { d.U[i] = -r.FP[i] - g.Transport(d.M, d.W, k, n) - discounts[adjoint]*d.M[i] })
	d.Lambda = 0
	err := s.matrix.solve(ctx, of, d.U)
	g.EachSite(func(i, k, n int) {
		at := &s.sites[i]
		felt, carried := at.velocities(of)
		p, linear := g.Slopes(d.U, k, n)
		dm := (linear + discounts[primal]*d.U[i] - model.Dot(felt, &p)) / at.slope
		pushed := model.Times(&at.mobility, &p)
		d.M[i] += dm
		for c := range pushed {
			d.W[i][c] += carried[c]*dm - pushed[c]
		}
	})
	return err
}

// constraints writes the residuals of the Fokker-Planck equation and of the mass.
func constraints(g *model.Game, m []float64, w []model.Vec, r *model.Residual) {
	g.EachSite(func(i, k, n int) { r.FP[i] = g.Continuity(m, w, k, n) })
	r.Mass = floats.Sum(m) - g.ClosedMass()/g.Mesh.CellVolume()
}
