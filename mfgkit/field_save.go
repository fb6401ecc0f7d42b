package mfgkit

import (
	"io"
	"path/filepath"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Save writes the field, whole or not at all. A name ending in .csv gives an
// observation table with a row for each free node, and .npy a NumPy array over
// time, x and y.
func (f Field) Save(path string) error {
	write := map[string]func(io.Writer) error{".csv": f.writeCSV, ".npy": f.writeNPY}[strings.ToLower(filepath.Ext(path))]
	if !f.usable("Save") || !f.require(write != nil, "Save", "%s must end in .csv or .npy", path) {
		return f.err
	}
	return atomicfile.Write(path, write)
}

func (f Field) writeCSV(w io.Writer) error {
	var x, y, t []float64
	for site := range f.values {
		at := f.pointAt(site)
		x, y, t = append(x, at.X), append(y, at.Y), append(t, at.T)
	}
	header, columns := []string{"x"}, [][]float64{x}
	if len(f.mesh.Axes) == 2 {
		header, columns = append(header, "y"), append(columns, y)
	}
	if f.dt > 0 {
		header, columns = append(header, "t"), append(columns, t)
	}
	return table.WriteCSV(w, append(header, "value"), append(columns, f.values))
}

func (f Field) writeNPY(w io.Writer) error { return table.WriteNPY(w, f.layout().Sizes(), f.Values()) }
