package table

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var anyValue = rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{nan, 1, 1.234, math.Copysign(0, -1)}))

func TestCSVRoundTrip(t *testing.T) {
	name := rapid.OneOf(
		rapid.StringMatching(`[ -~\t\r\néν]{1,6}`),
		rapid.StringMatching(`[a#=",;|' \n]{1,4}`),
		rapid.SampledFrom([]string{"sep=;", "1", "NaN", "# x"}),
	).Filter(func(name string) bool { return nameKey(name) != "" })
	rapid.Check(t, func(t *rapid.T) {
		header := rapid.SliceOfNDistinct(name, 1, 4, nameKey).Draw(t, "header")
		rows := rapid.IntRange(1, 5).Draw(t, "rows")
		var want []Column
		var columns [][]float64
		var outputs []Output
		for _, name := range header {
			want = append(want, Column{Name: name, MayBeMissing: true})
			columns = append(columns, rapid.SliceOfN(anyValue, rows, rows).Draw(t, "column"))
			outputs = append(outputs, Output{Name: name, Numbers: columns[len(outputs)]})
		}
		var file bytes.Buffer
		if err := WriteCSV(&file, outputs...); err != nil {
			t.Fatal(err)
		}
		got, err := parseColumns(file.Bytes(), want, Options{})
		if err != nil || !slices.EqualFunc(got.Columns, columns, same) {
			t.Fatalf("%q: got %v, %v", &file, got, err)
		}
	})
}

func TestNPYRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SliceOfN(rapid.IntRange(1, 4), 1, 3).Draw(t, "shape")
		count, _ := countValues(shape)
		values := append(rapid.SliceOfN(anyValue, count-1, count-1).Draw(t, "values"), 1)
		var file bytes.Buffer
		if err := WriteNPY(&file, shape, values); err != nil {
			t.Fatal(err)
		}
		got, err := parseMatrix(file.Bytes(), Options{})
		if err != nil || !slices.Equal(got.Shape, shape) || !same(got.Values, values) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestTextStaysText(t *testing.T) {
	var file bytes.Buffer
	columns := []Output{{Name: "x", Numbers: []float64{1e-9}}, {Name: " @a", Numbers: []float64{nan}}}
	for _, given := range [][2]string{{"=1+1", "=A1"}, {`b;"c"`, `5", or 6`}, {"X", "-2"}, {"", "-"}} {
		columns = AppendText(columns, TextColumn{Name: given[0], Cells: given[1:]})
	}
	err := WriteCSV(&file, columns...)
	if want := `x,"' @a","'=1+1","b;""c""",input_X,unnamed` + "\n" + `1e-09,,'=A1,"5"", or 6",-2,-` + "\n"; err != nil || file.String() != want {
		t.Errorf("got %q, %v", &file, err)
	}
}

func TestBadArgumentsWriteNothing(t *testing.T) {
	var file bytes.Buffer
	x := Output{Name: "x", Numbers: []float64{1}}
	wantError(t, WriteCSV(&file), "at least one column")
	wantError(t, WriteCSV(&file, Output{Name: " "}), "printable")
	wantError(t, WriteCSV(&file, x, Output{Name: "x "}), "rename")
	wantError(t, WriteCSV(&file, x, Output{Name: "y"}), "equally long")
	wantError(t, WriteCSV(&file, Output{Name: "x", Numbers: []float64{math.Inf(1)}}), "infinite")
	wantError(t, WriteNPY(&file, []int{2, 2}, []float64{1}), "needs 4 values")
	wantError(t, WriteNPY(&file, []int{1}, []float64{math.Inf(1)}), "infinite")
	if file.Len() > 0 {
		t.Errorf("wrote %q", &file)
	}
}

func TestTimesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := rapid.SampledFrom([]TimeScale{PlainNumbers, Dates, ClockTimes}).Draw(t, "scale")
		values := rapid.SliceOfN(rapid.Float64Range(0, map[bool]float64{true: 3e9, false: 1e6}[scale == Dates]), 1, 4).Draw(t, "times")
		var file bytes.Buffer
		if err := WriteCSV(&file, scale.Output("t", values), Output{Name: "m", Numbers: values}); err != nil {
			t.Fatal(err)
		}
		got, err := parseColumns(file.Bytes(), []Column{{Name: "t", Kind: Time}}, Options{})
		if err != nil || got.Scale != scale || !slices.EqualFunc(got.Columns[0], values, func(a, b float64) bool { return math.Abs(a-b) < 2e-6 }) {
			t.Fatalf("%q: got %v, %v", &file, got, err)
		}
	})
}
