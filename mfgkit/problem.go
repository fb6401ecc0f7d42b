package mfgkit

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Problem describes what to recover, and from which data.
type Problem struct {
	mistake
	guess  Game
	spec   inverse.Problem
	report func(Progress)
	cached bool
	infSup bool
}

// Progress is the state of a running fit.
type Progress struct {
	Iteration int
	Misfit    float64 // root mean square residual, in units of the noise
	Done      bool
}

// CouplingModel is a family of couplings to fit within.
type CouplingModel struct{ spec inverse.CouplingModel }

// PowerLaw is f = scale·m^α with α unknown. The guess's [Power] coupling gives
// the scale and the starting α.
func PowerLaw() CouplingModel {
	return CouplingModel{inverse.CouplingModel{Family: inverse.PowerLaw, Terms: 1}}
}

// AnyConvex is convex by construction: log f' is the guess's plus a Gaussian
// process in log m. F keeps the guess's value and slope at the mean density,
// which no data can determine.
func AnyConvex() CouplingModel {
	return CouplingModel{inverse.CouplingModel{Family: inverse.Convex, Terms: 8}}
}

// Polynomial adds to the guess's F a polynomial of degree 2 to 16 over the range
// of the observed densities, and keeps the sum convex.
func Polynomial(degree int) CouplingModel {
	return CouplingModel{inverse.CouplingModel{Family: inverse.Polynomial, Terms: degree - 1}}
}

// Infer starts an inverse problem. The guess gives the grid, the known parts of
// the game, and for each unknown the start and the centre of its broad prior.
func Infer(guess Game) Problem {
	p := Problem{guess: guess}
	p.spec.Guess, p.err = guess.discretise("Infer")
	return p
}

func (p *Problem) usable(setter string) bool {
	return p.require(p.spec.Guess != nil, setter, "the problem is empty; start with Infer")
}

// shapes returns a solution that serves only to give the fields' layout.
func (p Problem) shapes() *Solution {
	return &Solution{game: p.spec.Guess, state: &model.State{M: make([]float64, p.spec.Guess.Sites())}}
}

// DensityData adds observations of m.
func (p Problem) DensityData(data Observations) Problem {
	if p.usable("DensityData") {
		p.spec.Density = slices.Concat(p.spec.Density, p.locate("DensityData", data, p.shapes().Density()))
	}
	return p
}

// CostData adds observations of V.
func (p Problem) CostData(data Observations) Problem {
	if p.usable("CostData") {
		p.spec.Cost = slices.Concat(p.spec.Cost, p.locate("CostData", data, p.shapes().Cost()))
	}
	return p
}

// UnknownCost recovers V as the guess's plus a Gaussian process in space.
func (p Problem) UnknownCost(kernel gp.Kernel) Problem {
	spec, err := kernel.Spec()
	if p.usable("UnknownCost") && p.inherit("UnknownCost", err) {
		p.require(spec.Family != spectral.Periodic || p.spec.Guess.Mesh.Periodic(), "UnknownCost", "gp.Periodic needs a torus; between walls use gp.Auto")
	}
	p.spec.Unknowns.Cost, p.spec.Unknowns.Kernel = true, spec
	return p
}

// UnknownCoupling recovers F within a family.
func (p Problem) UnknownCoupling(family CouplingModel) Problem {
	if p.usable("UnknownCoupling") {
		_, isPower := p.spec.Guess.Couplings[0].(model.Power)
		p.require(family.spec.Terms > 0 && family.spec.Terms < 16, "UnknownCoupling", "give PowerLaw, AnyConvex, or a Polynomial of degree 2 to 16")
		p.require(isPower || family.spec.Family != inverse.PowerLaw, "UnknownCoupling", "PowerLaw needs a guess with a Power coupling")
	}
	p.spec.Unknowns.Coupling = family.spec
	return p
}

// UnknownMetric recovers Λ. Only ΛᵀΛ affects the game.
func (p Problem) UnknownMetric() Problem {
	p.spec.Unknowns.Metric = true
	return p
}

// UnknownExponent recovers q.
func (p Problem) UnknownExponent() Problem {
	p.spec.Unknowns.Exponent = true
	return p
}

// UnknownViscosity recovers ν. The guess's must be positive.
func (p Problem) UnknownViscosity() Problem {
	p.require(p.guess.spec.Nu > 0, "UnknownViscosity", "the guess has no viscosity; start from a positive one")
	p.spec.Unknowns.Viscosity = true
	return p
}

// InfSup replaces the bilevel fit by the paper's inf-sup framework, solved by
// Chambolle-Pock. It recovers V alone, on a torus, from data with stated noise.
// Its V is biased wherever V's own data leave it open, and its density is drawn
// towards the observations, so it is not quite the game's equilibrium.
func (p Problem) InfSup() Problem {
	p.inherit("InfSup", p.guess.Solver(ChambollePock(0)).err)
	p.infSup = true
	return p
}

// Progress has the fit call report after every iteration and at its end.
func (p Problem) Progress(report func(Progress)) Problem {
	p.report = report
	return p
}

// Cached keeps a converged fit on disk and reuses it while the inputs stay the
// same, as later notebook cells need. The folder is MFGKIT_CACHE, or else
// "mfgkit" in the user's cache folder.
func (p Problem) Cached() Problem {
	p.cached = true
	return p
}

// Fit recovers the game. If it does not converge it returns the best fit so far
// together with an error that wraps [ErrNotConverged]. In a notebook, an
// interrupt ends it in that way.
func (p Problem) Fit() (*Fit, error) {
	ctx := context.Background()
	if gonb.Active() {
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
		defer stop()
	}
	return p.FitContext(ctx)
}

// FitContext is Fit, stopped early when the context ends.
func (p Problem) FitContext(ctx context.Context) (*Fit, error) {
	p.usable("Fit")
	p.require(len(p.spec.Density) > 0, "Fit", "there are no observations of the density; add some with DensityData")
	solve := p.spec.Solve
	if p.infSup {
		solve = p.spec.InfSup
		p.require(p.spec.Unknowns == inverse.Unknowns{Cost: true, Kernel: p.spec.Unknowns.Kernel} && len(p.spec.Cost) > 0, "InfSup", "V must be the only unknown, and have CostData")
		p.require(!slices.ContainsFunc(slices.Concat(p.spec.Density, p.spec.Cost), func(d inverse.Datum) bool { return d.Estimated }), "InfSup", "state the noise of all data")
	}
	if !p.require(p.spec.Unknowns != inverse.Unknowns{}, "Fit", "nothing is unknown; call UnknownCost or another Unknown setter") {
		return nil, p.err
	}
	var entry string
	if p.cached {
		entry = p.cacheEntry()
		if record, ok := readCache(entry); ok {
			return p.newFit(record)
		}
	}
	if p.report == nil {
		p.report = func(Progress) {}
	}
	started := time.Now()
	result, err := solve(ctx, func(iteration int, misfit float64) { p.report(Progress{iteration, misfit, false}) })
	if err != nil {
		return nil, err
	}
	record := fitRecord{result, summarise(ctx, result.Outcome, started)}
	p.report(Progress{result.Outcome.Iterations, result.Misfit, true})
	if p.cached && record.Summary.Converged {
		writeCache(entry, record)
	}
	return p.newFit(record)
}
