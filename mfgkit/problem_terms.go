package mfgkit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// UnknownTerminal recovers g in the terminal cost g(x)·m, as the guess's plus a Gaussian
// process. Without exits an additive constant has no effect, so its mean stays at the guess's.
func (p Problem) UnknownTerminal() Problem {
	p.require(p.guess.spec.Steps > 0, "UnknownTerminal", "a stationary game has no end")
	p.require(p.guess.spec.Final == nil, "UnknownTerminal", "the final density is fixed, so a terminal cost changes nothing")
	return p.free(unknown.Terminal)
}

// UnknownFinal recovers the shape of a fixed final density, as the guess's times the exponential of a
// Gaussian process. It needs the [HeatKernel]. The games are those of [Problem.UnknownTerminal], but
// where the crowd travels far they are much easier to find in this way. [Fit.WhatIf] still keeps the
// terminal cost, and lets the end move.
func (p Problem) UnknownFinal() Problem {
	g := &p.guess.spec
	p.require(g.Final != nil && g.Scheme == model.HeatKernel, "UnknownFinal", "give the guess a Final density and the HeatKernel scheme, or call UnknownTerminal")
	return p.free(unknown.Final)
}

// UnknownInflow recovers the inflow as the guess's times the exponential of a Gaussian process
// in space. So agents enter only where the guess lets them. If it lets nobody in, the fit starts
// from an even inflow that adds a tenth to the population.
func (p Problem) UnknownInflow() Problem { return p.withInflow("UnknownInflow", false) }

// UnknownInflowInTime is [Problem.UnknownInflow] with a process in space and time.
func (p Problem) UnknownInflowInTime() Problem {
	p.require(p.guess.spec.Steps > 0, "UnknownInflowInTime", "a stationary game has no time; use UnknownInflow")
	return p.withInflow("UnknownInflowInTime", true)
}

func (p Problem) withInflow(setter string, inTime bool) Problem {
	const firstShare = 0.1
	if !p.usable(setter) {
		return p
	}
	g := p.spec.Guess
	p.require(!g.Closed(), setter, "nobody enters a stationary game without exits; give the grid some, and the guess an inflow")
	p.require(!g.Balanced(), setter, "the final density decides how many enter; leave the end free, or the inflow known")
	if p.err == nil && floats.Sum(g.Inflow) == 0 {
		even := slices.Repeat([]float64{firstShare * g.MeanDensity() / g.Horizon()}, g.Mesh.Nodes)
		p = p.withGuess(p.guess.withInflow(setter, even))
	}
	p.spec.Unknowns.InflowInTime = inTime
	return p.free(unknown.Inflow)
}

// UnknownExitCost recovers a price for each door, which is a group of exits that touch. In a
// stationary game only the differences between the doors matter, and their mean stays the guess's.
func (p Problem) UnknownExitCost() Problem {
	const setter, mostDoors = "UnknownExitCost", 500
	if p.usable(setter) {
		doors := len(p.spec.Guess.Mesh.Doors())
		p.require(doors > 0, setter, "the grid has no exits; give it some with Exits")
		p.require(doors > 1 || !p.spec.Guess.Stationary(), setter, "all exits touch, and the price of the only door of a stationary game moves nobody; leave it known")
		p.require(doors <= mostDoors, setter, "%d doors pass the limit of %d; join some", doors, mostDoors)
	}
	return p.free(unknown.ExitCost)
}

// UnknownDrift recovers the drift as the guess's plus a Gaussian process for each axis.
func (p Problem) UnknownDrift() Problem {
	p.requireMotion("UnknownDrift")
	return p.free(unknown.Drift)
}

// UnknownEffort recovers the effort as the guess's times the exponential of a Gaussian process.
func (p Problem) UnknownEffort() Problem {
	p.requireMotion("UnknownEffort")
	return p.free(unknown.Effort)
}

func (p *Problem) requireMotion(setter string) {
	if p.usable(setter) {
		p.require(!p.spec.Guess.Motionless(), setter, "nobody moves in a stationary game without viscosity; give the guess some")
	}
}

// UnknownInteraction recovers the scale, of either sign, and the length of the guess's
// [GaussianInteraction]. Without one it starts from a scale of zero and a tenth of the longest
// side. For a guess with a [CustomInteraction] it is [Problem.UnknownInteractionKernel].
func (p Problem) UnknownInteraction() Problem {
	if !p.usable("UnknownInteraction") {
		return p
	}
	switch g := p.spec.Guess; {
	case g.Interaction == nil:
		p = p.withSharedStart(func(own *model.Game) { own.Interaction = model.NewGaussian(g.Mesh.Axes, g.Extent()/10, 0) })
	case g.Interaction.Length == 0:
		return p.UnknownInteractionKernel()
	}
	p.spec.Unknowns = p.spec.Unknowns.Without(unknown.Kernel)
	return p.free(unknown.Interaction)
}

// UnknownInteractionKernel recovers an interaction of any even form, as the guess's kernel
// plus a Gaussian process. Without exits an additive constant has no effect, so its mean stays
// at the guess's.
func (p Problem) UnknownInteractionKernel() Problem {
	p.spec.Unknowns = p.spec.Unknowns.Without(unknown.Interaction)
	return p.free(unknown.Kernel)
}
