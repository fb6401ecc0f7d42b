package newton

import (
	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Direction is a change of the game. Its parts add up.
type Direction struct {
	Marginal func(k, n int, m float64) float64 // of V + f(m); may be nil
	Gram     model.Mat                         // in outward form
	Q, Nu    float64
}

// Sensitivities returns the derivative of the density along each direction, one
// a row, at a solution that this solver found. One factorisation serves them all.
func (s *Solver) Sensitivities(g *model.Game, state *model.State, directions []Direction) (dense.Matrix, error) {
	sites := g.Sites()
	rows := dense.New(len(directions), sites)
	if motionless(g) {
		motionlessSensitivities(g, state, directions, rows)
		return rows, nil
	}
	s.linearisePastRest(g, state.Clone())
	if err := s.system.factorise(g, state.M); err != nil {
		return rows, err
	}
	parallel.For(len(directions), 16, func(lo, hi int) {
		r, d := newResidual(sites), newStep(sites)
		for j := lo; j < hi; j++ {
			s.perturb(state, &directions[j], r)
			d.m = rows.Row(j)
			s.system.solve(r, d)
		}
	})
	return rows, nil
}

// perturb writes the residual that a change of the game leaves in its equations.
func (s *Solver) perturb(state *model.State, along *Direction, r *residual) {
	g := s.system.game
	kinetic := along.Q != 0 || along.Gram != model.Mat{}
	g.EachSite(func(i, k, n int) {
		r.hjb[i], r.fp[i], r.flux[i] = 0, 0, model.Vec{}
		if along.Marginal != nil {
			r.hjb[i] -= along.Marginal(k, n, state.M[i])
		}
		if at := &s.system.sites[i]; kinetic {
			partials := g.Kinetic.Partials(&at.drift)
			cost, gradient := partials.Along(&along.Gram, along.Q)
			r.hjb[i] -= cost
			r.flux[i] = model.Scaled(-1, model.Times(&at.mobility, &gradient))
		}
		if along.Nu != 0 {
			r.hjb[i] -= along.Nu * laplacian(g.Mesh, state.U[i-n:], n)
			r.fp[i] = -along.Nu * laplacian(g.Mesh, state.M[i-n:], n)
		}
	})
}

func laplacian(grid *mesh.Mesh, values []float64, n int) float64 {
	sum := 0.0
	for c, other := range grid.Neighbours(n) {
		if other != mesh.None {
			sum += (values[other] - values[n]) * grid.InvSpacing[c] * grid.InvSpacing[c]
		}
	}
	return sum
}

func motionlessSensitivities(g *model.Game, state *model.State, directions []Direction, rows dense.Matrix) {
	compliance := make([]float64, len(state.M))
	for n, m := range state.M {
		compliance[n] = motionlessCompliance(g, n, m)
	}
	for j, along := range directions {
		row := rows.Row(j)
		for n, m := range state.M {
			if m > 0 && along.Marginal != nil {
				row[n] = -compliance[n] * along.Marginal(0, n, m)
			}
		}
		floats.AddScaled(row, -floats.Sum(row)/floats.Sum(compliance), compliance) // λ keeps the mass
	}
}
