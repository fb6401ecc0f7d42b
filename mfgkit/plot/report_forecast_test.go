package plot

import (
	"bytes"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

func titled(t *testing.T, panels []chart.Panel, prefix string) chart.Panel {
	t.Helper()
	i := slices.IndexFunc(panels, func(p chart.Panel) bool { return strings.HasPrefix(p.Title, prefix) })
	if i < 0 {
		t.Fatalf("%q is not among %q", prefix, titles(panels))
	}
	return panels[i]
}

func hasClosedDoor(plot *chart.Plot) bool {
	return slices.ContainsFunc(plot.Areas, func(a chart.Area) bool { return a.Name == "closed door" })
}

func TestAForecastDrawsItsDoorClosedAndItsUnits(t *testing.T) {
	guess := mfgkit.Stationary(room(8).Names("x (m)", "y (m)")).Viscosity(0.1).Cost(one).Inflow(func(x, _ float64) float64 { return 16 * max(0.25-x, 0) })
	positions := mfgkit.Must(mfgkit.Must(guess.Solve()).Simulate(500, 1)).Positions()
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(positions).UnknownExitCost().Fit())
	report := ForecastReport(mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.Close(fit.Doors()[1].Covers) }).Samples(4).Solve()))
	before, after, change := titled(t, report.panels, "before").Plot, titled(t, report.panels, "after").Plot, titled(t, report.panels, "change").Plot
	if hasClosedDoor(before) || !hasClosedDoor(after) || !hasClosedDoor(change) || before.Tags[1].Text != "door 2" || change.Tags[1].Text != "door 2, closed" {
		t.Errorf("the doors are %v before and %v in the change", before.Tags, change.Tags)
	}
	if before.Colours != after.Colours || !change.Colours.Signed || change.Colours.Unit != "mass per m²" {
		t.Errorf("the colours are %+v, %+v and %+v", before.Colours, after.Colours, change.Colours)
	}
	if rows := report.panels[len(report.panels)-1].Table.Rows; rows[0][2] != "0.50" || rows[1][2] != "0" {
		t.Errorf("the outcomes are %q", rows)
	}
}

func TestAForecastIsCutThroughItsChangeWhenThatIsLargest(t *testing.T) {
	guess := mfgkit.TimeDependent(mfgkit.Box(10, 10), 1, 4).Viscosity(0.1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(mfgkit.Must(guess.Solve()).Density().Sample(30, 0.01, 1)).UnknownCost(gp.Auto()).Fit())
	strip := func(x, _ float64) float64 { return math.Exp(-100 * (x - 0.75) * (x - 0.75)) }
	report := ForecastReport(mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.AddCost(strip) }).KeepEnd().Samples(3).Solve()))
	film := report.panels[slices.IndexFunc(report.panels, func(p chart.Panel) bool { return p.Slides != nil })]
	if film.Featured < 2 || film.Featured > 3 || titled(t, film.Slides[0].Panels, "change with").Title != "change with its 95% band at x = 0.75" {
		t.Errorf("the film opens on slide %d of %q", film.Featured, titles(film.Slides[0].Panels))
	}
	if toll := titled(t, report.panels, "added to V").Plot.Frames[0].Map.Values; math.Abs(toll[72]-1) > 1e-9 {
		t.Errorf("the toll is %v", toll)
	}
	if err := Save(filepath.Join(t.TempDir(), "report.pdf"), report); err != nil || ForecastReport(nil).err == nil {
		t.Error(err)
	}
}

func TestADeviationHasAScaleOfItsOwn(t *testing.T) {
	fit, _ := smallFit(mfgkit.Stationary(mfgkit.Torus(6, 6)))
	panels := Fields(fit.Density(), fit.DensitySD()).SharedColours().panels
	if m, sd := panels[0].Plot.Colours, panels[1].Plot.Colours; sd.Ramp == m.Ramp || sd.Min != 0 || sd.Max > m.Max/10 {
		t.Errorf("the scales are %+v and %+v", m, sd)
	}
}

func TestAMapKeepsItsProportions(t *testing.T) {
	for label, c := range map[string]struct {
		grid   mfgkit.Grid
		aspect float64
	}{
		"y":                 {mfgkit.Box(4, 16).Length(2, 9), 4.5},
		"y (m)":             {mfgkit.Box(8, 8).Length(8, 1).Names("x (m)", "y (m)"), 0.125},
		"y (m), compressed": {mfgkit.Box(8, 8).Length(1, 50).Names("x (m)", "y (m)"), mostSlender},
		"income":            {mfgkit.Box(8, 8).Length(1, 5000).Names("age", "income"), 1},
	} {
		if plot := Fields(c.grid.Field(one)).panels[0].Plot; plot.Aspect != c.aspect || plot.Y.Label != label {
			t.Errorf("%s: got the aspect %g and the label %q", label, plot.Aspect, plot.Y.Label)
		}
	}
}

func TestAGlyphThatAPDFLacksGetsAWarning(t *testing.T) {
	var logged bytes.Buffer
	log.SetOutput(&logged)
	defer log.SetOutput(os.Stderr)
	for name, warns := range map[string]bool{"密度.pdf": true, "密度.svg": false, "νж±².pdf": false} {
		logged.Reset()
		if err := Save(filepath.Join(t.TempDir(), name), Text(name)); err != nil || strings.Contains(logged.String(), `lacks "密度"`) != warns || !warns && logged.Len() > 0 {
			t.Errorf("%s: got %v and %q", name, err, logged.String())
		}
	}
}
