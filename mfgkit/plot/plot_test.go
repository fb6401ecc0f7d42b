package plot

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
)

func TestComparedFieldsShareAScale(t *testing.T) {
	grid := mfgkit.Torus(4, 2)
	figure := Fields(grid.Field(func(x, _ float64) float64 { return x }), grid.Field(func(_, y float64) float64 { return -y }))
	for _, panel := range figure.panels {
		if c := panel.Plot.Colours; c.Min != -0.5 || c.Max != 0.75 {
			t.Errorf("the scale is %v to %v", c.Min, c.Max)
		}
	}
}

func TestSpaceTimeMapHasXSlowest(t *testing.T) {
	game := mfgkit.TimeDependent(mfgkit.Torus(2), 2, 2).Viscosity(1).CostInTime(func(x, _, t float64) float64 { return x + t })
	got := Fields(mfgkit.Must(game.Solve()).Cost()).panels[0].Plot.Frames[0].Map.Values
	if !slices.Equal(got, []float64{1, 2, 1.5, 2.5}) {
		t.Errorf("got %v", got)
	}
}

func TestSaveWritesEachFormatOrNothing(t *testing.T) {
	folder, line := t.TempDir(), Fields(mfgkit.Torus(8).Field(func(x, _ float64) float64 { return x }))
	for name, mark := range map[string]string{"a.html": "<html", "a.svg": "<svg", "a.png": "PNG", "a.pdf": "%PDF"} {
		err := Save(filepath.Join(folder, name), line, Sweep([]int{1, 2}, [][]float64{{1, 2}, {3}}))
		if data, _ := os.ReadFile(filepath.Join(folder, name)); err != nil || !strings.Contains(string(data), mark) {
			t.Errorf("%s lacks %s (%v)", name, mark, err)
		}
	}
	for _, broken := range []Figure{{}, Fields(mfgkit.Field{}), Sweep([]int{1}, nil), Convergence(nil, mfgkit.Field{})} {
		path := filepath.Join(folder, "broken.svg")
		err := Save(path, broken)
		if _, missing := os.Stat(path); err == nil || missing == nil {
			t.Error("a faulty figure was written")
		}
	}
}
