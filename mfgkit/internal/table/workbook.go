package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const zipMagic = "PK\x03\x04"

var (
	errDamagedWorkbook = errors.New("the workbook or zip archive is damaged or cut short; save it again")
	errTooManyCells    = fmt.Errorf("the sheet spans more than the limit of %d cells, or %d MiB of text; keep only the table on it", maxValues, maxBytes>>20)

	errEmptyWorkbook error = unsuitable{errors.New("the workbook is empty; check that it was saved")}
)

// A workbook is an open .xlsx file.
type workbook struct {
	file    *excelize.File
	archive *zip.Reader
	sheets  []string
}

// shield turns a panic into an error, since excelize trusts some of the indices in a file.
func shield(err *error) {
	if recover() != nil {
		*err = errDamagedWorkbook
	}
}

func openWorkbook(data []byte) (book *workbook, err error) {
	archive, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	if workbookPart(archive) == "" {
		return nil, errors.New("this zip archive is not an .xlsx workbook; unpack it, or save the spreadsheet as .xlsx or CSV")
	}
	defer shield(&err)
	// With equal limits it writes no temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, errDamagedWorkbook
	}
	return &workbook{file, archive, file.GetSheetList()}, nil
}

func (b *workbook) close() { _ = b.file.Close() }

func openArchive(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errDamagedWorkbook
	}
	var unpacked uint64
	for _, file := range archive.File {
		if unpacked += min(file.UncompressedSize64, maxBytes+1); unpacked > maxBytes {
			return nil, fmt.Errorf("once unpacked, %w", errTooLarge)
		}
	}
	return archive, nil
}

// candidates returns the sheet with that name, or without a name the visible ones.
func (b *workbook) candidates(name string) ([]string, error) {
	sheets := slices.DeleteFunc(slices.Clone(b.sheets), func(sheet string) bool {
		visible, _ := b.file.GetSheetVisible(sheet)
		return !strings.EqualFold(sheet, name) && (name != "" || !visible)
	})
	if name != "" && len(sheets) == 0 {
		return nil, fmt.Errorf("%s is %q; choose among %q", sheetOption, name, b.sheets)
	}
	return sheets, nil
}

// asText writes a sheet as CSV with a line for each of its rows, so that one reader serves
// both. It takes numbers as they are stored, since a cell's format may round them.
func (b *workbook) asText(sheet string, decimal rune) (_ []byte, hidden tally, err error) {
	defer shield(&err)
	rows, width, err := b.storedValues(sheet)
	if err != nil {
		return nil, hidden, err
	}
	layout, err := b.layoutOf(sheet, rows)
	if err != nil {
		return nil, hidden, err
	}
	properties, err := b.file.GetWorkbookProps()
	if err != nil {
		return nil, hidden, errDamagedWorkbook
	}
	from1904 := *cmp.Or(properties.Date1904, new(bool))
	for _, row := range rows {
		for c, cell := range row {
			switch days, err := strconv.ParseFloat(cell, 64); {
			case err != nil || !isPlain(cell):
				row[c] = strings.Join(strings.Fields(cell), " ")
			case layout.dated[c]:
				row[c] = formatDays(days, from1904)
			default:
				row[c] = strings.Replace(cell, ".", string(cmp.Or(decimal, '.')), 1)
			}
		}
	}
	for r, row := range rows {
		rows[r] = append(row, make([]string, width-len(row))...)
	}
	for _, at := range layout.uncalculated {
		rows[at.row][at.column] = uncalculated
	}
	if err := fillMerged(rows, layout.merged); err != nil {
		return nil, hidden, err
	}
	var text bytes.Buffer
	err = csv.NewWriter(&text).WriteAll(rows)
	return text.Bytes(), layout.hidden, err
}

func (b *workbook) storedValues(sheet string) (rows [][]string, width int, err error) {
	iterator, err := b.file.Rows(sheet)
	if err != nil {
		return nil, 0, errEmptyWorkbook // a sheet that holds only a chart
	}
	size := 0
	for iterator.Next() {
		row, err := iterator.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, 0, errDamagedWorkbook
		}
		for _, cell := range row {
			size += len(cell) // cells may share one long string
		}
		if rows, width = append(rows, row), max(width, len(row)); width*len(rows) > maxValues || size > maxBytes {
			return nil, 0, errTooManyCells
		}
	}
	switch {
	case iterator.Close() != nil:
		return nil, 0, errDamagedWorkbook
	case width == 0:
		return nil, 0, errEmptyWorkbook
	}
	return rows, width, nil
}

// fillMerged gives each row of a merged range the value of its first cell. Only numbers spread
// sideways, since a name over several columns is a title and not the name of each.
func fillMerged(rows [][]string, ranges [][2]address) error {
	budget := maxBytes
	for _, corners := range ranges {
		first, last := corners[0], corners[1]
		value := first.in(rows)
		if value == "" {
			continue
		}
		if !isNumber(value) {
			last.column = first.column
		}
		for r := first.row; r <= min(last.row, len(rows)-1); r++ {
			for c := first.column; c <= min(last.column, len(rows[r])-1); c++ {
				if rows[r][c], budget = value, budget-len(value); budget < 0 {
					return errTooManyCells
				}
			}
		}
	}
	return nil
}

var (
	// formatLiterals are the parts of a number format that say nothing of its kind: quoted and
	// escaped text, padding, and brackets other than those of elapsed time.
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]hms][^]]*\]|\[magenta\]|general`)
	// builtInTimeFormats are the ranges of ids that ECMA-376 gives to dates and times, in any locale.
	builtInTimeFormats = [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}}
)

// showsTime reports whether a style shows a number as a date or a time. A spreadsheet stores
// those as days, and only the style tells.
func (b *workbook) showsTime(id int) bool {
	style, err := b.file.GetStyle(id)
	switch {
	case err != nil:
		return false
	case style.CustomNumFmt != nil:
		return strings.ContainsAny(formatLiterals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), ""), "ymdhs")
	}
	return slices.ContainsFunc(builtInTimeFormats, func(ids [2]int) bool { return ids[0] <= style.NumFmt && style.NumFmt <= ids[1] })
}

// formatDays writes a spreadsheet's time. One in the first weeks of its calendar is a clock
// time or a duration.
func formatDays(days float64, from1904 bool) string {
	const durationsBelow = 60
	if days >= 0 && days < durationsBelow {
		d := time.Duration(days * 24 * float64(time.Hour)).Round(time.Millisecond)
		return fmt.Sprintf("%d:%02d:%06.3f", d/time.Hour, d%time.Hour/time.Minute, (d % time.Minute).Seconds())
	}
	const daysTo1970, daysFrom1900To1904 = 25569, 1462
	if from1904 {
		days += daysFrom1900To1904
	}
	return Dates.Format((days - daysTo1970) * secondsADay)
}
