package mfgkit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
)

// notes lists all that the fit has to tell: the record's, and then what it finds in its result.
func (f *Fit) notes() note.List {
	f = f.entire()
	warnings := slices.Concat(f.record.Notes, f.headCountWarnings(), f.totalWarnings(), f.rejection())
	if p := f.result.Posterior; p != nil && p.Feature != nil {
		warnings = append(warnings, note.New("sharp_feature", note.Warning, "near %s, V has a feature far sharper than elsewhere (%.0f standard deviations of its prior), so it is smoothed there and its band is too narrow",
			f.describeSite(p.Feature.Site), p.Feature.Sigma).Advise("observe more closely there"))
	}
	var data []fittedData
	if !f.record.Settings.InfSup {
		data = f.densityData().split()
	}
	for _, data := range slices.Concat(data, f.motionData(), f.costData().split()) {
		if data.readings[0].Tracked {
			warnings = append(warnings, f.trackWarnings(data)...)
		} else {
			warnings = append(warnings, f.residualWarnings(data)...)
		}
	}
	if f.mainData().readings[0].Counted() && !f.Summary().Converged && slices.Min(f.solution.state.M) < 1e-6*f.game.spec.MeanDensity() {
		warnings = append(warnings, note.New("empty_region", note.Warning, "the game empties part of the domain, where a single count is all but impossible").Advise("a log coupling never does"))
	}
	if f.result.Game.Others != nil && !f.result.Game.Convex() {
		warnings = append(warnings, note.New("not_convex", note.Warning, "the recovered game may not be convex, so it may have other equilibria, in which the populations part in other ways"))
	}
	return warnings
}

func (f *Fit) describeSite(site int) string {
	at, axes := f.Density().pointAt(site), f.game.Grid().Axes()
	var parts []string
	for d, axis := range axes {
		parts = append(parts, fmt.Sprintf("%s = %.3g", axis.Name, [2]float64{at.X, at.Y}[d]))
	}
	if f.result.Space.CostInTime {
		parts = append(parts, fmt.Sprintf("t = %.3g", at.T))
	}
	return strings.Join(parts, ", ")
}

func (f *Fit) residualWarnings(p fittedData) (warnings note.List) {
	field, readings := p.title(), p.readings
	if len(p.Outliers) > 0 {
		warnings = append(warnings, outlierWarning(field, readings, p.Outliers))
	}
	kept := slices.DeleteFunc(p.residuals(), func(r Residual) bool { return r.Outlier })
	squares, freedom := 0.0, 0.0
	for _, r := range kept {
		squares, freedom = squares+r.Standardised*r.Standardised, freedom+1-r.Leverage
	}
	ratio := math.Sqrt(squares / max(freedom, 1))
	switch {
	case !objective.Plausible(squares, len(kept)) && squares > 0:
		warnings = append(warnings, note.New("large_residuals", note.Warning, "the residuals of %s are %.3g times the noise, so the standard deviations are too small", field, ratio).Advise("check the noise level and the model"))
	case p.Understated > 0:
		warnings = append(warnings, note.New("understated_noise", note.Warning, "the observations of %s scatter about %.3g times more than the stated noise, and V has been made rough to follow them", field, p.Understated).Advise("check the noise level and the model"))
	case freedom > 20 && ratio < 0.4 && readings[0].Noise == p.Noise[0] && !readings[0].Counted():
		warnings = append(warnings, note.New("small_residuals", note.Mild, "the residuals of %s are only %.2g times the stated noise", field, ratio).Advise("leave it out to have it estimated"))
	}
	if correlation, pairs := f.neighbourCorrelation(kept); ratio > 0.4 && correlation > 0.2 && correlation*math.Sqrt(float64(pairs)) > 5 {
		warnings = append(warnings, note.New("correlated_residuals", note.Warning, "neighbouring residuals of %s have a correlation of %.2f, so the model misses a pattern", field, correlation).Advise("free more unknowns or refine the grid"))
	}
	return warnings
}

// outlierWarning names the first outliers by their lines, or else by their places in the list.
func outlierWarning(field string, readings []format.Reading, outliers []int) note.Note {
	const mostNamed = 12
	var names []string
	label := "line"
	for _, i := range outliers[:min(len(outliers), mostNamed)] {
		number := readings[i].Line
		if number == 0 {
			label, number = "residual", i
		}
		names = append(names, strconv.Itoa(number))
	}
	if len(outliers) > 1 {
		label += "s"
	}
	if len(outliers) > mostNamed {
		names = append(names, "…")
	}
	return note.New("outliers", note.Mild, "the fit left out %d of %d observations of %s as outliers (%s %s)",
		len(outliers), len(readings), field, label, strings.Join(names, ", ")).
		Advise("if they are real, V has features narrower than the data can resolve, and KeepOutliers or --keep-outliers fits them")
}

// neighbourCorrelation pairs up to a thousand residuals with their nearest others.
// Nearly empty bins are left out, since their residuals all share a sign.
func (f *Fit) neighbourCorrelation(all []Residual) (correlation float64, pairs int) {
	const maxPairs, maxCandidates = 1000, 20_000
	var list []Residual
	for _, r := range all {
		if len(list) < maxCandidates && (!r.Counted || r.Predicted > 3) {
			list = append(list, r)
		}
	}
	axes, products, squares := f.game.spec.Mesh.Axes, 0.0, 1e-300
	perX, perY, perT := 1/axes[0].Length, 1/axes[len(axes)-1].Length, 1/max(f.game.horizon(), 1e-300)
	for i := 0; i < len(list) && len(list) > 1; i += 1 + len(list)/maxPairs {
		nearest, least := 0.0, math.Inf(1)
		for j := range list {
			a, b := list[i].Point, list[j].Point
			dx, dy, dt := (a.X-b.X)*perX, (a.Y-b.Y)*perY, (a.T-b.T)*perT
			if distance := dx*dx + dy*dy + dt*dt; distance < least && j != i {
				nearest, least = list[j].Standardised, distance
			}
		}
		own := list[i].Standardised
		products, squares, pairs = products+own*nearest, squares+(own*own+nearest*nearest)/2, pairs+1
	}
	return products / squares, pairs
}
