package ingest

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

var statedFrameRate = regexp.MustCompile(`(?i)\b(?:frame ?rate|fps)\s*[:=]?\s*(\d+(?:\.\d+)?)`)

// A Survey is what a table says, in its own units and before any grid is known.
type Survey struct {
	Rows      []Row
	Headings  [Roles]table.Heading
	Plane     bool  // it has y
	Lattice   []int // the sizes of a matrix along x and y
	Timed     bool
	Scale     table.TimeScale
	FrameRate float64            // 0 unless the times count frames
	Text      []table.TextColumn // if the source keeps its rows
	Notes     note.List

	degrees bool // the source says so
}

// Row is one observation as a file gives it.
type Row struct {
	observe.Point
	Value, SD float64 // a position's value is its weight; SD is NaN if the file has none
	Walker    int     // from 0, or Nobody
	Number    int     // its line; in a NumPy file, minus its place among the entries
}

// Nobody is the walker of a row without an id.
const Nobody = -1

// Coordinates returns those of the rows along an axis, sorted.
func Coordinates(rows []Row, axis int) []float64 {
	values := make([]float64, len(rows))
	for i, at := range rows {
		values[i] = at.Along(axis)
	}
	slices.Sort(values)
	return values
}

// String says where the row stands in its file.
func (r Row) String() string {
	if r.Number < 0 {
		return fmt.Sprint("entry ", -r.Number)
	}
	return fmt.Sprint("line ", r.Number)
}

// Survey reads whichever of y and t the file has, or no times if they are to be ignored.
func (t Source) Survey(ignoreTimes bool) (Survey, error) {
	if t.isMatrix() {
		return t.surveyMatrix(ignoreTimes)
	}
	wanted := func(role int) presence {
		if t.Names[role] != "" {
			return required
		}
		return optional
	}
	need := needs{y: wanted(RoleY), time: wanted(RoleTime)}
	if ignoreTimes {
		need.time = unwanted
	}
	return t.survey(need)
}

// Map reads values of a cost over the axes of a grid, in the file's own units.
func (t Source) Map(grid *mesh.Mesh) (Survey, error) {
	need := needsOf(observe.Layout{Mesh: grid})
	need.ofCost = true
	return t.survey(need)
}

func (t Source) survey(need needs) (Survey, error) {
	wanted, roleOf := t.wantedColumns(need)
	file, err := table.ReadColumns(t.Path, wanted, t.Options)
	if err != nil {
		return Survey{}, err
	}
	s := Survey{Scale: file.Scale, FrameRate: t.FrameRate, Notes: file.Notes, Text: file.Text, degrees: t.Degrees}
	say := func(n note.Note) { s.Notes.Add(true, n.From(t.Path)) }
	var columns [Roles][]float64
	for i, role := range roleOf {
		columns[role], s.Headings[role] = file.Columns[i], file.Headings[i]
		if found := file.Headings[i]; t.Names[role] == "" && found.Name != "" && !found.Is(wanted[i].Name) && (role != RoleID || t.Kind == observe.Tracked) {
			say(note.New("column_read", note.Info, "read the column %q as %s", found.Name, wanted[i].Name))
		}
	}
	s.Rows, s.Plane, s.Timed = rowsOf(columns, file.Lines), columns[RoleY] != nil, columns[RoleTime] != nil
	if all := len(s.Rows); t.Towards != [2]float64{} && !need.placesOnly {
		if t.Kind != observe.Tracked {
			return Survey{}, fmt.Errorf("%s: only tracks have a direction; call Tracks (--kind tracks), or drop Towards (--towards)", t.Path)
		} else if s.Rows = heading(s.Rows, t.Towards); len(s.Rows) == 0 {
			return Survey{}, fmt.Errorf("%s: no track heads towards (%g, %g); give another direction", t.Path, t.Towards[0], t.Towards[1])
		}
		say(note.New("towards", note.Info, "kept the %d of %d rows whose tracks head towards (%g, %g)", len(s.Rows), all, t.Towards[0], t.Towards[1]))
	}
	if s.Timed && columns[RoleWeight] != nil && t.Kind != observe.Tracked {
		if all := len(s.Rows); s.dropWeightlessTimes() {
			say(note.New("weightless_times", note.Mild, "skipped %d rows at times when nobody has any weight", all-len(s.Rows)))
		}
	}
	var unexplained []string
	for _, unread := range file.Unread {
		if unread.Is("y1") && t.Names[RoleY] == "" && s.Headings[RoleY].Is("x2") {
			return Survey{}, fmt.Errorf("%s: the columns x1, y1, x2 and so on look like a pair for each walker or corner; "+
				"choose one pair with Columns (--x x1 --y y1), or reshape the file to a row for each position", t.Path)
		}
		if reason := t.whyUnread(unread, need, s.Timed); reason != "" {
			severity := note.Mild // what is left out may change the result
			if unread.Is(commonNames[RoleTime]...) || unread.Is(t.Names[RoleTime]) {
				severity = note.Info // a steady fit leaves out the times by design
			}
			say(note.New("column_ignored", severity, "the column %q is ignored, since %s", unread.Name, reason))
		} else {
			unexplained = append(unexplained, unread.Name)
		}
	}
	if places := s.repeatedPlaces(t.Kind, need); places > 0 && len(unexplained) == len(file.Unread) && unexplained != nil {
		say(note.New("repeated_places", note.Mild, "the %d rows count as repeated readings of %d places, since %q is ignored", len(s.Rows), places, strings.Join(unexplained, ", ")).
			Advise("if a column holds the time, name it with Columns (--t)"))
	}
	if x, y := s.Headings[RoleX], s.Headings[RoleY]; x.Unit != y.Unit && x.Unit != "" && y.Unit != "" {
		say(note.New("mixed_units", note.Warning, "%q and %q have different units, and neither is converted", x.Name, y.Name))
	}
	stated := statedFrameRate.FindStringSubmatch(file.Preamble)
	if stated != nil && s.FrameRate == 0 && t.Names[RoleTime] == "" && s.Headings[RoleTime].Is(frames...) {
		s.FrameRate, _ = strconv.ParseFloat(stated[1], 64)
		say(note.New("frame_rate", note.Info, "took the frame rate %s from the text above the header, so t is in seconds", stated[1]).Advise("FrameRate (--fps) sets another"))
	}
	return s, nil
}

// repeatedPlaces counts the places of values or counts without a time, if most are read twice or more.
func (s Survey) repeatedPlaces(kind observe.Kind, need needs) int {
	if kind.Individual() || s.Timed || need.ofCost {
		return 0
	}
	places := map[observe.Point]bool{}
	for _, at := range s.Rows {
		places[at.Point] = true
	}
	if 2*len(places) > len(s.Rows) {
		return 0
	}
	return len(places)
}

// dropWeightlessTimes reports whether there were any, beside times that have weight.
func (s *Survey) dropWeightlessTimes() bool {
	all, weighed := len(s.Rows), map[float64]bool{}
	for _, at := range s.Rows {
		if at.Value != 0 {
			weighed[at.T] = true
		}
	}
	if len(weighed) > 0 {
		s.Rows = slices.DeleteFunc(s.Rows, func(at Row) bool { return !weighed[at.T] })
	}
	return len(s.Rows) < all
}

func rowsOf(columns [Roles][]float64, lines []int) []Row {
	rows := make([]Row, len(lines))
	for i, line := range lines {
		cells := [Roles]float64{RoleNoise: math.NaN(), RoleID: Nobody}
		for role, column := range columns {
			if column != nil && (role <= RoleTime || !math.IsNaN(column[i])) {
				cells[role] = column[i]
			}
		}
		at := observe.Point{X: cells[RoleX], Y: cells[RoleY], T: cells[RoleTime]}
		rows[i] = Row{at, cmp.Or(cells[RoleValue], cells[RoleWeight]), cells[RoleNoise], int(cells[RoleID]), line}
	}
	return rows
}

// FrameRateUnder falls back, for a column of frames, on the rate that a game remembers.
func (s Survey) FrameRateUnder(u format.Units) float64 {
	time := s.Headings[RoleTime]
	if asFitted := time.Name == u.Columns[RoleTime].Name && !time.Is(commonNames[RoleTime]...); s.FrameRate == 0 && (time.Is(frames...) || asFitted) {
		return u.FrameRate
	}
	return s.FrameRate
}

// latitude returns the mean latitude, if the coordinates are longitude and latitude.
func (s Survey) latitude() (mean float64, inDegrees bool) {
	x, y := s.Headings[RoleX], s.Headings[RoleY]
	var sum observe.Point
	for _, at := range s.Rows {
		sum.X, sum.Y = sum.X+at.X, sum.Y+at.Y
	}
	if x.Is(latitudes...) && y.Is(longitudes...) {
		return sum.X / float64(len(s.Rows)), true
	}
	return sum.Y / float64(len(s.Rows)), x.Is(longitudes...) && y.Is(latitudes...) || s.degrees && s.Plane
}

// mayBeDegrees reports coordinates in the range of longitude and latitude that state no other
// unit, and lie in a speck far from the origin, as a town does on the globe.
func (s Survey) mayBeDegrees() bool {
	x, y := s.Headings[RoleX], s.Headings[RoleY]
	if !s.Plane || !slices.Contains([]string{"", "°"}, cmp.Or(x.Unit, y.Unit)) {
		return false
	}
	east, north := extent.Bulk(Coordinates(s.Rows, 0)), extent.Bulk(Coordinates(s.Rows, 1))
	if max(-east.Low, east.High) > 180 || max(-north.Low, north.High) > 90 {
		return false
	}
	span := max(east.Length(), north.Length())
	return x.Unit == "°" || span > 0 && 20*span < math.Hypot(east.Low, north.Low)
}

// columns returns the names and the units of x, y and t.
func (s Survey) columns() (columns [3]format.Column) {
	for role := range columns {
		columns[role] = format.Column{Name: s.Headings[role].Name, Unit: table.UnitSymbol(s.Headings[role].Unit)}
	}
	if columns[RoleTime].Unit == "" { // as in a column named frame or year
		columns[RoleTime].Unit = table.UnitSymbol(s.Headings[RoleTime].Name)
	}
	return columns
}
