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
	units, throughCrowd := fit.Units(), func(mfgkit.Field) transect { return through(fit.Density()) }
	for _, term := range []struct {
		title, caption, unit string
		keys                 []string // of the findings that say it was unknown
		field, sd            func() mfgkit.Field
		positive             bool
		shown                func(mfgkit.Field) transect
	}{
		{"Initial density", "m0 is the crowd at the start.", units.Density, []string{"m0"}, fit.Initial, fit.InitialSD, true, through},
		{"Terminal cost", "This is what it costs to end at a place.", units.Price, []string{"terminal"}, fit.Terminal, fit.TerminalSD, false, throughCrowd},
		{"Inflow", "This is how many enter at each place.", units.Inflow, []string{"inflow"}, fit.Inflow, fit.InflowSD, true, through},
		{"Effort", "This is how hard it is to move at each place.", "", []string{"effort"}, fit.Effort, fit.EffortSD, true, throughCrowd},
		{"Interaction", "This is what another costs, by the displacement between the two.", "", []string{"kernel", "interaction_scale"}, fit.Interaction, fit.InteractionSD, false, through},
	} {
		own := len(fit.Experiments()) > 1 && slices.Contains([]string{"m0", "inflow"}, term.keys[0]) // and shown with the experiments
		if recovered(term.keys...) && !own {
			q := quantity{term.field(), term.sd(), term.unit, term.positive}
			figures = append(figures, section(term.title, term.caption), q.withBand(fit, term.shown(q.field)))
		}
	}
	if recovered("slowing") && fit.Summary().Converged {
		figures = append(figures, section("Slowing", "This is how fast people go at each density, as a share of their speed in an empty place."),
			Speed(fit).Labels(inUnit("m", units.Density), "speed / free speed"))
	}
	if recovered("drift") {
		figures = append(figures, section("Drift", "This is a velocity that costs nothing."))
		for axis, sd := range fit.DriftSD() {
			figures = append(figures, Rows(quantity{field: fit.Drift()[axis], sd: sd, unit: units.Speed}.withBand(fit, through(fit.Density()))))
		}
	}
	return figures
}
