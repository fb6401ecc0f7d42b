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
		t.Run(method, func(t *testing.T) { checkReferenceGames(t, method) })
	}
}

func checkReferenceGames(t *testing.T, method string) {
	answers, _ := filepath.Glob("../../testdata/games/*.expected.json")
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
		m, w, lambda := rms(got.M, want.M), rms(got.W, want.W), math.Abs(got.Lambda-want.Lambda)
		t.Logf("%s: errors m %.1e, w %.1e, λ %.1e in %d steps", path, m, w, lambda, got.Iterations)
		if !(max(m, w, lambda) <= want.Tolerance) {
			t.Errorf("%s passes its tolerance %g", path, want.Tolerance)
		}
	}
}

func TestBadGameFilesNameTheCause(t *testing.T) {
	for extra, cause := range map[string]string{
		`"q": 1`: "q is 1", `"nu": -1`: "nu is -1", `"metric": [[1,1],[1,1]]`: "singular", `"metric": [[1],[1,1]]`: "square",
		`"V": [1]`: "V has 1 values", `"V": [1,null,1]`: "V", `"speed": 1`: "speed", `"format": 2`: "format",
		`"grid": {"size": [9999,9999]}`: "at most", `"coupling": {"kind": "log", "scale": -1}`: "convex",
		`"time": {"T": 1, "steps": 2, "m0": [1]}`: "time.m0",
	} {
		path := filepath.Join(t.TempDir(), "game.json")
		text := `{"format": 1, "grid": {"size": [3]}, "nu": 0, "coupling": {"kind": "log"}, ` + extra + `}`
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		var stdout, stderr bytes.Buffer
		status := execute(t.Context(), []string{"solve", path}, &stdout, &stderr)
		if message := strings.ReplaceAll(stderr.String(), path, ""); status != 2 || !strings.Contains(message, cause) {
			t.Errorf("%s: status %d: %s", extra, status, message)
		}
	}
}
