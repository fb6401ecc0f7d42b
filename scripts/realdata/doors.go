package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

// twoDoors fits generated tracks through a hall, and scores the fit against the truth beside them.
func twoDoors(folder string) {
	var truth struct {
		Density   []float64 `json:"m"`
		Upper     float64   `json:"upper_share"`
		Toll      float64   `json:"toll_on_lower_door"`
		TollUpper float64   `json:"upper_share_with_toll"`
	}
	mfgkit.Must(0, json.Unmarshal(mfgkit.Must(os.ReadFile(filepath.Join(folder, "truth.json"))), &truth))
	table := mfgkit.ReadTable(mfgkit.Must(filepath.Glob(filepath.Join(folder, "tracks.csv*")))[0]).Tracks().FrameRate(2).StartFile(filepath.Join(folder, "start.json"))
	guess := mfgkit.Must(table.Guess())
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(read(table, guess)).UnknownCost(gp.Auto()).UnknownInflow().UnknownExitCost().Fit())
	if *verbose {
		fmt.Println(fit)
	}

	var squares, covered, free float64
	density, sd := fit.Density().Values(), fit.DensitySD().Values()
	for cell, m := range truth.Density {
		if miss := density[cell] - m; m > 0 {
			if squares, free = squares+miss*miss, free+1; math.Abs(miss) <= 1.96*sd[cell] {
				covered++
			}
		}
	}
	fmt.Printf("two doors: error of m %.3f of its mean, coverage %.1f%%, in %.2g s\n", math.Sqrt(squares*free)/floats.Sum(truth.Density), 100*covered/free, fit.Summary().Seconds)

	const middle = 4 // of the hall, along y
	upperShare := func(game mfgkit.Game) float64 {
		flows := mfgkit.Must(game.Solve())
		return mfgkit.Must(flows.FlowThrough(func(_, y float64) bool { return y > middle }))[0] / mfgkit.Must(flows.FlowThrough(func(_, _ float64) bool { return true }))[0]
	}
	before, after := upperShare(fit.Game()), upperShare(fit.Game().AddExitCost(func(_, y float64) float64 {
		if y < middle {
			return truth.Toll
		}
		return 0
	}))
	fmt.Printf("two doors: the upper door's share %.3f for %.3f; a toll on the lower one adds %.3f for %.3f\n", before, truth.Upper, after-before, truth.TollUpper-truth.Upper)
}
