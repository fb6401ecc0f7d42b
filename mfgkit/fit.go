package mfgkit

import (
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Fit is a recovered game with its equilibrium.
type Fit struct {
	game     Game
	solution *Solution
	result   *inverse.Result
}

// fitRecord is what a fit adds to its problem.
type fitRecord struct {
	Result  *inverse.Result
	Summary Summary
}

func (p Problem) newFit(record fitRecord) (*Fit, error) {
	r, game := record.Result, p.guess
	game.spec.Nu, game.q, game.gram = r.Nu, r.Q, r.Gram
	if p.spec.Unknowns.Cost {
		game = game.CostValues(r.Cost)
	}
	if p.spec.Unknowns.Alpha {
		game = game.Coupling(Power(r.Alpha, game.spec.Couplings[0].(model.Power).Scale))
	}
	discrete, err := game.discretise("Fit")
	if err != nil {
		return nil, err
	}
	return &Fit{game, &Solution{discrete, r.State, game.exactCost, record.Summary}, r}, record.Summary.err()
}

// Game returns the recovered game. Change it and solve it to ask "what if".
func (f *Fit) Game() Game { return f.game }

// Solution returns the equilibrium of the recovered game.
func (f *Fit) Solution() *Solution { return f.solution }

// Density returns the recovered m.
func (f *Fit) Density() Field { return f.solution.Density().Named("recovered m") }

// Cost returns the recovered V.
func (f *Fit) Cost() Field { return f.solution.Cost().Named("recovered V") }

// Coupling returns the recovered congestion.
func (f *Fit) Coupling() Coupling { return Coupling{curve: f.game.spec.Couplings[0]} }

// Metric returns the symmetric Λ of the recovered ΛᵀΛ.
func (f *Fit) Metric() *mat.Dense { return inverse.Root(f.game.gram, f.game.spec.Mesh.Directions) }

// Parameters are the scalars of a game.
type Parameters struct {
	Alpha float64 // the exponent of a power coupling, and otherwise 0
	Q, Nu float64
}

// Parameters returns the scalars, known or recovered.
func (f *Fit) Parameters() Parameters {
	power, _ := f.game.spec.Couplings[0].(model.Power)
	return Parameters{power.Alpha, f.game.q, f.game.spec.Nu}
}

// Misfit returns the root mean square residual in units of the noise. Well above
// 1, the data contradict the model or the stated noise.
func (f *Fit) Misfit() float64 { return f.result.Misfit }

// Kernel describes the prior of V with its chosen hyper-parameters.
func (f *Fit) Kernel() string { return f.result.Kernel.String() }

// History returns the density at the start and after each iteration.
func (f *Fit) History() []Field {
	fields := make([]Field, len(f.result.History))
	for i, m := range f.result.History {
		fields[i] = f.solution.field("m", m)
	}
	return fields
}

// Summary says why the fit stopped. A cached fit keeps its first run's.
func (f *Fit) Summary() Summary { return f.solution.summary }
