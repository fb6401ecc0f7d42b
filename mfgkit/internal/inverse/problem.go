// Package inverse recovers a game from observations. It only schedules the work: what is
// unknown, what was observed, the objective, the priors, the optimisers and the posterior
// each have a package of their own.
package inverse

import (
	"errors"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/richardson"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// ErrGuess is wrapped by the error of a fit whose starting guess was not solved.
var ErrGuess = errors.New("cannot solve the starting guess")

// Problem is an inverse problem. A Library needs its terms, and an unknown viscosity a
// positive guess.
type Problem struct {
	Guess    *model.Game
	Unknowns unknown.Spec // without an expansion, which depends on the data
	Library  []model.Coupling
	Data     []observe.Set
	Weights  objective.Weights
	Settings
}

// Settings say how to solve a problem.
type Settings struct {
	Optimiser Optimiser
	Limits    Limits
	InfSup    bool
	Seed      uint64
}

// Method is a kind of optimiser.
type Method int

// The methods.
const (
	GaussNewton Method = iota
	LBFGS
	Adam
)

// Optimiser is a method with its settings.
type Optimiser struct {
	Method     Method
	Iterations int
	Rate       float64 // Adam's
	CostFirst  int     // Adam's iterations on V alone
	Unrolled   int     // steps to differentiate; 0 for the adjoint
}

// Limits end a search. A zero stands for the default.
type Limits struct {
	Iterations int
	Time       time.Duration
	Tolerance  float64
}

// Report is told of each iteration and its root mean square residual.
type Report func(iteration int, misfit float64)

// densityRange returns the least and the largest density that observations suggest.
func densityRange(data []observe.Set, mean float64) (low, high float64) {
	low, high = mean, mean
	for _, set := range data {
		if _, ofDensity := set.Operator.(observe.Density); ofDensity {
			levels := set.Levels(mean)
			low, high = min(low, slices.Min(levels)), max(high, slices.Max(levels))
		}
	}
	return low, high
}

// space lays out the unknowns, with F's terms over the densities that were observed.
func (p *Problem) space(data []observe.Set) (_ *unknown.Space, err error) {
	spec := p.Unknowns
	if spec.Has(unknown.Coupling) {
		low, high := densityRange(data, p.Guess.MeanDensity())
		if spec.Expansion, err = spec.Coupling.Expand(p.Guess, low, high, p.Library, p.Seed); err != nil {
			return nil, err
		}
	}
	if spec.Has(unknown.Continuum) {
		spec.Edges = richardson.EdgeCount(p.Guess)
	}
	if spec.Keys(unknown.Cost) != nil {
		spec.Sheets = spectral.NewSheets(p.Guess.Mesh.Wide())
	}
	return unknown.NewSpace(inBasinOf(p.Guess, data), spec)
}
