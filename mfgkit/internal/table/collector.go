package table

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// A collector gathers the wanted cells of each row. What a cell means may depend on later
// ones, so the values are final only once it has settled.
type collector struct {
	numbers   numbers // of all columns, row by row, since they share a decimal mark
	columns   []*collected
	dateOrder string
	dateAt    int // a column that gives the day of each clock time, or -1
}

// collected is one column's share. Only a column of dates or clock times has times.
type collected struct {
	Column
	index, at int // among the wanted columns, and in a row
	decided   bool
	times     *times
	labels    map[string]float64
	values    []float64 // the numbers of the labels
}

func newCollector(h *header, want []Column, o Options) *collector {
	c := &collector{numbers: numbers{decimal: o.Decimal}, dateOrder: o.DateOrder}
	c.dateAt = slices.IndexFunc(h.headings, func(h Heading) bool { return h.Is("date") })
	for i, at := range h.matches {
		if at != nil {
			column := &collected{Column: want[i], index: i, at: at[0], labels: map[string]float64{}}
			if h.headings[at[0]].Name != "" && want[i].position() < 0 {
				column.Name = h.headings[at[0]].Name
			}
			c.columns = append(c.columns, column)
		}
	}
	return c
}

func (c *collector) add(cells []string, line int) error {
	for _, column := range c.columns {
		cell := cells[column.at]
		if column.Kind == Time {
			cell = c.timeCell(column, cells)
		}
		var err error
		switch {
		case cell == uncalculated: // the numbers refuse it
		case column.Kind == Label:
			column.addLabel(cell)
			cell = ""
		case column.times != nil:
			err, cell = column.times.add(cell, line), ""
		}
		// Every column has a place among the numbers, so that they stay in rows.
		if err = cmp.Or(err, c.numbers.add(cell, line)); err != nil {
			return atLine(line, "column %q: %v", column.Name, err)
		}
	}
	return nil
}

// timeCell returns a row's time, with its date if that has a column of its own. The first
// time decides whether the column holds plain numbers.
func (c *collector) timeCell(column *collected, cells []string) string {
	cell := cells[column.at]
	if !column.decided && !isMissing(cell) {
		column.decided = true
		if isTime(cell) || !isNumber(cell) {
			column.times = newTimes(c.dateOrder)
			for range len(c.numbers.values) / len(c.columns) {
				column.times.stamps = append(column.times.stamps, stamp{seconds: math.NaN()})
			}
		}
		start, _ := splitRange(cell)
		if s, _, err := parseStamp(start); err != nil || s.orders != 0 {
			c.dateAt = -1
		}
	}
	if column.times == nil || c.dateAt < 0 || c.dateAt == column.at || isMissing(cell) {
		return cell
	}
	if isMissing(cells[c.dateAt]) {
		return ""
	}
	return cells[c.dateAt] + " " + cell
}

func (column *collected) addLabel(cell string) {
	number, seen := column.labels[cell]
	if !seen {
		if number = float64(len(column.labels)); isMissing(cell) {
			number = math.NaN()
		}
		column.labels[cell] = number
	}
	column.values = append(column.values, number)
}

// settle fills in the table's columns, whose lines it must have.
func (c *collector) settle(t *Table, delimiter rune) error {
	notes, err := c.numbers.settle(delimiter)
	if err != nil {
		return err
	}
	t.Notes = append(t.Notes, notes...)
	for k, column := range c.columns {
		switch {
		case column.times != nil:
			if column.values, err = column.times.settle(t.Lines); err != nil {
				return err
			}
			t.Scale = column.times.scale
			t.Notes.Add(column.times.ranges, note.New("time_ranges", note.Info, "read each range of times, such as %s, as its start", column.times.first))
		case column.Kind != Label:
			column.values = make([]float64, len(t.Lines))
			for r := range column.values {
				column.values[r] = c.numbers.values[r*len(c.columns)+k]
			}
		}
		t.Columns[column.index] = column.values
	}
	return nil
}
