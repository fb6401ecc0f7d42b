// Package inverse recovers a game from observations: it finds the unknowns that
// best explain the data through the game's equilibrium, under Gaussian priors
// centred on a starting guess. Objectives are twice a negative log probability.
package inverse

import (
	"context"
	"errors"
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// ErrGuess is wrapped by the error of a fit whose starting guess was not solved.
var ErrGuess = errors.New("cannot solve the starting guess")

// Unknowns says which parts of the game to recover.
type Unknowns struct {
	Cost       bool            `json:"V"`
	CostInTime bool            `json:"V_each_step"`
	Kernel     spectral.Kernel `json:"kernel"`
	Coupling   CouplingModel   `json:"coupling"`
	Metric     bool            `json:"metric"`
	Exponent   bool            `json:"q"`
	Viscosity  bool            `json:"nu"`
}

// Any reports whether something is unknown.
func (u Unknowns) Any() bool { return u.Cost || u.Scalars() }

// Scalars reports whether something other than V is unknown.
func (u Unknowns) Scalars() bool {
	return u.Coupling.Family != Known || u.Metric || u.Exponent || u.Viscosity
}

// Datum is one noisy linear observation.
type Datum struct {
	Stencil   mesh.Stencil // over sites
	Place     *[3]float64  // x, y and step, if the stencil only interpolates there
	Value, SD float64
	Estimated bool // SD is to be found from the residuals

	// A positive Exposure makes the value a count. Counts of one Group share their
	// total in proportion to exposure times density, and SD² is their dispersion.
	Exposure float64
	Group    int

	leastSD float64
}

// Problem is an inverse problem. A PowerLaw needs a power coupling in the guess,
// a Library its terms, and an unknown viscosity a positive guess.
type Problem struct {
	Guess         *model.Game
	Unknowns      Unknowns
	Library       []model.Coupling
	Density, Cost []Datum
	Weights       Weights
	Optimiser     Optimiser
	Seed          uint64
}

// Report is told of each iteration and its root mean square residual.
type Report func(iteration int, misfit float64)

// begin returns a search that stands at the guess.
func (p *Problem) begin(ctx context.Context, report Report) (*search, error) {
	expansion, err := p.expand()
	if err != nil {
		return nil, err
	}
	s := &search{report: report, method: p.Optimiser.Method, temper: 1, tuner: spectral.Tuner{Open: p.Unknowns.Kernel, Scale: p.Guess.CostScale()}}
	s.Space, s.weights = Space{Guess: p.Guess, Unknowns: p.Unknowns, Expansion: expansion}, p.Weights
	s.density, s.cost = newData(p.Density, p.Guess.MeanDensity()), newData(p.Cost, p.Guess.CostScale())
	s.setBasis(firstModes)
	if s.at, err = s.evaluate(ctx, make([]float64, s.size()), nil); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrGuess, err)
	}
	if !(s.rms() < 1e30) {
		return nil, fmt.Errorf("the observations lie %.3g times their noise from the guess; check their units and the noise", s.rms())
	}
	return s, nil
}
