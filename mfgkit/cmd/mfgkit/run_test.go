package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// TestPaperNotebooksMeetTheirTargets judges the median over seeds 1 to MFGKIT_SEEDS.
func TestPaperNotebooksMeetTheirTargets(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("MFGKIT_SEEDS"))
	if seeds < 1 {
		t.Skip("running the notebooks takes minutes; set MFGKIT_SEEDS=5 to do so")
	}
	type target struct {
		notebook, score string
		truth, within   float64
	}
	errs := map[target][]float64{
		{"01-inf-sup", "m_error", 0, 0.002}: nil, {"01-inf-sup", "V_error", 0, 0.002}: nil,
		{"02-power", "m_error", 0, 0.0006}: nil, {"02-power", "V_error", 0, 0.0015}: nil, {"02-power", "alpha", 3, 0.004}: nil,
		{"03-polynomial", "m_error", 0, 0.0004}: nil, {"03-polynomial", "V_error", 0, 0.0008}: nil, {"03-polynomial", "f_error", 0, 0.005}: nil,
		{"04-gp-coupling", "m_error", 0, 0.0004}: nil, {"04-gp-coupling", "V_error", 0, 0.0008}: nil, {"04-gp-coupling", "f_error", 0, 0.005}: nil,
		{"05-metric-power", "m_error", 0, 0.0004}: nil, {"05-metric-power", "V_error", 0, 0.0012}: nil, {"05-metric-power", "alpha", 3, 0.004}: nil,
		{"06-metric-polynomial", "m_error", 0, 0.005}: nil, {"06-metric-polynomial", "f_error", 0, 0.03}: nil,
		{"07-metric-gp", "m_error", 0, 0.0004}: nil, {"07-metric-gp", "V_error", 0, 0.0012}: nil, {"07-metric-gp", "f_error", 0, 0.005}: nil,
		{"08-all-unknowns", "m_error", 0, 0.0004}: nil, {"08-all-unknowns", "V_error", 0, 0.001}: nil, {"08-all-unknowns", "q", 2.2, 0.01}: nil,
		{"09-time-dependent", "m_error", 0, 0.001}: nil, {"09-time-dependent", "V_error", 0, 0.03}: nil, {"09-time-dependent", "q", 2.4, 0.08}: nil, {"09-time-dependent", "nu", 0.1, 0.008}: nil,
	}
	seconds := map[string][]float64{}
	for seed := 1; seed <= seeds; seed++ {
		var messages bytes.Buffer
		out := t.TempDir()
		if execute(t.Context(), []string{"run", "../../../notebooks/paper", "--seed", strconv.Itoa(seed), "--out", out}, &messages, &messages) != 0 {
			t.Fatal(&messages)
		}
		var results map[string]map[string]float64
		data, _ := os.ReadFile(filepath.Join(out, "results.json"))
		if err := json.Unmarshal(data, &results); err != nil {
			t.Fatal(err)
		}
		for name, scores := range results {
			seconds[name] = append(seconds[name], scores["seconds"])
		}
		for goal := range errs {
			score, found := results[goal.notebook][goal.score]
			if !found {
				t.Fatalf("%s reports no %s", goal.notebook, goal.score)
			}
			errs[goal] = append(errs[goal], math.Abs(score-goal.truth))
		}
	}
	for name, values := range seconds {
		slices.Sort(values)
		t.Logf("%s: median %.2g s", name, values[seeds/2])
	}
	for goal, values := range errs {
		slices.Sort(values)
		t.Logf("%+v: median error %.2g", goal, values[seeds/2])
		if values[seeds/2] > goal.within {
			t.Errorf("%s misses its target for %s", goal.notebook, goal.score)
		}
	}
}
