package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit"
)

// A trial is one table or several with a toll, and the truth that only the score may see.
type trial struct {
	tables []mfgkit.Table
	toll   func(*mfgkit.Fit) func(x, y float64) float64
	points []mfgkit.Point
	change []float64

	density, cost []float64 // at the points, or nil
	nu            float64   // or 0
}

// A score is that of one trial. Each share is NaN if it was not measured.
type score struct {
	Refusal                string  // why there is no forecast
	Error, Band, Covered   float64 // of the change: relative L2 norms, and the share weighted by its size
	CostError, CostCovered float64 // of V about its mean, weighted by the density
	NuCovered              float64
	Seconds                float64
	Warnings               []string
}

func covers(estimate, sd, truth float64) float64 {
	if math.Abs(estimate-truth) <= 1.96*sd {
		return 1
	}
	return 0
}

func (t trial) problem() mfgkit.Problem {
	if len(t.tables) == 1 {
		return t.tables[0].Infer()
	}
	var runs []mfgkit.Problem
	for k, game := range mfgkit.Must(mfgkit.GuessTogether(t.tables...)) {
		data, _, _ := t.tables[k].Density(game) // the data keep any error
		runs = append(runs, mfgkit.Infer(game).DensityData(data))
	}
	return mfgkit.Experiments(runs...).UsualUnknowns()
}

func (t trial) score() score {
	s := score{CostError: math.NaN(), CostCovered: math.NaN(), NuCovered: math.NaN()}
	fit, err := t.problem().Fit()
	var forecast *mfgkit.Forecast
	if err == nil {
		s.Seconds, s.Warnings = fit.Summary().Seconds, fit.Warnings()
		toll := t.toll(fit)
		forecast, err = fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.AddCost(toll) }).Solve()
	}
	if forecast == nil {
		s.Refusal = err.Error()
		return s
	}
	for i, p := range mfgkit.Must(forecast.Predict(t.points...)) {
		s.Error, s.Band = math.Hypot(s.Error, p.Change-t.change[i]), math.Hypot(s.Band, p.ChangeSD)
		s.Covered += math.Abs(t.change[i]) * covers(p.Change, p.ChangeSD, t.change[i])
	}
	s.Error, s.Band, s.Covered = s.Error/floats.Norm(t.change, 2), s.Band/floats.Norm(t.change, 2), s.Covered/floats.Norm(t.change, 1)
	if t.cost != nil {
		s.CostError, s.CostCovered = t.scoreCost(fit)
	}
	if nu := fit.Parameters().Nu; t.nu > 0 && nu.SD > 0 {
		s.NuCovered = covers(nu.Value, nu.SD, t.nu)
	}
	return s
}

// scoreCost compares V's shape where the crowd is. Its deviations come from draws, each less its own mean there.
func (t trial) scoreCost(fit *mfgkit.Fit) (miss, covered float64) {
	const draws = 24
	weights := slices.Clone(t.density)
	centred := func(cost mfgkit.Field) []float64 {
		values := make([]float64, len(t.points))
		for i, at := range t.points {
			var err error
			if values[i], err = cost.At(at); err != nil { // beyond the fit's domain
				weights[i] = 0
			}
		}
		floats.AddConst(-stat.Mean(values, weights), values)
		return values
	}
	fitted, variances, truth := centred(fit.Cost()), make([]float64, len(t.points)), slices.Clone(t.cost)
	floats.AddConst(-stat.Mean(truth, weights), truth)
	for _, game := range mfgkit.Must(fit.Samples(draws, 1)) {
		if solution, _ := game.Solve(); solution != nil {
			for i, value := range centred(solution.Cost()) {
				variances[i] += (value - fitted[i]) * (value - fitted[i]) / draws
			}
		}
	}
	for i, weight := range weights {
		miss += weight * (fitted[i] - truth[i]) * (fitted[i] - truth[i])
		covered += weight * covers(fitted[i], math.Sqrt(variances[i]), truth[i])
	}
	return math.Sqrt(miss / floats.Sum(weights) / stat.PopVariance(truth, weights)), covered / floats.Sum(weights)
}

// summary is a row of the table, over the trials that gave a forecast.
func summary(name string, scores []score) string {
	all := len(scores)
	scores = slices.DeleteFunc(scores, func(s score) bool { return s.Refusal != "" })
	column := func(format string, of func(score) float64, reduce func(sorted []float64) float64) string {
		var values []float64
		for _, s := range scores {
			if !math.IsNaN(of(s)) {
				values = append(values, of(s))
			}
		}
		if slices.Sort(values); values == nil {
			return ""
		}
		return fmt.Sprintf(format, reduce(values))
	}
	median := func(sorted []float64) float64 { return stat.Quantile(0.5, stat.Empirical, sorted, nil) }
	percent := func(values []float64) float64 { return 100 * stat.Mean(values, nil) }
	miss := func(s score) float64 { return s.Error }
	return fmt.Sprintf("| %s | %d of %d | %s | %s | %s | %s | %s | %s | %s | %s |", name, len(scores), all,
		column("%.2f", miss, median), column("%.2f", miss, floats.Max),
		column("%.0f%%", func(s score) float64 { return s.Covered }, percent), column("%.1f", func(s score) float64 { return s.Band / s.Error }, median),
		column("%.2f", func(s score) float64 { return s.CostError }, median), column("%.0f%%", func(s score) float64 { return s.CostCovered }, percent),
		column("%.0f%%", func(s score) float64 { return s.NuCovered }, percent), column("%.1f", func(s score) float64 { return s.Seconds }, median))
}

// given reads a case from its folder.
func given(folder string) trial {
	data, truth := filepath.Join(folder, "data.csv"), columns(filepath.Join(folder, "truth.csv"))
	t := trial{tables: []mfgkit.Table{mfgkit.ReadTable(data).Positions()}, change: truth["true_change"], density: truth["true_m"], cost: truth["true_V"]}
	if columns(data)["id"] != nil {
		t.tables[0] = t.tables[0].Tracks()
	}
	for i, x := range truth["x"] {
		if t.points = append(t.points, mfgkit.Point{X: x, T: truth["t"][i]}); truth["y"] != nil {
			t.points[i].Y = truth["y"][i]
		}
	}
	t.toll = func(fit *mfgkit.Fit) func(x, y float64) float64 {
		toll, _, err := mfgkit.ReadTable(filepath.Join(folder, "toll.csv")).Toll(fit)
		check(err)
		return toll
	}
	return t
}

func columns(path string) map[string][]float64 {
	file := mfgkit.Must(os.Open(path))
	defer func() { check(file.Close()) }()
	rows, named := mfgkit.Must(csv.NewReader(file).ReadAll()), map[string][]float64{}
	for _, row := range rows[1:] {
		for j, text := range row {
			named[rows[0][j]] = append(named[rows[0][j]], mfgkit.Must(strconv.ParseFloat(text, 64)))
		}
	}
	return named
}
