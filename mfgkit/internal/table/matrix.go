package table

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// An Array holds a gridded matrix, with at least one value that is not a gap.
type Array struct {
	Shape  []int     // rows and columns for text; one to three sizes for NumPy
	Values []float64 // the last index runs fastest; NaN marks a gap
	Gaps   int
	Lines  []int // the line of each row, from 1; nil for NumPy
	Notes  note.List
}

// ReadMatrix reads a matrix without labels from delimited text, a workbook or a
// NumPy file, which it tells apart by content.
func ReadMatrix(path string, o Options) (*Array, error) {
	return parser[Array]{parseMatrix, func(a *Array) *note.List { return &a.Notes }}.load(path, o)
}

func parseMatrix(data []byte, o Options) (a *Array, err error) {
	if isNumPy(data) {
		a, err = parseNumPyMatrix(data, o)
	} else {
		a, err = parseTextMatrix(data, o)
	}
	if err != nil {
		return nil, err
	}
	for _, v := range a.Values {
		if math.IsNaN(v) {
			a.Gaps++
		}
	}
	if a.Gaps == len(a.Values) {
		return nil, errNoNumbers
	}
	if o.MostValues > 0 && len(a.Values)-a.Gaps > o.MostValues {
		return nil, tooManyValues(a.Shape, o.MostValues)
	}
	a.Notes.Add(a.Gaps > 0, note.New("gaps", note.Mild, "no value in %d of %d cells", a.Gaps, len(a.Values)))
	return a, nil
}

func parseNumPyMatrix(data []byte, o Options) (*Array, error) {
	arrays, err := readArrays(data, o)
	if err != nil {
		return nil, err
	}
	a, err := soleArray(arrays)
	if err == nil {
		a.Notes.Add(len(arrays) > 1, note.New("sheet", note.Info, "read the array %v", a).Advise("%s chooses another", sheetOption))
	}
	return a.Array, err
}

var errNoNumbers error = unsuitable{errors.New("the file holds no matrix of numbers; check that it is the right file")}

func parseTextMatrix(data []byte, o Options) (*Array, error) {
	text, _, err := decode(data, o.Encoding)
	if err != nil {
		return nil, err
	}
	s, err := newScanner(text, o)
	if err != nil {
		return nil, err
	}
	if s.delimiter == 0 {
		if s.delimiter, err = matrixDelimiter(s, o.Decimal); err != nil {
			return nil, err
		}
	}
	var (
		a              = &Array{}
		ns             = numbers{decimal: o.Decimal}
		width, widest  int // cells in a row, and the most before trailing empty ones
		blank          int // the latest blank line below a row
		lastHollow     int // the latest row of bare delimiters
		titles, hollow tally
	)
	for s.more() {
		line := s.line
		if next := s.peek(); isComment(next) {
			s.skip()
			continue
		} else if strings.Trim(next, " ") == "" || s.delimiter != '\t' && strings.TrimSpace(next) == "" {
			if a.Lines != nil {
				blank = line
			}
			s.skip()
			continue
		}
		cells, err := s.record()
		if err != nil {
			return nil, err
		}
		cells = withoutComment(cells, max(width, 1))
		switch {
		case a.Lines == nil && isTitle(cells):
			titles.add(line)
			continue
		case a.Lines == nil && isIndexRow(cells):
			return nil, atLine(line, "this row labels the columns 0, 1, 2 and so on; save the matrix without its header and index, or write NA if the first cell is a gap")
		case a.Lines == nil:
			width = len(cells)
		case len(cells) != width:
			return nil, raggedRow(line, len(cells), a.Lines[0], width, s.delimiter)
		case width == 1 && blank > 0:
			return nil, atLine(blank, "an empty line in a single column may or may not be a gap; write NA or delete the line")
		}
		for i, cell := range cells {
			if err := ns.add(cell, line); err != nil {
				return nil, atLine(line, "column %d: %v", i+1, err)
			}
		}
		if filled(cells) == 0 {
			hollow.add(line)
			lastHollow = line
		}
		widest = max(widest, filled(cells))
		a.Lines = append(a.Lines, line)
	}
	if widest == 0 {
		return nil, errNoNumbers
	}
	for _, line := range []int{hollow.first, lastHollow} {
		if width > 1 && (line == a.Lines[0] || line == a.Lines[len(a.Lines)-1]) {
			return nil, atLine(line, "bare delimiters at the edge of the matrix may be padding or a row of gaps; delete the line, or write NA in it")
		}
	}
	if a.Notes, err = ns.settle(s.delimiter); err != nil {
		return nil, err
	}
	a.Shape, a.Values = []int{len(a.Lines), width}, ns.values
	titles.tell(&a.Notes, "title", note.Info, "skipped %s of text above the matrix", "line", "")
	hollow.tell(&a.Notes, "empty_rows", note.Mild, "read %s of bare delimiters as gaps", "row", "")
	if widest < width {
		a.dropLastColumn()
	}
	return a, nil
}

func (a *Array) dropLastColumn() {
	kept := a.Values[:0]
	for row := range slices.Chunk(a.Values, a.Shape[1]) {
		kept = append(kept, row[:len(row)-1]...)
	}
	a.Values = kept
	a.Shape[1]--
	a.Notes.Add(true, note.New("last_delimiter", note.Info, "ignored the delimiter that ends every row").Advise("if the last column is all gaps, write NA in it"))
}

// isTitle reports a row with text and no number. A row with both is more likely
// data with a slip in it.
func isTitle(cells []string) bool {
	return !slices.ContainsFunc(cells, isNumber) && slices.ContainsFunc(cells, func(cell string) bool {
		_, err := parseNumber(cell)
		return errors.Is(err, errNotNumber) && !startsLikeData.MatchString(cell)
	})
}

// isIndexRow reports the header that pandas writes above an unlabelled matrix.
func isIndexRow(cells []string) bool {
	return len(cells) > 2 && cells[0] == "" && countsFrom(0, cells[1:])
}

var (
	startsLikeData = regexp.MustCompile(`^[\s",;|]*([-+−–]?[.,]?\d|(?i:#|<?na\b|nan\b|n/a|null\b|none\b))`)
	quotedCell     = regexp.MustCompile(`"[^"]*"`)
	spacedCells    = regexp.MustCompile(`[^,\s] +[^,\s]`)
	lonelyComma    = regexp.MustCompile(`^[-+−–]?\d+(,\d+([eE][-+]?\d+)?)?$`)
)

// matrixDelimiter judges the delimiter from the first rows, for want of a header.
func matrixDelimiter(s scanner, decimal rune) (rune, error) {
	var rows []string
	commaLine := 0
	for ; s.more() && len(rows) < 100; s.skip() {
		line := s.peek()
		if isComment(line) || !startsLikeData.MatchString(line) {
			continue
		}
		line, _, _ = strings.Cut(line, " # ")
		rows = append(rows, strings.Trim(quotedCell.ReplaceAllString(line, "q"), " "))
		if commaLine == 0 && strings.Contains(rows[len(rows)-1], ",") {
			commaLine = s.line
		}
	}
	sample := strings.Join(rows, "\n")
	for _, delimiter := range ";|" {
		if strings.ContainsRune(sample, delimiter) {
			return delimiter, nil
		}
	}
	switch {
	case strings.Contains(sample, "\t"):
		return '\t', nil
	case commaLine == 0:
		return ' ', nil
	case !slices.ContainsFunc(rows, func(row string) bool { return !spacedCells.MatchString(row) }):
		return ' ', nil // every row is like 1,5 2,5
	case decimal == '.' || slices.ContainsFunc(rows, func(row string) bool {
		return strings.Contains(row, ",") && !lonelyComma.MatchString(row)
	}):
		return ',', nil
	case decimal == ',':
		return ' ', nil
	}
	return 0, atLine(commaLine, "the comma may part two columns or be a decimal mark; set %s or %s to ','", delimiterOption, decimalOption)
}
