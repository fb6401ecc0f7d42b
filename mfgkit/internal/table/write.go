package table

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// WriteCSV writes columns of equal length under their names, with the digits
// needed to read each value back exactly. NaN marks a missing value. If the
// arguments are wrong it writes nothing.
func WriteCSV(w io.Writer, header []string, columns [][]float64) error {
	if err := checkColumns(header, columns); err != nil {
		return err
	}
	names := make([]string, len(header))
	for i, name := range header {
		names[i] = quoteName(name)
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	_, _ = out.WriteString(strings.Join(names, ",") + "\n")
	var row []byte
	for i := range columns[0] {
		row = row[:0]
		for _, column := range columns {
			row = append(strconv.AppendFloat(row, column[i], 'g', -1, 64), ',')
		}
		row[len(row)-1] = '\n'
		_, _ = out.Write(row)
	}
	return out.Flush()
}

func checkColumns(header []string, columns [][]float64) error {
	if len(header) == 0 || len(header) != len(columns) {
		return fmt.Errorf("%s for %s; give at least one column, and a name for each", plural(len(header), "name"), plural(len(columns), "column"))
	}
	taken := map[string]string{}
	for i, name := range header {
		key := nameKey(name)
		other, clash := taken[key]
		switch {
		case key == "" || !utf8.ValidString(name) || strings.ContainsFunc(key, unicode.IsControl):
			return fmt.Errorf("column %d is named %q; give it a printable name", i+1, name)
		case clash:
			return fmt.Errorf("the columns %q and %q would read back as one; rename one of them", other, name)
		case len(columns[i]) != len(columns[0]):
			return fmt.Errorf("column %q has %s but %q has %d; they must be equally long", name, plural(len(columns[i]), "value"), header[0], len(columns[0]))
		case slices.ContainsFunc(columns[i], isInfinite):
			return fmt.Errorf("column %q: %w", name, errWriteInfinite)
		}
		taken[key] = name
	}
	return nil
}

var errWriteInfinite = errors.New("a value is infinite and could not be read back; use NaN for a missing value")

func isInfinite(v float64) bool { return math.IsInf(v, 0) }

// quoteName quotes more than encoding/csv would, so that no name passes for a
// comment or another delimiter. An apostrophe, which nameKey ignores, stops a
// spreadsheet from running the name as a formula or obeying it as a "sep=" line.
func quoteName(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		return name
	}
	if key := nameKey(name); strings.ContainsAny(key[:1], "=+-@") || strings.HasPrefix(key, "sep=") {
		name = "'" + name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// WriteNPY writes row-major values as a NumPy array of float64 with one to three
// dimensions. If the arguments are wrong it writes nothing.
func WriteNPY(w io.Writer, shape []int, values []float64) error {
	count, err := countValues(shape)
	switch {
	case err != nil:
		return err
	case count != len(values):
		return fmt.Errorf("shape %v needs %s, not %d", shape, plural(count, "value"), len(values))
	case slices.ContainsFunc(values, isInfinite):
		return errWriteInfinite
	}

	// npyio cannot give a flat slice a shape, so the header is spelled out here.
	var sizes strings.Builder
	for _, size := range shape {
		sizes.WriteString(strconv.Itoa(size) + ",")
	}
	const start = npyMagic + "\x01\x00" // version 1.0
	const length = 128 - len(start) - 2 // the data begin at a multiple of 64 bytes
	header := binary.LittleEndian.AppendUint16([]byte(start), uint16(length))
	header = fmt.Appendf(header, "%-*s\n", length-1, "{'descr': '<f8', 'fortran_order': False, 'shape': ("+sizes.String()+"), }")
	if _, err := w.Write(header); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, values)
}
