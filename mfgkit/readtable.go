package mfgkit

import (
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Table describes a CSV or TSV file of observations.
type Table struct {
	mistake
	path    string
	names   [4]string
	noise   float64
	options table.Options
}

// ReadTable starts reading a file with the columns x, y, t and value, of which y
// and t are needed only where the game has them, and optionally sd.
func ReadTable(path string) Table { return Table{path: path, names: [4]string{"x", "y", "t", "value"}} }

// Columns gives other names for the columns.
func (t Table) Columns(x, y, time, value string) Table {
	t.names = [4]string{x, y, time, value}
	return t
}

// Noise sets the standard deviation of rows without an sd. By default the fit
// estimates it.
func (t Table) Noise(sd float64) Table {
	t.require(sd == 0 || positive(sd), "Noise", "got %v; give a positive standard deviation", sd)
	t.noise = sd
	return t
}

// Decimal sets the decimal mark, for a file that leaves it in doubt.
func (t Table) Decimal(mark rune) Table {
	t.options.Decimal = mark
	return t
}

// Delimiter sets the character between columns. By default it is detected.
func (t Table) Delimiter(mark rune) Table {
	t.options.Delimiter = mark
	return t
}

// Encoding names the file's code page. By default it is detected.
func (t Table) Encoding(name string) Table {
	t.options.Encoding = name
	return t
}

// Density reads the file as observations of a game's m. The warnings count the
// rows skipped for missing values.
func (t Table) Density(game Game) (data Observations, warnings []string, err error) {
	return t.read(game, (*Solution).Density)
}

// Cost is Density for observations of V.
func (t Table) Cost(game Game) (data Observations, warnings []string, err error) {
	return t.read(game, (*Solution).Cost)
}

func (t Table) read(game Game, of func(*Solution) Field) (Observations, []string, error) {
	problem := Infer(game)
	if !t.inherit("ReadTable", problem.err) {
		return Observations{}, nil, t.err
	}
	shape := of(problem.shapes())
	file, err := table.ReadColumns(t.path, []table.Column{
		{Name: t.names[0]}, {Name: t.names[1], Optional: len(shape.mesh.Axes) == 1}, {Name: t.names[2], Optional: shape.dt == 0},
		{Name: t.names[3]}, {Name: "sd", Optional: true, MayBeMissing: true},
	}, t.options)
	if err != nil {
		return Observations{}, nil, err
	}
	points := make([]Point, len(file.Lines))
	for i := range points {
		var at [3]float64
		for c, column := range file.Columns[:3] {
			if column != nil {
				at[c] = column[i]
			}
		}
		if points[i] = (Point{at[0], at[1], at[2]}); len(shape.functional(Region{points[i], points[i]})) == 0 {
			return Observations{}, nil, fmt.Errorf("%s, line %d: %+v lies in an obstacle, beyond a wall, or outside the game's time steps", t.path, file.Lines[i], points[i])
		}
	}
	data := Values(points, file.Columns[3], t.noise)
	for i, sd := range file.Columns[4] {
		if finite(sd) && data.require(sd > 0, t.path, "line %d: sd is %v; give a positive number, or none", file.Lines[i], sd) {
			data.noise[i] = sd
		}
	}
	return data, file.Warnings, data.err
}
