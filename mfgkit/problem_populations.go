package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// ForPopulation adds data and unknowns that belong to one population of the guess. The function
// is given an empty problem about that population, on which to call their setters. Outside it,
// data are of the whole crowd, and an unknown makes the same change to every population.
func (p Problem) ForPopulation(population int, add func(Problem) Problem) Problem {
	const setter = "ForPopulation"
	if !p.usable(setter) || !p.require(add != nil, setter, "the function is nil") {
		return p
	}
	whole := p.spec.Guess
	p.require(whole.Others != nil, setter, "the guess has one population; join several with Populations")
	if !p.require(population >= 0 && population <= len(whole.Others), setter, "there is no population %d; give 0 to %d", population, len(whole.Others)) {
		return p
	}
	empty := Problem{guess: p.guess.population(population), spec: inverse.Problem{Guess: whole.Population(population)}}
	own := add(empty)
	own.usable(setter)
	own.require(own.spec.Settings == empty.spec.Settings && own.weights == Weights{} && own.report == nil && !own.cached,
		setter, "the optimiser, limits, weights, seed, progress and cache are those of the whole fit; set them outside")
	if own.usual || observe.HasKind(own.observed.Density, observe.Measured) {
		own = own.resolved()
	}
	if !p.inheritFromPopulation(population, own.err) {
		return p
	}
	if own.spec.Guess != empty.spec.Guess {
		p = p.withGuess(p.guess.ForPopulation(population, func(Game) Game { return own.guess }))
	}
	return p.withDataOf(population, own).withUnknownsOf(population, own.spec.Unknowns)
}

func (p Problem) withDataOf(population int, own Problem) Problem {
	of := func(data observe.Data) observe.Data {
		data.Owner = 1 + population
		return data
	}
	p.observed.Density = slices.Concat(p.observed.Density, each(own.observed.Density, of))
	p.observed.Cost = slices.Concat(p.observed.Cost, each(own.observed.Cost, of))
	for _, component := range own.observed.Motion {
		component.Data = of(component.Data)
		p.observed.Motion = append(slices.Clip(p.observed.Motion), component)
	}
	p.notes = slices.Concat(p.notes, own.notes)
	return p
}

func (p Problem) withUnknownsOf(population int, own unknown.Spec) Problem {
	all := p.spec.Unknowns
	for _, key := range own.Free {
		if key == unknown.Cost {
			p.requireLikeCosts("ForPopulation", key.Of(population), own.CostInTime)
			all.CostInTime = own.CostInTime
		}
		if key == unknown.Inflow {
			p.require(all.Keys(key) == nil || all.InflowInTime == own.InflowInTime, "ForPopulation", "the inflows must all change with time, or none; use UnknownInflow or UnknownInflowInTime throughout")
			all.InflowInTime = own.InflowInTime
		}
		all = all.With(key.Of(population)).WithSeries(key.Of(population), own.Series[key])
	}
	p.spec.Unknowns = all
	return p
}

// requireLikeCosts checks that a new unknown V changes with time if the others do, and only then.
func (p *Problem) requireLikeCosts(setter string, key unknown.Key, inTime bool) {
	others := p.spec.Unknowns.Without(key)
	p.require(others.Keys(unknown.Cost) == nil || others.CostInTime == inTime, setter, "the costs must all change with time, or none; use UnknownCost or UnknownCostInTime throughout")
}

// UnknownCross recovers the coupling of each pair of populations, of either sign. The diagonal of
// [Game.Cross] stays the guess's; [Problem.UnknownScale] recovers a population's own congestion.
func (p Problem) UnknownCross() Problem {
	if p.usable("UnknownCross") {
		p.require(p.spec.Guess.Others != nil, "UnknownCross", "the guess has one population; join several with Populations")
	}
	p.spec.Unknowns = p.spec.Unknowns.Without(unknown.AsymmetricCross)
	return p.free(unknown.Cross)
}

// suitPopulations refuses what a fit of several populations cannot do, and notes how many of them
// the data tell apart.
func (p *Problem) suitPopulations(spec *inverse.Problem) {
	if spec.Guess.Others == nil {
		return
	}
	const setter = "Infer"
	members, outside := "populations", "outside ForPopulation"
	if spec.Unknowns.Experiments {
		members, outside = "experiments", "on the joined problem"
	}
	p.require(p.weights == Weights{} && !spec.InfSup && spec.Optimiser.Unrolled == 0, "Weights", "the paper's weights and methods are not for several %s; drop them", members)
	p.require(!spec.Unknowns.Has(unknown.Continuum) || spec.Unknowns.Experiments, "Continuum", "it cannot correct several populations; drop it, and use a finer grid")
	for _, key := range spec.Unknowns.Free {
		kind := unknown.KindOf(key)
		plain, symbol, shared, own := kind.Key, kind.Symbol, kind.Shared || spec.Unknowns.Experiments, kind.Own
		p.require(shared || own, setter, "%s cannot be unknown in a game of several populations; take it as known", symbol)
		p.require(shared || key != plain, setter, "each population has its own, so free %s within ForPopulation", symbol)
		p.require(own || key == plain, setter, "all %s share that, so free %s %s", members, symbol, outside)
		p.require(key == plain || plain == unknown.Cost || !spec.Unknowns.Has(plain), setter, "%s is unknown both for all %s and for one; choose either", symbol, members)
	}
	observed := map[int]bool{}
	for _, data := range p.observed.Density {
		observed[data.Population()] = true
	}
	for _, data := range p.observed.Motion {
		observed[data.Population()] = true
	}
	spec.Unknowns.Distinguished = min(len(observed), 1+len(spec.Guess.Others))
	if spec.Unknowns.Experiments {
		spec.Unknowns.Distinguished = spec.Guess.DistinctExperiments(each(p.experiments, Problem.observedDensity))
	}
}
