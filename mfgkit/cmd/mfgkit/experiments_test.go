package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestExperimentsAreFittedPredictedAndChanged(t *testing.T) {
	const cases = "../../testdata/three-masses/"
	out := t.TempDir()
	run := func(want int, args ...string) (stdout string) {
		t.Helper()
		var printed, messages bytes.Buffer
		if status := execute(t.Context(), args, &printed, &messages); status != want {
			t.Fatalf("%q: status %d: %s", args, status, &messages)
		}
		return printed.String()
	}
	meanDensity := func(table string) (mean float64) {
		rows := testkit.OK(csv.NewReader(strings.NewReader(table)).ReadAll())(t)
		for _, row := range rows[1:] {
			mean += testkit.OK(strconv.ParseFloat(row[slices.Index(rows[0], "m")], 64))(t) / float64(len(rows)-1)
		}
		return mean
	}
	runs := []string{"--experiment", cases + "run-1.csv", "--experiment", cases + "run-2.csv", "--experiment", cases + "run-3.csv", "--noise", "0.01", "--out", out}
	run(0, append([]string{"fit", cases + "start.json", "--unknown", "V,coupling=power,scale,mass"}, runs...)...)
	path := filepath.Join(out, "fit.json")
	var file struct {
		Parameters  mfgkit.Parameters
		Experiments []struct{ Parameters mfgkit.Parameters }
	}
	if err := json.Unmarshal(testkit.OK(os.ReadFile(path))(t), &file); err != nil || math.Abs(file.Parameters.Alpha.Value-1.5) > 0.03 || math.Abs(file.Experiments[2].Parameters.Mass.Value-4) > 0.01 {
		t.Errorf("got %+v, %v", file, err)
	}
	for want, args := range map[float64][]string{
		1: {"predict"}, 4: {"predict", "--experiment", "3"}, 8: {"whatif", "--experiment", "2", "--mass", "8", "--samples", "2"},
	} {
		if mean := meanDensity(run(0, append(args, path, "--at", cases+"truth.csv")...)); math.Abs(mean-want) > 0.01 {
			t.Errorf("%q: the mean density is %v", args, mean)
		}
	}
	for _, start := range [][]string{{"fit"}, {"fit", cases + "start.json"}} { // the sizes tell F without being asked
		run(0, append(start, runs...)...)
		if alpha := testkit.OK(mfgkit.LoadFit(path))(t).Parameters().Alpha; math.Abs(alpha.Value-1.5) > 0.1 || alpha.Undetermined {
			t.Errorf("%q gives α = %v", start, alpha)
		}
	}
	run(2, "predict", path, "--at", cases+"truth.csv", "--experiment", "4")
	run(2, "whatif", path, "--mass", "8", "--experiment", "0")
	run(2, append([]string{"fit", "--density", cases + "run-1.csv"}, runs...)...)
}
