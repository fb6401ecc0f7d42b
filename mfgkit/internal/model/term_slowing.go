package model

import (
	"cmp"
	"math"
)

// Sharpest bounds a law's sharpness, since its powers would overflow.
const Sharpest = 30

// Slowing multiplies the metric by a factor γ(m) that rises with the density. At a given cost
// of time the speed is then 1/γ of the free one.
type Slowing struct {
	// γ is (1 + (m/Density)^Sharpness)^(Power/Sharpness), unless there is a Law.
	Density, Power, Sharpness float64

	Law   func(m float64) float64
	Limit float64 // the density at which the Law is infinite, or 0
}

// Key names the term.
func (*Slowing) Key() string { return "slowing" }

func (s *Slowing) present() bool { return s != nil }

func (s *Slowing) costScale(*Game) float64 { return 0 }

func (s *Slowing) move(t *transfer) { t.to.Slowing = s }

// Factor returns γ(m), which is 1 for a nil term.
func (s *Slowing) Factor(m float64) float64 {
	switch {
	case s == nil:
		return 1
	case s.Law != nil:
		return s.Law(m)
	}
	return Pow(1+Pow(m/s.Density, s.Sharpness), s.Power/s.Sharpness)
}

// Elasticity returns the first two derivatives of log γ in log m. Where the first passes 1, the
// flux m/γ falls with the density.
func (s *Slowing) Elasticity(m float64) (first, second float64) {
	if s.Law == nil {
		crowded := 1 / (1 + Pow(m/s.Density, -s.Sharpness))
		return s.Power * crowded, s.Power * s.Sharpness * crowded * (1 - crowded)
	}
	h := 1e-4 * min(1, cmp.Or(s.Limit, math.Inf(1))/m-1)
	below, at, above := math.Log(s.Law(m*math.Exp(-h))), math.Log(s.Law(m)), math.Log(s.Law(m*math.Exp(h)))
	return (above - below) / (2 * h), (above - 2*at + below) / (h * h)
}

// LogSlopes returns the derivatives of log γ(m) in the logarithms of Density, Power and Sharpness.
func (s *Slowing) LogSlopes(m float64) [3]float64 {
	if m <= 0 {
		return [3]float64{}
	}
	elasticity, _ := s.Elasticity(m)
	log := math.Log(s.Factor(m))
	return [3]float64{-elasticity, log, elasticity*math.Log(m/s.Density) - log}
}

// Beyond returns about the least density at which the elasticity passes a bound, or +Inf. It
// looks within a factor of 1,000 of a typical density.
func (s *Slowing) Beyond(elasticity, typical float64) float64 {
	for m := typical / 1000; s != nil && m < min(1000*typical, s.limit()); m *= 1.05 {
		if first, _ := s.Elasticity(m); first > elasticity+1e-6 {
			return m
		}
	}
	return math.Inf(1)
}

func (s *Slowing) limit() float64 {
	if s == nil || s.Limit == 0 {
		return math.Inf(1)
	}
	return s.Limit
}

// Slowdown says how slowing enters the equations at one density. With the Hamiltonian h and the
// velocity a there, the HJB equation has Felt·h, a change dm of the density adds Slope·h·dm to
// the marginal cost, and it adds Carried·a·dm to the flux.
type Slowdown struct{ Felt, Carried, Slope float64 }

// Slowdown returns that at a density m > 0. An agent feels its own speed alone, and a planner
// also that of those whom it slows. So only the planner's equations are symmetric.
func (g *Game) Slowdown(m float64) Slowdown {
	if g.Slowing == nil {
		return Slowdown{1, 1, 0}
	}
	first, second := g.Slowing.Elasticity(m)
	conjugate := g.Kinetic.Q / (g.Kinetic.Q - 1)
	fall := conjugate * first // of log h with log m
	if g.Planner {
		return Slowdown{1 - fall, 1 - fall, (fall*(1-fall) + conjugate*second) / m}
	}
	return Slowdown{1, 1 - fall, fall / m}
}
