package table

import (
	"errors"
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"
)

// bookOf saves a workbook whose first sheet, Sheet1, has these rows, after an edit.
func bookOf(t *testing.T, edit func(*excelize.File) error, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	unmade := errors.Join(fillSheet(book, "Sheet1", rows...), edit(book))
	data, err := book.WriteToBuffer()
	if err = errors.Join(unmade, err); err != nil {
		t.Fatal(err)
	}
	return saved(t, data.Bytes())
}

func fillSheet(book *excelize.File, sheet string, rows ...[]any) error {
	_, err := book.NewSheet(sheet)
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
	return err
}

func TestMergedCellsFillTheirRows(t *testing.T) {
	got, err := ReadColumns("testdata/pandas.xlsx", []Column{{Name: "t"}, {Name: "x"}}, Options{})
	if err != nil || len(got.Lines) != 240 || got.Columns[0][59] != 0 || got.Columns[0][239] != got.Columns[0][180] || got.Notes != nil {
		t.Errorf("from pandas: got %v, %v", got, err)
	}
	path := bookOf(t, func(book *excelize.File) error {
		return errors.Join(book.MergeCell("Sheet1", "A1", "B1"), book.MergeCell("Sheet1", "A2", "A3"), book.MergeCell("Sheet1", "C2", "D3"))
	}, []any{"id", nil, "x", "y"}, []any{"ann", nil, 5}, nil, []any{"bob", nil, 1, 2})
	got, err = ReadColumns(path, append([]Column{{Name: "id", Kind: Label}}, xy...), Options{})
	if err != nil || fmt.Sprint(got.Columns) != "[[0 0 1] [5 5 1] [5 5 2]]" {
		t.Errorf("down and across: got %v, %v", got, err)
	}
}

func TestAFormatTellsDaysFromNumbers(t *testing.T) {
	for format, want := range map[any]TimeScale{
		14: Dates, 16: Dates, 17: Dates, 47: Dates, 31: Dates, "mm:ss.0": Dates, "m/d h:mm": Dates, "[$-409]mmmm": Dates, `yyyy"年"`: Dates, "[h]": Dates,
		0: PlainNumbers, 11: PlainNumbers, 49: PlainNumbers, `0.0 "days"`: PlainNumbers, `0\s`: PlainNumbers, "[Red]0;[Magenta]0": PlainNumbers, "[$USD] 0": PlainNumbers,
	} {
		path := bookOf(t, func(book *excelize.File) error {
			style := &excelize.Style{}
			if code, custom := format.(string); custom {
				style.CustomNumFmt = &code
			} else {
				style.NumFmt = format.(int)
			}
			id, err := book.NewStyle(style)
			return errors.Join(err, book.SetCellStyle("Sheet1", "A1", "A2", id))
		}, []any{"t"}, []any{45352.5})
		got, err := ReadColumns(path, []Column{{Name: "t", Kind: Time}}, Options{})
		if err != nil || got.Scale != want || want.Format(got.Columns[0][0]) != map[TimeScale]string{Dates: "2024-03-01 12:00:00", PlainNumbers: "45352.5"}[want] {
			t.Errorf("%v: got %v, %v", format, got, err)
		}
	}
}

func TestHiddenRowsAreNamed(t *testing.T) {
	path := bookOf(t, func(book *excelize.File) error { return book.SetRowVisible("Sheet1", 3, false) }, []any{"x", "y"}, []any{1, 2}, []any{3, 4})
	if got, err := ReadColumns(path, xy, Options{}); err != nil || len(got.Lines) != 2 || !got.Notes.Warnings().Has("hidden_rows") {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAFormulaNeedsItsResult(t *testing.T) {
	_, err := ReadColumns("testdata/formulas.xlsx", xy, Options{})
	wantError(t, err, `line 3: column "y"`, "never calculated")
	if _, err := ReadColumns("testdata/formulas.xlsx", xy[:1], Options{}); err != nil {
		t.Errorf("in a column that is not read: %v", err)
	}
}

func TestTheSheetWithTheColumnsIsRead(t *testing.T) {
	cover, data := [][]any{{"Survey"}, {"x", "east"}, {"y", "north"}}, [][]any{{"x", "y"}, {1, 2}}
	read := func(first, second [][]any) (*Table, error) {
		return ReadColumns(bookOf(t, func(book *excelize.File) error { return fillSheet(book, "Data", second...) }, first...), xy, Options{})
	}
	if got, err := read(cover, data); err != nil || !got.Notes.Choices().Has("sheet") {
		t.Errorf("after a cover: got %v, %v", got, err)
	}
	if got, err := read(data, data); err != nil || !got.Notes.Warnings().Has("sheet") {
		t.Errorf("one of two: got %v, %v", got, err)
	}
	_, err := read([][]any{{"x", "y"}, {1, "two"}}, data)
	wantError(t, err, `"two" is not a number`, `the sheet "Sheet1"`)
}
