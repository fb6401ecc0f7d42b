package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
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

func TestFitReadsCountsAndPositionsInTheUsersUnits(t *testing.T) {
	t.Chdir(t.TempDir())
	counts, positions := "Hour,Visitors\n", "hour\n"
	for hour := range 24 {
		count := int(200 * math.Exp(math.Cos(2*math.Pi*float64(hour-15)/24)))
		counts, positions = counts+fmt.Sprintf("%d,%d\n", hour, count), positions+strings.Repeat(fmt.Sprintln(hour), count)
	}
	for name, text := range map[string]string{"counts": counts, "positions": positions, "day.json": `{"format": 1, "grid": {"size": [24], "length": [24]}, "nu": 0, "coupling": {"kind": "log"}}`} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	fit := func(ctx context.Context, kind string) (int, string) {
		var messages bytes.Buffer
		return execute(ctx, []string{"fit", "day.json", "--density", strings.TrimSuffix(kind, "!"), "--kind", kind, "--x", "hour", "--value", "visitors", "--unknown", "V", "--out", "."}, &messages, &messages), messages.String()
	}
	for _, kind := range []string{"counts", "positions"} {
		if status, messages := fit(t.Context(), kind); status != 0 {
			t.Fatalf("%s: status %d: %s", kind, status, messages)
		}
		const besselI0Of1 = 1.2660658777520084
		peak, report := mfgkit.Must(mfgkit.LoadFit("fit.json")).Density().Values()[15], string(mfgkit.Must(os.ReadFile("report.html")))
		if want := math.E / (24 * besselI0Of1); math.Abs(peak/want-1) > 0.02 {
			t.Errorf("%s: the peak is %g, want %g", kind, peak, want)
		}
		for _, part := range []string{"hour", "95% band", "residuals of m", "still the prior"} {
			if !strings.Contains(report, part) {
				t.Errorf("%s: the report lacks %q", kind, part)
			}
		}
	}
	if status, messages := fit(t.Context(), "counts!"); status != 2 || !strings.Contains(messages, "--kind") {
		t.Errorf("an unknown kind: status %d: %s", status, messages)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if status, messages := fit(cancelled, "counts"); status != 1 || !strings.Contains(messages, "interrupted") {
		t.Errorf("an interrupt: status %d: %s", status, messages)
	}
}
