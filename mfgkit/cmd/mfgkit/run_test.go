package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func requestedSeeds(t *testing.T) int {
	seeds, _ := strconv.Atoi(os.Getenv("MFGKIT_SEEDS"))
	if seeds < 1 {
		t.Skip("running the notebooks takes minutes; set MFGKIT_SEEDS=5 to do so")
	}
	return seeds
}

// runNotebooks returns the scorecards of a folder of notebooks, whose executed copies in
// out must be small. If MFGKIT_PYTHON names an interpreter, its nbformat validates them.
func runNotebooks(t *testing.T, folder, out string, seed int) (results map[string]map[string]float64) {
	var messages bytes.Buffer
	if execute(t.Context(), []string{"run", "../../../notebooks/" + folder, "--seed", strconv.Itoa(seed), "--out", out}, &messages, &messages) != 0 {
		t.Fatal(&messages)
	}
	data, _ := os.ReadFile(filepath.Join(out, "results.json"))
	if err := json.Unmarshal(data, &results); err != nil {
		t.Fatal(err)
	}
	for name := range results {
		path := filepath.Join(out, name+".ipynb")
		// A cell logs a figure that it cannot draw, and goes on.
		if text, err := os.ReadFile(path); err != nil || len(text) > 5e6 || bytes.Contains(text, []byte(`"name": "stderr"`)) {
			t.Errorf("%s has %d bytes, or wrote to standard error (%v)", name, len(text), err)
		}
		if page, _ := os.ReadFile(filepath.Join(out, name+".html")); regexp.MustCompile(`<code>[^<]*\\[a-z]{2}`).Match(page) {
			t.Errorf("%s has a formula that was not drawn", name)
		}
		const validate = "import json, sys, nbformat; nbformat.validate(json.load(open(sys.argv[1], encoding='utf-8')))"
		if python := os.Getenv("MFGKIT_PYTHON"); python != "" {
			if output, err := exec.Command(python, "-c", validate, path).CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", name, err, output)
			}
		}
	}
	return results
}

func TestTutorialNotebooksRun(t *testing.T) {
	requestedSeeds(t)
	results := runNotebooks(t, "tutorials", t.TempDir(), 1)
	if alpha, room := results["2-first-fit"]["alpha"], results["7-crowd-in-a-room"]["m_error"]; math.Abs(alpha-3) > 0.01 || !(room > 0 && room < 0.05) {
		t.Errorf("the scorecards are %v", results)
	}
	if miss := results["8-snapshots"]["forecast_error"]; !(miss > 0 && miss < 0.3) {
		t.Errorf("the herd's forecast errs by %v of the change", miss)
	}
}

// Each recovery must hold its truth within a band that is narrow enough to answer the question.
func TestResearchNotebooksRecoverTheirTruths(t *testing.T) {
	for seed := range requestedSeeds(t) {
		results := runNotebooks(t, "research", t.TempDir(), seed+1)
		for _, goal := range []struct {
			notebook, score string
			truth, widest   float64
		}{
			{"1-which-door", "price", 0.3, 0.05}, {"1-which-door", "share", 0.56, 0.06}, {"2-synchrony", "order", 0.55, 0.04},
			{"3-bridge", "nu", 0.02, 0.002}, {"4-two-crowds", "from_sum", 0.08, 0.03}, {"4-two-crowds", "from_each", 0.08, 0.03},
		} {
			value, sd := results[goal.notebook][goal.score], results[goal.notebook][goal.score+"_sd"]
			if t.Logf("%s: %s is %.3g ± %.2g", goal.notebook, goal.score, value, sd); !(math.Abs(value-goal.truth) < 4*sd && sd < goal.widest) {
				t.Errorf("that misses %+v", goal)
			}
		}
		if miss := results["2-synchrony"]["kernel_error"]; !(miss > 0 && miss < 0.3) { // the kernel's own norm is 1.4
			t.Errorf("the kernel's error is %v", miss)
		}
	}
}

// checkPaperFigures reads the letters of the panels from each figure's text.
func checkPaperFigures(t *testing.T, folder string) {
	panelsOfFigure := []int{1: 9, 2, 2, 8, 2, 8, 8, 2, 8, 5, 8, 2, 8, 9}
	letter := regexp.MustCompile(`\([a-z]\)\s+[A-Z]`)
	for number := 1; number < len(panelsOfFigure); number++ {
		names := []string{fmt.Sprintf("figure-%02d.pdf", number)}
		if onlyTruth := number == 3 || number == 8 || number == 12; !onlyTruth {
			names = append(names, fmt.Sprintf("figure-%02d-default.pdf", number))
		}
		for _, name := range names {
			text, err := exec.Command("pdftotext", "-raw", filepath.Join(folder, name), "-").Output()
			var letters []byte
			for _, title := range letter.FindAll(text, -1) {
				letters = append(letters, title[1])
			}
			if want := "abcdefghi"[:panelsOfFigure[number]]; err != nil || string(letters) != want {
				t.Errorf("%s has the panels %q, want %q (pdftotext: %v)", name, letters, want, err)
			}
		}
	}
}

// TestPaperNotebooksMeetTheirTargets judges the median over seeds 1 to MFGKIT_SEEDS.
func TestPaperNotebooksMeetTheirTargets(t *testing.T) {
	seeds := requestedSeeds(t)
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
	for notebook, within := range map[string]float64{
		"01-inf-sup": 0.03, "02-power": 0.005, "03-polynomial": 0.015, "04-gp-coupling": 0.011, "05-metric-power": 0.015,
		"06-metric-polynomial": 0.08, "07-metric-gp": 0.03, "08-all-unknowns": 0.03, "09-time-dependent": 0.04,
	} {
		errs[target{notebook, "recipe_m_error", 0, within}] = nil
	}
	others := map[string][]float64{}
	for seed := 1; seed <= seeds; seed++ {
		out := t.TempDir()
		results := runNotebooks(t, "paper", out, seed)
		checkPaperFigures(t, filepath.Join(out, "figures"))
		for name, scores := range results {
			for _, score := range []string{"seconds", "recipe_seconds", "recipe_V_error", "m_coverage", "V_coverage"} {
				if value, found := scores[score]; found {
					others[name+" "+score] = append(others[name+" "+score], value)
				}
			}
		}
		for goal := range errs {
			score, found := results[goal.notebook][goal.score]
			if !found {
				t.Fatalf("%s reports no %s", goal.notebook, goal.score)
			}
			errs[goal] = append(errs[goal], math.Abs(score-goal.truth))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(others)) {
		slices.Sort(others[name])
		t.Logf("%s: median %.2g, mean %.2g", name, others[name][seeds/2], stat.Mean(others[name], nil))
	}
	for goal, values := range errs {
		slices.Sort(values)
		t.Logf("%+v: median error %.2g", goal, values[seeds/2])
		if values[seeds/2] > goal.within {
			t.Errorf("%s misses its target for %s", goal.notebook, goal.score)
		}
	}
}
