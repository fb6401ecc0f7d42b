package diagnose

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
)

// residualWarnings checks the size of independent residuals, and their correlation in space.
func (f Fit) residualWarnings(d Data) (warnings note.List) {
	const (
		smallRatio, leastFreedom     = 0.4, 20
		leastCorrelation, leastSigma = 0.2, 5
		advice                       = "check the noise level and the model"
	)
	if len(d.Outliers) > 0 {
		warnings = append(warnings, outlierWarning(d))
	}
	kept := slices.DeleteFunc(d.Residuals(), func(r Residual) bool { return r.Outlier })
	squares, freedom := 0.0, 0.0
	for _, r := range kept {
		squares, freedom = squares+r.Standardised*r.Standardised, freedom+1-r.Leverage
	}
	ratio, first := math.Sqrt(squares/max(freedom, 1)), d.Readings[0]
	switch {
	case !objective.Plausible(squares, len(kept)) && squares > 0:
		warnings = append(warnings, note.New("large_residuals", note.Warning,
			"the residuals of %s are %.3g times the noise, so the standard deviations are too small", d.Title(), ratio).Advise(advice))
	case d.Understated > 0 && f.priorIsFixed():
		warnings = append(warnings, note.New("understated_noise", note.Warning,
			"under V's fixed prior, the observations of %s would need a noise of about %.3g times the stated one", d.Title(), d.Understated).
			Advise("check the noise level and the model, or let the data choose the prior"))
	case d.Understated > 0:
		warnings = append(warnings, note.New("understated_noise", note.Warning,
			"the observations of %s scatter about %.3g times more than the stated noise, and V has been made rough to follow them", d.Title(), d.Understated).Advise(advice))
	case freedom > leastFreedom && ratio < smallRatio && first.Noise == d.Noise[0] && !first.Counted():
		warnings = append(warnings, note.New("small_residuals", note.Mild,
			"the residuals of %s are only %.2g times the stated noise", d.Title(), ratio).Advise("leave it out to have it estimated"))
	}
	correlation, pairs := f.neighbourCorrelation(kept)
	warnings.Add(ratio > smallRatio && correlation > leastCorrelation && correlation*math.Sqrt(float64(pairs)) > leastSigma, note.New("correlated_residuals", note.Warning,
		"neighbouring residuals of %s have a correlation of %.2f, so the model misses a pattern", d.Title(), correlation).Advise("free more unknowns or refine the grid"))
	return warnings
}

// outlierWarning names the first outliers by their lines, or else by their places in the list.
func outlierWarning(d Data) note.Note {
	const mostNamed = 12
	var names []string
	label := "line"
	for _, i := range d.Outliers[:min(len(d.Outliers), mostNamed)] {
		number := d.Readings[i].Line
		if number == 0 {
			label, number = "residual", i
		}
		names = append(names, strconv.Itoa(number))
	}
	if len(d.Outliers) > 1 {
		label += "s"
	}
	if len(d.Outliers) > mostNamed {
		names = append(names, "…")
	}
	return note.New("outliers", note.Mild, "the fit left out %d of %d observations of %s as outliers (%s %s)", len(d.Outliers), len(d.Readings), d.Title(), label, strings.Join(names, ", ")).
		Advise("if they are real, V has features narrower than the data can resolve, and KeepOutliers or --keep-outliers fits them")
}

// neighbourCorrelation pairs up to a thousand residuals with their nearest others.
// Nearly empty bins are left out, since their residuals all share a sign.
func (f Fit) neighbourCorrelation(all []Residual) (correlation float64, pairs int) {
	const maxPairs, maxCandidates, leastCount = 1000, 20_000, 3
	var places [][3]float64 // in units of the domain
	var values []float64
	axes := f.Game.Mesh.Axes
	for _, r := range all {
		if len(values) < maxCandidates && (!r.Counted() || r.Predicted > leastCount) {
			places = append(places, [3]float64{r.X / axes[0].Length, r.Y / axes[len(axes)-1].Length, r.T / max(f.Game.Horizon(), 1e-300)})
			values = append(values, r.Standardised)
		}
	}
	products, squares := 0.0, 1e-300
	for i := 0; i < len(values) && len(values) > 1; i += 1 + len(values)/maxPairs {
		nearest, least, a := 0.0, math.Inf(1), places[i]
		for j, b := range places {
			dx, dy, dt := a[0]-b[0], a[1]-b[1], a[2]-b[2]
			if distance := dx*dx + dy*dy + dt*dt; distance < least && j != i {
				nearest, least = values[j], distance
			}
		}
		products, squares, pairs = products+values[i]*nearest, squares+(values[i]*values[i]+nearest*nearest)/2, pairs+1
	}
	return products / squares, pairs
}
