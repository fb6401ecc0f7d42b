package main

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
)

// commandOf returns a function that runs the command, checks its status and a part of its messages,
// and returns its output.
func commandOf(t *testing.T) func(want int, message string, args ...string) string {
	return func(want int, message string, args ...string) string {
		t.Helper()
		var stdout, stderr bytes.Buffer
		if status := execute(t.Context(), args, &stdout, &stderr); status != want || !strings.Contains(stderr.String(), message) {
			t.Fatalf("%q: status %d, want %d and %q: %s", args, status, want, message, &stderr)
		}
		return stdout.String()
	}
}

func TestAFitWithNoStartCanBePassedBackAndPredicts(t *testing.T) {
	herd := mfgkit.Must(filepath.Abs("../../testdata/tables/herd.csv"))
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"at.csv": "x,t\n4,2024-05-03\n99,2024-05-03\n", "late.csv": "x,t\n4,2024-06-03\n", "numbers.csv": "x,t\n4,2\n",
		"no-m0.json": `{"format": 1, "grid": {"size": [20], "origin": [-6], "length": [20], "walls": [true]}, "nu": 0.1,
			"coupling": {"kind": "log"}, "time": {"T": 4, "steps": 1}}`,
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	command := commandOf(t)
	command(0, "The domain has walls", "fit", "--density", herd, "--kind", "positions", "--out", "first")
	command(0, "two snapshots cannot tell V", "fit", "first/start.json", "--density", herd, "--kind", "positions", "--out", "again")
	first, again := command(0, "", "predict", "first/fit.json", "--at", "at.csv"), command(0, "", "predict", "again/fit.json", "--at", "at.csv")
	rows := strings.Split(first, "\n")
	if rows[0] != "x,t,m,m_sd,vx,V,V_sd,input_t" || !strings.HasSuffix(rows[2], ",0,0,0,,,2024-05-03") || first[:60] != again[:60] {
		t.Errorf("predicted\n%s\nand from the saved start\n%s", first, again)
	}
	command(2, "line 2: t = 2024-06-03 lies outside", "predict", "first/fit.json", "--at", "late.csv")
	command(2, "not of the kind that was fitted", "predict", "first/fit.json", "--at", "numbers.csv")

	command(0, "150 rows at the first time, 2024-05-01", "fit", "no-m0.json", "--density", herd, "--kind", "positions", "--unknown", "V", "--out", "given")
	if m0 := mfgkit.Must(mfgkit.LoadFit("given/fit.json")).Initial().Values(); m0[6] < 0.15 || m0[14] > 0.01 {
		t.Errorf("m0 is %.3g", m0)
	}
	command(0, "", "predict", "given/fit.json", "--at", "at.csv")
}

func TestTracksGiveAStartThatCanBePassedBack(t *testing.T) {
	tracks := []string{"--density", mfgkit.Must(filepath.Abs("../../testdata/cases/through-flow/obs.csv")), "--kind", "tracks", "--fps", "4"}
	t.Chdir(t.TempDir())
	mfgkit.Must(0, os.WriteFile("at.csv", []byte("x,t\n0.5,2\n"), 0o600))
	command := commandOf(t)
	for _, run := range [][]string{{"Tracks end at one exit", "first"}, {"the inflow, the slowing", "again", "first/start.json"}, {"It runs from 0 to 4.75", "timed", "--in-time"}} {
		command(0, run[0], slices.Concat([]string{"fit", "--out"}, run[1:], tracks)...)
		cells := columnsOf(t, command(0, "", "predict", run[1]+"/fit.json", "--at", "at.csv"))["vx"]
		if speed := mfgkit.Must(strconv.ParseFloat(cells[0], 64)); math.Abs(speed-4*0.05) > 0.01 {
			t.Errorf("%s: the speed is %g", run[1], speed)
		}
	}
	command(2, "contradict", slices.Concat([]string{"fit", "--out", "none", "--steady", "--in-time"}, tracks)...)
	command(2, `has no "time"`, slices.Concat([]string{"fit", "first/start.json", "--out", "none", "--in-time"}, tracks)...)
}
