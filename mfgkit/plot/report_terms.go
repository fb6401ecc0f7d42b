package plot

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit"
)

// terms draws what a fit recovered besides V, F and Λ, each under a heading.
func terms(fit *mfgkit.Fit) (figures []Figure) {
	findings := fit.Findings()
	recovered := func(keys ...string) bool {
		return slices.ContainsFunc(findings, func(f mfgkit.Finding) bool { return slices.Contains(keys, f.Key) })
	}
	for _, term := range []struct {
		title     string
		keys      []string // of the findings that say it was unknown
		field, sd func() mfgkit.Field
	}{
		{"Initial density", []string{"m0"}, fit.Initial, fit.InitialSD},
		{"Terminal cost", []string{"terminal"}, fit.Terminal, fit.TerminalSD},
		{"Inflow", []string{"inflow"}, fit.Inflow, fit.InflowSD},
		{"Effort", []string{"effort"}, fit.Effort, fit.EffortSD},
		{"Interaction", []string{"kernel", "interaction_scale"}, fit.Interaction, fit.InteractionSD},
	} {
		if recovered(term.keys...) {
			figures = append(figures, section(term.title, ""), withBand(term.field(), term.sd()))
		}
	}
	if recovered("drift") {
		figures = append(figures, section("Drift", ""))
		for axis, sd := range fit.DriftSD() {
			figures = append(figures, withBand(fit.Drift()[axis], sd))
		}
	}
	return figures
}

// withBand draws a field, its deviations and its band.
func withBand(field, sd mfgkit.Field) Figure {
	return join([]Figure{Fields(field), Fields(sd), Band(field, sd)})
}
