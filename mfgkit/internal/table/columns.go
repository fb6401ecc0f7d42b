package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// A Kind is what the cells of a column hold.
type Kind int

// The kinds of column.
const (
	Number Kind = iota
	Time        // numbers, dates or clock times
	Label       // any text; each distinct one gets a number, from 0 in order of appearance
)

// A Column asks for one column.
type Column struct {
	Name         string   // matched regardless of case, outer spaces, quotes and a unit; or a number, from 1
	Synonyms     []string // tried in this order if no column has the name
	Kind         Kind
	Optional     bool   // the file need not have the column
	MayBeMissing bool   // a missing value is kept as NaN; otherwise its row is skipped
	IfAbsent     string // advice for a file that lacks it, as a sentence
}

// A Table holds the columns read from a file, at least one row of them.
type Table struct {
	Columns  [][]float64  // in the order asked for; nil for an absent optional column
	Headings []Heading    // of those columns
	Unread   []Heading    // of the file's other columns
	Scale    TimeScale    // of the column of times
	Preamble string       // the text above the rows
	Lines    []int        // the line of each row, from 1; in GPX, GeoJSON and NumPy its number
	Text     []TextColumn // with [Options.KeepRows], all of the file's columns
	Notes    note.List
}

// A TextColumn holds cells as a file has them.
type TextColumn struct {
	Name  string
	Cells []string
	Read  bool // it is among those that were asked for
}

// ReadColumns reads the wanted columns of delimited text or a workbook, or of the points in
// GPX, GeoJSON or NumPy's arrays. It tells these apart by content.
func ReadColumns(path string, want []Column, o Options) (*Table, error) {
	parse := func(data []byte, o Options) (*Table, error) { return parseColumns(data, want, o) }
	return parser[Table]{parse, func(t *Table) *note.List { return &t.Notes }}.load(path, o)
}

func parseColumns(data []byte, want []Column, o Options) (*Table, error) {
	if len(want) == 0 || slices.ContainsFunc(want, func(c Column) bool { return nameKey(c.Name) == "" }) {
		return nil, errors.New("give the name of each column to read")
	}
	if isNumPy(data) {
		points, err := arrayRecords(data, o)
		if err != nil {
			return nil, err
		}
		return points.table(want, o)
	}
	text, guessed, err := decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	if points, err := markupRecords(text); err != nil {
		return nil, err
	} else if points != nil {
		return points.table(want, o)
	}
	s, err := newScanner(text, o)
	if err != nil {
		return nil, err
	}
	guess := note.New("code_page", note.Mild, "the file is not Unicode and was read as Windows-1252").Advise("if it is in another code page, set %s", encodingOption)
	t, err := readTable(s, want, o)
	if err != nil {
		if guessed {
			err = fmt.Errorf("%w (%v)", err, guess)
		}
		return nil, err
	}
	// A wrong code page spoils no number unnoticed, but may hide an optional name.
	for i, column := range want {
		if guessed && t.Columns[i] == nil && strings.ContainsFunc(column.Name, func(r rune) bool { return r > '~' }) {
			t.Notes.Add(true, guess)
			break
		}
	}
	return t, nil
}

func readTable(s scanner, want []Column, o Options) (t *Table, err error) {
	var h *header
	if byNumber(want) {
		h, err = findFirstRow(s, want, o.Decimal)
	} else {
		h, err = findHeader(s, want)
	}
	if err == nil {
		err = h.checkDuplicates(want)
	}
	if err == nil {
		t, err = readBody(h, want, o)
	}
	if err != nil {
		return nil, err
	}
	t = h.withRepeatingLabels(t, want, o)
	t.Preamble = strings.Clone(s.rest[:len(s.rest)-len(h.body.rest)])
	t.Headings, t.Unread = make([]Heading, len(want)), slices.Clone(h.headings)
	for i, at := range h.matches {
		if at != nil {
			t.Headings[i], t.Unread[at[0]] = h.headings[at[0]], Heading{}
		}
	}
	t.Unread = slices.DeleteFunc(t.Unread, func(h Heading) bool { return h.Name == "" })
	return t, nil
}

// withRepeatingLabels prefers a synonym whose labels repeat to a column that only numbers the
// rows, as ID does beside TRACK_ID.
func (h *header) withRepeatingLabels(t *Table, want []Column, o Options) *Table {
	for i, column := range want {
		if column.Kind != Label || t.Columns[i] == nil || hasRepeats(t.Columns[i]) {
			continue
		}
		first := h.matches[i]
		for _, synonym := range column.Synonyms {
			at := slices.IndexFunc(h.headings, func(h Heading) bool { return h.Is(synonym) })
			if at < 0 || slices.Contains(slices.Concat(h.matches...), at) {
				continue
			}
			h.matches[i] = []int{at}
			if other, err := readBody(h, want, o); err == nil && hasRepeats(other.Columns[i]) {
				t = other
				t.Notes.Add(true, note.New("row_numbers", note.Info, "no two rows share their %q, so %q tells which belong together", h.names[first[0]], h.names[at]))
				break
			}
			h.matches[i] = first
		}
	}
	return t
}

// hasRepeats relies on labels being numbered in order of appearance.
func hasRepeats(labels []float64) bool {
	next := 0.0
	for _, label := range labels {
		if label < next {
			return true
		} else if label == next {
			next++
		}
	}
	return false
}
