package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit"
)

// measuredReach bounds |y| in the middle of the corridor, where the runs' speeds are measured.
const measuredReach = 2

// runs forecasts each open run along a corridor from the others and from its own inflow. It then
// forecasts the fullest from the sparsest alone, and adds the jammed run to the others.
func runs(folder string) {
	paths := mfgkit.Must(filepath.Glob(filepath.Join(folder, "entrance-*.csv")))
	var miss, covered float64
	for k, path := range paths {
		started := time.Now()
		fit := together(slices.Delete(slices.Clone(paths), k, k+1))
		seconds := time.Since(started).Seconds()
		inflow, truth := traffic(path)
		speed, _ := forecastSpeed(fit, inflow)
		if miss += math.Abs(speed.Value/truth-1) / float64(len(paths)); math.Abs(speed.Value-truth) <= 1.96*speed.SD {
			covered++
		}
		fmt.Printf("%s: %.2f a second walk at %.2f m/s, and the forecast is %.2f ± %.2f (fitted in %.1f s)\n", filepath.Base(path), inflow, truth, speed.Value, speed.SD, seconds)
	}
	fmt.Printf("the speed errs by %.1f%% on average, and %g of %d bands hold it\n", 100*miss, covered, len(paths))

	inflow, truth := traffic(paths[len(paths)-1])
	speed, warnings := forecastSpeed(together(paths[:1]), inflow)
	fmt.Printf("from the sparsest run alone: %.2f ± %.2f for %.2f, with the warnings %q\n", speed.Value, speed.SD, truth, warnings)
	fit := together(append(paths, filepath.Join(folder, "jammed.csv")))
	speed, _ = forecastSpeed(fit, inflow)
	fmt.Printf("with the jammed run: %.2f ± %.2f for %.2f, with the warnings %q\n", speed.Value, speed.SD, truth, fit.Warnings())
}

func together(paths []string) *mfgkit.Fit {
	var tables []mfgkit.Table
	for _, path := range paths {
		tables = append(tables, mfgkit.ReadTable(path).Tracks())
	}
	var problems []mfgkit.Problem
	for k, game := range mfgkit.Must(mfgkit.GuessTogether(tables...)) {
		problems = append(problems, mfgkit.Infer(game).DensityData(read(tables[k], game)))
	}
	fit, err := mfgkit.Experiments(problems...).UsualUnknowns().Fit()
	if err != nil {
		fmt.Println(err)
	}
	if *verbose {
		fmt.Println(fit)
	}
	return fit
}

// traffic returns how many enter a run in a second, and their mean speed in the middle.
func traffic(path string) (inflow, speed float64) {
	table := mfgkit.ReadTable(path).Tracks()
	start, end, way, duration := math.Inf(1), math.Inf(-1), 0.0, 0.0
	paths := read(table, mfgkit.Must(table.Steady().Guess())).Paths()
	for _, path := range paths {
		start, end = min(start, path[0].T), max(end, path[len(path)-1].T)
		for i := 1; i < len(path); i++ {
			if math.Abs(path[i].Y+path[i-1].Y)/2 < measuredReach {
				way, duration = way+path[i-1].Y-path[i].Y, duration+path[i].T-path[i-1].T
			}
		}
	}
	for _, path := range paths {
		if path[0].T > start {
			inflow += 1 / (end - start)
		}
	}
	return inflow, way / duration
}

// forecastSpeed counts the samples that have no steady state as left out, as the forecast does.
func forecastSpeed(fit *mfgkit.Fit, inflow float64) (speed mfgkit.Estimate, warnings []string) {
	forecast, err := fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.TotalInflow(inflow) }).Solve()
	if forecast == nil {
		return speed, []string{err.Error()}
	} else if err != nil {
		fmt.Println(err)
	}
	_, speed, _ = forecast.Compare(func(s *mfgkit.Solution) float64 {
		var flux, mass float64
		density, along, ys := s.Density().Values(), s.NetFlux()[1].Values(), s.Density().Grid().Axes()[1].Nodes
		for cell, m := range density {
			if math.Abs(ys[cell%len(ys)]) < measuredReach {
				flux, mass = flux-along[cell], mass+m
			}
		}
		return flux / mass
	})
	return speed, forecast.Warnings()
}
