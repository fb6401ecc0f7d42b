package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Places reads only the coordinates that a field has, in the units of the data that were fitted:
// frames are divided by their rate, and dates are seconds. The columns may be named as those were.
func (t Source) Places(shape observe.Layout, u format.Units) (Survey, error) {
	need := needsOf(shape)
	need.placesOnly, need.fitted, t.Kind = true, u.Columns, observe.Positioned
	s, err := t.survey(need)
	if err != nil {
		return s, err
	}
	s.FrameRate = s.FrameRateUnder(u)
	start, end := shape.Interval()
	for i := range s.Rows {
		at := &s.Rows[i]
		// Predictions give dates as seconds, so those read back.
		isSeconds := s.Scale == table.PlainNumbers && math.Abs(u.GameTime(at.T)-(start+end)/2) <= end-start
		if s.Timed && s.Scale != u.TimeScale() && !isSeconds && !math.IsNaN(at.T) {
			return s, fmt.Errorf("%s: its times, such as %s, are not of the kind that was fitted, such as %s", t.Path, s.Scale.Format(at.T), u.DescribeTime(start))
		}
		at.T /= cmp.Or(s.FrameRate, 1)
	}
	return s, nil
}

// Beside returns a survey's rows with results for each: first the coordinates as they were read,
// then the results, and then each column of the file that says something more.
func (s Survey) Beside(results ...table.Output) []table.Output {
	points := make([]observe.Point, len(s.Rows))
	for i, at := range s.Rows {
		points[i] = at.Point
	}
	columns := append(coordinates(points, s.Plane, s.Timed, table.PlainNumbers), results...)
	same := []string{"", "x", "y"}
	if s.Scale == table.PlainNumbers && s.FrameRate == 0 {
		same = append(same, "t")
	}
	for _, text := range s.Text {
		if !text.Read || !slices.Contains(same, strings.ToLower(text.Name)) {
			columns = table.AppendText(columns, text)
		}
	}
	return columns
}

// InFileUnits returns where a point of a game lies in the units that [Source.Places] gives.
func InFileUnits(u format.Units, at observe.Point) observe.Point {
	return observe.Point{X: u.InDegrees(0, []float64{at.X})[0], Y: u.InDegrees(1, []float64{at.Y})[0], T: u.Clock.Zero + at.T*cmp.Or(u.Clock.Unit, 1)}
}

// CoordinateColumns returns the columns that a field has among x, y and t, for points in those units.
func CoordinateColumns(points []observe.Point, shape observe.Layout, u format.Units) []table.Output {
	return coordinates(points, len(shape.Mesh.Axes) == 2, shape.Dt > 0, u.TimeScale())
}

func coordinates(points []observe.Point, plane, timed bool, scale table.TimeScale) []table.Output {
	var x, y, t []float64
	for _, at := range points {
		x, y, t = append(x, at.X), append(y, at.Y), append(t, at.T)
	}
	columns := []table.Output{{Name: "x", Numbers: x}}
	if plane {
		columns = append(columns, table.Output{Name: "y", Numbers: y})
	}
	if timed {
		columns = append(columns, scale.Output("t", t))
	}
	return columns
}
