package mfgkit

import (
	"io"
	"path/filepath"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Save writes the field, whole or not at all. A name ending in .csv gives an
// observation table with a row for each free node, in the units of the game's data, such as
// degrees and dates. One ending in .npy gives a NumPy array over time, x and y.
func (f Field) Save(path string) error {
	write := map[string]func(io.Writer) error{".csv": f.writeCSV, ".npy": f.writeNPY}[strings.ToLower(filepath.Ext(path))]
	if !f.usable("Save") || !f.require(write != nil, "Save", "%s must end in .csv or .npy", path) {
		return f.err
	}
	return atomicfile.Write(path, write)
}

func (f Field) writeCSV(w io.Writer) error {
	points := make([]observe.Point, len(f.values))
	for site := range points {
		points[site] = ingest.InFileUnits(f.units, observe.Point(f.pointAt(site)))
	}
	columns := ingest.CoordinateColumns(points, f.layout(), f.units)
	return table.WriteCSV(w, append(columns, table.Output{Name: "value", Numbers: f.values})...)
}

func (f Field) writeNPY(w io.Writer) error { return table.WriteNPY(w, f.layout().Sizes(), f.Values()) }
