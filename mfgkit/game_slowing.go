package mfgkit

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Slowing is a law by which a crowd slows its members: the metric is multiplied by a factor γ(m)
// that rises with the density. At a given cost of time the speed is 1/γ of the free one, and
// the flux goes as m/γ.
type Slowing struct {
	firstError
	law *model.Slowing
}

// SlowingLaw returns γ = (1 + (m/density)^sharpness)^(power/sharpness). It is 1 well below the
// density and goes as m^power well above. Up to a power of 1 the flux rises with m.
func SlowingLaw(density, power, sharpness float64) Slowing {
	s := Slowing{law: &model.Slowing{Density: density, Power: power, Sharpness: sharpness}}
	s.require(positive(density) && positive(sharpness) && sharpness <= model.Sharpest && power >= 0 && finite(power), "SlowingLaw",
		"the density is %v, the power %v and the sharpness %v; give a positive density, a power of at least 0 and a positive sharpness of at most %d", density, power, sharpness, model.Sharpest)
	return s
}

// CustomSlowing returns the law with any smooth factor γ(m) that is positive and does not fall. It
// may become infinite at a jam density, which the crowd then stays below. It is called from
// several goroutines at once, and no file can hold it.
func CustomSlowing(factor func(m float64) float64) Slowing {
	s := Slowing{law: &model.Slowing{Law: factor}}
	if s.require(factor != nil, "CustomSlowing", "the function is nil") {
		s.law.Limit = model.FindBarrier(factor, factor)
	}
	return s
}

// Factor returns γ(m), or NaN for an empty or faulty law.
func (s Slowing) Factor(m float64) float64 {
	if s.law == nil || s.err != nil {
		return math.NaN()
	}
	return s.law.Factor(m)
}

// Slowing makes motion dearer where the crowd is dense. Each population is slowed by its own
// density. The default is no slowing.
func (g Game) Slowing(s Slowing) Game {
	g.usable("Slowing")
	g.inherit("Slowing", s.err)
	g.require(s.law != nil, "Slowing", "the law is empty; use SlowingLaw or CustomSlowing")
	return g.set(func(p *model.Game) { p.Slowing = s.law })
}

// requireRising probes a law around the mean density.
func (m *firstError) requireRising(law *model.Slowing, mean float64) {
	if law == nil {
		return
	}
	last := 0.0
	for at := mean / 1024; at <= 16*mean && m.err == nil && (law.Limit == 0 || at < law.Limit); at *= 1.5 {
		factor := law.Factor(at)
		m.require(positive(factor) && factor >= last*(1-1e-12), "Slowing", "at m = %.3g the factor is %v; it must be positive and finite, and not fall with m, since it divides the speed", at, factor)
		last = factor
	}
}
