package mfgkit

import (
	"cmp"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Problem describes what to recover, and from which data.
type Problem struct {
	firstError
	guess       Game
	spec        inverse.Problem // without its data and weights, which assemble adds
	observed    observe.Observed
	weights     Weights
	report      func(Progress)
	cached      bool
	usual       bool      // the data choose among candidates
	settledCost bool      // the user said afterwards whether V changes with time
	notes       note.List // from reading the data
	noted       note.List // by the user
	experiments []Problem // that were joined into this one, or nil
}

// Progress is the state of a running fit.
type Progress struct {
	Iteration int
	Misfit    float64 // root mean square residual, in units of the noise
	Done      bool
}

// Infer starts an inverse problem. The guess is the initial guess of the game. Whatever is not
// declared unknown is taken as known from it, and for each unknown it gives the starting value
// and the centre of a broad prior.
func Infer(guess Game) Problem {
	p := Problem{guess: guess, spec: inverse.Problem{Settings: inverse.Settings{Seed: Seed()}}}
	p.spec.Guess, p.err = guess.discretise("Infer")
	return p
}

func (p *Problem) usable(setter string) bool {
	return p.require(p.spec.Guess != nil, setter, "the problem is empty; start with Infer")
}

// DensityData adds observations of m.
func (p Problem) DensityData(data Observations) Problem {
	p.observed.Density = p.added("DensityData", p.observed.Density, data)
	if len(p.observed.Density) == 1 {
		p.guess.units = cmp.Or(data.units, p.guess.units)
	}
	return p
}

// CostData adds observations of V.
func (p Problem) CostData(data Observations) Problem {
	p.observed.Cost = p.added("CostData", p.observed.Cost, data)
	p.require(data.data.Kind == observe.Measured, "CostData", "counts and positions are of the density; pass them to DensityData")
	return p
}

func (p *Problem) added(setter string, sets []observe.Data, data Observations) []observe.Data {
	p.inherit(setter, data.err)
	p.require(data.data.Kind != observe.Crossed, setter, "these are counts at gates; pass them to CrossingData")
	p.require(len(data.data.Regions) > 0, setter, "there are no observations")
	p.notes = slices.Concat(p.notes, data.notes)
	return append(slices.Clip(sets), data.data)
}

// InfSup replaces the bilevel fit by the paper's inf-sup framework, solved by
// Chambolle-Pock. It recovers V alone, on a torus, from values with stated noise.
// Its V is biased wherever V's own data leave it open, and its density is drawn
// towards the observations, so it is not quite the game's equilibrium.
func (p Problem) InfSup() Problem {
	p.inherit("InfSup", p.guess.Solver(ChambollePock(0)).err)
	p.spec.InfSup = true
	return p
}

// Continuum is for real data, which do not share the discretisation error of the guess's grid.
// The fit then corrects its predictions by Richardson extrapolation from a grid twice as fine,
// and its bands allow for the uncertainty of that correction.
func (p Problem) Continuum() Problem { return p.free(unknown.Continuum) }

// Optimiser sets the outer method of a bilevel fit. The default is [GaussNewton].
func (p Problem) Optimiser(optimiser Optimiser) Problem {
	if p.inherit("Optimiser", optimiser.err) && optimiser.spec.Unrolled > 0 {
		p.inherit("Unrolled", p.guess.Solver(ChambollePock(0)).err)
	}
	p.spec.Optimiser = optimiser.spec
	return p
}

// Seed sets the seed of random features, gradient checks and the fit's scenarios.
// The default is that of the function [Seed].
func (p Problem) Seed(seed uint64) Problem {
	p.spec.Seed = seed
	return p
}

// Progress has the fit call report after every iteration and at its end. Without
// one, a fit that lasts for seconds writes its progress to a terminal.
func (p Problem) Progress(report func(Progress)) Problem {
	p.report = report
	return p
}

// Cached keeps a converged fit on disk and reuses it while the inputs stay the
// same, as later notebook cells need. The folder is MFGKIT_CACHE, or else
// "mfgkit" in the user's cache folder. A run of [Adam] or [LBFGS] that was not
// interrupted is kept even if it did not converge, and comes back with its error.
func (p Problem) Cached() Problem {
	p.cached = true
	return p
}
