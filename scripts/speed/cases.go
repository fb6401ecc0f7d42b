package main

import (
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

type benchmark struct {
	name string
	run  func() outcome
	game func() mfgkit.Game // if the baseline should solve it too
}

func cost(x, y float64) float64 {
	return -(math.Sin(2*math.Pi*x) + math.Cos(4*math.Pi*x) + math.Sin(2*math.Pi*y))
}

func known(size int) mfgkit.Game { return mfgkit.Stationary(mfgkit.Torus(size, size)).Viscosity(0.1) }

func paperGame(size int) mfgkit.Game { return known(size).Cost(cost).Coupling(mfgkit.Power(3, 1)) }

func forward(name string, compared bool, game func() mfgkit.Game) benchmark {
	b := benchmark{name: name, run: func() outcome {
		solution := mfgkit.Must(game().Solve())
		return outcome{M: solution.Density().Values(), Iterations: solution.Summary().Iterations, Seconds: solution.Summary().Seconds}
	}}
	if compared {
		b.game = game
	}
	return b
}

// inverse recovers V and α from count observations of each field.
func inverse(name string, size, count int, optimiser mfgkit.Optimiser) benchmark {
	return benchmark{name: fmt.Sprintf("%s, %d², %d observations", name, size, 2*count), run: func() outcome {
		truth := mfgkit.Must(paperGame(size).Solve())
		fit, err := mfgkit.Infer(known(size).Coupling(mfgkit.Power(2, 1))).UnknownCost(gp.Auto()).UnknownCoupling(mfgkit.PowerLaw()).Optimiser(optimiser).
			DensityData(truth.Density().Sample(count, 1e-3, 1)).CostData(truth.Cost().Scatter(count, 1e-3, 1)).Fit()
		if fit == nil {
			check(err)
		}
		note := fmt.Sprintf("error of m %.1e", mfgkit.Must(fit.Density().Distance(truth.Density())))
		if err != nil {
			note += ", not converged"
		}
		return outcome{Iterations: fit.Summary().Iterations, Seconds: fit.Summary().Seconds, Note: note}
	}}
}

func cases() (all []benchmark) {
	for _, size := range []int{59, 80, 128, 256, 512} {
		all = append(all, forward(fmt.Sprintf("Newton, %d²", size), size != 80 && size != 512, func() mfgkit.Game { return paperGame(size) }))
	}
	all = append(all, forward("Newton, 64² × 32 steps", false, func() mfgkit.Game { return paperGame(64).Evolve(1, 32) }))
	for _, name := range []string{"low-viscosity", "q4", "vacuum", "skew-metric-q1.6", "time-2d"} {
		all = append(all, forward("Newton, "+name, true, func() mfgkit.Game {
			return mfgkit.Must(mfgkit.LoadGame("mfgkit/testdata/games/" + name + ".json"))
		}))
	}
	for _, size := range []int{59, 64} {
		all = append(all, forward(fmt.Sprintf("Chambolle-Pock, %d²", size), false, func() mfgkit.Game { return paperGame(size).Solver(mfgkit.ChambollePock(0)) }))
	}
	return append(slices.Concat(all, schemeCases(), largeFits()),
		inverse("Gauss-Newton", 40, 100, mfgkit.GaussNewton()), inverse("L-BFGS", 40, 100, mfgkit.LBFGS(1000)),
		inverse("Adam", 40, 100, mfgkit.Adam(50, 0.05)), inverse("Adam", 40, 100, mfgkit.Adam(100, 0.05)), inverse("Adam", 40, 100, mfgkit.Adam(400, 0.05)),
		inverse("Gauss-Newton", 128, 250, mfgkit.GaussNewton()), inverse("Gauss-Newton", 128, 2500, mfgkit.GaussNewton()))
}
