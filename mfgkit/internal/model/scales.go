package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// MeanDensity is the density of an evenly spread population: of all who start, and of
// half of those who enter later. In a stationary game with exits it is an estimate, from
// the time that it takes to leave.
func (g *Game) MeanDensity() float64 {
	switch {
	case g.Closed():
		return g.ClosedMass() / g.Mesh.Volume()
	case !g.Stationary():
		return floats.Sum(g.Initial)/float64(g.Mesh.Nodes) + g.Inflow.mean()*g.Horizon()/2
	}
	passing, mean := g.Inflow.mean()*g.Extent()/2, 1/g.Mesh.Volume()
	for range 8 { // a denser crowd hurries more, so the mean damps the iteration
		mean = math.Sqrt(mean * passing / g.leavingSpeed(mean))
	}
	return mean
}

// leavingSpeed is how fast the agents of a stationary crowd of this density near an exit.
func (g *Game) leavingSpeed(density float64) float64 {
	_, slope := g.Coupling(0).Marginal(density)
	impatience, offset := density*slope, g.unitOffset(density)
	for _, cost := range g.Cost {
		impatience += math.Abs(cost+offset) / float64(len(g.Cost))
	}
	speed := g.SpeedAtCost(impatience) + g.Drift.speed() + 4*g.Nu/g.Extent()
	if !(speed > 0) {
		return g.Extent()
	}
	return speed
}

// unitOffset is the part of the cost of staying that a log coupling owes to the unit of the
// density, and that V's level must cancel.
func (g *Game) unitOffset(density float64) (offset float64) {
	if curve, isLog := g.Coupling(0).(Log); isLog {
		offset, _ = curve.Marginal(density)
	}
	return offset
}

// CostScale is a typical difference in running cost. Tolerances are relative to
// it and to MeanDensity, which makes the solvers indifferent to units.
func (g *Game) CostScale() float64 {
	mean := g.MeanDensity()
	_, slope := g.Coupling(0).Marginal(mean)
	scale := mean*slope + spread(g.Cost)
	for _, term := range g.Terms() {
		scale += term.costScale(g)
	}
	if g.Mesh.Exits != nil { // who leaves stops paying, so the level of V counts too
		scale += math.Abs(floats.Min(g.Cost) + g.unitOffset(mean))
	}
	if slope == 0 { // the noise alone spreads the crowd
		scale += g.motionCost(g.Nu / g.Extent())
	}
	if !(scale > 0) || math.IsInf(scale, 0) {
		return 1
	}
	return scale
}

// SpeedAtCost is about the speed that has this cost.
func (g *Game) SpeedAtCost(cost float64) float64 {
	return math.Pow(cost, 1/g.Kinetic.Q) / g.metricSize()
}

// motionCost is the inverse of SpeedAtCost.
func (g *Game) motionCost(speed float64) float64 { return math.Pow(speed*g.metricSize(), g.Kinetic.Q) }

func (g *Game) metricSize() float64 {
	trace := 0.0
	for c := range g.Mesh.Directions {
		trace += g.Kinetic.Gram[c][c]
	}
	if g.Effort == nil {
		return math.Sqrt(trace)
	}
	return math.Sqrt(trace) * floats.Sum(g.Effort) / float64(len(g.Effort))
}

// Extent is the length of the longest side.
func (g *Game) Extent() float64 {
	return max(g.Mesh.Axes[0].Length, g.Mesh.Axes[len(g.Mesh.Axes)-1].Length)
}

func spread(values []float64) float64 { return floats.Max(values) - floats.Min(values) }
