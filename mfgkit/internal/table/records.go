package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// records are the points of a file that has no lines of its own, such as GPX.
type records struct {
	names []string
	rows  [][]string // a row may lack its last cells
	notes note.List
}

var (
	startsLikeXML  = regexp.MustCompile(`^<(?i:\?xml|!doctype|!--|gpx|kml|html)`)
	startsLikeJSON = regexp.MustCompile(`^(?:\{\s*"|\[\s*[[{])`)
)

// markupRecords returns nil for text that is neither XML nor JSON.
func markupRecords(text string) (*records, error) {
	switch text = strings.TrimSpace(text); {
	case startsLikeXML.MatchString(text):
		return gpxRecords(text)
	case startsLikeJSON.MatchString(text):
		return geoJSONRecords(text)
	}
	return nil, nil
}

// set fills a cell of the last row, and adds the column if it is new.
func (r *records) set(name, value string) {
	column := slices.Index(r.names, name)
	if column < 0 {
		column, r.names = len(r.names), append(r.names, name)
	}
	row := &r.rows[len(r.rows)-1]
	if missing := column + 1 - len(*row); missing > 0 {
		*row = append(*row, make([]string, missing)...)
	}
	(*row)[column] = strings.Join(strings.Fields(value), " ")
}

// add begins a row.
func (r *records) add() error {
	if r.rows = append(r.rows, nil); len(r.rows) > maxRows || len(r.rows)*len(r.names) > maxValues {
		return errors.New("the file has too many points; bin the data or keep a sample")
	}
	return nil
}

// table reads the records as CSV whose line n holds the nth of them.
func (r *records) table(want []Column, o Options) (*Table, error) {
	var text strings.Builder
	lines := csv.NewWriter(&text)
	_ = lines.Write(r.names) // a builder takes everything
	for _, row := range r.rows {
		_ = lines.Write(append(row, make([]string, len(r.names)-len(row))...))
	}
	lines.Flush()
	o.Delimiter, o.Decimal = ',', '.'
	s, err := newScanner(text.String(), o)
	var t *Table
	if s.line = 0; err == nil {
		t, err = readTable(s, want, o)
	}
	if isUnsuitable(err) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%w (a line is a point of the file)", err)
	}
	t.Notes = slices.Concat(r.notes, t.Notes)
	return t, nil
}
