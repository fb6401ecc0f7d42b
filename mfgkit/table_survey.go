package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// The roles of a table's columns.
const (
	roleX = iota
	roleY
	roleTime
	roleValue
	roleNoise
	roleWeight
	roleID
	roles
)

var (
	longitudes = []string{"lon", "long", "lng", "longitude", "location-long", "decimal longitude"}
	latitudes  = []string{"lat", "latitude", "location-lat", "decimal latitude"}
	frames     = []string{"frame", "frame id", "frame number", "frame no"}

	// commonNames lists each role's default name, and then those that stand in for it.
	commonNames = [roles][]string{
		roleX:      slices.Concat([]string{"x", "pos x", "position x", "x pos", "x position", "x1", "easting"}, longitudes),
		roleY:      slices.Concat([]string{"y", "pos y", "position y", "y pos", "y position", "x2", "northing"}, latitudes),
		roleTime:   slices.Concat([]string{"t", "time", "timestamp", "datetime", "date"}, frames, []string{"year"}),
		roleValue:  {"value"},
		roleNoise:  {"sd"},
		roleWeight: {"weight", "weights", "count", "frequency"},
		roleID: {"id", "track id", "track", "trajectory id", "trajectory", "walker", "pers id", "person id", "person", "ped id", "pedestrian id",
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
func needsOf(shape Field) (need needs) {
	if len(shape.mesh.Axes) == 2 {
		need.y = required
	}
	if shape.dt > 0 {
		need.time = required
	}
	return need
}

// A survey is what a table says, in its own units and before any grid is known.
type survey struct {
	rows      []row
	headings  [roles]table.Heading
	plane     bool  // it has y
	lattice   []int // the sizes of a matrix along x and y
	timed     bool
	scale     table.TimeScale
	frameRate float64 // 0 unless the times count frames
	warnings  []string
}

// row is one observation as a file gives it.
type row struct {
	Point
	value, sd float64 // a position's value is its weight; sd is NaN if the file has none
	walker    int     // from 0, or nobody
	number    int     // its line; in a NumPy file, minus its place among the entries
}

const nobody = -1

func (r row) String() string {
	if r.number < 0 {
		return fmt.Sprint("entry ", -r.number)
	}
	return fmt.Sprint("line ", r.number)
}

func (t Table) survey(need needs) (survey, error) {
	wanted, roleOf := t.wantedColumns(need)
	file, err := table.ReadColumns(t.path, wanted, t.options)
	if err != nil {
		return survey{}, err
	}
	s := survey{scale: file.Scale, frameRate: t.frameRate, warnings: file.Warnings}
	warn := func(format string, args ...any) {
		s.warnings = append(s.warnings, t.path+": "+fmt.Sprintf(format, args...))
	}
	var columns [roles][]float64
	for i, role := range roleOf {
		columns[role], s.headings[role] = file.Columns[i], file.Headings[i]
		if found := file.Headings[i]; role != roleID && t.names[role] == "" && found.Name != "" && !found.Is(wanted[i].Name) {
			warn("read the column %q as %s", found.Name, wanted[i].Name)
		}
	}
	s.rows, s.plane, s.timed = rowsOf(columns, file.Lines), columns[roleY] != nil, columns[roleTime] != nil
	if s.timed && columns[roleWeight] != nil && !t.tracked {
		if all := len(s.rows); s.dropWeightlessTimes() {
			warn("skipped %d rows at times when nobody has any weight", all-len(s.rows))
		}
	}
	for _, unread := range file.Unread {
		if reason := t.whyUnread(unread, need, s.timed); reason != "" {
			warn("the column %q is ignored, since %s", unread.Name, reason)
		}
	}
	if x, y := s.headings[roleX], s.headings[roleY]; x.Unit != y.Unit && x.Unit != "" && y.Unit != "" {
		warn("%q and %q have different units, and neither is converted", x.Name, y.Name)
	}
	stated := statedFrameRate.FindStringSubmatch(file.Preamble)
	if stated != nil && s.frameRate == 0 && t.names[roleTime] == "" && s.headings[roleTime].Is(frames...) {
		s.frameRate, _ = strconv.ParseFloat(stated[1], 64)
		warn("took the frame rate %s from the text above the header, so t is in seconds; FrameRate (--fps) sets another", stated[1])
	}
	return s, nil
}

// dropWeightlessTimes reports whether there were any, beside times that have weight.
func (s *survey) dropWeightlessTimes() bool {
	all, weighed := len(s.rows), map[float64]bool{}
	for _, at := range s.rows {
		if at.value != 0 {
			weighed[at.T] = true
		}
	}
	if len(weighed) > 0 {
		s.rows = slices.DeleteFunc(s.rows, func(at row) bool { return !weighed[at.T] })
	}
	return len(s.rows) < all
}

func (t Table) wantedColumns(need needs) (wanted []table.Column, roleOf []int) {
	presences := [roles]presence{roleX: required, roleY: need.y, roleTime: need.time, roleValue: required}
	names := commonNames
	switch {
	case t.kind == positioned:
		presences[roleValue], presences[roleID] = unwanted, optional
	case t.kind == counted:
		names[roleValue] = []string{"value", "count", "counts"}
	case need.ofCost:
		presences[roleNoise], names[roleValue] = optional, []string{"value", "V", "cost"}
	default:
		presences[roleNoise], names[roleValue] = optional, []string{"value", "density", "m"}
	}
	if t.tracked {
		presences[roleID], presences[roleTime] = required, required
	}
	for _, role := range []int{roleNoise, roleWeight, roleID} {
		if t.names[role] != "" {
			presences[role] = required
		}
	}
	for role, presence := range presences {
		if presence == unwanted {
			continue
		}
		column := table.Column{
			Name:         cmp.Or(t.names[role], names[role][0]),
			Kind:         [roles]table.Kind{roleTime: table.Time, roleID: table.Label}[role],
			Optional:     presence == optional,
			MayBeMissing: role == roleNoise || role == roleID,
		}
		// The readings of a constant V may be dated in any way, so no date stands in for their t.
		if t.names[role] == "" && (role != roleTime || presence == required || !need.ofCost) {
			column.Synonyms = names[role]
		}
		wanted, roleOf = append(wanted, column), append(roleOf, role)
	}
	return wanted, roleOf
}

func rowsOf(columns [roles][]float64, lines []int) []row {
	rows := make([]row, len(lines))
	for i, line := range lines {
		cells := [roles]float64{roleNoise: math.NaN(), roleID: nobody}
		for role, column := range columns {
			if column != nil && !math.IsNaN(column[i]) {
				cells[role] = column[i]
			}
		}
		at := Point{cells[roleX], cells[roleY], cells[roleTime]}
		rows[i] = row{at, cmp.Or(cells[roleValue], cells[roleWeight]), cells[roleNoise], int(cells[roleID]), line}
	}
	return rows
}

// whyUnread explains why a column that looks meant for the fit has no part in it.
func (t Table) whyUnread(heading table.Heading, need needs, timed bool) string {
	has := func(role int) bool {
		return heading.Is(commonNames[role]...) || heading.Is(cmp.Or(t.names[role], commonNames[role][0]))
	}
	switch {
	case need.placesOnly:
	case need.y == unwanted && has(roleY):
		return "these observations have no second axis"
	case need.time == unwanted && has(roleTime):
		return "these observations have no time"
	case need.time == optional && !timed && has(roleTime):
		return "V is constant; for a V that changes, name it as the time with Columns (--t)"
	case t.kind == positioned && t.names[roleWeight] == "" && (has(roleValue) || has(roleWeight)):
		return "each position counts once; to weigh them by it, set WeightColumn (--weight)"
	}
	return ""
}

// frameRateUnder falls back, for a column of frames, on the rate that a game remembers.
func (s survey) frameRateUnder(u units) float64 {
	if s.frameRate == 0 && s.headings[roleTime].Is(frames...) {
		return u.FrameRate
	}
	return s.frameRate
}

// latitude returns the mean latitude, if the coordinates are longitude and latitude.
func (s survey) latitude() (mean float64, inDegrees bool) {
	x, y := s.headings[roleX], s.headings[roleY]
	var sum Point
	for _, at := range s.rows {
		sum.X, sum.Y = sum.X+at.X, sum.Y+at.Y
	}
	if x.Is(latitudes...) && y.Is(longitudes...) {
		return sum.X / float64(len(s.rows)), true
	}
	return sum.Y / float64(len(s.rows)), x.Is(longitudes...) && y.Is(latitudes...)
}
