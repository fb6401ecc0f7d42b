package plot

import (
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Summary tabulates how a fit ended, what the data determine and what was taken as known,
// with any warnings.
func Summary(fit *mfgkit.Fit) Figure {
	if fit == nil {
		return Figure{err: errNoFit}
	}
	return join([]Figure{search(fit), warnings(fit.Warnings()), verdicts(fit)})
}

// search tabulates how a fit ended and how well it meets its data.
func search(fit *mfgkit.Fit) Figure {
	summary := fit.Summary()
	rows := [][]string{
		{"Search", summary.Reason},
		{"Iterations", fmt.Sprintf("%d, in %.2g s", summary.Iterations, summary.Seconds)},
	}
	if residuals := fit.DensityResiduals(); len(residuals) > 0 {
		noise, _ := fit.Noise()
		label := "Noise of the density's data"
		if residuals[0].Counted {
			label = "Noise of the counts, over Poisson's"
		}
		rows = append(rows, []string{label, rounded(noise)})
	}
	rows = append(rows, []string{"Residuals over the noise (about 1 is right)", fmt.Sprintf("%.2f", fit.Misfit())})
	if missed, err := fit.LeaveOneOutError(); err == nil {
		rows = append(rows, []string{"Error at an observation left out", rounded(missed)})
	}
	if kernel := fit.Kernel(); kernel != "" && !fit.Described() {
		rows = append(rows, []string{"Prior of V", kernel})
	}
	return Table(nil, rows...).Title("The fit")
}

func warnings(all []string) (figure Figure) {
	for _, warning := range all {
		figure.panels = append(figure.panels, chart.Panel{Text: "Warning: " + warning + ".", Alert: true})
	}
	return figure
}

// verdicts tabulates what the data say of the unknowns, if the fit converged, and of the rest.
func verdicts(fit *mfgkit.Fit) Figure {
	if !fit.Summary().Converged {
		return assumptions(fit)
	}
	return Rows(Findings(fit), assumptions(fit))
}

// assumptions tabulates what a fit took as known, with what the data reject first.
func assumptions(fit *mfgkit.Fit) Figure {
	var rows [][]string
	for _, verdict := range []mfgkit.Verdict{mfgkit.Rejected, mfgkit.Overshadowed, mfgkit.Consistent, mfgkit.Untested} {
		text := string(verdict)
		for _, a := range fit.Assumptions() {
			if verdict == mfgkit.Rejected {
				text = fmt.Sprintf("%s, by %.0f deviations", verdict, a.Sigma)
			}
			if a.Verdict == verdict {
				rows = append(rows, []string{a.Subject, text, a.Remedy})
			}
		}
	}
	return Table([]string{"assumption", "verdict", "to free it"}, rows...).Title("What the fit took as known")
}

// Findings tabulates what the data determine.
func Findings(fit *mfgkit.Fit) Figure {
	if fit == nil {
		return Figure{err: errNoFit}
	}
	var rows [][]string
	for _, f := range fit.Findings() {
		status := string(f.Status)
		if len(f.With) > 0 {
			status += " with " + strings.Join(f.With, " and ")
		}
		rows = append(rows, []string{f.Subject, status, f.Detail})
	}
	return Table([]string{"unknown", "status", ""}, rows...).Title("What the data determine")
}

func finding(findings []mfgkit.Finding, key string) (found mfgkit.Finding, unknown bool) {
	if i := slices.IndexFunc(findings, func(f mfgkit.Finding) bool { return f.Key == key }); i >= 0 {
		return findings[i], true
	}
	return found, false
}

// Metric tabulates a fit's Λ with its standard deviations.
func Metric(fit *mfgkit.Fit) Figure {
	if fit == nil {
		return Figure{err: errNoFit}
	}
	sds, err := fit.MetricSD()
	if err != nil {
		return Matrix(fit.Metric()).Title("Λ where the fit stopped")
	}
	figure := Matrix(fit.Metric()).Title("recovered Λ")
	for i, row := range figure.panels[0].Table.Rows {
		for j := range row {
			row[j] += fmt.Sprintf(" ± %.3f", sds.At(i, j))
		}
	}
	if scale, unknown := finding(fit.Findings(), "metric_scale"); unknown && scale.Status != mfgkit.Determined {
		return figure.Title("Λ, whose scale the data do not determine")
	}
	return figure
}

// Entry names a fit for [Compare].
type Entry struct {
	Name string
	Fit  *mfgkit.Fit
}

// Compare tabulates fits to the same data. With a truth, which may be nil, it adds
// their errors.
func Compare(truth *mfgkit.Solution, entries ...Entry) Figure {
	header := []string{"", "converged", "iterations", "seconds", "misfit", "left-out error", "log evidence"}
	if truth != nil {
		header = append(header, "error of m", "error of V")
	}
	cell := func(format string) func(float64, error) string {
		return func(value float64, err error) string {
			if err != nil {
				return "–"
			}
			return fmt.Sprintf(format, value)
		}
	}
	var rows [][]string
	for _, entry := range entries {
		fit := entry.Fit
		if fit == nil {
			return Figure{err: fmt.Errorf("%s: %w", entry.Name, errNoFit)}
		}
		summary, short := fit.Summary(), cell("%.3g")
		row := []string{entry.Name, map[bool]string{true: "yes", false: "no"}[summary.Converged], fmt.Sprint(summary.Iterations),
			cell("%.2f")(summary.Seconds, nil), short(fit.Misfit(), nil), short(fit.LeaveOneOutError()), cell("%.1f")(fit.LogEvidence())}
		if truth != nil {
			row = append(row, cell("%.1e")(fit.Density().Distance(truth.Density())), cell("%.1e")(fit.Cost().Distance(truth.Cost())))
		}
		rows = append(rows, row)
	}
	return Table(header, rows...)
}
