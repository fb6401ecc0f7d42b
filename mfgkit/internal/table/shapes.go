package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// explainAbsent says what a file without the wanted columns looks like, and what would read it.
// The header is the nearest to one that was found, and top is at the start of the file.
func (h *header) explainAbsent(top scanner, want []Column) error {
	absent := want[0].Name
	if h.absent != nil {
		absent = h.absent[0]
	}
	if line, cells := firstRowOfNumbers(top); cells != nil && h.found == 0 {
		return atLine(line, "found numbers where a header should name %q: the file looks like %s with no header; "+
			"give each column's number, as in %s, add a line of names, or read a grid of values with Matrix (--matrix)",
			absent, plural(len(cells), "column"), numberedFlags(want, cells))
	}
	if first, last := numberedRun(h.names); first != "" {
		return atLine(h.line, "no column is named %q: the file looks like a wide table, with a column for each place, time or walker (%s to %s); "+
			"reshape it to a row for each observation, with columns such as x, t and value, as pandas.melt does, "+
			"or give a start file and read it with Matrix (--matrix), which takes a row for each time", absent, excerpt(first), excerpt(last))
	}
	if err := h.explainRepeats(); err != nil {
		return err
	}
	if slices.ContainsFunc(h.names, isNumber) && (h.found == 0 || slices.ContainsFunc(want, func(c Column) bool { return c.position() >= 0 })) {
		return atLine(h.line, "found numbers where a header should name %q; give each column's number, as in --x 3, add a line of names, or read the file as a matrix", absent)
	}
	advice := "Choose among these"
	if slices.Contains([]string{"x", "y", "t", "value", "id"}, absent) {
		advice += ", as in --" + absent + " NAME"
	}
	if h.width == 1 || slices.ContainsFunc(h.names, func(name string) bool { return strings.ContainsAny(name, "\t;,|") }) {
		advice += ", or set " + delimiterOption + " if they are split wrongly"
	}
	if i := slices.IndexFunc(want, func(c Column) bool { return c.Name == absent && c.IfAbsent != "" }); i >= 0 {
		advice += ". " + want[i].IfAbsent
	}
	return atLine(h.line, "no column is named %q; found %s. %s", absent, listed(h.names[:filled(h.names)]), advice)
}

func listed(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, excerpt(name))
	}
	if extra := len(names) - most; extra > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", extra))
	}
	return strings.Join(quoted, ", ")
}

// firstRowOfNumbers returns the first row that is no comment, if it holds nothing but numbers and times.
func firstRowOfNumbers(s scanner) (line int, cells []string) {
	if s.delimiter == 0 {
		s.delimiter, _ = matrixDelimiter(s, '.')
	}
	for s.more() && (isComment(s.peek()) || strings.TrimSpace(s.peek()) == "") {
		s.skip()
	}
	line = s.line
	cells, _ = s.record()
	if cells = cells[:filled(cells)]; len(cells) == 0 || slices.ContainsFunc(cells, func(cell string) bool { return !isValue(cell) && !isTime(cell) }) {
		return 0, nil
	}
	return line, cells
}

// numberedFlags is an example for a row without names. Trackers write the id and the frame first.
func numberedFlags(want []Column, cells []string) string {
	var flags []string
	for _, name := range []string{"id", "t", "x", "y", "value"} {
		if slices.ContainsFunc(want, func(c Column) bool { return c.Name == name }) {
			flags = append(flags, name)
		}
	}
	for _, name := range []string{"id", "t", "y"} {
		if len(flags) > len(cells) {
			flags = slices.DeleteFunc(flags, func(flag string) bool { return flag == name })
		}
	}
	if len(flags) == 0 {
		return "--x 1"
	}
	for i, name := range flags {
		flags[i] = fmt.Sprintf("--%s %d", name, i+1)
	}
	return strings.Join(flags, " ")
}

var digits = regexp.MustCompile(`\d+`)

// numberedRun returns the first and the last of four or more names that differ only in their
// digits and make up most of a header, as in bin1, bin2 and so on, or a column for each year.
func numberedRun(names []string) (first, last string) {
	runs := map[string][]string{}
	for _, name := range names {
		if pattern := digits.ReplaceAllString(name, "#"); pattern != name {
			runs[pattern] = append(runs[pattern], name)
		}
	}
	for _, run := range runs {
		if len(run) >= 4 && 2*len(run) > len(names) {
			return run[0], run[len(run)-1]
		}
	}
	return "", ""
}

// explainRepeats describes a header in which x and y come once for each body part or animal,
// as pose estimators write them. It returns nil for any other.
func (h *header) explainRepeats() error {
	columnsNamed := func(name string) (numbers []int) {
		for i, heading := range h.headings {
			if heading.Is(name) {
				numbers = append(numbers, i+1)
			}
		}
		return numbers
	}
	xs, ys := columnsNamed("x"), columnsNamed("y")
	if len(xs) < 2 || len(xs) != len(ys) {
		return nil
	}
	return atLine(h.line, "the file looks like a table of poses, with x and y for each of %d body parts or animals; "+
		"read one of them as positions by its columns' numbers, as in --x %d --y %d, "+
		"or reshape it to a row for each animal and time, with the columns id, t, x and y", len(xs), xs[0], ys[0])
}
