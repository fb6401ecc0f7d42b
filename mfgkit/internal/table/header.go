package table

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

var usualDelimiters = []rune{'\t', ';', ',', '|', ' '}

// A header is one line read, with one delimiter, as the names of the columns.
type header struct {
	names     []string
	headings  []Heading
	width     int // the cells that a row must have
	line      int
	commented bool    // numpy.savetxt writes its header after a #
	matches   [][]int // for each wanted column, the positions that bear its name
	found     int     // how many wanted columns have a match
	absent    []string
	body      scanner // at the line below
	notes     note.List
}

// findHeader returns the last line above the data that names the wanted columns,
// since a title may name them too. A comment serves only if no other line does.
func findHeader(s scanner, want []Column) (*header, error) {
	var best, nearest *header
	top := s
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
		best.allowForRowNames(want)
		return best, nil
	case nearest == nil:
		return nil, unsuitable{errors.New("found no header; add a line that names the columns, and close any open quote")}
	}
	return nil, unsuitable{nearest.explainAbsent(top, want)}
}

// readHeader reads the next line with the delimiter that suits it best. It
// returns nil for a line that is empty or cannot be split.
func readHeader(s scanner, want []Column) *header {
	commented := isComment(s.peek())
	if commented {
		s = s.uncommented()
	}
	delimiters := usualDelimiters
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
		if h.names = slices.Clone(cells); delimiter == ' ' {
			h.names = joinUnits(h.names)
		}
		h.width = filled(h.names)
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
	return len(h.names) > len(other.names) && h.body.delimiter != ' ' && (h.line == other.line || !slices.ContainsFunc(h.names, isNumber))
}

func (h *header) match(want []Column) {
	h.headings, h.found, h.absent = make([]Heading, len(h.names)), 0, nil
	for i, name := range h.names {
		h.headings[i] = newHeading(name)
	}
	h.matches = matchColumns(h.headings, want)
	for i, at := range h.matches {
		if at != nil {
			h.found++
		} else if !want[i].Optional {
			h.absent = append(h.absent, want[i].Name)
		}
	}
}

// allowForRowNames adds the first column that R writes without a name: the rows then have
// one cell more than the header, and begin with text or with their number.
func (h *header) allowForRowNames(want []Column) {
	var names []string
	s := h.body
	quoted := strings.HasPrefix(s.peek(), `"`)
	for s.more() && len(names) < 3 {
		cells, err := s.record()
		if cells = withoutComment(cells, h.width); err != nil || filled(cells) != h.width+1 || slices.Contains(names, cells[0]) {
			return
		}
		names = append(names, cells[0])
	}
	isName := func(cell string) bool { return !isNumber(cell) || quoted && strings.Trim(cell, "0123456789") == "" }
	if len(names) > 1 && (isName(names[0]) || countsFrom(1, names)) {
		h.names, h.width = slices.Insert(h.names, 0, ""), h.width+1
		h.notes.Add(true, note.New("row_names", note.Mild, "the rows have one cell more than the header on line %d, so the first was read as the row's name", h.line))
		h.match(want)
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
		return at != nil && at[0] < len(cells) && (isValue(cells[at[0]]) || isTimeOrRange(cells[at[0]]))
	})
}

func (h *header) checkDuplicates(want []Column) error {
	for i, at := range h.matches {
		if len(at) > 1 && (want[i].Kind != Label || !want[i].Optional) {
			if err := h.explainRepeats(); err != nil {
				return err
			}
			return atLine(h.line, "columns %d and %d are both named %q; rename one, or give a column's number", at[0]+1, at[1]+1, h.headings[at[0]].stem)
		}
	}
	return nil
}

var hashedName = regexp.MustCompile(`^#(?:\d+|[[:xdigit:]]{6})$`)

// namesBeginWithHash reports whether the first column holds names, so that a row which begins
// with the likes of #12 or #ff8800 is data, and not a row of numbers that was commented out.
func (h *header) namesBeginWithHash(want []Column) bool {
	for i, at := range h.matches {
		if at != nil && at[0] == 0 && want[i].Kind != Label {
			return false
		}
	}
	s := h.body
	for s.more() && (isComment(s.peek()) || strings.TrimSpace(s.peek()) == "") {
		s.skip()
	}
	cells, _ := s.record()
	return len(cells) == 0 || !isNumber(cells[0])
}

// isHashedRow reports whether the next line is a whole row that begins with such a name.
func (h *header) isHashedRow(s scanner) bool {
	cells, err := s.record()
	return err == nil && len(cells) >= h.width && filled(cells) <= h.width && hashedName.MatchString(cells[0])
}
