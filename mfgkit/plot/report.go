package plot

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Report is all that a fit tells without a truth. It opens with [mfgkit.Fit.Heading], whose title
// [Figure.Title] replaces, and [mfgkit.Fit.Synopsis]. Then come the data beside the fit and its
// flow, as an animation if there is time; the doors; the recovered fields with their bands; the
// warnings, findings, assumptions and choices; and the residuals. Of several populations it shows
// their sum, and then each. Several experiments stand side by side.
func Report(fit *mfgkit.Fit) Figure {
	if fit == nil {
		return Figure{err: errNoFit}
	}
	found, certainty, assumed := fit.Synopsis()
	inDoubt := len(fit.Warnings()) > 0 || !fit.Summary().Converged
	title, headCount := fit.Heading()
	lead := "What was found"
	if experiments := fit.Experiments(); len(experiments) > 1 {
		headCount, lead = "", fmt.Sprintf("%s in experiment %d", lead, 1+slices.Index(experiments, fit))
	}
	figures := []Figure{heading(title, headCount), leads(lead, found, certainty, assumed, inDoubt), results(fit)}
	figures = append(figures, warningSection(fit.Warnings()))
	if !fit.Described() {
		figures = append(figures, section("Findings and assumptions", ""), verdicts(fit))
	}
	return join(append(figures,
		notes(fit, mfgkit.Choice, "What was chosen from the data"), notes(fit, mfgkit.Information, "How the data were read"),
		residuals(fit), section("How the search ended", ""), search(fit)))
}

// results shows the crowd and its game.
func results(fit *mfgkit.Fit) Figure {
	if experiments := fit.Experiments(); len(experiments) > 1 {
		return join([]Figure{sideBySide(experiments), game(fit)})
	}
	populations := fit.Populations()
	if len(populations) == 1 {
		return join([]Figure{crowd(fit), doorTable(fit), game(fit), densityBand(fit)})
	}
	figures := []Figure{crowd(fit), densityBand(fit)}
	for p, own := range populations {
		figures = append(figures, numbered("Population", p, crowd(own), doorTable(own), game(own), densityBand(own)))
	}
	return join(figures)
}

func heading(title, subtitle string) Figure {
	return single(chart.Panel{Title: title, Text: subtitle, Role: chart.Heading})
}

// leads are the three sentences of a synopsis.
func leads(title, found, certainty, assumed string, inDoubt bool) Figure {
	return Figure{panels: []chart.Panel{
		{Title: title, Text: found, Role: chart.Lead},
		{Title: "How sure it is", Text: certainty, Role: chart.Lead, Alert: inDoubt},
		{Title: "What was assumed", Text: assumed, Role: chart.Lead},
	}}
}

func warningSection(all []string) Figure {
	if len(all) == 0 {
		return Figure{}
	}
	return join([]Figure{section("Warnings", ""), warnings(all)})
}

// notes is a section of those with one severity, if there are any.
func notes(fit *mfgkit.Fit, severity mfgkit.Severity, title string) Figure {
	var lines []string
	for _, note := range fit.Notes() {
		if note.Severity == severity {
			lines = append(lines, note.Text)
		}
	}
	if lines == nil {
		return Figure{}
	}
	return section(title, strings.Join(lines, "\n"))
}

// section heads the figures that follow, and says how to read them.
func section(title, caption string) Figure {
	return single(chart.Panel{Title: title, Text: caption, Role: chart.Section})
}

// densityBand is empty without a band, and on a steady line, whose data were drawn over it.
func densityBand(fit *mfgkit.Fit) Figure {
	if m := fit.Density(); !fit.Summary().Converged || m.Times() == nil && m.Grid().Dimensions() == 1 {
		return Figure{}
	}
	return join([]Figure{
		section("The density and its uncertainty", "m is the density, and sd its standard deviation."+transectCaption(fit.Density(), "the crowd")),
		quantity{fit.Density(), fit.DensitySD(), fit.Units().Density, true}.withBand(fit, through(fit.Density())),
	})
}

// game shows what was recovered of one population's game.
func game(fit *mfgkit.Fit) Figure {
	if fit.Described() {
		return section("The cost", "None was recovered. No game was found that explains the data, so the fit only describes them.")
	}
	figures, findings := []Figure{cost(fit)}, fit.Findings()
	if _, unknown := finding(findings, "coupling_rise"); unknown {
		figures = append(figures, section("Congestion", "f is what it costs to be where the density is m."),
			Marginal(fit).Labels(inUnit("m", fit.Units().Density), inUnit("f(m) − f(mean)", fit.Units().Cost)))
	}
	if _, unknown := finding(findings, "metric_scale"); unknown {
		figures = append(figures, section("Metric", "Λ is the effort of moving in each direction."), Metric(fit))
	}
	return join(append(figures, terms(fit)...))
}

func cost(fit *mfgkit.Fit) Figure {
	const meaning = "V is what it costs to be at a place for a unit of time, so people seek its low ground."
	field, unit, line := fit.Cost(), fit.Units().Cost, through(fit.Density())
	caption := meaning + transectCaption(field, "the crowd")
	level, unknown := finding(fit.Findings(), "V_level")
	switch {
	case level.Status == mfgkit.StillPrior:
		return join([]Figure{
			section("The recovered cost", caption+" The data do not tell V's level, so it is drawn about its mean."),
			quantity{field: field.Centred().Named("recovered V about its mean"), sd: fit.CostShapeSD(), unit: unit}.withBand(fit, line),
		})
	case unknown:
		return join([]Figure{section("The recovered cost", caption), quantity{field: field, sd: fit.CostSD(), unit: unit}.withBand(fit, line)})
	case slices.ContainsFunc(fit.Assumptions(), func(a mfgkit.Assumption) bool { return a.Key == "V" }):
		if free := freeValues(field); slices.Min(free) == slices.Max(free) {
			return section("The cost", fmt.Sprintf("V, what it costs to be at a place for a unit of time, was given as %.4g everywhere.", free[0]))
		}
		field = field.Named("V, as given")
	case !fit.Summary().Converged:
		field = field.Named("V where the fit stopped")
	}
	return join([]Figure{section("The cost", meaning), labelled(Fields(field), fit, field, unit)})
}

func residuals(fit *mfgkit.Fit) Figure {
	figures := []Figure{section("Residuals", "Each is an observation less the fit, over its noise. A good fit leaves no pattern, and most between −2 and 2.")}
	for k, own := range fit.Experiments() {
		where := ""
		if len(fit.Experiments()) > 1 {
			where = fmt.Sprint(" in experiment ", k+1)
		}
		if residuals := own.DensityResiduals(); len(residuals) > 0 {
			figures = append(figures, Residuals(own.Density().Named("m"+where), residuals))
		}
		motion := own.MotionResiduals()
		for _, name := range slices.Sorted(maps.Keys(motion)) {
			figures = append(figures, Residuals(own.Density().Named(name+where), motion[name]))
		}
		if residuals := own.CostResiduals(); len(residuals) > 0 {
			figures = append(figures, Residuals(own.Populations()[0].Cost().Named("V"+where), residuals))
		}
	}
	return Rows(figures...).editEach(func(plot *chart.Plot) {
		if plot.Aspect > 0 || plot.HasMap() {
			plot.Colours.Unit = "residual / noise"
			if fit.Density().Grid().Dimensions() == 1 {
				plot.Y.Label = fit.Units().Clock
			}
		}
	})
}
