package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestFitWritesAGameThatSolveAccepts(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	density, cost := "\ufeffX;Value\r\n0;NA\r\n", "x,value,sd\n" // with f = m and ν = 0, m = 1 - V
	for i := range 32 {
		v := math.Sin(2*math.Pi*float64(i)/32) / 2
		density += strings.ReplaceAll(fmt.Sprintf("%g;%g\r\n", float64(i)/32, 1-v), ".", ",")
		cost += fmt.Sprintf("%g,%g,0.001\n", float64(i)/32, v)
	}
	start := write("start.json", `{"format": 1, "grid": {"size": [32]}, "nu": 0, "coupling": {"kind": "power", "alpha": 2}}`)
	for _, family := range []string{"power", "convex", "polynomial"} {
		var stdout, stderr bytes.Buffer
		status := execute(t.Context(), []string{"fit", start, "--density", write("m.csv", density), "--cost", write("V.csv", cost),
			"--unknown", "V,coupling=" + family, "--noise", "0.001", "--out", folder}, &stdout, &stderr)
		var fitted, solved struct {
			Game json.RawMessage
			M    []float64
		}
		text, _ := os.ReadFile(filepath.Join(folder, "fit.json"))
		if status != 0 || json.Unmarshal(text, &fitted) != nil || !strings.Contains(stderr.String(), "warning") {
			t.Fatalf("%s: status %d: %s", family, status, &stderr)
		}
		execute(t.Context(), []string{"solve", write("game.json", string(fitted.Game))}, &stdout, &stderr)
		if json.Unmarshal(stdout.Bytes(), &solved) != nil || !floats.EqualApprox(solved.M, fitted.M, 1e-9) || math.Abs(fitted.M[8]-0.5) > 2e-3 {
			t.Errorf("%s: fitted %v, solved %v: %s", family, fitted.M, solved.M, &stderr)
		}
	}
}
