package table

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// readBody reads the rows below the header.
func readBody(h *header, want []Column, o Options) (*Table, error) {
	var (
		s         = h.body
		t         = &Table{Columns: make([][]float64, len(want)), Notes: h.notes}
		values    = newCollector(h, want, o)
		named     = h.width
		width     int // of the first row, trailing delimiters included
		commented tally
		totals    tally
		subheads  tally
		units     tally
		hashed    = h.namesBeginWithHash(want)
	)
	if o.KeepRows {
		t.Text = make([]TextColumn, named)
	}
	for s.more() {
		line := s.line
		if isComment(s.peek()) && (!hashed || !h.isHashedRow(s)) {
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
		cells = withoutComment(cells, named)
		used := filled(cells)
		switch {
		case used == 0 && (!o.KeepRows || len(cells) != max(width, named, 2)) || used > 0 && h.repeats(cells[:used]):
			continue
		case t.Lines == nil && subheads.count+units.count < maxSubheads && isSubhead(cells) && (!o.KeepRows || h.hasWordForNumber(cells)):
			if h.takeUnits(cells) {
				units.add(line)
			} else {
				subheads.add(line)
			}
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
		if err := values.add(cells, line); err != nil {
			return nil, err
		}
		for c := range t.Text {
			t.Text[c].Cells = append(t.Text[c].Cells, cells[c])
		}
		if !o.KeepRows && slices.ContainsFunc(cells, labelsTotal) {
			totals.add(line)
		}
		t.Lines = append(t.Lines, line)
	}
	if t.Lines == nil {
		return nil, unsuitable{atLine(h.line, "no rows follow the header; check that the whole file was saved")}
	}
	if totals.count == 1 && len(t.Lines) > 1 && totals.first == t.Lines[len(t.Lines)-1] {
		return nil, atLine(totals.first, "the last row is labelled as a total; delete it, or change the label if it is an observation")
	}
	if err := values.settle(t, s.delimiter); err != nil {
		return nil, err
	}
	commented.tell(&t.Notes, "commented_rows", note.Mild, "skipped %s of numbers after a #", "row", "")
	subheads.tell(&t.Notes, "subheads", note.Info, "skipped %s of text below the header", "row", "")
	units.tell(&t.Notes, "units", note.Info, "took the units from %s below the header", "row", "")
	if o.KeepRows {
		for at := range t.Text {
			t.Text[at].Name = h.names[at]
			t.Text[at].Read = slices.ContainsFunc(h.matches, func(match []int) bool { return match != nil && match[0] == at })
		}
		return t, nil
	}
	if totals.count < len(t.Lines) {
		totals.tell(&t.Notes, "totals", note.Warning, "read %s labelled as a total like any other", "row", "")
	}
	if err := t.keepComplete(want); err != nil {
		return nil, err
	}
	t.Notes.Add(t.endsInSums(want), note.New("totals", note.Warning, "line %d: this row is the sum of those above", t.Lines[len(t.Lines)-1]).
		Advise("delete it if it is a total"))
	return t, nil
}

func labelsTotal(cell string) bool {
	return cell != "" && cell[0] > '9' && slices.ContainsFunc([]string{"total", "totals", "subtotal", "grand total", "sum"},
		func(label string) bool { return strings.EqualFold(strings.TrimSuffix(cell, ":"), label) })
}

// endsInSums finds a row of totals that has no label we know.
func (t *Table) endsInSums(want []Column) bool {
	last := len(t.Lines) - 1
	for i, column := range t.Columns {
		if column != nil && want[i].Kind != Label && (column[last] == 0 || !scalar.EqualWithinRel(floats.Sum(column[:last]), column[last], 1e-9)) {
			return false
		}
	}
	return last >= 3
}

// isSubhead reports a row of units or of further names.
func isSubhead(cells []string) bool {
	return isTitle(cells) && !slices.ContainsFunc(cells, func(cell string) bool {
		return isTimeOrRange(cell) || startsLikeData.MatchString(cell) && !strings.HasPrefix(cell, "1/")
	})
}

// hasWordForNumber tells a row of units from one that has a name but lacks its numbers.
func (h *header) hasWordForNumber(cells []string) bool {
	return slices.ContainsFunc(h.matches, func(at []int) bool { return at != nil && at[0] < len(cells) && !isMissing(cells[at[0]]) })
}

// repeats reports whether a row is the header again, as in files joined end to end.
func (h *header) repeats(cells []string) bool {
	return slices.EqualFunc(cells, h.names[:filled(h.names)], func(cell, name string) bool {
		return strings.TrimPrefix(cell, byteOrderMark) == name
	}) && !slices.ContainsFunc(cells, isValue)
}

// keepComplete leaves out the rows that miss a needed value.
func (t *Table) keepComplete(want []Column) error {
	var skipped tally
	var culprit string
	kept := 0
rows:
	for r, line := range t.Lines {
		for i, column := range t.Columns {
			if column != nil && math.IsNaN(column[r]) && !want[i].MayBeMissing {
				skipped.add(line)
				culprit = want[i].Name
				continue rows
			}
		}
		for _, column := range t.Columns {
			if column != nil {
				column[kept] = column[r]
			}
		}
		t.Lines[kept] = line
		kept++
	}
	if kept == 0 {
		return atLine(t.Lines[len(t.Lines)-1], "column %q has no value, and no other row is complete; fill it in or choose another column", culprit)
	}
	t.Lines = t.Lines[:kept]
	for i, column := range t.Columns {
		t.Columns[i] = column[:min(kept, len(column))]
	}
	skipped.tell(&t.Notes, "missing_values", note.Mild, "skipped %s with a missing value", "row", "")
	return nil
}
