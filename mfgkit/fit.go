package mfgkit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Fit is a recovered game with its equilibrium.
type Fit struct {
	game     Game
	solution *Solution
	result   *inverse.Result
	unknowns inverse.Unknowns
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
		game.spec.Cost, game.exactCost = r.Cost, nil
	}
	if r.Power != nil {
		game.spec.Couplings = []model.Coupling{*r.Power}
	} else if r.Table != nil {
		game.spec.Couplings = []model.Coupling{r.Table}
	}
	discrete, err := game.discretise("Fit")
	if err != nil {
		return nil, err
	}
	return &Fit{game, &Solution{discrete, r.State, game.exactCost, record.Summary}, r, p.spec.Unknowns}, record.Summary.err()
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

// Estimate is a scalar of the game. A known one has a zero SD.
type Estimate struct {
	Value, SD float64
	// Undetermined marks a value that the data fix only together with other
	// unknowns, or not at all. SD is then the prior's.
	Undetermined bool
}

// String gives no number for an undetermined value.
func (e Estimate) String() string {
	if e.Undetermined {
		return "not determined by the data"
	}
	return fmt.Sprintf("%.5g ± %.1g", e.Value, e.SD)
}

// Parameters are the scalars of a game.
type Parameters struct {
	Alpha Estimate // the exponent of a power coupling, and otherwise zero
	Q, Nu Estimate
}

// Parameters returns the scalars, known or recovered. An unfinished fit
// determines none of them.
func (f *Fit) Parameters() Parameters {
	power, _ := f.game.spec.Couplings[0].(model.Power)
	spread := f.result.Spread
	if unsure := (inverse.Doubt{LogSD: 1, Undetermined: true}); spread == nil {
		spread = &inverse.Spread{Alpha: unsure, Q: unsure, Nu: unsure}
	}
	estimate := func(value, floor float64, doubt inverse.Doubt) Estimate {
		return Estimate{value, (value - floor) * doubt.LogSD, doubt.Undetermined}
	}
	return Parameters{estimate(power.Alpha, 0, spread.Alpha), estimate(f.game.q, 1, spread.Q), estimate(f.game.spec.Nu, 0, spread.Nu)}
}

// DensitySD returns the standard deviation of m under the Laplace posterior.
func (f *Fit) DensitySD() Field {
	field := f.solution.field("sd of m", nil)
	if field.require(f.result.Spread != nil, "DensitySD", "the fit did not converge, so it has no posterior") {
		field.values = f.result.Spread.Density
	}
	return field
}

// CostSD returns the standard deviation of V under the Laplace posterior.
func (f *Fit) CostSD() Field {
	field := Field{name: "sd of V", mesh: f.game.spec.Mesh}
	if field.require(f.result.Spread != nil, "CostSD", "the fit did not converge, so it has no posterior") {
		field.values = f.result.Spread.Cost
	}
	return field
}

// Noise returns the noise level, stated or estimated, of the first observation
// of each kind.
func (f *Fit) Noise() (density, cost float64) { return f.result.DensityNoise, f.result.CostNoise }

// CouplingError compares the recovered f with a reference, up to the constant
// that no data determine: it is the standard deviation of their difference over
// that of the reference, at 50 even points between the 2% and 98% quantiles of
// a density.
func (f *Fit) CouplingError(reference Coupling, density Field) (float64, error) {
	g := f.game.Coupling(reference)
	if density.usable("CouplingError"); !g.inherit("CouplingError", density.err) {
		return 0, g.err
	}
	sorted := slices.Sorted(slices.Values(density.values))
	want := floats.Span(make([]float64, 50), stat.Quantile(0.02, stat.LinInterp, sorted, nil), stat.Quantile(0.98, stat.LinInterp, sorted, nil))
	miss := make([]float64, len(want))
	for i, m := range want {
		want[i], miss[i] = reference.Marginal(m), f.Coupling().Marginal(m)-reference.Marginal(m)
	}
	share := stat.StdDev(miss, nil) / stat.StdDev(want, nil)
	g.require(finite(share), "CouplingError", "the reference does not vary over this density")
	return share, g.err
}

// Misfit returns the root mean square residual in units of the noise. Well above
// 1, the data contradict the model or the stated noise.
func (f *Fit) Misfit() float64 { return f.result.Misfit }

// Kernel describes the prior of V with its chosen hyper-parameters.
func (f *Fit) Kernel() string { return f.result.Kernel.String() }

// History returns the density at the start and after each iteration; of an
// inf-sup fit, after the first 300.
func (f *Fit) History() []Field {
	fields := make([]Field, len(f.result.History))
	for i, m := range f.result.History {
		fields[i] = f.solution.field("m", m)
	}
	return fields
}

// Summary says why the fit stopped. A cached fit keeps its first run's.
func (f *Fit) Summary() Summary { return f.solution.summary }
