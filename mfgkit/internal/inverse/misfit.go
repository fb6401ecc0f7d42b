package inverse

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// misfit maps unknowns to residuals, in units of the noise.
type misfit struct {
	*Problem
	solver   newton.Solver
	modes    int // as asked of the basis
	basis    *spectral.Basis
	costRows dense.Matrix // the cost data are linear in the unknowns
}

// point is a choice of unknowns with its equilibrium.
type point struct {
	x             []float64
	game          *model.Game
	along         []newton.Direction
	state         *model.State
	density, cost []float64 // residuals
}

// setBasis gives V about so many modes, and returns the number of unknowns.
func (f *misfit) setBasis(modes int) int {
	scalars := f.scalars()
	f.modes = modes
	if !f.Unknowns.Cost {
		f.costRows = dense.New(len(f.Cost), scalars)
		return scalars
	}
	f.basis = spectral.NewBasis(f.Guess.Mesh, modes)
	f.costRows = dense.New(len(f.Cost), scalars+f.basis.Nodal.Rows)
	for i, datum := range f.Cost {
		row := f.costRows.Row(i)[scalars:]
		if datum.Point {
			floats.ScaleTo(row, 1/datum.SD, f.basis.At(datum.X, datum.Y))
			continue
		}
		for _, tap := range datum.Stencil {
			for j := range row {
				row[j] += tap.Weight * f.basis.Nodal.At(j, tap.Node%f.Guess.Mesh.Nodes) / datum.SD
			}
		}
	}
	return f.costRows.Cols
}

func residuals(data []Datum, values []float64) []float64 {
	r := make([]float64, len(data))
	for i, datum := range data {
		r[i] = (datum.Stencil.Apply(values) - datum.Value) / datum.SD
	}
	return r
}

// evaluate solves the game at x, starting from a nearby state if there is one.
func (f *misfit) evaluate(ctx context.Context, x []float64, near *model.State) (*point, error) {
	game, along, err := f.game(x, f.basis)
	if err != nil {
		return nil, err
	}
	state, outcome := f.solver.Solve(ctx, game, near)
	if !outcome.Converged {
		return nil, errors.New(outcome.Reason)
	}
	at := &point{x, game, along, state, residuals(f.Density, state.M), residuals(f.Cost, f.Guess.Cost)}
	dense.MulVec(at.cost, f.costRows, x)
	return at, nil
}

// jacobian differentiates the density, and its residuals.
func (f *misfit) jacobian(at *point) (changes, rows dense.Matrix, err error) {
	changes, err = f.solver.Sensitivities(at.game, at.state, at.along)
	rows = dense.New(len(f.Density), changes.Rows)
	for j := range changes.Rows {
		change := changes.Row(j)
		for i, datum := range f.Density {
			rows.Set(i, j, datum.Stencil.Apply(change)/datum.SD)
		}
	}
	return changes, rows, err
}

// tangent is the misfit linearised at a point.
type tangent struct {
	spectral.Linear
	target        float64      // |y|²
	changes, rows dense.Matrix // as jacobian returns them
}

// linearise does so with the noise of the density data multiplied by temper.
func (f *misfit) linearise(at *point, temper float64) (tangent, error) {
	changes, rows, err := f.jacobian(at)
	if err != nil {
		return tangent{}, err
	}
	t := tangent{changes: changes, rows: rows, Linear: spectral.Linear{Gram: dense.New(len(at.x), len(at.x)), Projected: make([]float64, len(at.x))}}
	add := func(rows dense.Matrix, residuals []float64, weight float64) {
		y := floats.ScaleTo(slices.Clone(residuals), -weight, residuals)
		dense.MulVec(y, rows, at.x)
		dense.Gram(t.Gram, rows)
		dense.MulVecT(t.Projected, rows, y)
		t.target += floats.Dot(y, y)
	}
	floats.Scale(1/temper, rows.Data)
	add(rows, at.density, 1/temper)
	add(f.costRows, at.cost, 1)
	return t, nil
}

// squares is the sum of squared residuals that the tangent predicts at x.
func (t tangent) squares(x []float64) float64 {
	sum := t.target
	for i, value := range x {
		row := t.Gram.Row(i)
		sum += value * (row[i]*value + 2*floats.Dot(row[:i], x[:i]) - 2*t.Projected[i])
	}
	return sum
}
