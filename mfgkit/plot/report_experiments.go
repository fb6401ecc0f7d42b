package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// sideBySide compares the crowds of several experiments, in a table and on shared scales.
func sideBySide(fits []*mfgkit.Fit) Figure {
	var lines []string
	var doors, sds []Figure
	for k, fit := range fits {
		_, headCount := fit.Heading()
		lines = append(lines, headCount)
		doors = append(doors, numbered("Experiment", k+1, doorTable(fit)))
		if sd := fit.DensitySD().Named(fmt.Sprint("experiment ", k+1)); sd.Err() == nil && sd.Grid().Dimensions() == 2 {
			sds = append(sds, labelled(Fields(sd), fit, sd, fit.Units().Density))
		}
	}
	lines = append(lines, "Where the experiments differ, the costs below are those of the one that the sentences above describe.")
	figures := []Figure{section("The experiments", strings.Join(lines, "\n")), experimentTable(fits), crowd(fits...)}
	if sds != nil {
		figures = append(figures, section("The uncertainty of the densities", "Each map is the standard deviation of m."), join(sds).SharedColours())
	}
	if slices.ContainsFunc(fits, func(fit *mfgkit.Fit) bool { return len(fit.Doors()) > 1 }) { // else the table has said it all
		figures = append(figures, doors...)
	}
	return join(figures)
}

// experimentTable has a column for each experiment, and leaves out the rows that are zero in all.
func experimentTable(fits []*mfgkit.Fit) Figure {
	units, header := fits[0].Units(), []string{""}
	for k := range fits {
		header = append(header, fmt.Sprint("experiment ", k+1))
	}
	var rows [][]string
	for _, measure := range []struct {
		name string
		of   func(*mfgkit.Fit) float64
	}{
		{inUnit("mean size", units.Mass), func(fit *mfgkit.Fit) float64 { return meanTotal(fit.Density()) }},
		{inUnit("highest density", units.Density), func(fit *mfgkit.Fit) float64 { return floats.Max(fit.Density().Values()) }},
		{inUnit("inflow", units.Flow), func(fit *mfgkit.Fit) float64 { return meanTotal(fit.Inflow()) }},
		{inUnit("mean speed", units.Speed), func(fit *mfgkit.Fit) float64 {
			if netFlux(fit) == nil {
				return 0
			}
			return fit.Solution().MeanSpeed()
		}},
		{"residuals over the noise", func(fit *mfgkit.Fit) (size float64) {
			residuals := slices.DeleteFunc(fit.DensityResiduals(), func(r mfgkit.Residual) bool { return r.Outlier })
			for _, r := range residuals {
				size = math.Hypot(size, r.Standardised/math.Sqrt(float64(len(residuals))))
			}
			return size
		}},
	} {
		row, tells := []string{measure.name}, false
		for _, fit := range fits {
			value := measure.of(fit)
			row, tells = append(row, rounded(value)), tells || value != 0
		}
		if tells {
			rows = append(rows, row)
		}
	}
	return Table(header, rows...)
}

// abreast sets the panels of several experiments in a row for each kind, on one scale. Wide maps
// get a row for each experiment instead.
func abreast(experiments [][]chart.Panel) (panels []chart.Panel) {
	if len(experiments) == 1 {
		return experiments[0]
	}
	var kinds [][]chart.Panel
	for k, own := range experiments {
		for i := range own {
			if own[i].Title, own[i].NewRow = fmt.Sprintf("%d: %s", k+1, own[i].Title), false; i == len(kinds) {
				kinds = append(kinds, nil)
			}
			kinds[i] = append(kinds[i], own[i])
		}
	}
	var all []*chart.Plot
	for _, kind := range kinds {
		var plots []*chart.Plot
		for _, panel := range kind {
			plots = append(plots, panel.Plot)
		}
		chart.ShareAxes(plots)
		all = append(all, plots...)
	}
	chart.ShareColours(slices.DeleteFunc(all, func(p *chart.Plot) bool { return p.Colours.Label != experiments[0][0].Plot.Colours.Label }))
	rows := kinds
	if first := experiments[0][0].Plot; first.HasMap() && first.Aspect < wideMap {
		rows = experiments
	}
	for _, row := range rows {
		row[0].NewRow = true
		panels = append(panels, row...)
	}
	return panels
}

// numbered puts the number of a population or an experiment into the headings of figures.
func numbered(kind string, number int, figures ...Figure) Figure {
	all := join(figures)
	for i, panel := range all.panels {
		if panel.Role == chart.Section {
			all.panels[i].Title = fmt.Sprintf("%s %d: %s", kind, number, strings.ToLower(panel.Title))
		}
	}
	return all
}
