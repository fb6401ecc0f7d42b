package newton

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// respond is [Linearised.Respond] for one block of columns of a local game. It works in du,
// a matrix of zeros, and leaves the changes of u there if they are wanted.
func (s *system) respond(ctx context.Context, shifts, du dense.Matrix, wantsValue bool) error {
	for i := range s.sites {
		floats.Scale(-1/s.sites[i].slope, shifts.Row(i))
		column := s.massColumn(i, i%s.game.Mesh.Nodes)
		for a, member := range s.members(i) {
			if member >= 0 {
				dense.Axpy(du.Row(int(member)), -column[a], shifts.Row(i))
			}
		}
	}
	err := s.solveMany(ctx, du)
	for i := range s.sites {
		row := s.valueRow(i, i%s.game.Mesh.Nodes)
		for a, member := range s.members(i) {
			if member >= 0 {
				dense.Axpy(shifts.Row(i), row[a]/s.sites[i].slope, du.Row(int(member)))
			}
		}
	}
	if s.game.Closed() {
		dLambda := keepMass(shifts, s.perLambda[primal].M)
		for i := 0; wantsValue && i < du.Rows; i++ {
			dense.Axpy(du.Row(i), s.perLambda[primal].U[i], dLambda)
		}
	}
	return err
}

// keepMass adds to each column the multiple of λ's effect that makes its sum zero, and
// returns those multiples.
func keepMass(changes dense.Matrix, perLambda []float64) []float64 {
	multiples := make([]float64, changes.Cols)
	for i := range changes.Rows {
		dense.Axpy(multiples, 1, changes.Row(i))
	}
	floats.Scale(-1/floats.Sum(perLambda), multiples)
	for i, effect := range perLambda {
		dense.Axpy(changes.Row(i), effect, multiples)
	}
	return multiples
}

func respondMotionless(g *model.Game, state *model.State, shifts dense.Matrix) {
	compliance := make([]float64, len(state.M))
	for n, m := range state.M {
		compliance[n] = motionlessCompliance(g, n, m)
		floats.Scale(-compliance[n], shifts.Row(n))
	}
	keepMass(shifts, compliance)
}
