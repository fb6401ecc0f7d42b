package mfgkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/guess"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// maxCouplingUnknowns bounds the terms of all steps' couplings together.
const maxCouplingUnknowns = 2000

func (p Problem) free(block unknown.Key) Problem {
	p.spec.Unknowns = p.spec.Unknowns.With(block)
	return p
}

// UnknownCost recovers V as the guess's plus a Gaussian process in space, which
// all time steps share.
func (p Problem) UnknownCost(kernel gp.Kernel) Problem {
	return p.withKernel("UnknownCost", kernel, false)
}

// UnknownCostInTime recovers a V for each time step, as the guess's plus a Gaussian
// process in space and time.
func (p Problem) UnknownCostInTime(kernel gp.Kernel) Problem {
	p.require(p.guess.spec.Steps > 0, "UnknownCostInTime", "a stationary game has no time; use UnknownCost")
	return p.withKernel("UnknownCostInTime", kernel, true)
}

func (p Problem) withKernel(setter string, kernel gp.Kernel, inTime bool) Problem {
	settings := spectral.Choice(kernel).Settings()
	if !p.usable(setter) || !p.inherit(setter, settings.Err) {
		return p
	}
	grid, spec, given := p.spec.Guess.Mesh, settings.Kernel, len(settings.Lengths)
	p.require(spec.Family != spectral.Periodic || grid.Periodic(), setter, "gp.Periodic needs a torus; between walls use gp.Auto")
	p.require(given <= len(grid.Axes), setter, "the kernel has %d lengths; give one, or one for each axis", given)
	for a := 0; given > 0 && a < spectral.Time; a++ {
		if spec.Lengths[a] = settings.Lengths[min(a, given-1)]; spec.Family != spectral.Periodic {
			spec.Lengths[a] /= grid.Axes[min(a, len(grid.Axes)-1)].Length
		}
		p.require(spec.Lengths[a] > 1e-5, setter, "the kernel's length is below a 100,000th of the side; give it in the grid's units")
	}
	if inTime {
		spec.Lengths[spectral.Time] = settings.Duration / p.guess.horizon()
	}
	p.spec.Unknowns = p.spec.Unknowns.WithSeries(unknown.Cost, unknown.Series{Open: spec})
	p.requireLikeCosts(setter, unknown.Cost, inTime)
	p.spec.Unknowns.CostInTime, p.settledCost = inTime, p.usual
	return p.free(unknown.Cost)
}

// UnknownCoupling recovers F within a family.
func (p Problem) UnknownCoupling(family CouplingModel) Problem {
	const setter = "UnknownCoupling"
	if !p.usable(setter) || !p.inherit(setter, family.err) {
		return p
	}
	guess, spec := p.spec.Guess, family.spec
	p.require(spec.Family != unknown.Known, setter, "the model is empty; give AnyConvex, PowerLaw or another")
	p.requireCoupling(setter)
	p.require(spec.EachStep || len(guess.Couplings) == 1, setter, "the guess has a coupling for each step, so the model needs EachStep")
	p.require(!spec.EachStep || guess.Steps > 0, setter, "a stationary game has no steps; drop EachStep")
	p.require(!spec.EachStep || guess.Steps*spec.Terms.Count <= maxCouplingUnknowns, setter, "terms times steps pass the limit of %d; use fewer", maxCouplingUnknowns)
	p.require(spec.Terms.High == 0 || spec.Terms.High > 1e-2*guess.MeanDensity(), setter, "the range ends far below the mean density of %.3g; widen it", guess.MeanDensity())
	for _, curve := range guess.Couplings {
		_, isPower := curve.(model.Power)
		p.require(isPower || spec.Family != unknown.PowerLaw, setter, "PowerLaw needs a guess with a Power coupling")
	}
	for _, curve := range family.library {
		p.requireConvex("Library", curve, guess.MeanDensity())
	}
	p.spec.Unknowns.Coupling, p.spec.Library = spec, family.library
	return p.free(unknown.Coupling)
}

// UnknownMetric recovers Λ. Only ΛᵀΛ affects the game.
func (p Problem) UnknownMetric() Problem { return p.free(unknown.Metric) }

// UnknownExponent recovers q.
func (p Problem) UnknownExponent() Problem { return p.free(unknown.Exponent) }

// UnknownViscosity recovers ν. The guess's must be positive.
func (p Problem) UnknownViscosity() Problem {
	p.require(p.guess.spec.Nu > 0, "UnknownViscosity", "the guess has no viscosity; start from a positive one")
	return p.free(unknown.Viscosity)
}

// UnknownScale recovers a factor on F. The families other than [PowerLaw] include such a
// factor, so with them it changes nothing.
func (p Problem) UnknownScale() Problem {
	p.requireCoupling("UnknownScale")
	return p.free(unknown.Scale)
}

func (p *Problem) requireCoupling(setter string) {
	p.require(!slices.Contains(p.guess.spec.Couplings, model.Coupling(model.None{})), setter, "the guess has no coupling, and so sets no scale for F; start from a weak one, such as Power(1, 0.1)")
}

// UnknownMass recovers the size of the population, so that values of the density may be in
// any unit, such as people per square metre. It starts from their mean.
func (p Problem) UnknownMass() Problem {
	if p.usable("UnknownMass") {
		p.require(massOf(p.spec.Guess) > 0, "UnknownMass", "the inflow decides the mass of this game")
		p.require(!p.spec.Guess.Balanced(), "UnknownMass", "the final density decides the mass of this game; set it with Game.Mass")
	}
	return p.free(unknown.Mass)
}

// UnknownInitial recovers the shape of m0, as the guess's times the exponential of a Gaussian
// process. Where the guess is nearly empty, it starts from a hundredth of its mean.
func (p Problem) UnknownInitial() Problem {
	const setter = "UnknownInitial"
	if !p.usable(setter) || !p.require(floats.Sum(p.spec.Guess.Initial) > 0, setter, "the game must run in time, with somebody there at its start") {
		return p
	}
	p.guess.spec.Initial = guess.Floored(p.spec.Guess)
	return p.withGuess(p.guess).free(unknown.Initial)
}

// withGuess moves the start of an unknown.
func (p Problem) withGuess(guess Game) Problem {
	if p.experiments != nil { // each moves its own; see handDown
		return p
	}
	if discrete, err := guess.discretise("Infer"); p.inherit("Infer", err) {
		p.guess, p.spec.Guess = guess, discrete
	}
	return p
}

// resolved settles what depends on several setters, whatever their order.
func (p Problem) resolved() Problem {
	if p.usual && p.err == nil { // where there is no choosing, the simplest candidate stands
		if candidates, _, err := guess.Together(p.requests()); p.inherit("UsualUnknowns", err) {
			p = p.as(candidates[0])
		}
	}
	if u := p.spec.Unknowns; u.Has(unknown.Coupling) && u.Coupling.Family != unknown.PowerLaw && finite(p.weights.Coupling) {
		p.spec.Unknowns = u.Without(unknown.Scale)
	}
	if p.experiments != nil {
		return p.joinedExperiments()
	}
	if p.err == nil && observe.HasKind(p.observed.Density, observe.Tracked) {
		return p.sizedByTracks()
	}
	inTime := !p.guess.spec.Stationary()
	if inTime || p.guess.plan.Kind == format.Guessed {
		p.observed.Density = observe.WithGenerousNoise(p.observed.Density)
	}
	if p.err != nil || !p.spec.Unknowns.Has(unknown.Mass) || p.spec.Guess.Others != nil {
		return p
	}
	if !p.require(observe.HasKind(p.observed.Density, observe.Measured), "UnknownMass", "it needs values of the density, since counts and positions tell only shares of the population; set it with Game.Mass") {
		return p
	}
	if mean := observe.MeanValue(p.observed.Density, inTime); positive(mean) {
		return p.withGuess(p.guess.Mass(mean * p.spec.Guess.Mesh.Volume()))
	}
	return p
}

// sizedByTracks starts an unknown mass or inflow from the number of walkers.
func (p Problem) sizedByTracks() Problem {
	game, has := p.spec.Guess, p.spec.Unknowns.Has
	if game.Others != nil || !has(unknown.Mass) && !has(unknown.Inflow) {
		return p
	}
	tracked := slices.IndexFunc(p.observed.Density, func(d observe.Data) bool { return d.Kind == observe.Tracked })
	record, _, err := p.observed.Density[tracked].RecordFor(game)
	if !p.inherit("DensityData", err) {
		return p
	}
	guess, perMass := p.guess, 1.0
	switch {
	case has(unknown.Mass) && game.Stationary():
		guess = guess.Mass(record.Heads())
	case has(unknown.Mass) && record.AtStart() > 0:
		guess = guess.Mass(float64(record.AtStart()))
	default:
		perMass = cmp.Or(observe.WalkersPerMass(game, record), 1)
	}
	if arrivals := record.Arrivals(game.Mesh, observe.EntranceCells(game), record.Whole(1))[0]; has(unknown.Inflow) && arrivals > 0 {
		rate := floats.Sum(game.Inflow) * game.Mesh.Volume() / float64(len(game.Inflow))
		guess = guess.ScaleInflow(arrivals / perMass / rate)
	}
	return p.withGuess(guess)
}
