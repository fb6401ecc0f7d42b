package ingest

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// isMatrix tells NumPy's matrices from its tracks and its archives of columns, which are tables.
func (t Source) isMatrix() bool {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(t.Path), ".gz"))
	switch {
	case t.Matrix || extension == ".npy" && !t.Kind.Individual():
		return true
	case extension != ".npy" && extension != ".npz" || t.Kind == observe.Tracked:
		return false
	}
	array, err := t.readMatrix()
	if err != nil {
		return extension == ".npy"
	}
	holdsTracks := len(array.Shape) == 3 && array.Shape[2] <= 3
	return !holdsTracks && (extension == ".npy" || !t.Kind.Individual())
}

func (t Source) readMatrix() (*table.Array, error) {
	if t.Options.OfPoints = t.Kind.Individual(); !t.Options.OfPoints {
		t.Options.MostValues = observe.MaxObservations
	}
	return table.ReadMatrix(t.Path, t.Options)
}

func (r *reader) matrixRows() []Row {
	array, err := r.readMatrix()
	if r.Err = err; err != nil {
		return nil
	}
	r.notes = array.Notes
	number := func(entry int) int {
		if array.Lines == nil {
			return -entry - 1
		}
		return array.Lines[entry/array.Shape[1]]
	}
	if r.Kind.Individual() {
		return r.positionRows(array, number)
	}
	if len(squeezed(array.Shape, 0)) > len(r.shape.Sizes()) || slices.Equal(array.Shape, r.timed.Sizes()) {
		r.shape = r.timed
	}
	places := r.lattice(array.Values, squeezed(array.Shape, len(r.shape.Sizes())))
	if r.Err != nil {
		return nil
	}
	var rows []Row
	for entry, value := range array.Values {
		times, xs, ys := places[0], places[1], places[2]
		at := observe.Point{X: xs[entry/len(ys)%len(xs)], Y: ys[entry%len(ys)], T: times[entry/len(ys)/len(xs)]}
		if !math.IsNaN(value + at.X + at.Y) {
			rows = append(rows, Row{Point: at, Value: value, SD: math.NaN(), Walker: Nobody, Number: number(entry)})
		}
	}
	return rows
}

// squeezed drops the sizes of 1 from a shape that has more dimensions than wanted.
func squeezed(shape []int, dimensions int) []int {
	if len(shape) <= dimensions {
		return shape
	}
	return slices.DeleteFunc(slices.Clone(shape), func(size int) bool { return size == 1 })
}

// lattice returns where a matrix's entries lie along time, x and y. NaN marks a place to skip.
func (r *reader) lattice(values []float64, shape []int) [3][]float64 {
	places := [3][]float64{{0}, {0}, {0}}
	axes, want := r.shape.Mesh.Axes, r.shape.Sizes()
	reversed := slices.Clone(shape)
	slices.Reverse(reversed)
	if !r.Require(len(shape) == len(want) && (slices.Equal(shape, want) || !slices.Equal(reversed, want)), r.Path,
		"the matrix has the shape %v, and the game has %v; let it run over time, x and y in that order", shape, want) {
		return places
	}
	if r.shape.Dt > 0 {
		places[0] = make([]float64, r.shape.Slices)
		for k := range places[0] {
			places[0][k] = r.shape.TimeOf(k)
		}
		if shape[0] == want[0]+1 {
			places[0] = slices.Insert(places[0], 0, r.shape.Start)
		}
		r.Require(shape[0] == len(places[0]), r.Path, "the matrix has %d times; give one for each of the game's %d steps, and at most the start besides", shape[0], want[0])
	}
	var widths []float64
	for d, axis := range axes {
		dimension := len(shape) - len(axes) + d
		size := shape[dimension]
		places[d+1] = r.placesAlong(axis, "xy"[d:d+1], size, size != axis.Size && endsAgree(values, shape, dimension))
		widths = append(widths, axis.Length/float64(size))
	}
	if len(r.Bin) == 0 {
		r.Bin = widths
	}
	return places
}

// placesAlong spreads so many entries over an axis. Values may include both of its ends,
// as numpy.linspace does, whereas bins of counts always tile it.
func (r *reader) placesAlong(axis mesh.Axis, name string, size int, endsAgree bool) []float64 {
	places, repeats := make([]float64, size), endsAgree && !axis.Walls
	if r.Kind == observe.Measured && (size == axis.Size+1 || repeats) {
		floats.Span(places, axis.Origin, axis.Origin+axis.Length)
		if repeats {
			places[size-1] = math.NaN()
			r.note(true, note.New("matrix_axis", note.Mild, "along %s the last of the matrix's %d entries repeats the first, so it was dropped as the end of the period", name, size))
		} else {
			r.note(true, note.New("matrix_axis", note.Mild, "along %s the matrix has %d entries for %d cells, so the first and the last were put at the two ends", name, size, axis.Size))
		}
		return places
	}
	if size != axis.Size {
		r.note(true, note.New("matrix_axis", note.Mild, "along %s the matrix has %d entries for %d cells, so it is stretched over the whole domain", name, size, axis.Size))
	}
	axis.Size = size
	for i := range places {
		places[i] = axis.Coordinate(i)
	}
	return places
}

// endsAgree reports whether the last slice along a dimension is a copy of the first, up to
// rounding. Ends that are flat, as where nobody is, agree by no design.
func endsAgree(values []float64, shape []int, dimension int) bool {
	size, stride := shape[dimension], 1
	for _, later := range shape[dimension+1:] {
		stride *= later
	}
	if size < 3 {
		return false
	}
	var between, within float64
	for block := range slices.Chunk(values, size*stride) {
		for i, first := range block[:stride] {
			if last, second := block[(size-1)*stride+i], block[stride+i]; !math.IsNaN(first + second + last) {
				between, within = max(between, math.Abs(last-first)), max(within, math.Abs(second-first))
			}
		}
	}
	return between < 1e-6*within
}

func (r *reader) positionRows(array *table.Array, number func(entry int) int) (rows []Row) {
	width, gaps := len(r.shape.Sizes()), 0
	if !r.Require(len(array.Shape) <= 2 && len(array.Values) == width*array.Shape[0], r.Path,
		"the matrix has the shape %v; give a row for each position, with %d columns for x, y and t as the game has them", array.Shape, width) {
		return nil
	}
	for entry := 0; entry < len(array.Values); entry += width {
		cells := array.Values[entry:][:width]
		if floats.HasNaN(cells) {
			gaps++
			continue
		}
		at := observe.Point{X: cells[0]}
		if len(r.shape.Mesh.Axes) == 2 {
			at.Y = cells[1]
		}
		if r.shape.Dt > 0 {
			at.T = cells[width-1]
		}
		rows = append(rows, Row{Point: at, SD: math.NaN(), Walker: Nobody, Number: number(entry)})
	}
	r.note(gaps > 0, note.New("missing_coordinates", note.Mild, "skipped %d positions with a missing coordinate", gaps))
	return rows
}

// surveyMatrix takes a matrix of positions for x, y and t, and puts other entries at their indices.
func (t Source) surveyMatrix(ignoreTimes bool) (Survey, error) {
	if t.Kind == observe.Tracked {
		return Survey{}, fmt.Errorf("%s: tracks need a table with a column of ids", t.Path)
	}
	array, err := t.readMatrix()
	if err != nil {
		return Survey{}, err
	}
	shape := squeezed(array.Shape, 0)
	coordinates := len(shape)
	if t.Kind == observe.Positioned {
		coordinates = len(array.Values) / array.Shape[0]
	}
	s := Survey{Plane: coordinates > 1, Timed: coordinates == 3, FrameRate: t.FrameRate}
	if coordinates < 1 || coordinates > 3 || ignoreTimes && s.Timed {
		return s, fmt.Errorf("%s: a matrix of the shape %v does not suit the game; give a start file", t.Path, array.Shape)
	}
	if t.Kind != observe.Positioned {
		s.Lattice = shape[coordinates-min(coordinates, 2):]
	}
	sizes := append(slices.Clone(s.Lattice), 1)
	for entry, value := range array.Values {
		var at [3]float64
		switch {
		case s.Lattice != nil:
			at = [3]float64{float64(entry / sizes[1] % sizes[0]), float64(entry % sizes[1]), float64(entry / sizes[1] / sizes[0])}
		case entry%coordinates == 0:
			copy(at[:], array.Values[entry:][:coordinates])
		default:
			continue
		}
		if point := (observe.Point{X: at[0], Y: at[1], T: at[2]}); point.Sound() && !math.IsNaN(value) {
			s.Rows = append(s.Rows, Row{Point: point, Value: value, Walker: Nobody})
		}
	}
	if len(s.Rows) == 0 {
		return s, fmt.Errorf("%s: it has nothing but gaps", t.Path)
	}
	return s, nil
}
