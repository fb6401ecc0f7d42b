package mfgkit

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// SaveFields writes CSV with a row for each cell and step, whole or not at all. The columns are
// x, y, t, m, m_sd, u, V, V_sd, vx and vy, as far as the game has them, and the places and times
// are in the units of the data, such as degrees and dates. Obstacles have empty values.
func (f *Fit) SaveFields(path string) error { return f.exporter().saveFields(path) }

// SaveFields is [Fit.SaveFields] for the changed game, with the further columns change and change_sd.
func (f *Forecast) SaveFields(path string) error { return f.exporter().saveFields(path) }

// WritePredictions writes [Table.Predict] as CSV, with one row for each of the file's. After the
// coordinates come m, m_sd, vx, vy, V and V_sd, and then the file's other columns. A row that
// lacks a coordinate has empty values.
func (t Table) WritePredictions(w io.Writer, fit *Fit) (warnings []string, err error) {
	return fit.exporter().writeRows(w, t)
}

// WriteForecast is [Table.WritePredictions] for a forecast, with change and change_sd after V_sd.
func (t Table) WriteForecast(w io.Writer, forecast *Forecast) (warnings []string, err error) {
	return forecast.exporter().writeRows(w, t)
}

// An exporter writes a fit or a forecast as a table.
type exporter struct {
	err      error
	solution *Solution
	units    format.Units
	predict  predictor
	changed  bool
}

func (f *Fit) exporter() exporter {
	if f == nil {
		return exporter{err: errors.New("the fit is nil")}
	}
	return exporter{solution: f.solution, units: f.guess.units, predict: f.predict}
}

func (f *Forecast) exporter() exporter {
	if f == nil || f.fit == nil {
		return exporter{err: errors.New("the forecast is empty; start with WhatIf")}
	}
	return exporter{solution: f.Solution, units: f.fit.guess.units, predict: f.predict, changed: true}
}

// results returns the named columns that the result has. They have so many rows, of which
// the predictions fill those listed.
func (e exporter) results(count int, rows []int, predictions []Prediction, names ...string) (columns []table.Output) {
	for _, name := range names {
		if name == "vy" && len(e.solution.game.Mesh.Axes) == 1 || (name == "change" || name == "change_sd") && !e.changed {
			continue
		}
		values := slices.Repeat([]float64{math.NaN()}, count)
		for i, p := range predictions {
			values[rows[i]] = predicted[name](p)
		}
		columns = append(columns, table.Output{Name: name, Numbers: values})
	}
	return columns
}

var predicted = map[string]func(Prediction) float64{
	"m": func(p Prediction) float64 { return p.Density }, "m_sd": func(p Prediction) float64 { return p.DensitySD },
	"V": func(p Prediction) float64 { return p.Cost }, "V_sd": func(p Prediction) float64 { return p.CostSD },
	"vx": func(p Prediction) float64 { return p.Velocity[0] }, "vy": func(p Prediction) float64 { return p.Velocity[1] },
	"change": func(p Prediction) float64 { return p.Change }, "change_sd": func(p Prediction) float64 { return p.ChangeSD },
}

func (e exporter) writeRows(w io.Writer, t Table) (warnings []string, err error) {
	if !t.inherit("Predict", e.err) {
		return nil, t.err
	}
	t.source.Options.KeepRows = true
	s, err := t.source.Places(e.solution.Density().layout(), e.units)
	if err != nil {
		return nil, err
	}
	var complete []int
	var points []Point
	for i, at := range s.Rows {
		if !math.IsNaN(at.X + at.Y + at.T) {
			complete, points = append(complete, i), append(points, Point(at.Point))
		}
	}
	s.Notes.Add(len(points) < len(s.Rows),
		note.New("missing_coordinates", note.Mild, "%d of %d rows lack a coordinate, and have empty values", len(s.Rows)-len(points), len(s.Rows)).From(t.source.Path))
	predictions, err := e.predict(points, func(i int) string { return fmt.Sprint(t.source.Path, ", ", s.Rows[complete[i]]) })
	if err == nil {
		err = table.WriteCSV(w, s.Beside(e.results(len(s.Rows), complete, predictions, "m", "m_sd", "vx", "vy", "V", "V_sd", "change", "change_sd")...)...)
	}
	return s.Notes.Warnings().Strings(), err
}

func (e exporter) saveFields(path string) error {
	if e.err != nil {
		return fmt.Errorf("SaveFields: %w", e.err)
	}
	density := e.solution.Density()
	axes := density.Grid().Axes()
	ys := []float64{0}
	if len(axes) == 2 {
		ys = axes[1].Nodes
	}
	var cells []observe.Point
	var open []int
	var points []Point
	for step := range density.slices() {
		for cell := range density.mesh.Cells {
			at := ingest.InFileUnits(e.units, observe.Point{X: axes[0].Nodes[cell/len(ys)], Y: ys[cell%len(ys)], T: density.timeOf(step)})
			if !density.mesh.IsBlocked(cell) {
				open, points = append(open, len(cells)), append(points, Point(at))
			}
			cells = append(cells, at)
		}
	}
	predictions, err := e.predict(points, numbered)
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	// Like V, u is that of the first population, and has no meaning where no game was learnt.
	value := e.solution.Populations()[0].Value().Values()
	u := table.Output{Name: "u", Numbers: slices.Repeat([]float64{math.NaN()}, len(cells))}
	if slices.ContainsFunc(predictions, func(p Prediction) bool { return !math.IsNaN(p.Cost) }) {
		for _, row := range open {
			u.Numbers[row] = value[row]
		}
	}
	columns := slices.Concat(ingest.CoordinateColumns(cells, density.layout(), e.units),
		e.results(len(cells), open, predictions, "m", "m_sd"), []table.Output{u},
		e.results(len(cells), open, predictions, "V", "V_sd", "vx", "vy", "change", "change_sd"))
	return atomicfile.Write(path, func(w io.Writer) error { return table.WriteCSV(w, columns...) })
}
