package ingest

import (
	"cmp"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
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
		RoleTime:   slices.Concat([]string{"t", "time", "timestamp", "datetime", "position t", "pos t", "seconds", "date"}, frames, []string{"year"}),
		RoleValue:  {"value"},
		RoleNoise:  {"sd"},
		RoleWeight: {"weight", "weights", "count", "frequency"},
		RoleID: {"id", "track id", "track", "trajectory id", "trajectory", "walker", "pers id", "person id", "person", "ped id", "pedestrian id",
			"pedestrian", "agent id", "agent", "particle", "individual", "individual-local-identifier", "animal id", "animal"},
	}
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
	fitted     [3]format.Column // stand in for x, y and t before the common names do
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

func (t Source) wantedColumns(need needs) (wanted []table.Column, roleOf []int) {
	presences := [Roles]presence{RoleX: required, RoleY: need.y, RoleTime: need.time, RoleValue: required}
	names := commonNames
	if t.FrameRate > 0 { // it would be wrong to divide a column of seconds
		names[RoleTime] = slices.Concat([]string{"t"}, frames, names[RoleTime])
	}
	switch {
	case need.placesOnly:
		presences[RoleValue] = unwanted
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
			if role <= RoleTime && need.fitted[role].Name != "" {
				column.Synonyms = slices.Insert(slices.Clone(names[role]), 1, need.fitted[role].Name)
			}
		}
		if role == RoleValue && !need.ofCost {
			column.IfAbsent = "If each row is one individual, read the file with Positions or Tracks (--kind positions or tracks)"
		}
		wanted, roleOf = append(wanted, column), append(roleOf, role)
	}
	return wanted, roleOf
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
	case need.time == unwanted && !timed && has(RoleTime):
		return "these observations have no time"
	case need.time == optional && !timed && has(RoleTime):
		return "V is constant; for a V that changes, name it as the time with Columns (--t)"
	case timed && t.Names[RoleTime] == "" && has(RoleTime) && !heading.Is("date"):
		return "another column holds the times; Columns (--t) chooses"
	case t.Kind.Individual() && t.Names[RoleWeight] == "" && (has(RoleValue) || has(RoleWeight)):
		return "each position counts once; to weigh them by it, set WeightColumn (--weight)"
	}
	return ""
}
