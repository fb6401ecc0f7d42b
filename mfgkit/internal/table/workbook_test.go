package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func saved(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// survey is a workbook with an empty sheet, one with a title, a gap and formats, and one with a matrix.
func survey(t testing.TB, from1904 bool) []byte {
	t.Helper()
	book := excelize.NewFile()
	_, first := book.NewSheet("Survey")
	_, second := book.NewSheet("Grid")
	rounded, third := book.NewStyle(&excelize.Style{NumFmt: 2})
	noon := time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)
	err := errors.Join(first, second, third, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
		book.SetSheetRow("Survey", "A1", &[]any{"A survey, in\ntwo lines"}),
		book.SetSheetRow("Survey", "B3", &[]any{"x\n(m)", "t", "clock", "note"}),
		book.SetSheetRow("Survey", "B4", &[]any{1.234, noon, 90 * time.Minute, `5", odd`}),
		book.SetSheetRow("Survey", "B6", &[]any{0.123456789, noon.Add(36 * time.Hour), 26 * time.Hour}),
		book.SetCellStyle("Survey", "B4", "B6", rounded),
		book.SetSheetRow("Grid", "A1", &[]any{1, 2.5}), book.SetSheetRow("Grid", "A2", &[]any{3, 4}))
	data, unwritten := book.WriteToBuffer()
	if err = errors.Join(err, unwritten); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestAWorkbookGivesItsStoredValues(t *testing.T) {
	for from1904, decimal := range map[bool]rune{false: 0, true: ','} {
		path := saved(t, survey(t, from1904))
		got, err := ReadColumns(path, []Column{{Name: "x"}, {Name: "t", Kind: Time}}, Options{Decimal: decimal})
		if err != nil {
			t.Fatal(err)
		}
		read := fmt.Sprintln(got.Columns[0], got.Lines, got.Scale.Format(got.Columns[1][0]), got.Scale.Format(got.Columns[1][1]))
		if read != "[1.234 0.123456789] [4 6] 2024-03-01 12:00:00 2024-03-03\n" || !strings.Contains(fmt.Sprint(got.Notes.Strings()), `the sheet "Survey" of`) {
			t.Errorf("got %s, %q", read, got.Notes.Strings())
		}
	}
	path := saved(t, survey(t, false))
	if got, err := ReadColumns(path, []Column{{Name: "clock", Kind: Time}}, Options{}); err != nil || !same(got.Columns[0], []float64{5400, 93600}) {
		t.Errorf("durations: got %v, %v", got, err)
	}
	if got, err := ReadMatrix(path, Options{Sheet: "grid"}); err != nil || !same(got.Values, []float64{1, 2.5, 3, 4}) || got.Notes != nil {
		t.Errorf("a matrix: got %v, %v", got, err)
	}
	_, err := ReadMatrix(path, Options{Sheet: "Plan"})
	wantError(t, err, `"Plan"`, `"Grid"`)
	if got, err := ReadColumns("testdata/openpyxl.xlsx", []Column{{Name: "value"}}, Options{}); err != nil || len(got.Lines) != 16 || got.Columns[0][0] != 1.39576995408194 {
		t.Errorf("from another program: got %v, %v", got, err)
	}
}

func packed(text string) []byte {
	var data bytes.Buffer
	writer := gzip.NewWriter(&data)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	return data.Bytes()
}

func TestArchivesAreUnpackedWithinTheLimit(t *testing.T) {
	for _, data := range [][]byte{packed(clean), slices.Concat(packed(clean[:9]), packed(clean[9:]), make([]byte, 512))} {
		if got, err := ReadColumns(saved(t, data), xy, Options{}); err != nil || !same(got.Columns[1], []float64{-2, 4}) {
			t.Errorf("got %v, %v", got, err)
		}
	}
	_, err := gunzip(packed(strings.Repeat("0", 3<<20)), 2<<20)
	wantError(t, err, "once unpacked", "limit")

	zipped := func(name string, size uint64) []byte {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		_, _ = archive.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: size})
		_ = archive.Close()
		return data.Bytes()
	}
	for want, data := range map[string][]byte{
		"gzip archive is damaged or cut short": packed(clean)[:20],
		"zip archive is damaged or cut short":  survey(t, false)[:3000],
		"not an .xlsx workbook":                zipped("content.xml", 0),
		"once unpacked":                        zipped("xl/workbook.xml", maxBytes+1),
	} {
		_, err := ReadColumns(saved(t, data), xy, Options{})
		wantError(t, err, want)
	}
}

// FuzzSheet varies a sheet's XML, since a change to the archive's bytes only fails its checksum.
func FuzzSheet(f *testing.F) {
	whole := survey(f, false)
	archive, _ := zip.NewReader(bytes.NewReader(whole), int64(len(whole)))
	f.Add(`<row r="1"><c r="A1" t="s"><v>1</v></c><c t="inlineStr"><is><t>y</t></is></c></row><row r="3"><c r="A3" s="1"><v>45352.5</v></c><c><v>2</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		const sheet = "xl/worksheets/sheet1.xml"
		var data bytes.Buffer
		changed := zip.NewWriter(&data)
		for _, file := range archive.File {
			if file.Name != sheet {
				_ = changed.Copy(file)
			}
		}
		writer, _ := changed.Create(sheet)
		_, _ = fmt.Fprint(writer, "<worksheet><sheetData>", rows, "</sheetData></worksheet>")
		_ = changed.Close()
		book, err := openWorkbook(data.Bytes())
		if err != nil {
			return
		}
		if text, _, err := book.asText("Sheet1", 0); (err == nil) == (len(text) == 0) {
			t.Errorf("got %q, %v", text, err)
		}
	})
}
