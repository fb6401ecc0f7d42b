package plot

import (
	"path/filepath"
	"slices"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

func TestExperimentsStandSideBySideOnOneScale(t *testing.T) {
	for _, guess := range []mfgkit.Game{mfgkit.Stationary(mfgkit.Box(12)), mfgkit.Stationary(mfgkit.Box(6, 6)), mfgkit.TimeDependent(room(6), 1, 2)} {
		var problems []mfgkit.Problem
		for _, mass := range []float64{1, 3} {
			own := guess.Viscosity(0.1).Mass(mass)
			problems = append(problems, mfgkit.Infer(own).DensityData(mfgkit.Must(own.Cost(func(x, _ float64) float64 { return x }).Solve()).Density().Scatter(20, 0.01, 1)))
		}
		report := Report(mfgkit.Must(mfgkit.Experiments(problems...).UnknownCost(gp.Auto()).Fit()))
		panels := report.panels
		if film := slices.IndexFunc(panels, func(p chart.Panel) bool { return p.Slides != nil }); film >= 0 {
			panels = panels[film].Slides[0].Panels
		} else if row := report.panels[5].Table.Rows[0]; row[1] != "1.00" || row[2] != "3.00" {
			t.Errorf("the sizes are %q", row)
		}
		first := slices.IndexFunc(panels, func(p chart.Panel) bool { return p.Plot != nil })
		a, b := panels[first], panels[first+1]
		if a.Title[:2] != "1:" || b.Title != "2:"+a.Title[2:] || b.NewRow || a.Plot.Colours != b.Plot.Colours || a.Plot.Y != b.Plot.Y {
			t.Errorf("%q with %+v stands beside %q with %+v", a.Title, a.Plot.Colours, b.Title, b.Plot.Colours)
		}
		if flows := panels[len(panels)-2:]; flows[0].Title == "1: fitted flow" && flows[0].Plot.Arrow != flows[1].Plot.Arrow {
			t.Errorf("the arrows have the scales %g and %g", flows[0].Plot.Arrow, flows[1].Plot.Arrow)
		}
		titled(t, report.panels, "What was found in experiment 1")
		titled(t, report.panels, "residuals of m in experiment 2")
		if err := Save(filepath.Join(t.TempDir(), "report.html"), report); err != nil || report.panels[0].Title != "A game fitted to 2 experiments" {
			t.Error(report.panels[0].Title, err)
		}
	}
}
