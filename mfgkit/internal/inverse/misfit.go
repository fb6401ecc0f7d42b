package inverse

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

var errNotFinite = errors.New("the derivatives of the density are not finite; try another guess")

// misfit maps unknowns to residuals.
type misfit struct {
	Space
	weights       Weights
	density, cost *data
	solver        newton.Solver
	modes         int    // as asked of the basis
	complete      bool   // the grid resolves no further mode
	costRows      normal // the cost data are linear in the unknowns
}

// normal holds derivatives of residuals, and their Gram matrix.
type normal struct{ rows, gram dense.Matrix }

// point is a choice of unknowns with its equilibrium.
type point struct {
	x             []float64
	game          *model.Game
	along         *model.Variations
	state         *model.State
	density, cost comparison
	penalty       penalty

	changes     dense.Matrix // of the density; these two are computed when first needed
	densityRows *normal
}

// setBasis gives V about so many modes.
func (f *misfit) setBasis(count int) {
	if f.modes = count; f.Unknowns.Cost {
		var modes []spectral.Mode
		modes, f.complete = f.Domain().Slowest(count)
		f.Basis = spectral.NewBasis(f.Domain(), modes)
	}
	f.weighCost()
}

func (f *misfit) weighCost() {
	rows := dense.New(len(f.cost.list), f.size())
	parallel.For(rows.Rows, 64, func(lo, hi int) {
		for i := lo; i < hi && f.Basis != nil; i++ {
			datum, row := f.cost.list[i], f.Part(Cost, rows.Row(i))
			if datum.Place != nil {
				f.Basis.At(row, *datum.Place)
			} else {
				for _, tap := range datum.Stencil {
					dense.Axpy(row, tap.Weight, f.Basis.Nodal.Row(tap.Node%f.Basis.Nodal.Rows))
				}
			}
			floats.Scale(1/datum.SD, row)
		}
	})
	f.costRows = normal{rows, gram(rows)}
}

// evaluate solves the game at x, starting from a nearby state if there is one.
func (f *misfit) evaluate(ctx context.Context, x []float64, near *model.State) (*point, error) {
	at, err := f.place(x)
	if err != nil {
		return nil, err
	}
	state, outcome := f.solver.Solve(ctx, at.game, near)
	if !outcome.Converged {
		return nil, errors.New(outcome.Reason)
	}
	f.settle(at, state)
	return at, nil
}

// place returns the point at x, still without a state.
func (f *misfit) place(x []float64) (*point, error) {
	game, along, err := f.Game(x)
	if err != nil {
		return nil, err
	}
	at := &point{x: x, game: game, along: along, penalty: f.penalise(x, game, along)}
	if math.IsNaN(at.penalty.value) || math.IsInf(at.penalty.value, 0) {
		return nil, errors.New("the weight on β needs α above 1")
	}
	return at, nil
}

// settle gives a point its state, and compares it with the data.
func (f *misfit) settle(at *point, state *model.State) {
	guess := f.Guess.Cost
	if f.Unknowns.CostInTime {
		guess = slices.Repeat(guess, f.Guess.Sites()/len(guess))
	}
	costs, changes := f.cost.read(guess), make([]float64, len(f.cost.list))
	dense.MulVec(changes, f.costRows.rows, at.x)
	for i, datum := range f.cost.list {
		costs[i] += datum.SD * changes[i]
	}
	at.state, at.density, at.cost, at.densityRows = state, f.density.compare(f.density.read(state.M)), f.cost.compare(costs), nil
}

func (f *misfit) differentiate(at *point) (err error) {
	if at.changes.Rows == 0 {
		if at.changes, err = f.solver.Sensitivities(at.game, at.state, at.along); err != nil {
			at.changes = dense.Matrix{}
			return err
		}
	}
	if at.densityRows == nil {
		rows := f.density.rows(at.density, at.changes)
		at.densityRows = &normal{rows, gram(rows)}
	}
	return nil
}

// tangent is the misfit near a point: a move d changes it by 2 gradient·d + dᵀ gram d.
type tangent struct {
	gram     dense.Matrix
	gradient []float64
}

// linearise does so with the density's noise multiplied by temper.
func (f *misfit) linearise(at *point, temper float64) (tangent, error) {
	if err := f.differentiate(at); err != nil {
		return tangent{}, err
	}
	t, weight := tangent{f.costRows.gram.Clone(), make([]float64, len(at.x))}, 1/(temper*temper)
	floats.AddScaled(t.gram.Data, weight, at.densityRows.gram.Data)
	dense.MulVecT(t.gradient, at.densityRows.rows, at.density.residuals)
	floats.Scale(weight, t.gradient)
	dense.MulVecT(t.gradient, f.costRows.rows, at.cost.residuals)
	for i, slope := range at.penalty.gradient {
		t.gradient[i] += slope
		dense.Axpy(t.gram.Row(i), 1, at.penalty.gram.Row(i))
	}
	if math.IsNaN(floats.Sum(t.gradient)) {
		return t, errNotFinite
	}
	return t, nil
}

// change is how much the misfit rises with a move.
func (t tangent) change(move []float64) float64 {
	pushed := floats.ScaleTo(make([]float64, len(move)), 2, t.gradient)
	dense.MulVec(pushed, t.gram, move)
	return floats.Dot(pushed, move)
}

// linear states the tangent at x as a linear model of the unknowns themselves.
func (t tangent) linear(x []float64) spectral.Linear {
	projected := floats.ScaleTo(make([]float64, len(x)), -1, t.gradient)
	dense.MulVec(projected, t.gram, x)
	return spectral.Linear{Gram: t.gram, Projected: projected}
}
