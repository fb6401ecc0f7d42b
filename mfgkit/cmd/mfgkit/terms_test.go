package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

func TestFitRecoversTheTermsOfAWiderGame(t *testing.T) {
	guess := mfgkit.TimeDependent(mfgkit.Box(16).Exits(func(x, _ float64) bool { return math.Abs(x-0.5) > 0.45 }), 1, 4).
		Viscosity(0.1).Cost(func(_, _ float64) float64 { return 1 }).Inflow(func(x, _ float64) float64 { return x })
	data := mfgkit.Must(guess.ExitCost(func(x, _ float64) float64 { return 0.2 * math.Round(x) }).Solve()).Density().Sample(50, 0.002, 1)
	table := "x,t,value\n"
	for i, point := range data.Points() {
		table += fmt.Sprintf("%g,%g,%g\n", point.X, point.T, data.Values()[i])
	}
	inFolderWith(t, map[string]string{"start.json": string(mfgkit.Must(guess.MarshalJSON())), "m.csv": table})
	for unknowns, band := range map[string]string{
		"terminal": "terminal", "inflow": "inflow", "inflow=each-step": "inflow", "drift": "drift_x", "effort": "effort", "interaction=free": "kernel", "interaction,inflow": "inflow",
	} {
		succeed(t, "fit start.json --density m.csv --noise 0.002 --out out --unknown exit-cost,"+unknowns)
		var fit struct {
			Format int
			SD     map[string][]float64
			Doors  []struct{ Premium mfgkit.Estimate }
		}
		if err := json.Unmarshal([]byte(contents(t, "out/fit.json")), &fit); err != nil {
			t.Fatal(err)
		}
		if premium := fit.Doors[1].Premium; fit.Format != 2 || len(fit.SD[band]) == 0 || !(math.Abs(premium.Value-0.2) < 4*premium.SD) {
			t.Errorf("%s: format %d, %d deviations, and a premium of %v", unknowns, fit.Format, len(fit.SD[band]), premium)
		}
		if !strings.Contains(contents(t, "out/report.html"), "prices") {
			t.Errorf("%s: the report says nothing of the prices", unknowns)
		}
	}
}

func TestTheFlagOfEveryKindOfUnknownIsAccepted(t *testing.T) {
	for _, kind := range unknown.Kinds() {
		if kind.Flag == "" {
			continue
		}
		_, err := fitOptions{unknown: kind.Flag, kernel: "auto"}.addUnknowns(mfgkit.Infer(mfgkit.Stationary(mfgkit.Box(4))))
		if word, _, _ := strings.Cut(kind.Flag, "="); strings.Contains(fmt.Sprint(err), "choose among") || !strings.Contains(usage, word) {
			t.Errorf("--unknown %s needs a builder in the command, and a place in its usage (%v)", kind.Flag, err)
		}
	}
}
