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
		for _, name := range header {
			want = append(want, Column{Name: name, MayBeMissing: true})
			columns = append(columns, rapid.SliceOfN(anyValue, rows, rows).Draw(t, "column"))
		}
		var file bytes.Buffer
		if err := WriteCSV(&file, header, columns); err != nil {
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

func TestNamesStayText(t *testing.T) {
	var file bytes.Buffer
	err := WriteCSV(&file, []string{"x", "=1+1", " @a", `b;"c"`}, [][]float64{{0.1}, {2}, {nan}, {1e-9}})
	if want := `x,"'=1+1","' @a","b;""c"""` + "\n0.1,2,NaN,1e-09\n"; err != nil || file.String() != want {
		t.Errorf("got %q, %v", &file, err)
	}
}

func TestBadArgumentsWriteNothing(t *testing.T) {
	var file bytes.Buffer
	wantError(t, WriteCSV(&file, []string{"x"}, nil), "1 name for 0 columns")
	wantError(t, WriteCSV(&file, []string{" "}, [][]float64{{1}}), "printable")
	wantError(t, WriteCSV(&file, []string{"x", "x "}, [][]float64{{1}, {2}}), "rename")
	wantError(t, WriteCSV(&file, []string{"x", "y"}, [][]float64{{1}, {}}), "equally long")
	wantError(t, WriteCSV(&file, []string{"x"}, [][]float64{{math.Inf(1)}}), "infinite")
	wantError(t, WriteNPY(&file, []int{2, 2}, []float64{1}), "needs 4 values")
	wantError(t, WriteNPY(&file, []int{1}, []float64{math.Inf(1)}), "infinite")
	if file.Len() > 0 {
		t.Errorf("wrote %q", &file)
	}
}
