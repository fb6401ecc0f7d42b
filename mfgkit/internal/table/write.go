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

// An Output is a column to write: of numbers, among which NaN is a missing one, or of text.
type Output struct {
	Name    string
	Numbers []float64
	Text    []string
}

func (c Output) len() int { return len(c.Numbers) + len(c.Text) }

// WriteCSV writes columns of equal length under their names, with the digits needed to read each
// number back exactly. A missing one is an empty cell. If the arguments are wrong it writes nothing.
func WriteCSV(w io.Writer, columns ...Output) error {
	if err := checkColumns(columns); err != nil {
		return err
	}
	cells := make([]string, len(columns))
	for c, column := range columns {
		cells[c] = quoteName(column.Name)
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	_, _ = out.WriteString(strings.Join(cells, ",") + "\n")
	for i := range columns[0].len() {
		for c, column := range columns {
			switch {
			case column.Text != nil:
				cells[c] = quoteCell(column.Text[i])
			case math.IsNaN(column.Numbers[i]):
				cells[c] = ""
			default:
				cells[c] = formatNumber(column.Numbers[i])
			}
		}
		if filled(cells) == 0 {
			cells[0] = "NaN" // readers skip an empty row
		}
		_, _ = out.WriteString(strings.Join(cells, ",") + "\n")
	}
	return out.Flush()
}

// AppendText adds a file's column to others. If its name is taken it gets the prefix "input_".
func AppendText(columns []Output, text TextColumn) []Output {
	name := strings.Join(strings.FieldsFunc(text.Name, unicode.IsControl), " ")
	if nameKey(name) == "" {
		name = "unnamed"
	}
	for slices.ContainsFunc(columns, func(c Output) bool { return nameKey(c.Name) == nameKey(name) }) {
		name = "input_" + name
	}
	return append(columns, Output{Name: name, Text: text.Cells})
}

func checkColumns(columns []Output) error {
	if len(columns) == 0 {
		return errors.New("give at least one column")
	}
	taken := map[string]string{}
	for i, column := range columns {
		name, key := column.Name, nameKey(column.Name)
		other, clash := taken[key]
		switch {
		case key == "" || !utf8.ValidString(name) || strings.ContainsFunc(key, unicode.IsControl):
			return fmt.Errorf("column %d is named %q; give it a printable name", i+1, name)
		case clash:
			return fmt.Errorf("the columns %q and %q would read back as one; rename one of them", other, name)
		case column.len() != columns[0].len():
			return fmt.Errorf("column %q has %s but %q has %d; they must be equally long", name, plural(column.len(), "value"), columns[0].Name, columns[0].len())
		case slices.ContainsFunc(column.Numbers, isInfinite):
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

// quoteCell keeps text from running as a formula, as quoteName does. A signed number is no formula.
func quoteCell(text string) string {
	if len(text) > 1 && strings.ContainsAny(text[:1], "=+-@") && !isValue(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, "\",\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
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
