package plot

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

func summaryText(fit *mfgkit.Fit) (text string) {
	for _, panel := range Summary(fit).panels {
		if text += panel.Text; panel.Table != nil {
			text += fmt.Sprint(panel.Table.Rows)
		}
	}
	return text
}

func TestASummaryTabulatesEachKindOfFit(t *testing.T) {
	fit, truth := smallFit(mfgkit.Stationary(mfgkit.Torus(12)))
	problem := mfgkit.Infer(fit.Game()).UnknownCost(gp.Auto())
	stopped, _ := problem.DensityData(truth.Density().Sample(12, 1e-3, 1)).Optimiser(mfgkit.Adam(2, 0.5)).Fit()
	counted := mfgkit.Must(problem.DensityData(mfgkit.Must(truth.Simulate(500, 1)).Positions()).Fit())
	for fit, parts := range map[*mfgkit.Fit][]string{
		fit:     {"Search converged", "density's data 0.010", "left out", "Prior of V " + fit.Kernel(), "α " + string(mfgkit.Conditional)},
		stopped: {"Search stopped", "Iterations 2,"},
		counted: {"over Poisson's", "V's level still the prior"},
	} {
		for _, part := range parts {
			if text := summaryText(fit); !strings.Contains(text, part) {
				t.Errorf("%q is missing from %s", part, text)
			}
		}
	}
	if Summary(nil).err == nil {
		t.Error("a nil fit was tabulated")
	}
}

func TestAReportShowsEachRecoveredTerm(t *testing.T) {
	truth := mfgkit.Must(corridor().Solve())
	problem := mfgkit.Infer(corridor()).DensityData(truth.Density().Scatter(30, 1e-2, 1))
	for want, problem := range map[string]mfgkit.Problem{
		"Initial density": problem.UnknownInitial(), "Inflow": problem.UnknownInflow(), "Drift": problem.UnknownDrift(),
		"Interaction": problem.UnknownInteraction(), "Entrances and doors": problem.UnknownExitCost(),
	} {
		report := Report(mfgkit.Must(problem.Fit()))
		has := func(title string) bool {
			return slices.ContainsFunc(report.panels, func(p chart.Panel) bool { return p.Title == title })
		}
		if report.err != nil || !has(want) || has("Effort") {
			t.Errorf("the report lacks %q, or shows what was known (%v)", want, report.err)
		}
	}
}

func TestASummaryPutsARejectedAssumptionFirst(t *testing.T) {
	game := mfgkit.Stationary(mfgkit.Torus(16)).Viscosity(0.1).Cost(func(x, _ float64) float64 { return math.Sin(2 * math.Pi * x) })
	data := mfgkit.Must(game.Mass(1.2).Solve()).Density().Scatter(40, 1e-2, 1)
	panels := Summary(mfgkit.Must(mfgkit.Infer(game).DensityData(data).UnknownViscosity().Fit())).panels
	if first := fmt.Sprint(panels[len(panels)-1].Table.Rows[0]); !regexp.MustCompile(`the mass = 1 rejected by the data, by \d+ deviations UnknownMass`).MatchString(first) {
		t.Errorf("the first assumption is %s", first)
	}
}

func TestAFewSnapshotsOnALineEachGetTheirOwnDots(t *testing.T) {
	field := mfgkit.Must(mfgkit.TimeDependent(mfgkit.Box(4), 1, 2).Solve()).Density()
	residuals := []mfgkit.Residual{{Point: mfgkit.Point{X: 0.2, T: 1}, Standardised: 1}, {Point: mfgkit.Point{X: 0.4}, Standardised: -2}}
	if series := Residuals(field, residuals).panels[0].Plot.Series; len(series) != 2 || series[0].Name != "t = 0" || series[0].Y[0] != -2 || series[1].X[0] != 0.2 {
		t.Errorf("got %+v", series)
	}
}

func TestOutliersAreCrossesThatSetNoScale(t *testing.T) {
	residuals := []mfgkit.Residual{{Standardised: 1}, {Standardised: -2}, {Point: mfgkit.Point{X: 0.5}, Standardised: 500, Outlier: true}}
	for _, grid := range []mfgkit.Grid{mfgkit.Torus(4), mfgkit.Torus(4, 4)} {
		panels := Residuals(grid.Field(func(_, _ float64) float64 { return 1 }).Named("m"), residuals).panels
		place, bars := panels[0].Plot, panels[1].Plot.Series[0]
		chart.ShareAxes([]*chart.Plot{place})
		chart.ShareColours([]*chart.Plot{place})
		if crosses := place.Series[1]; crosses.Kind != chart.Crosses || !slices.Equal(crosses.X, []float64{0.5}) || panels[0].Title != "residuals of m; outliers (×): 1" {
			t.Errorf("%q marks %+v", panels[0].Title, crosses)
		}
		if max(place.Y.Max, place.Colours.Max, -bars.X[0]) > 4 {
			t.Errorf("the scales reach %v, %v and %v", place.Y.Max, place.Colours.Max, -bars.X[0])
		}
	}
}
