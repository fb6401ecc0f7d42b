package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// A namedArray is a member of an .npz archive.
type namedArray struct {
	name string
	*Array
}

func (a namedArray) String() string {
	return fmt.Sprintf("%s of the shape %v", excerpt(a.name), a.Shape)
}

// holdsTracks reports whether the array may run over time, walker and coordinate.
func (a namedArray) holdsTracks() bool { return len(a.Shape) == 3 && a.Shape[2] <= 3 }

func isNumPy(data []byte) bool { return bytes.HasPrefix(data, []byte(npyMagic)) || isNPZ(data) }

func isNPZ(data []byte) bool {
	if !bytes.HasPrefix(data, []byte(zipMagic)) {
		return false
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return err == nil && len(archive.File) > 0 && strings.HasSuffix(archive.File[0].Name, ".npy")
}

// readArrays returns the array of an .npy file, or those of an .npz archive: the one with that
// name, or else all that hold real numbers.
func readArrays(data []byte, o Options) (arrays []namedArray, err error) {
	if !isNPZ(data) {
		array, err := parseNPY(data, o)
		return []namedArray{{"array", array}}, err
	}
	archive, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	var names []string
	var refusal error
	for _, file := range archive.File {
		name := strings.TrimSuffix(file.Name, ".npy")
		if names = append(names, name); o.Sheet != "" && o.Sheet != name {
			continue
		}
		member, err := file.Open()
		if err == nil {
			data, err = io.ReadAll(member)
		}
		if err != nil {
			return nil, errDamagedWorkbook
		}
		if array, err := parseNPY(data, o); err == nil {
			arrays = append(arrays, namedArray{name, array})
		} else if refusal = fmt.Errorf("the array %s: %w", excerpt(name), err); !isUnsuitable(err) {
			return nil, refusal
		}
	}
	switch {
	case arrays != nil:
		return arrays, nil
	case refusal != nil:
		return nil, refusal
	}
	return nil, fmt.Errorf("%s is %q; choose among the arrays %q", sheetOption, o.Sheet, names)
}

// soleArray refuses to guess among arrays, but for those with fewer dimensions, such as axes.
func soleArray(arrays []namedArray) (namedArray, error) {
	slices.SortStableFunc(arrays, func(a, b namedArray) int { return len(b.Shape) - len(a.Shape) })
	if len(arrays) > 1 && len(arrays[1].Shape) == len(arrays[0].Shape) {
		return namedArray{}, fmt.Errorf("the archive holds the arrays %v and %v; name one with %s", arrays[0], arrays[1], sheetOption)
	}
	return arrays[0], nil
}

// arrayRecords reads an array over time, walker and coordinate as tracks, and other arrays as
// columns side by side.
func arrayRecords(data []byte, o Options) (*records, error) {
	o.OfPoints = true
	arrays, err := readArrays(data, o)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(arrays, namedArray.holdsTracks) {
		tracks, err := soleArray(slices.DeleteFunc(slices.Clone(arrays), func(a namedArray) bool { return !a.holdsTracks() }))
		if err != nil {
			return nil, err
		}
		return trackRecords(tracks, arrays)
	}
	rows := slices.MaxFunc(arrays, func(a, b namedArray) int { return a.Shape[0] - b.Shape[0] }).Shape[0]
	arrays = slices.DeleteFunc(arrays, func(a namedArray) bool { return a.Shape[0] != rows })
	r, widths := &records{}, make([]int, len(arrays))
	for i, a := range arrays {
		if widths[i] = len(a.Values) / rows; len(a.Shape) == 3 || len(arrays) == 1 && widths[i] > 3 {
			return nil, notPoints(a.Shape)
		}
		for k := range widths[i] {
			r.names = append(r.names, columnName(a, k, len(arrays) == 1))
		}
	}
	for row := range rows {
		if err := r.add(); err != nil {
			return nil, err
		}
		for i, a := range arrays {
			r.rows[row] = appendNumbers(r.rows[row], a.Values[row*widths[i]:][:widths[i]]...)
		}
	}
	return r, nil
}

// columnName calls the columns of a lone array x, y and t, as in a matrix of positions.
func columnName(a namedArray, column int, alone bool) string {
	switch {
	case alone:
		return "xyt"[column : column+1]
	case len(a.Shape) == 1:
		return a.name
	}
	return a.name + "_" + strconv.Itoa(column+1)
}

// trackRecords takes the times from an array such as t, or else counts them as frames. A walker
// is absent where its coordinates are NaN.
func trackRecords(tracks namedArray, arrays []namedArray) (*records, error) {
	steps, walkers, coordinates := tracks.Shape[0], tracks.Shape[1], tracks.Shape[2]
	r := &records{names: []string{"frame", "id", "x", "y", "z"}[:2+coordinates]}
	r.notes.Add(true, note.New("array_axes", note.Info, "read the array %v as %s of %s", tracks, plural(steps, "time"), plural(walkers, "walker")).
		Advise("if it runs over the walkers first, swap its first two axes"))
	times := make([]float64, steps)
	for i := range times {
		times[i] = float64(i)
	}
	for _, a := range arrays {
		if len(a.Shape) > 1 || !newHeading(a.name).Is("t", "ts", "time", "times", "timestamps") {
			continue
		}
		if times, r.names[0] = a.Values, "t"; len(times) != steps {
			return nil, fmt.Errorf("the array %v does not have a row for each time in %v; let it run over time, walker and coordinate", tracks, a)
		}
	}
	for i := range steps * walkers {
		if place := tracks.Values[i*coordinates:][:coordinates]; floats.Count(math.IsNaN, place) < coordinates {
			if err := r.add(); err != nil {
				return nil, err
			}
			r.rows[len(r.rows)-1] = appendNumbers(appendNumbers(nil, times[i/walkers], float64(i%walkers)), place...)
		}
	}
	return r, nil
}

func appendNumbers(cells []string, values ...float64) []string {
	for _, value := range values {
		cells = append(cells, formatNumber(value))
	}
	return cells
}
