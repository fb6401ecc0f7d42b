package newton

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// blockWidth is how many right-hand sides share one pass over the factor.
const blockWidth = 48

// Sensitivities returns the derivative of the density at a solution, with a row for
// each site and a column for each variation. One factorisation serves them all.
func (s *Solver) Sensitivities(g *model.Game, state *model.State, along *model.Variations) (dense.Matrix, error) {
	changes := dense.New(g.Sites(), along.Count())
	g.EachSite(func(i, k, _ int) {
		row := changes.Row(i)
		for j, curve := range along.Curves {
			if state.M[i] > 0 {
				row[j] = curve(k, state.M[i])
			}
		}
		if costs := along.Costs; costs.Cols > 0 {
			copy(row[len(row)-costs.Cols:], costs.Row(i%costs.Rows))
		}
	})
	if motionless(g) {
		respondMotionless(g, state, changes)
		return changes, nil
	}
	if err := s.freeze(g, state, changes.Cols); err != nil {
		return changes, err
	}
	blocks := (changes.Cols + 2*blockWidth - 1) / (2 * blockWidth) * 2 // even, for two cores
	failures := make([]error, blocks+len(along.Motions))
	parallel.For(blocks, 1, func(b, _ int) {
		failures[b] = s.system.respond(changes.Slice(0, changes.Rows, b*changes.Cols/blocks, (b+1)*changes.Cols/blocks))
	})
	parallel.For(len(along.Motions), (len(along.Motions)+1)/2+1, func(lo, hi int) {
		r, d := newResidual(g.Sites()), newStep(g.Sites())
		for j := lo; j < hi; j++ {
			s.perturb(state, &along.Motions[j], r)
			failures[blocks+j] = s.system.solve(r, d)
			for i, dm := range d.m {
				changes.Set(i, len(along.Curves)+j, dm)
			}
		}
	})
	return changes, errors.Join(failures...)
}

// Adjoint returns the gradient of weights·m at a solution, by one linear solve.
// The optimality system is symmetric, so it is its own adjoint.
func (s *Solver) Adjoint(g *model.Game, state *model.State, along *model.Variations, weights []float64) ([]float64, error) {
	pull := model.NewPullback(g, along)
	if motionless(g) {
		response := dense.New(len(weights), 1)
		copy(response.Data, weights)
		respondMotionless(g, state, response)
		pull.AddMarginals(state.M, response.Data)
		return pull.Gradient(), nil
	}
	if err := s.freeze(g, state, 1); err != nil {
		return nil, err
	}
	r, d := newResidual(len(weights)), s.step
	floats.ScaleTo(r.hjb, -1, weights)
	if err := s.system.solve(r, d); err != nil {
		return nil, err
	}
	if pull.AddMarginals(state.M, d.m); pull.Moves() {
		for i := range d.m {
			at := &s.system.sites[i]
			p, _ := g.Slopes(d.u, i/g.Mesh.Nodes, i%g.Mesh.Nodes)
			yield := model.Scaled(-1, model.Times(&at.mobility, &p))
			pull.AddKinetic(&at.drift, d.m[i], &yield)
		}
		floats.Scale(-1, d.m)
		floats.Scale(-1, d.u)
		pull.AddDiffusion(state.U, d.m)
		pull.AddDiffusion(state.M, d.u)
	}
	return pull.Gradient(), nil
}

// freeze factorises the system at a solution, for so many right-hand sides.
func (s *Solver) freeze(g *model.Game, state *model.State, solves int) error {
	s.allocate(g)
	state = state.Clone()
	s.linearise(g, state)
	s.leaveRest(g, state)
	return s.system.factorise(g, state.M, solves, tight)
}

// perturb writes the residual that a change of motion leaves in the equations.
func (s *Solver) perturb(state *model.State, along *model.Motion, r *residual) {
	g := s.system.game
	g.EachSite(func(i, _, n int) {
		at := &s.system.sites[i]
		partials := g.Kinetic.Partials(&at.drift)
		cost, gradient := partials.Along(&along.Gram, along.Q)
		r.hjb[i], r.fp[i], r.flux[i] = -cost, 0, model.Scaled(-1, model.Times(&at.mobility, &gradient))
		if along.Nu != 0 {
			r.hjb[i] -= along.Nu * g.Mesh.Laplacian(state.U[i-n:], n)
			r.fp[i] = -along.Nu * g.Mesh.Laplacian(state.M[i-n:], n)
		}
	})
}

// respond replaces each column, a change of V + f(m), with the change of density
// that it causes. It is solve for many residuals of that one kind.
func (s *system) respond(shifts dense.Matrix) error {
	if shifts.Cols == 0 {
		return nil
	}
	du := dense.New(shifts.Rows, shifts.Cols)
	for i := range s.sites {
		floats.Scale(-1/s.sites[i].slope, shifts.Row(i))
		row := s.dependence(i)
		for a, member := range s.members(i) {
			if member >= 0 {
				dense.Axpy(du.Row(int(member)), -row[a], shifts.Row(i))
			}
		}
	}
	err := s.solveMany(du)
	for i := range s.sites {
		row := s.dependence(i)
		for a, member := range s.members(i) {
			if member >= 0 {
				dense.Axpy(shifts.Row(i), row[a]/s.sites[i].slope, du.Row(int(member)))
			}
		}
	}
	if s.game.Stationary() {
		keepMass(shifts, s.perLambda.m)
	}
	return err
}

// keepMass adds to each column the multiple of λ's effect that makes its sum zero.
func keepMass(changes dense.Matrix, perLambda []float64) {
	sums, total := make([]float64, changes.Cols), floats.Sum(perLambda)
	for i := range changes.Rows {
		dense.Axpy(sums, 1, changes.Row(i))
	}
	for i, effect := range perLambda {
		dense.Axpy(changes.Row(i), -effect/total, sums)
	}
}

func respondMotionless(g *model.Game, state *model.State, shifts dense.Matrix) {
	compliance := make([]float64, len(state.M))
	for n, m := range state.M {
		compliance[n] = motionlessCompliance(g, n, m)
		floats.Scale(-compliance[n], shifts.Row(n))
	}
	keepMass(shifts, compliance)
}
