package model

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Coupling is a convex congestion cost F on m ≥ 0.
type Coupling interface {
	// Potential returns F(m).
	Potential(m float64) float64
	// Marginal returns f = F' and f' at m > 0.
	Marginal(m float64) (f, slope float64)
}

// Power is f = Scale m^Alpha.
type Power struct{ Scale, Alpha float64 }

// Potential returns F(m).
func (c Power) Potential(m float64) float64 { return c.Scale * Pow(m, c.Alpha+1) / (c.Alpha + 1) }

// Marginal returns f and f'.
func (c Power) Marginal(m float64) (f, slope float64) {
	lower := c.Scale * Pow(m, c.Alpha-1)
	if m == 0 {
		return 0, c.Alpha * lower
	}
	return lower * m, c.Alpha * lower
}

// Log is f = Scale log m.
type Log struct{ Scale float64 }

// Potential returns F(m).
func (c Log) Potential(m float64) float64 {
	if m == 0 {
		return 0
	}
	return c.Scale * m * (math.Log(m) - 1)
}

// Marginal returns f and f'.
func (c Log) Marginal(m float64) (f, slope float64) { return c.Scale * math.Log(m), c.Scale / m }

// None is f = 0.
type None struct{}

// Potential returns F(m).
func (None) Potential(float64) float64 { return 0 }

// Marginal returns f and f'.
func (None) Marginal(float64) (f, slope float64) { return 0, 0 }

// Custom is a coupling given by F and its first two derivatives.
type Custom struct {
	F, First, Second func(m float64) float64
	Limit            float64 // the density of a barrier, from which on they have no values, or 0
}

// Potential returns F(m).
func (c Custom) Potential(m float64) float64 { return c.F(m) }

// Marginal returns f and f'.
func (c Custom) Marginal(m float64) (f, slope float64) { return c.First(m), c.Second(m) }

// Limit returns the density of a coupling's barrier, or +Inf.
func Limit(c Coupling) float64 {
	switch c := c.(type) {
	case Custom:
		return cmp.Or(c.Limit, math.Inf(1))
	case scaled:
		return Limit(c.Coupling)
	case sum:
		return min(Limit(c[0]), Limit(c[1]))
	}
	return math.Inf(1)
}

// Scale returns a coupling times a positive factor, of the same kind.
func Scale(c Coupling, factor float64) Coupling {
	switch c := c.(type) {
	case None:
		return c
	case Power:
		return Power{factor * c.Scale, c.Alpha}
	case Log:
		return Log{factor * c.Scale}
	case *Table:
		return NewTable(c.Knots, floats.ScaleTo(make([]float64, len(c.Knots)), factor, c.Curvatures), c.Knots[0], factor*c.Potentials[0], factor*c.Marginals[0])
	}
	return scaled{c, factor}
}

type scaled struct {
	Coupling
	factor float64
}

func (c scaled) Potential(m float64) float64 { return c.factor * c.Coupling.Potential(m) }

func (c scaled) Marginal(m float64) (f, slope float64) {
	f, slope = c.Coupling.Marginal(m)
	return c.factor * f, c.factor * slope
}

// steepened returns the coupling whose f is larger by slope times m.
func steepened(c Coupling, slope float64) Coupling {
	power, isPower := c.(Power)
	_, isNone := c.(None)
	switch {
	case slope == 0:
		return c
	case isNone:
		return Power{slope, 1}
	case isPower && power.Alpha == 1:
		return Power{power.Scale + slope, 1}
	}
	return sum{c, Power{slope, 1}}
}

type sum [2]Coupling

func (c sum) Potential(m float64) float64 { return c[0].Potential(m) + c[1].Potential(m) }

func (c sum) Marginal(m float64) (f, slope float64) {
	f, slope = c[0].Marginal(m)
	moreF, moreSlope := c[1].Marginal(m)
	return f + moreF, slope + moreSlope
}
