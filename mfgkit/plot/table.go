package plot

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Matrix shows a matrix, such as a fit's Λ, as a table.
func Matrix(m mat.Matrix) Figure {
	if m == nil {
		return Figure{err: errors.New("the matrix is nil")}
	}
	rows, columns := m.Dims()
	table := &chart.Table{Rows: make([][]string, rows)}
	for i := range rows {
		for j := range columns {
			table.Rows[i] = append(table.Rows[i], fmt.Sprintf("%.3f", m.At(i, j)))
		}
	}
	return single(chart.Panel{Table: table})
}

// Table shows rows of text under a header.
func Table(header []string, rows ...[]string) Figure {
	table := &chart.Table{Header: slices.Clone(header)}
	for _, row := range rows {
		table.Rows = append(table.Rows, slices.Clone(row))
	}
	return single(chart.Panel{Table: table})
}

// Score is one row of a scorecard.
type Score struct {
	Name         string // its key in the results.json of "mfgkit run"
	Ours         float64
	Truth, Paper string
	Undetermined bool // the table then shows no number, though results.json has it
}

// Scorecard sets our figures beside the truth and the paper's.
func Scorecard(scores ...Score) Figure {
	table := &chart.Table{Header: []string{"", "truth", "ours", "the paper"}, Scores: map[string]float64{}}
	for _, s := range scores {
		ours := fmt.Sprintf("%.5g", s.Ours)
		if s.Undetermined {
			ours = "not determined"
		}
		table.Rows, table.Scores[s.Name] = append(table.Rows, []string{s.Name, s.Truth, ours, s.Paper}), s.Ours
	}
	if !slices.ContainsFunc(scores, func(s Score) bool { return s.Paper != "" }) {
		table.Header = table.Header[:3]
		for i, row := range table.Rows {
			table.Rows[i] = row[:3]
		}
	}
	return single(chart.Panel{Title: "scorecard", Table: table})
}

// Text shows plain text, such as a fit's report.
func Text(text string) Figure { return single(chart.Panel{Text: text}) }
