package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// A header is one line read, with one delimiter, as the names of the columns.
type header struct {
	names     []string
	line      int
	commented bool    // numpy.savetxt writes its header after a #
	matches   [][]int // for each wanted column, the positions that bear its name
	found     int     // how many wanted columns have a match
	absent    []string
	body      scanner // at the line below
}

// nameKey is what two spellings of a column's name have in common.
func nameKey(name string) string {
	name = strings.Join(strings.Fields(strings.ReplaceAll(name, byteOrderMark, "")), " ")
	return cases.Fold().String(norm.NFC.String(strings.Trim(name, ` "'`)))
}

// findHeader returns the last line above the data that names the wanted columns,
// since a title may name them too. A comment serves only if no other line does.
func findHeader(s scanner, want []Column) (*header, error) {
	var best, nearest *header
	for ; s.more() && s.line <= maxPreamble; s.skip() {
		if best != nil && s.line < best.body.line {
			continue // within a quoted name
		}
		if best != nil && best.fitsData(s) {
			break
		}
		h := readHeader(s, want)
		switch {
		case h == nil:
		case h.found > 0 && h.absent == nil:
			if best == nil || best.commented || !h.commented {
				best = h
			}
		case nearest == nil || h.beats(nearest) || nearest.commented && !h.commented && h.found == nearest.found:
			nearest = h
		}
	}
	switch {
	case best != nil:
		return best, best.checkDuplicates(want)
	case nearest == nil:
		return nil, errors.New("found no header; add a line that names the columns, and close any open quote")
	}
	return nil, nearest.explainAbsent(want)
}

// readHeader reads the next line with the delimiter that suits it best. It
// returns nil for a line that is empty or cannot be split.
func readHeader(s scanner, want []Column) *header {
	commented := isComment(s.peek())
	if commented {
		s = s.uncommented()
	}
	delimiters := []rune{'\t', ';', ',', '|', ' '}
	if s.delimiter != 0 {
		delimiters = []rune{s.delimiter}
	}
	var best *header
	for _, delimiter := range delimiters {
		if delimiter == ' ' && best != nil && len(best.names) > 1 {
			break // spaces belong to the names
		}
		h := &header{line: s.line, commented: commented, body: s}
		h.body.delimiter = delimiter
		cells, err := h.body.record()
		if err != nil || filled(cells) == 0 {
			continue
		}
		h.names = slices.Clone(cells)
		h.match(want)
		if best == nil || h.beats(best) {
			best = h
		}
	}
	return best
}

func (h *header) beats(other *header) bool {
	if h.found != other.found {
		return h.found > other.found
	}
	// Words of a title or of a name are not columns, nor is a row of numbers a header.
	return len(h.names) > len(other.names) && h.body.delimiter != ' ' && !slices.ContainsFunc(h.names, isNumber)
}

// match looks for each wanted name. The exact spelling comes first, so that t
// and T can be different columns.
func (h *header) match(want []Column) {
	keys := make([]string, len(h.names))
	for i, name := range h.names {
		if !slices.ContainsFunc(want, func(c Column) bool { return c.Name == name }) {
			keys[i] = nameKey(name)
		}
	}
	for _, column := range want {
		key := nameKey(column.Name)
		var exact, loose []int
		for i, name := range h.names {
			if name == column.Name {
				exact = append(exact, i)
			} else if keys[i] == key {
				loose = append(loose, i)
			}
		}
		if exact == nil {
			exact = loose
		}
		h.matches = append(h.matches, exact)
		if exact != nil {
			h.found++
		} else if !column.Optional {
			h.absent = append(h.absent, column.Name)
		}
	}
}

// fitsData reports whether the next line has a value in a wanted column.
func (h *header) fitsData(s scanner) bool {
	if isComment(s.peek()) {
		return false
	}
	s.delimiter = h.body.delimiter
	cells, err := s.record()
	return err == nil && slices.ContainsFunc(h.matches, func(at []int) bool {
		return at != nil && at[0] < len(cells) && isValue(cells[at[0]])
	})
}

func (h *header) checkDuplicates(want []Column) error {
	for i, at := range h.matches {
		if len(at) > 1 {
			return atLine(h.line, "columns %d and %d are both named %q; rename one", at[0]+1, at[1]+1, want[i].Name)
		}
	}
	return nil
}

func (h *header) explainAbsent(want []Column) error {
	const most = 20
	if h.found == 0 && slices.ContainsFunc(h.names, isNumber) {
		return atLine(h.line, "found numbers where a header should name %q; add a line that names the columns, or read the file as a matrix", want[0].Name)
	}
	absent := want[0].Name
	if h.absent != nil {
		absent = h.absent[0]
	}
	var names []string
	for _, name := range h.names[:min(filled(h.names), most)] {
		names = append(names, excerpt(name))
	}
	if extra := filled(h.names) - most; extra > 0 {
		names = append(names, fmt.Sprintf("and %d more", extra))
	}
	return atLine(h.line, "no column is named %q; found %s. Choose among these, or set %s if they are split wrongly",
		absent, strings.Join(names, ", "), delimiterOption)
}
