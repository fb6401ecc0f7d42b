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
	impatience, offset := density*g.Congestion(0, density), g.unitOffset(density)
	for _, cost := range g.Cost {
		impatience += math.Abs(cost+offset) / float64(len(g.Cost))
	}
	speed := g.SpeedAtCost(impatience)/g.Slowing.Factor(min(density, roomy*g.Slowing.limit())) + g.Drift.speed() + 4*g.Nu/g.Extent()
	if !(speed > 0) {
		return g.Extent()
	}
	return speed
}

// Congestion returns a typical f' in slice k of an even crowd of this density. Over places that
// differ it is the harmonic mean, since the crowd yields most where f' is least.
func (g *Game) Congestion(k int, density float64) float64 {
	nodes, compliance := 1, 0.0
	if g.Capacity != nil || g.PlaceCoupling != nil {
		nodes = g.Mesh.Nodes
	}
	for n := range nodes {
		_, slope := g.crowding(k, n, g.Roomy(k, n, density))
		if nodes == 1 {
			return slope
		}
		compliance += 1 / slope
	}
	return float64(nodes) / compliance
}

// unitOffset is the value of a log coupling at a density. It depends on the unit of m, so V's level
// counts only together with it.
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
	slope := g.Congestion(0, mean)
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
