package table

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"
)

// npyFile lays out a version 1 file.
func npyFile(dtype, fortran, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", dtype, fortran, shape)
	return string(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header)))) + header + data
}

var matrices = []struct {
	text     string
	options  Options
	shape    []int
	values   []float64
	warnings int
}{
	{"1.5,,3\n4,5,NA\n", Options{}, []int{2, 3}, []float64{1.5, nan, 3, 4, 5, nan}, 1},
	{"# note\n1,5;2\n\n3;4\n", Options{}, []int{2, 2}, []float64{1.5, 2, 3, 4}, 0},
	{" 1,5  2\n3 4\n", Options{}, []int{2, 2}, []float64{1.5, 2, 3, 4}, 0},
	{"Density, by hour\n1.5, 2,\n3, 4,\n", Options{}, []int{2, 2}, []float64{1.5, 2, 3, 4}, 2},
	{"1\t\n\t\n\t2\n", Options{}, []int{3, 2}, []float64{1, nan, nan, nan, nan, 2}, 2},
	{"1\nnan\n3\n\n", Options{}, []int{3, 1}, []float64{1, nan, 3}, 1},
	{"1,5\n2,5\n", Options{Decimal: ','}, []int{2, 1}, []float64{1.5, 2.5}, 0},
	{"1,5\n2,5\n", Options{Delimiter: ','}, []int{2, 2}, []float64{1, 5, 2, 5}, 0},
	{npyFile(">i2", "False", "2,", "\xff\xfe\x01\x00"), Options{}, []int{2}, []float64{-2, 256}, 0},
	{npyFile("<f2", "False", "3,", "\x00\x3e\x00\x7e\x01\x80"), Options{}, []int{3}, []float64{1.5, nan, -0x1p-24}, 1},
	{npyFile("|b1", "False", "2,", "\x01\x00"), Options{}, []int{2}, []float64{1, 0}, 0},
	{npyFile("|u1", "True", "2, 3, 2", "\x00\x06\x02\x08\x04\x0a\x01\x07\x03\x09\x05\x0b"), Options{},
		[]int{2, 3, 2}, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, 0},
}

func TestMatrices(t *testing.T) {
	for _, c := range matrices {
		got, err := parseMatrix([]byte(c.text), c.options)
		if err != nil || !slices.Equal(got.Shape, c.shape) || !same(got.Values, c.values) || len(got.Notes) != c.warnings {
			t.Errorf("%q: got %v, %v", c.text, got, err)
		}
	}
}

var matrixFaults = map[string]string{
	"1,5\n2,5\n":                          "line 1: the comma may part two columns",
	"1,2,3\n4,5\n":                        "line 2: 2 cells, but line 1 has 3",
	"l,2,3\n4,5,6\n":                      `line 1: column 1: "l" is not a number`,
	"1o\n2\n":                             "line 1",
	"1\n\n2\n":                            "line 2: an empty line",
	",0,1\n0,5,6\n":                       "line 1: this row labels",
	"1;2\n;\n":                            "line 2: bare delimiters",
	"NA,NA\n":                             "no matrix of numbers",
	"1 inf\n":                             "not finite",
	npyMagic + "\x01\x00abcd":             "header is damaged",
	npyMagic + "\x02\x00\xff\xff\xff\xff": "header is damaged",
	npyFile("<f8", "False", "1000, 1000", "12345678"):     "cut short",
	npyFile("<f8", "False", "4294967296, 4294967296", ""): "past the limit",
	npyFile("<f8", "False", "-1, -1", "12345678"):         "positive",
	npyFile("<f8", "False", "", "12345678"):               "0 dimensions",
	npyFile("|O", "False", "1,", "12345678"):              "astype(float)",
	npyFile("<f2", "False", "1, 2", "\x00\x00\x00\x7c"):   "at [0 1] is not finite",
}

func TestMatrixFaultsAreExplained(t *testing.T) {
	for text, part := range matrixFaults {
		_, err := parseMatrix([]byte(text), Options{})
		wantError(t, err, part)
	}
}

func FuzzMatrix(f *testing.F) {
	for _, c := range matrices {
		f.Add([]byte(c.text))
	}
	for text := range matrixFaults {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, err := parseMatrix(data, Options{})
		if err != nil {
			return
		}
		count, err := countValues(got.Shape)
		known := slices.DeleteFunc(slices.Clone(got.Values), math.IsNaN)
		if err != nil || count != len(got.Values) || len(known) != count-got.Gaps ||
			slices.ContainsFunc(known, isInfinite) || got.Lines != nil && len(got.Lines) != got.Shape[0] {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestNumPyVersionsAndArchives(t *testing.T) {
	header := "{'descr': '|u1', 'fortran_order': False, 'shape': (2,), }\n"
	third := string(binary.LittleEndian.AppendUint32([]byte(npyMagic+"\x03\x00"), uint32(len(header)))) + header + "\x01\x02"
	for _, data := range []string{third, npz("x", npyOf([]int{1}, 9), "m", npyOf([]int{1, 2}, 1, 2))} {
		if got, err := ReadMatrix(saved(t, []byte(data)), Options{}); err != nil || !same(got.Values, []float64{1, 2}) {
			t.Errorf("%q: got %v, %v", data, got, err)
		}
	}
}

func TestTooManyValuesAreRefusedButNotGaps(t *testing.T) {
	for _, text := range []string{npyFile("|u1", "False", "3,", "123"), npyOf([]int{4}, 1, nan, 2, 3), "1 2 3\n"} {
		_, err := parseMatrix([]byte(text), Options{MostValues: 2})
		wantError(t, err, "limit of 2")
	}
	_, err := parseMatrix([]byte(npyOf([]int{1, 101}, make([]float64, 101)...)), Options{OfPoints: true})
	wantError(t, err, "neither a list of points")
	if _, err := parseMatrix([]byte(npyOf([]int{3}, 1, nan, 2)), Options{MostValues: 2}); err != nil {
		t.Error(err)
	}
}
