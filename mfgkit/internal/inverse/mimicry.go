package inverse

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// A V without data can trade exactly against other unknowns. Left free, a search would
// use that trade to shrink the game towards the V that its prior likes best, and report
// a false certainty. So those unknowns are held during the search, and keep their prior.

// unobserved reports whether V is unknown and has no data on its shape.
func (s *search) unobserved() bool { return s.Unknowns.Cost && len(s.cost.list) <= 1 }

// flexible reports whether V has a value for every equation of the value function. It
// can then stand in for any other change of the game, which only its own data can refute.
func (s *search) flexible() bool {
	return s.Unknowns.Cost && (s.Guess.Stationary() || s.Unknowns.CostInTime)
}

// mimics reports whether V has too few data to tell apart the scalars that matter.
func (s *search) mimics() bool {
	needed := 0
	for j := range s.scalars() {
		_, couplings := s.Range(Coupling)
		if leading := j >= couplings || j%s.terms() < 2; leading && s.at.densityRows.gram.At(j, j) > 0 {
			needed++
		}
	}
	return s.flexible() && len(s.cost.list) <= needed // one more sets the level
}

// held lists the entries of x that an unobserved V leaves free: all scalars if it is
// flexible, and otherwise the common scale of V, F and Λ, by one entry of Λ.
func (s *search) held() []int {
	g := s.Guess
	switch {
	case !s.unobserved() || s.weights != Weights{} || s.method != GaussNewton:
		return nil
	case s.flexible():
		return indices(0, s.scalars())
	case s.Unknowns.Metric && s.Expansion != nil && g.TerminalCoupling == nil && (g.Terminal == nil || slices.Min(g.Terminal) == slices.Max(g.Terminal)):
		first, _ := s.Range(Metric)
		return []int{first}
	}
	return nil
}

// release gives the held entries back their unit prior in a covariance root, and lets
// the others follow them as the data demand. A flexible V follows F exactly instead,
// outside its basis: see costChanges and Draw.
func (s *search) release(root, gram dense.Matrix) {
	held := s.held()
	followers := dense.New(len(held), root.Cols)
	for i, j := range held {
		if _, couplings := s.Range(Coupling); j >= couplings {
			copy(followers.Row(i), covariances(root, gram.Row(j)))
		}
	}
	for i, j := range held {
		clear(root.Row(j))
		dense.Axpy(root.Row(j), -1, followers.Row(i))
		root.Set(j, j, 1)
	}
}

// costChanges returns the derivatives of V in x.
func (s *search) costChanges(followsCoupling bool) dense.Matrix {
	changes := dense.New(s.Basis.Nodal.Rows, s.size())
	for i := range changes.Rows {
		copy(s.Part(Cost, changes.Row(i)), s.Basis.Nodal.Row(i))
		for j := 0; followsCoupling && j < len(s.at.along.Curves); j++ {
			changes.Set(i, j, -s.at.along.Curves[j](i/s.Guess.Mesh.Nodes, max(s.at.state.M[i], 1e-100)))
		}
	}
	return changes
}

// Draw returns the game of a posterior sample x about a result.
func (s *Space) Draw(r *Result, x []float64) (*model.Game, error) {
	g, _, err := s.Game(x)
	if err != nil || !r.Posterior.Follows {
		return g, err
	}
	fitted, _ := s.couplings(s.Part(Coupling, r.X))
	g.EachSite(func(i, k, _ int) {
		m := max(r.State.M[i], 1e-100)
		old, _ := fitted[min(k, len(fitted)-1)].Marginal(m)
		f, _ := g.Coupling(k).Marginal(m)
		g.Cost[i] += old - f
	})
	return g, nil
}
