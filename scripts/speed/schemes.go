package main

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// The crossing is a linear-quadratic game whose density stays normal. From the mean -1 and the variance
// s0, a crowd pays stiffness (x - 1)²/2 at the end. Then u = p(t) (x - 1)²/2, with p = 1/(1/stiffness + 1 - t).
const crossingNu, stiffness, startVariance = 0.03, 4.0, 0.04

func crossingDensity(x, t float64) float64 {
	const reach = 1/stiffness + 1
	left := reach - t
	mean, variance := 1-2*left/reach, left*left*(startVariance/(reach*reach)+2*crossingNu*(1/left-1/reach))
	return math.Exp(-(x-mean)*(x-mean)/(2*variance)) / math.Sqrt(2*math.Pi*variance)
}

func crossing(cells, steps int) mfgkit.Game {
	return mfgkit.TimeDependent(mfgkit.Box(cells).Origin(-2).Length(4), 1, steps).Viscosity(crossingNu).Coupling(mfgkit.NoCoupling()).
		Initial(func(x, _ float64) float64 { return crossingDensity(x, 0) }).
		Terminal(func(x, _ float64) float64 { return stiffness * (x - 1) * (x - 1) / 2 })
}

// toOnePercent refines the crossing's grid until the density is within 1% of the closed form, in L2
// over all steps. It times the last solve, and gives up after the first that takes ten seconds.
func toOnePercent(name string, density func(mfgkit.Game) mfgkit.Field) benchmark {
	return benchmark{name: "To 1% of a closed form, " + name, run: func() (run outcome) {
		for size, miss := 32.0, 1.0; miss > 0.01 && run.Seconds < 10; size *= math.Sqrt2 {
			cells, started := int(math.Round(size)), time.Now()
			field := density(crossing(cells, cells/4))
			run.Seconds = time.Since(started).Seconds()
			var want []float64
			for _, t := range field.Times() {
				for _, x := range field.Grid().Axes()[0].Nodes {
					want = append(want, crossingDensity(x, t))
				}
			}
			miss = floats.Distance(field.Values(), want, 2) / floats.Norm(want, 2)
			run.Note = fmt.Sprintf("an error of %.2g%% on %d cells over %d steps", 100*miss, cells, cells/4)
		}
		return run
	}}
}

// gathering has a crowd cross a square to a well.
func gathering(size, steps int) mfgkit.Game {
	return mfgkit.TimeDependent(mfgkit.Box(size, size).Origin(-2, -2).Length(4, 4), 1, steps).Scheme(mfgkit.HeatKernel).
		Viscosity(0.06).Coupling(mfgkit.Log(0.05)).Initial(func(x, y float64) float64 { return math.Exp(-4 * ((x+1)*(x+1) + y*y)) })
}

func well(x, y float64) float64 { return -math.Exp(-(x-0.3)*(x-0.3) - (y-0.4)*(y-0.4)) }

func towardsRight(x, _ float64) float64 { return (x - 1) * (x - 1) / 2 }

// fitOfFive recovers V, g, m0, ν and F's scale, from the data of a grid twice as fine.
func fitOfFive() benchmark {
	return benchmark{name: "Heat kernel, fit of V, g, m0, ν and F's scale, 40² × 8 steps, 2000 readings", run: func() outcome {
		truth := mfgkit.Must(gathering(80, 16).Cost(well).Terminal(towardsRight).Solve())
		var points []mfgkit.Point
		for _, at := range truth.Density().Scatter(2000, 1, 1).Points() {
			points = append(points, mfgkit.Point{X: at.X, Y: at.Y, T: math.Ceil(8*at.T) / 8})
		}
		guess := gathering(40, 8).Viscosity(0.1).Coupling(mfgkit.Log(0.1)).Initial(func(x, y float64) float64 { return math.Exp(-3 * ((x+0.9)*(x+0.9) + y*y)) })
		fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(truth.Density().Measure(points, 0.02, 1)).
			UnknownCost(gp.Auto()).UnknownTerminal().UnknownInitial().UnknownViscosity().UnknownScale().Fit())
		return outcome{Iterations: fit.Summary().Iterations, Seconds: fit.Summary().Seconds, Note: fmt.Sprint("ν = ", fit.Parameters().Nu, " for 0.06")}
	}}
}

func schemeCases() []benchmark {
	solved := func(g mfgkit.Game) *mfgkit.Solution { return mfgkit.Must(g.Solve()) }
	all := []benchmark{
		toOnePercent("upwind", func(g mfgkit.Game) mfgkit.Field { return solved(g).Density() }),
		toOnePercent("upwind with extrapolation", func(g mfgkit.Game) mfgkit.Field { return mfgkit.Must(solved(g).Extrapolate()).Density }),
		toOnePercent("heat kernel", func(g mfgkit.Game) mfgkit.Field { return solved(g.Scheme(mfgkit.HeatKernel)).Density() }),
	}
	for _, size := range [][2]int{{40, 8}, {128, 16}} {
		all = append(all, forward(fmt.Sprintf("Heat kernel, %d² × %d steps", size[0], size[1]), false, func() mfgkit.Game {
			return gathering(size[0], size[1]).Cost(well).Terminal(towardsRight)
		}))
	}
	return append(all, fitOfFive())
}
