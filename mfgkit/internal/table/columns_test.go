package table

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"

	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var (
	nan = math.NaN()
	xy  = []Column{{Name: "x"}, {Name: "y"}}
)

func same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	})
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func encoded(enc encoding.Encoding, text string) string {
	out, err := enc.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

const clean = "x,y\n0.5,-2\n1234.5,4\n"

// savedForms all hold the same table as clean.
var savedForms = map[string]string{
	"clean":               clean,
	"mark":                byteOrderMark + clean,
	"UTF-16 with mark":    encoded(utf16BE, byteOrderMark+clean),
	"UTF-16 LE":           encoded(utf16LE, clean),
	"UTF-16 BE":           encoded(utf16BE, clean),
	"code page":           "x,y,caf\xe9\n0.5,-2,\xe9\n1234.5,4,\n",
	"CRLF":                strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a",
	"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
	"no final newline":    strings.TrimSpace(clean),
	"semicolons":          "x;y\n0,5;-2\n1.234,5;4\n",
	"tabs":                "id\tx\ty\n\t\"0,5\"\t\u22122\n\t1\u202f234,5\t4\n",
	"spaces":              "   x    y\n   0.5 -2 \n1234.5  4\n",
	"sep line":            "sep=:\nx:y\n0.5:-2\n1'234.5:4\n",
	"loose header":        "\" X \" , 'Y' \n0.5, -2\n\"1,234.5\" , 4\n",
	"title":               "x and y at the 5\" gauge\n\"Run, 2020\n\n" + clean,
	"comments":            "# y,x\nx,y\n# x y in \"metres\n0.5,-2\n1234.5,4\n# end\n",
	"savetxt":             "# x y\n5e-1 -2.0e+00\n1.2345e3 4\n",
	"empty rows":          ",\n\nx,y\n,\n0.5,-2\n \n1234.5,4\n,,\n",
	"trailing delimiters": "x,y\n0.5,-2,\n1234.5,4,\n",
	"extra columns":       ",y,note,note,x\n0,-2,\"a,\nb\",,0.5\n1,4,,5\" disc,1234.5\n",
	"units":               "x/m,Y (m)\n0.5,-2\n1234.5,4\n",
	"units after spaces":  "# x [m] y [m]\n0.5 -2\n1234.5 4\n",
	"units and errors":    "x_error,x_cm,\"y, in cm\"\n9,0.5,-2\n9,1234.5,4\n",
	"trailing comments":   "x,y\n0.5,-2 # odd, but \"checked\"\n1234.5,4,# again\n",
	"comments by spaces":  "x y\n0.5 -2 # odd\n1234.5 4#again 3\n",
	"a # in text":         "note,x,y,room\nflat #1,0.5,-2,#4\n# 2 of 3\nb,1234.5,4,no #5\n",
	"joined files":        "x,y\n0.5,-2\n" + byteOrderMark + "x,y\n1234.5,4\n",
}

func TestSavedFormsReadAlike(t *testing.T) {
	for name, text := range savedForms {
		got, err := parseColumns([]byte(text), xy, Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !same(got.Columns[0], []float64{0.5, 1234.5}) || !same(got.Columns[1], []float64{-2, 4}) || len(got.Notes) > 0 {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

// faults maps a file to a part of its error.
var faults = map[string]string{
	"":                           "empty",
	"x,y\n":                      "line 1: no rows",
	"1,2\n3,4\n":                 "line 1: found numbers where a header",
	"A title\nx,z\n1,2\n":        `line 2: no column is named "y"; found "x", "z"`,
	"A long title\na,b\n1,2\n":   `line 2: no column is named "x"; found "a", "b"`,
	"x,y,x\n1,2,3\n":             "line 1: columns 1 and 3 are both",
	"x,y\n1,2\n3":                "line 3: 1 cell, but line 1 has 2",
	"x,y\n1,5,2,5\n":             "line 2: 4 cells",
	"x,y,note\n1,2,\n1,5,2,\n":   "line 3: 4 cells",
	"x,y\n1,\"2\n3,4\n":          "line 2: a quote is never closed",
	"x,y\n1,-Inf\n":              `line 2: column "y": "-Inf" is not finite`,
	"x,y\n1,1e999\n":             "not finite",
	"x,y\n1,0x10\n":              "not a number",
	"x,y\n1,1_000\n":             "not a number",
	"x,y\n1,2\nm,s\n":            `line 3: column "x": "m" is not a number`,
	"x,y\n1 m,2 s\n1,2\n":        `line 2: column "x": "1 m" is not a number`,
	"x y\n0.5 2 7\n0.6 3 7\n":    "line 2: 3 cells",
	"x/m,x/cm,y\n1,2,3\n":        `columns 1 and 2 are both named "x"`,
	"x,y\n1,2\n#DIV/0!,3\n":      "line 3",
	"x;y\n1;1,23,4\n":            "not a number",
	"x;y\n1;1.234,567,890\n":     "not a number",
	"x;y\n1;1,234\n":             `line 2: "1,234" is ambiguous`,
	"x;y\n1;1.234\n":             "Decimal (--decimal)",
	"x;y\n1.5;2\n2,5;3\n":        `line 3: column "x": "2,5" and "1.5" on line 2`,
	"x,y,id\n1,2,a\n1,2,Total\n": "line 3: the last row is labelled as a total",
	"x,y\n1,NA\n":                `line 2: column "y" has no value`,
	"x,y\n1,2\n\x00\x00\x00":     "line 3: the byte 0x00",
	"x,\xe9\n1,2\n":              "Encoding (--encoding)",
	"PK\x03\x04":                 "zip archive",
	encoded(utf16LE, clean)[:21]: "cut short",
}

func TestFaultsAreExplained(t *testing.T) {
	for text, part := range faults {
		_, err := parseColumns([]byte(text), xy, Options{})
		wantError(t, err, part)
	}
}

func TestDoubtfulCells(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		y       float64
		warning string
	}{
		{"x;y\n1;1,234\n", Options{Decimal: ','}, 1.234, ""},
		{"x;y\n1;1,234\n", Options{Decimal: '.'}, 1234, ""},
		{"x;y\n1;-1,001\n0,5;1\n", Options{}, -1.001, ""},
		{"x;y\n1;-1.001\n0,5;1\n", Options{}, -1001, `because of "0,5" on line 3`},
		{"x,y\n1,1.234\n", Options{}, 1.234, ""},
		{"x\ty\n1\t1.234\n", Options{}, 1.234, "if it groups thousands"},
		{"x,y\n1,\"1,234,567\"\n", Options{}, 1234567, ""},
		{"x,y\n1,－１．５\n", Options{}, -1.5, ""},
		{"x,y\n1,2\n2,2\n3,2\n6,6\n", Options{}, 2, "line 5: this row is the sum"},
		{"x,y,id\n1,2,subtotal\n3,4,a\n", Options{}, 2, "1 row labelled as a total"},
		{"x,y\nm,1/m\n1,2\n", Options{}, 2, "took the units from 1 row"},
		{"x,y\nEast,North\n1,2\n", Options{}, 2, "skipped 1 row of text below the header"},
		{"x,y\n1,-\n1,.\n1,\u2013\n1,2\n", Options{}, 2, "skipped 3 rows with a missing value"},
		{"\"x\" \"y\"\n\"7\" 1 2\n\"9\" 3 4\n", Options{}, 2, "the row's name"},
		{"x\ty\n1\t5\t2\n2\t3\t4\n", Options{}, 2, "the row's name"},
		{"x,y\nOslo,1,2\nBergen,3,4\n", Options{}, 2, "the row's name"},
		{"x:y\n1:2\n", Options{Delimiter: ':'}, 2, ""},
		{"id,x,y\n#1,1,2\n2,3,4\n", Options{}, 4, "skipped 1 row of numbers after a # (first on line 2)"},
		{"id,x,y\n#ann,1,2\nbob,3,4\n", Options{}, 4, "after a #"},
		{"x,y\n#1,2\n3,4\n", Options{}, 4, "after a #"},
		{"id,x,y\n#1,1,2\nb,3,4\n", Options{}, 2, ""},
		{"colour,x,y\n#ff8800,1,2\n#00ff00,3,4\n", Options{}, 2, ""},
	} {
		got, err := parseColumns([]byte(c.text), xy, c.options)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		warnings := strings.Join(got.Notes.Strings(), "\n")
		if got.Columns[1][0] != c.y || !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
			t.Errorf("%q: got %v", c.text, got)
		}
	}
}

func TestMissingValuesAndLines(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte("t,sd,note\n1,,\"a\nb\"\n#N/A,1,\n\n3,2,\n,3,\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := ReadColumns(path, []Column{{Name: "t"}, {Name: "T", Optional: true}, {Name: "sd", MayBeMissing: true}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !same(got.Columns[0], []float64{1, 3}) || got.Columns[1] != nil || !same(got.Columns[2], []float64{nan, 2}) ||
		!slices.Equal(got.Lines, []int{2, 6}) ||
		!slices.Equal(got.Notes.Strings(), []string{path + ": skipped 2 rows with a missing value (first on line 4)"}) {
		t.Errorf("got %v", got)
	}
}

func TestCodePages(t *testing.T) {
	data, want := []byte("x,\xf7\xe0\xf1\n1,2\n"), []Column{{Name: "x"}, {Name: "ЧАС", Optional: true}}
	got, err := parseColumns(data, want, Options{})
	if err != nil || got.Columns[1] != nil || !strings.Contains(fmt.Sprint(got.Notes.Strings()), "Windows-1252") {
		t.Errorf("guessed: got %v, %v", got, err)
	}
	got, err = parseColumns(data, want, Options{Encoding: "windows-1251"})
	if err != nil || !same(got.Columns[1], []float64{2}) || len(got.Notes) > 0 {
		t.Errorf("given: got %v, %v", got, err)
	}
	_, err = parseColumns(data, want, Options{Encoding: "morse"})
	wantError(t, err, `Encoding (--encoding) "morse"`)
}

func TestDecodeText(t *testing.T) {
	const want = "{\"name\":\n\"ν\"}"
	for _, data := range []string{want, byteOrderMark + want, encoded(utf16LE, want), encoded(utf16LE, byteOrderMark+want)} {
		if got, err := DecodeText([]byte(data)); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestBadPathsOptionsAndLimits(t *testing.T) {
	folder := t.TempDir()
	_, err := ReadColumns(folder, xy, Options{})
	wantError(t, err, folder, "this is a folder")
	path := filepath.Join(folder, "data.csv")
	if _, err = ReadMatrix(path, Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("absent file: got %v", err)
	}
	_, err = ReadMatrix(path, Options{Decimal: ';'})
	wantError(t, err, "--decimal")
	_, err = ReadMatrix(path, Options{Delimiter: '"'})
	wantError(t, err, "--delimiter")

	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, maxBytes+1)); err != nil {
		t.Fatal(err)
	}
	_, err = ReadMatrix(path, Options{})
	wantError(t, err, "512 MiB")
	_, err = readAtMost(endless{}, 3<<20)
	wantError(t, err, "limit")
	_, err = newScanner(strings.Repeat("1\n", maxRows+maxPreamble+1), Options{})
	wantError(t, err, "10000000 rows")
	_, err = newScanner(strings.Repeat("1", maxLineBytes+1), Options{})
	wantError(t, err, "line 1", "4 MiB")
}

func FuzzColumns(f *testing.F) {
	for _, text := range savedForms {
		f.Add([]byte(text))
	}
	for text := range faults {
		f.Add([]byte(text))
	}
	for text := range numbered {
		f.Add([]byte(text))
	}
	f.Add([]byte("id,date,time,x\na,01/02/2024,8:00 pm,1\nb,13/02/2024,9:00 pm,2\n"))
	tracks := []Column{{Name: "x"}, {Name: "t", Synonyms: []string{"time"}, Kind: Time}, {Name: "id", Kind: Label}}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, want := range [][]Column{xy, tracks, thirdAndSecond, {{Name: "1", Kind: Time}}} {
			got, err := parseColumns(data, want, Options{})
			if err != nil {
				continue
			}
			for _, column := range got.Columns {
				if len(column) == 0 || len(column) != len(got.Lines) || !slices.IsSorted(got.Lines) ||
					slices.ContainsFunc(column, math.IsNaN) || slices.ContainsFunc(column, isInfinite) {
					t.Fatalf("got %v", got)
				}
			}
		}
	})
}

func BenchmarkMillionPositions(b *testing.B) {
	for name, format := range map[string]string{"plain": "%.6f,%.6f\n", "quoted": "\"%.6f\",\"%.6f\"\n"} {
		data := []byte("x,y\n")
		for i := range 1_000_000 {
			data = fmt.Appendf(data, format, 180*math.Sin(float64(i)), 180*math.Cos(float64(i)))
		}
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, err := parseColumns(data, xy, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
