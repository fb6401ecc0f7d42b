package mfgkit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Coupling is the cost of congestion: a convex F(m), of which an agent pays the
// derivative f(m).
type Coupling struct {
	firstError
	curve model.Coupling
}

// Power returns f = scale·m^alpha, for positive alpha and scale.
func Power(alpha, scale float64) Coupling {
	c := Coupling{curve: model.Power{Scale: scale, Alpha: alpha}}
	c.require(positive(alpha) && positive(scale), "Power", "alpha is %v and scale %v; both must be positive, or F is not convex; for a cost that falls with m use Game.Attraction", alpha, scale)
	return c
}

// Log returns f = scale·log m, for a positive scale.
func Log(scale float64) Coupling {
	c := Coupling{curve: model.Log{Scale: scale}}
	c.require(positive(scale), "Log", "scale is %v; it must be positive, or F is not convex; for a cost that falls with m use Game.Attraction", scale)
	return c
}

// NoCoupling returns f = 0: agents do not mind the crowd at their own place.
func NoCoupling() Coupling { return Coupling{curve: model.None{}} }

// Custom returns the coupling with the given F, f = F' and f'. Solving checks,
// over a wide range of densities, that f rises and that the three agree. They may end
// in a barrier, where f' is infinite, and the density then stays below it. They are called from
// several goroutines at once.
func Custom(potential, marginal, slope func(m float64) float64) Coupling {
	var c Coupling
	if c.require(potential != nil && marginal != nil && slope != nil, "Custom", "a function is nil; give F, f and f'") {
		c.curve = model.Custom{F: potential, First: marginal, Second: slope, Limit: model.FindBarrier(marginal, slope)}
	}
	return c
}

// Tabulated returns a copy that a file can hold, as a [Custom] one cannot be. Its f' is
// exact at 2,000 densities from low to high, linear between them and constant beyond.
func (c Coupling) Tabulated(low, high float64) Coupling {
	if c.curveOf("Tabulated", c); c.require(positive(low) && positive(high-low), "Tabulated", "got %v to %v; give 0 < low < high", low, high) {
		knots, slopes, middle := floats.LogSpan(make([]float64, 2000), low, high), make([]float64, 2000), math.Sqrt(low*high)
		for i, m := range knots {
			_, slopes[i] = c.curve.Marginal(m)
		}
		c.requireFinite("Tabulated", slopes)
		c.curve = model.NewTable(knots, slopes, middle, c.Potential(middle), c.Marginal(middle))
	}
	return c
}

// Potential returns F(m), or NaN for an empty or faulty coupling.
func (c Coupling) Potential(m float64) float64 {
	if c.curve == nil || c.err != nil {
		return math.NaN()
	}
	return c.curve.Potential(m)
}

// Marginal returns f(m), or NaN for an empty or faulty coupling.
func (c Coupling) Marginal(m float64) float64 {
	if c.curve == nil || c.err != nil {
		return math.NaN()
	}
	f, _ := c.curve.Marginal(m)
	return f
}

func (m *firstError) curveOf(setter string, c Coupling) model.Coupling {
	m.inherit(setter, c.err)
	m.require(c.curve != nil, setter, "the coupling is empty; use Power, Log, NoCoupling or Custom")
	return c.curve
}

// requireConvex probes a curve around the mean density.
func (m *firstError) requireConvex(setter string, curve model.Coupling, mean float64) {
	m.require(mean > 1e-300 && mean < 1e300, setter, "the mean density is about %.3g, which is beyond computing; choose other units of mass or length", mean)
	for at := mean / 1024; at <= min(16*mean, 0.99*model.Limit(curve)) && m.err == nil; at *= 1.5 {
		h := 1e-5 * at
		f, slope := curve.Marginal(at)
		below, _ := curve.Marginal(at - h)
		above, _ := curve.Marginal(at + h)
		agree := func(derivative, low, high float64) bool {
			return math.Abs(2*h*derivative-(high-low)) <= 1e-2*math.Abs(high-low)+1e-9*(math.Abs(low)+math.Abs(high)+h)
		}
		m.require(finite(f) && slope >= 0, setter, "at m = %.3g, f is %v and f' is %v; F must be finite and convex", at, f, slope)
		m.require(agree(slope, below, above) && agree(f, curve.Potential(at-h), curve.Potential(at+h)), setter,
			"at m = %.3g, f is not the derivative of F, or f' not that of f", at)
	}
}
