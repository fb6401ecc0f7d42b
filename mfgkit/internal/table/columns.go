package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// A Column asks for one numeric column.
type Column struct {
	Name         string // matched regardless of case, outer spaces and quotes
	Optional     bool   // the file need not have the column
	MayBeMissing bool   // a missing value is kept as NaN; otherwise its row is skipped
}

// A Table holds the columns read from a file, at least one row of them.
type Table struct {
	Columns  [][]float64 // in the order asked for; nil for an absent optional column
	Header   []string    // the names of all the file's columns
	Lines    []int       // the line of each row, from 1
	Warnings []string
}

// ReadColumns reads the wanted columns of a delimited text file with a header.
func ReadColumns(path string, want []Column, o Options) (*Table, error) {
	t, err := load(path, o, func(data []byte) (*Table, error) { return parseColumns(data, want, o) })
	if err == nil {
		nameFile(path, t.Warnings)
	}
	return t, err
}

func parseColumns(data []byte, want []Column, o Options) (*Table, error) {
	if len(want) == 0 || slices.ContainsFunc(want, func(c Column) bool { return nameKey(c.Name) == "" }) {
		return nil, errors.New("give the name of each column to read")
	}
	text, guessed, err := decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	s, err := newScanner(text, o)
	if err != nil {
		return nil, err
	}
	const guess = "the file is not Unicode and was read as Windows-1252; if it is in another code page, set " + encodingOption
	h, err := findHeader(s, want)
	var t *Table
	if err == nil {
		t, err = readBody(h, want, o)
	}
	if err != nil {
		if guessed {
			err = fmt.Errorf("%w (%s)", err, guess)
		}
		return nil, err
	}
	// A wrong code page spoils no number unnoticed, but may hide an optional name.
	if guessed && h.found < len(want) && strings.ContainsFunc(strings.Join(h.names, ""), func(r rune) bool { return r > '~' }) {
		t.Warnings = append(t.Warnings, guess)
	}
	return t, nil
}

// readBody reads the rows below the header.
func readBody(h *header, want []Column, o Options) (*Table, error) {
	var (
		s         = h.body
		t         = &Table{Header: h.names}
		ns        = numbers{decimal: o.Decimal}
		named     = filled(h.names)
		width     int // of the first row, trailing delimiters included
		commented tally
		totals    tally
	)
	for s.more() {
		line := s.line
		if isComment(s.peek()) {
			if h.fitsData(s.uncommented()) {
				commented.add(line)
			}
			s.skip()
			continue
		}
		cells, err := s.record()
		if err != nil {
			return nil, err
		}
		used := filled(cells)
		switch {
		case used == 0 || h.repeats(cells[:used]):
			continue
		case used > named:
			return nil, raggedRow(line, used, h.line, named, s.delimiter)
		case len(cells) < named:
			return nil, raggedRow(line, len(cells), h.line, named, s.delimiter)
		case width == 0:
			width = len(cells)
		case len(cells) != width && s.delimiter != ' ':
			// A stray delimiter may have shifted the cells into an empty last column.
			return nil, raggedRow(line, len(cells), t.Lines[0], width, s.delimiter)
		}
		for i, at := range h.matches {
			if at == nil {
				continue
			}
			if err := ns.add(cells[at[0]], line); err != nil {
				return nil, atLine(line, "column %q: %v", want[i].Name, err)
			}
		}
		if slices.ContainsFunc(cells, labelsTotal) {
			totals.add(line)
		}
		t.Lines = append(t.Lines, line)
	}
	if t.Lines == nil {
		return nil, atLine(h.line, "no rows follow the header; check that the whole file was saved")
	}
	if totals.count == 1 && len(t.Lines) > 1 && totals.first == t.Lines[len(t.Lines)-1] {
		return nil, atLine(totals.first, "the last row is labelled as a total; delete it, or change the label if it is an observation")
	}
	var err error
	if t.Warnings, err = ns.settle(s.delimiter); err != nil {
		return nil, err
	}
	t.Warnings = append(t.Warnings, commented.warning("skipped %s of numbers after a #", "row")...)
	if totals.count < len(t.Lines) {
		t.Warnings = append(t.Warnings, totals.warning("read %s labelled as a total like any other", "row")...)
	}
	if err := t.keepComplete(ns.values, h, want); err != nil {
		return nil, err
	}
	if t.endsInSums() {
		t.Warnings = append(t.Warnings, fmt.Sprintf("line %d: this row is the sum of those above; delete it if it is a total", t.Lines[len(t.Lines)-1]))
	}
	return t, nil
}

func labelsTotal(cell string) bool {
	return cell != "" && cell[0] > '9' && slices.ContainsFunc([]string{"total", "totals", "subtotal", "grand total", "sum"},
		func(label string) bool { return strings.EqualFold(strings.TrimSuffix(cell, ":"), label) })
}

// endsInSums finds a row of totals that has no label we know.
func (t *Table) endsInSums() bool {
	last := len(t.Lines) - 1
	return last >= 3 && !slices.ContainsFunc(t.Columns, func(column []float64) bool {
		return column != nil && (column[last] == 0 || !scalar.EqualWithinRel(floats.Sum(column[:last]), column[last], 1e-9))
	})
}

// repeats reports whether a row is the header again, as in files joined end to end.
func (h *header) repeats(cells []string) bool {
	return slices.EqualFunc(cells, h.names[:filled(h.names)], func(cell, name string) bool {
		return strings.TrimPrefix(cell, byteOrderMark) == name
	}) && !slices.ContainsFunc(cells, isValue)
}

// keepComplete deals the values, row by row, into the columns, and leaves out the
// rows that miss a needed one.
func (t *Table) keepComplete(values []float64, h *header, want []Column) error {
	var present []int
	t.Columns = make([][]float64, len(want))
	for i, at := range h.matches {
		if at != nil {
			present = append(present, i)
			t.Columns[i] = make([]float64, 0, len(t.Lines))
		}
	}
	var skipped tally
	var culprit string
	kept := t.Lines[:0]
rows:
	for r, line := range t.Lines {
		row := values[r*len(present):]
		for k, i := range present {
			if math.IsNaN(row[k]) && !want[i].MayBeMissing {
				skipped.add(line)
				culprit = want[i].Name
				continue rows
			}
		}
		for k, i := range present {
			t.Columns[i] = append(t.Columns[i], row[k])
		}
		kept = append(kept, line)
	}
	if len(kept) == 0 {
		return atLine(t.Lines[len(t.Lines)-1], "column %q has no value, and no other row is complete; fill it in or choose another column", culprit)
	}
	t.Lines = kept
	t.Warnings = append(t.Warnings, skipped.warning("skipped %s with a missing value", "row")...)
	return nil
}
