package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// byNumber reports whether every needed column is given by its number, so that the
// file may lack a header.
func byNumber(want []Column) bool {
	return !slices.ContainsFunc(want, func(c Column) bool { return !c.Optional && c.position() < 0 }) &&
		slices.ContainsFunc(want, func(c Column) bool { return c.position() >= 0 })
}

// findFirstRow stands in for findHeader where columns are given by number. It looks for the
// first row of data, and takes the line above for a header if it has as many cells.
func findFirstRow(s scanner, want []Column, decimal rune) (*header, error) {
	width := 0
	for _, column := range want {
		width = max(width, column.position()+1)
	}
	delimiters := []rune{s.delimiter}
	if s.delimiter == 0 {
		likeliest, err := matrixDelimiter(s, decimal)
		if err != nil && width == 1 {
			return nil, err
		}
		delimiters = append([]rune{likeliest}, usualDelimiters...)
	}
	var above scanner
	for ; s.more() && s.line <= maxPreamble; s.skip() {
		for _, delimiter := range delimiters {
			row := s
			row.delimiter = delimiter
			if h := row.asFirstRow(above, want, width); h != nil {
				return h, nil
			}
		}
		if strings.Trim(s.peek(), " \t,;|") != "" {
			above = s
		}
	}
	return nil, unsuitable{errors.New("no row has numbers in the columns that were given, and at least " + plural(width, "cell") +
		"; count the columns from 1, or set " + delimiterOption)}
}

// asFirstRow returns the header of a table that begins at the next line, or nil if none does.
func (s scanner) asFirstRow(above scanner, want []Column, width int) *header {
	if s.delimiter == 0 || isComment(s.peek()) {
		return nil
	}
	above.delimiter = s.delimiter
	named := readHeader(above, want)
	if h := readHeader(s, want); h != nil && (named == nil || named.width != h.width) && h.hasNumbersForNames(want) {
		h.notes.Add(true, note.New("numbers_as_names", note.Mild, "line %d: read these numbers as the names of the columns", h.line).
			Advise("if they are data, put a line of names above them"))
		return h
	}
	ahead := s
	cells, err := ahead.record()
	cells = withoutComment(cells, width)
	if err != nil || len(cells) < width || !slices.ContainsFunc(want, func(c Column) bool {
		return c.position() >= 0 && c.Kind != Label && (isNumber(cells[c.position()]) || isTimeOrRange(cells[c.position()]))
	}) {
		return nil
	}
	if comment := slices.IndexFunc(cells[width:], isComment); comment >= 0 {
		cells = cells[:width+comment]
	}
	h := &header{line: s.line, names: make([]string, len(cells)), width: len(cells)}
	if named != nil && named.width >= max(width, filled(cells)) && named.width <= len(cells) {
		h = named
	}
	h.body = s
	h.match(want)
	return h
}

// hasNumbersForNames tells a header such as pandas's 0,1,2 or 1990,2000 from a row of data.
func (h *header) hasNumbersForNames(want []Column) bool {
	pastTheEnd := false
	for _, column := range want {
		if !column.Optional && !slices.Contains(h.names, column.Name) {
			return false
		}
		pastTheEnd = pastTheEnd || column.position() >= len(h.names)
	}
	numbers := slices.DeleteFunc(slices.Clone(h.names), func(name string) bool { return !isNumber(name) })
	return pastTheEnd || countsFrom(0, numbers) || countsFrom(1, numbers)
}

func countsFrom(first int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
