package mfgkit

import (
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// UnknownSlowing recovers the three numbers of a [SlowingLaw]. The power stays below 1, so the flux
// rises with the density. Without a law in the guess, the fit starts from a power of 1/2 and a
// sharpness of 2 at twice the mean density.
func (p Problem) UnknownSlowing() Problem {
	const setter, steepestStart = "UnknownSlowing", 0.9
	p.requireMotion(setter)
	for _, g := range p.guess.spec.Populations() {
		p.require(g.Slowing == nil || g.Slowing.Law == nil, setter, "a CustomSlowing has no numbers to recover; start from a SlowingLaw")
	}
	if p.err != nil {
		return p
	}
	return p.withSharedStart(func(g *model.Game) {
		law := model.Slowing{Density: 2 * p.spec.Guess.MeanDensity(), Sharpness: 2}
		if g.Slowing != nil {
			law = *g.Slowing
		}
		if law.Power = min(law.Power, steepestStart); law.Power == 0 {
			law.Power = 0.5
		}
		g.Slowing = &law
	}).free(unknown.Slowing)
}

// UnknownDiscount recovers ρ. Without a discount in the guess, the fit starts from the one whose
// time is that in which an agent crosses the domain, or the horizon if that is shorter.
func (p Problem) UnknownDiscount() Problem {
	if p.requireMotion("UnknownDiscount"); p.err != nil {
		return p
	}
	start := model.Discount(p.spec.Guess.RunningScale() / p.spec.Guess.ValueScale())
	return p.withSharedStart(func(g *model.Game) {
		if g.Discount == 0 {
			g.Discount = start
		}
	}).free(unknown.Discount)
}

// UnknownAsymmetricCross recovers what each population costs each other one, of either sign, so
// that one may chase another that flees. The diagonal of [Game.Cross] stays the guess's.
func (p Problem) UnknownAsymmetricCross() Problem {
	const setter = "UnknownAsymmetricCross"
	if p.usable(setter) {
		p.require(p.spec.Guess.Others != nil, setter, "the guess has one population; join several with Populations")
	}
	p.spec.Unknowns = p.spec.Unknowns.Without(unknown.Cross)
	return p.free(unknown.AsymmetricCross)
}
