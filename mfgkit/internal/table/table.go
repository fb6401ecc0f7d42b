// Package table reads columns and matrices from files as people save them, and
// writes CSV and NumPy files. It knows nothing of grids or games.
//
// The readers detect the encoding, the delimiter and the decimal mark. What the
// file leaves open is an error or a note, never a silent guess. Errors begin
// with the file and, where there is one, the line. Every function is safe for
// concurrent use.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// The readers refuse files past these limits.
const (
	maxBytes     = 512 << 20
	maxLineBytes = 4 << 20
	maxRows      = 10_000_000
	maxValues    = 50_000_000
	maxPreamble  = 1000 // lines searched for the header
	maxSubheads  = 3    // rows of units or of further names below it
)

// These name each option for users of the library and of the command alike.
const (
	decimalOption   = "Decimal (--decimal)"
	delimiterOption = "Delimiter (--delimiter)"
	encodingOption  = "Encoding (--encoding)"
	dateOrderOption = "DateOrder (--date-order)"
	sheetOption     = "Sheet (--sheet)"
)

// Options settles what a file leaves open. A zero field is detected.
type Options struct {
	Decimal   rune   // '.' or ','
	Delimiter rune   // ' ' stands for any run of spaces
	Encoding  string // such as "windows-1250"; a byte-order mark overrides it
	DateOrder string // "dmy", "mdy" or "ymd"
	Sheet     string // of a workbook, or the array of an .npz archive

	MostValues int  // a matrix with more, gaps aside, is refused before they are kept; 0 for the usual limit
	OfPoints   bool // an array lists points, so one with many columns is refused from its shape
	KeepRows   bool // every row is kept, with its cells in [Table.Text], and with NaN for what it lacks
}

func (o Options) check() error {
	if o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',' {
		return fmt.Errorf("%s is %q; it must be '.' or ','", decimalOption, o.Decimal)
	}
	if o.Delimiter != 0 && !canDelimit(o.Delimiter) {
		return fmt.Errorf("%s cannot be %q; use a mark such as ',', ';', a tab or a space", delimiterOption, o.Delimiter)
	}
	if o.DateOrder != "" && !slices.Contains(dateOrders, o.DateOrder) {
		return fmt.Errorf("%s is %q; it must be one of %s", dateOrderOption, o.DateOrder, strings.Join(dateOrders, ", "))
	}
	return nil
}

func canDelimit(r rune) bool {
	return utf8.ValidRune(r) && !strings.ContainsRune("\x00\r\n\"\uFFFD.+-eE0123456789", r)
}

// atLine makes an error about one line of the file.
func atLine(line int, format string, args ...any) error {
	if line == 0 { // the header of a file that has no lines of its own
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

// excerpt quotes text from a file, cut to fit in a message.
func excerpt(text string) string {
	const most = 40
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*q…", most, text)
	}
	return fmt.Sprintf("%q", text)
}

// sighting names a cell and its line.
func sighting(cell string, line int) string { return fmt.Sprintf("%s on line %d", excerpt(cell), line) }

// plural spells out a count, as in "1 row" and "2 rows".
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// A tally counts the lines that one warning is about.
type tally struct{ count, first int }

func (t *tally) add(line int) {
	if t.count == 0 {
		t.first = line
	}
	t.count++
}

// tell notes the count, which it fills into format, unless nothing was counted.
func (t tally) tell(notes *note.List, key note.Key, severity note.Severity, format, noun, advice string) {
	notes.Add(t.count > 0, note.New(key, severity, format+" (first on line %d)", plural(t.count, noun), t.first).Advise("%s", advice))
}
