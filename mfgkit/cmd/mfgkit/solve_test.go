package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSolveMatchesTheReferenceGames(t *testing.T) {
	for _, method := range []string{"newton", "chambolle-pock"} {
		t.Run(method, func(t *testing.T) { checkReferenceGames(t, "games", method) })
	}
	t.Run("wide", func(t *testing.T) { checkReferenceGames(t, "wide", "newton") })
	t.Run("heat", func(t *testing.T) { checkReferenceGames(t, "heat", "newton") })
	t.Run("general", func(t *testing.T) { checkReferenceGames(t, "general", "newton") })
}

func checkReferenceGames(t *testing.T, folder, method string) {
	answers, _ := filepath.Glob("../../testdata/" + folder + "/*.expected.json")
	if len(answers) == 0 {
		t.Fatal("no reference games")
	}
	for _, answer := range answers {
		var stdout, stderr bytes.Buffer
		path := strings.Replace(answer, ".expected", "", 1)
		if status := execute(t.Context(), []string{"solve", path, "--method", method}, &stdout, &stderr); status != 0 {
			t.Errorf("%s: status %d: %s", path, status, &stderr)
		}
		var got, want struct {
			solveOutput
			Tolerance float64
		}
		text, _ := os.ReadFile(answer)
		if json.Unmarshal(text, &want) != nil || json.Unmarshal(stdout.Bytes(), &got) != nil {
			t.Fatalf("%s: not JSON", path)
		}
		rms := func(a, b []float64) float64 { return floats.Distance(a, b, 2) / math.Sqrt(float64(len(a))) }
		if folder != "games" { // their answers have no λ
			want.Lambda = got.Lambda
		}
		if folder == "heat" { // whose answers are the continuum's densities
			want.W = got.W
		}
		if folder == "heat" && got.Warnings != nil {
			t.Errorf("%s: %q", path, got.Warnings)
		}
		m, w, lambda := rms(got.M, want.M), rms(got.W, want.W), math.Abs(got.Lambda-want.Lambda)
		t.Logf("%s: errors m %.1e, w %.1e, λ %.1e in %d steps and %.2g s", path, m, w, lambda, got.Iterations, got.Seconds)
		if !(max(m, w, lambda) <= want.Tolerance) {
			t.Errorf("%s passes its tolerance %g", path, want.Tolerance)
		}
	}
}

func TestBadGameFilesNameTheCause(t *testing.T) {
	const hall = `"format": 2, "grid": {"size": [3], "walls": [true], "exits": [false, false, true]}, `
	for keys, cause := range map[string]string{
		`"q": 1`: "q is 1", `"nu": -1`: "nu is -1", `"metric": [[1,1],[1,1]]`: "singular", `"metric": [[1],[1,1]]`: "square",
		`"V": [1]`: "V has 1 values", `"V": [1,null,1]`: "V[1] is null", `"speed": 1`: "speed", `"format": 99`: "format",
		`"grid": {"size": [9999,9999]}`: "at most", `"coupling": {"kind": "log", "scale": -1}`: "convex",
		`"time": {"T": 1, "steps": 2, "m0": [1]}`: "time.m0", `"q": 2, "q": 3`: `"q" stands twice`, `"mass": 2`: `needs "format": 2`,
		`"format": 2, "inflow": [1, 0, 0]`: "no way out", `"format": 2, "effort": [1, 0, 1]`: "positive", `"format": 2, "drift": [1]`: "drift",
		`"format": 2, "time": {"T": 1, "steps": 2, "m0": [1, 1, 1], "m1": [1, 2, 1]}`: "equal masses",
		`"format": 2, "populations": [{}, {"nu": -1}]`:                                "population 1", `"format": 2, "populations": []`: "got 0",
		`"format": 2, "populations": [{}, {}], "cross": [[0, 1], [2, 0]]`:    "not symmetric",
		`"format": 2, "interaction": {"kind": "table", "values": [1, 2, 3]}`: "not even",
		hall + `"q": 2`: "nobody enters", hall + `"inflow": [1, 0, 0], "mass": 2`: "without exits", hall + `"inflow": [-1, 0, 0]`: "non-negative",
	} {
		for key, value := range map[string]string{`"format":`: "1", `"grid":`: `{"size": [3]}`, `"nu":`: "0", `"coupling":`: `{"kind": "log"}`} {
			if !strings.HasPrefix(keys, key) && !strings.Contains(keys, ", "+key) {
				keys += ", " + key + value
			}
		}
		path := filepath.Join(t.TempDir(), "game.json")
		if err := os.WriteFile(path, []byte("{"+keys+"}"), 0o600); err != nil {
			t.Fatal(err)
		}
		var stdout, stderr bytes.Buffer
		status := execute(t.Context(), []string{"solve", path}, &stdout, &stderr)
		if message := strings.ReplaceAll(stderr.String(), path, ""); status != 2 || !strings.Contains(message, cause) {
			t.Errorf("%s: status %d: %s", keys, status, message)
		}
	}
}
