package ingest

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

var (
	longitudes = []string{"lon", "long", "lng", "longitude", "location-long", "decimal longitude"}
	latitudes  = []string{"lat", "latitude", "location-lat", "decimal latitude"}
	frames     = []string{"frame", "frame id", "frame number", "frame no"}

	// commonNames lists each role's default name, and then those that stand in for it.
	commonNames = [Roles][]string{
		RoleX:      slices.Concat([]string{"x", "pos x", "position x", "x pos", "x position", "x1", "easting"}, longitudes),
		RoleY:      slices.Concat([]string{"y", "pos y", "position y", "y pos", "y position", "x2", "northing"}, latitudes),
		RoleTime:   slices.Concat([]string{"t", "time", "timestamp", "datetime", "date"}, frames, []string{"year"}),
		RoleValue:  {"value"},
		RoleNoise:  {"sd"},
		RoleWeight: {"weight", "weights", "count", "frequency"},
		RoleID: {"id", "track id", "track", "trajectory id", "trajectory", "walker", "pers id", "person id", "person", "ped id", "pedestrian id",
			"pedestrian", "agent id", "agent", "particle", "individual", "individual-local-identifier", "animal id", "animal"},
	}

	statedFrameRate = regexp.MustCompile(`(?i)\b(?:frame ?rate|fps)\s*[:=]?\s*(\d+(?:\.\d+)?)`)
)

// A presence says how much a column is wanted.
type presence int

const (
	unwanted presence = iota
	optional
	required
)

// needs are what the reading of a table depends on, besides its own settings.
type needs struct {
	y, time    presence
	ofCost     bool
	placesOnly bool
}

// needsOf returns the coordinates of a field.
func needsOf(shape observe.Layout) (need needs) {
	if len(shape.Mesh.Axes) == 2 {
		need.y = required
	}
	if shape.Dt > 0 {
		need.time = required
	}
	return need
}

// A Survey is what a table says, in its own units and before any grid is known.
type Survey struct {
	Rows      []Row
	Headings  [Roles]table.Heading
	Plane     bool  // it has y
	Lattice   []int // the sizes of a matrix along x and y
	Timed     bool
	Scale     table.TimeScale
	FrameRate float64 // 0 unless the times count frames
	Notes     note.List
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

// Places reads only the coordinates that a field has, in the file's own units.
func (t Source) Places(shape observe.Layout) (Survey, error) {
	need := needsOf(shape)
	need.placesOnly, t.Kind = true, observe.Positioned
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
	s := Survey{Scale: file.Scale, FrameRate: t.FrameRate, Notes: fileNotes(file.Warnings)}
	say := func(n note.Note) { s.Notes.Add(true, n.From(t.Path)) }
	var columns [Roles][]float64
	for i, role := range roleOf {
		columns[role], s.Headings[role] = file.Columns[i], file.Headings[i]
		if found := file.Headings[i]; role != RoleID && t.Names[role] == "" && found.Name != "" && !found.Is(wanted[i].Name) {
			say(note.New("column_read", note.Info, "read the column %q as %s", found.Name, wanted[i].Name))
		}
	}
	s.Rows, s.Plane, s.Timed = rowsOf(columns, file.Lines), columns[RoleY] != nil, columns[RoleTime] != nil
	if s.Timed && columns[RoleWeight] != nil && t.Kind != observe.Tracked {
		if all := len(s.Rows); s.dropWeightlessTimes() {
			say(note.New("weightless_times", note.Mild, "skipped %d rows at times when nobody has any weight", all-len(s.Rows)))
		}
	}
	for _, unread := range file.Unread {
		if reason := t.whyUnread(unread, need, s.Timed); reason != "" {
			say(note.New("column_ignored", note.Info, "the column %q is ignored, since %s", unread.Name, reason))
		}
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

func (t Source) wantedColumns(need needs) (wanted []table.Column, roleOf []int) {
	presences := [Roles]presence{RoleX: required, RoleY: need.y, RoleTime: need.time, RoleValue: required}
	names := commonNames
	switch {
	case t.Kind.Individual():
		presences[RoleValue], presences[RoleID] = unwanted, optional
	case t.Kind == observe.Counted:
		names[RoleValue] = []string{"value", "count", "counts"}
	case need.ofCost:
		presences[RoleNoise], names[RoleValue] = optional, []string{"value", "V", "cost"}
	default:
		presences[RoleNoise], names[RoleValue] = optional, []string{"value", "density", "m"}
	}
	if t.Kind == observe.Tracked {
		presences[RoleID], presences[RoleTime] = required, required
	}
	for _, role := range []int{RoleNoise, RoleWeight, RoleID} {
		if t.Names[role] != "" {
			presences[role] = required
		}
	}
	for role, presence := range presences {
		if presence == unwanted {
			continue
		}
		column := table.Column{
			Name:         cmp.Or(t.Names[role], names[role][0]),
			Kind:         [Roles]table.Kind{RoleTime: table.Time, RoleID: table.Label}[role],
			Optional:     presence == optional,
			MayBeMissing: role == RoleNoise || role == RoleID,
		}
		// The readings of a constant V may be dated in any way, so no date stands in for their t.
		if t.Names[role] == "" && (role != RoleTime || presence == required || !need.ofCost) {
			column.Synonyms = names[role]
		}
		wanted, roleOf = append(wanted, column), append(roleOf, role)
	}
	return wanted, roleOf
}

func rowsOf(columns [Roles][]float64, lines []int) []Row {
	rows := make([]Row, len(lines))
	for i, line := range lines {
		cells := [Roles]float64{RoleNoise: math.NaN(), RoleID: Nobody}
		for role, column := range columns {
			if column != nil && !math.IsNaN(column[i]) {
				cells[role] = column[i]
			}
		}
		at := observe.Point{X: cells[RoleX], Y: cells[RoleY], T: cells[RoleTime]}
		rows[i] = Row{at, cmp.Or(cells[RoleValue], cells[RoleWeight]), cells[RoleNoise], int(cells[RoleID]), line}
	}
	return rows
}

// whyUnread explains why a column that looks meant for the fit has no part in it.
func (t Source) whyUnread(heading table.Heading, need needs, timed bool) string {
	has := func(role int) bool {
		return heading.Is(commonNames[role]...) || heading.Is(cmp.Or(t.Names[role], commonNames[role][0]))
	}
	switch {
	case need.placesOnly:
	case need.y == unwanted && has(RoleY):
		return "these observations have no second axis"
	case need.time == unwanted && has(RoleTime):
		return "these observations have no time"
	case need.time == optional && !timed && has(RoleTime):
		return "V is constant; for a V that changes, name it as the time with Columns (--t)"
	case t.Kind.Individual() && t.Names[RoleWeight] == "" && (has(RoleValue) || has(RoleWeight)):
		return "each position counts once; to weigh them by it, set WeightColumn (--weight)"
	}
	return ""
}

// FrameRateUnder falls back, for a column of frames, on the rate that a game remembers.
func (s Survey) FrameRateUnder(u format.Units) float64 {
	if s.FrameRate == 0 && s.Headings[RoleTime].Is(frames...) {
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
	return sum.Y / float64(len(s.Rows)), x.Is(longitudes...) && y.Is(latitudes...)
}

// fileNotes gives the warnings of package table a key.
func fileNotes(warnings []string) (notes note.List) {
	for _, warning := range warnings {
		notes.Add(true, note.New("file", note.Mild, "%s", warning))
	}
	return notes
}
