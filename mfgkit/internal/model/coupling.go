package model

import "math"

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

// Custom is a coupling given by F and its first two derivatives.
type Custom struct{ F, First, Second func(m float64) float64 }

// Potential returns F(m).
func (c Custom) Potential(m float64) float64 { return c.F(m) }

// Marginal returns f and f'.
func (c Custom) Marginal(m float64) (f, slope float64) { return c.First(m), c.Second(m) }
