package ingest

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// MetresPerDegree is of latitude, on a sphere of the Earth's mean radius.
const MetresPerDegree = 6_371_000 * math.Pi / 180

// Place turns rows as a file gives them into a game's coordinates.
func Place(u format.Units, rows []Row) {
	for i := range rows {
		at := &rows[i]
		at.X, at.Y = u.Project(at.X, at.Y)
		at.T = u.GameTime(at.T / cmp.Or(u.FrameRate, 1))
	}
}

// ChooseUnits returns those of a game that is made for the survey.
func (t Source) ChooseUnits(s Survey) (u format.Units, choices note.List, err error) {
	if _, inDegrees := s.latitude(); inDegrees {
		var choice note.Note
		if u.Projection, choice, err = s.projection(); err != nil {
			return u, nil, fmt.Errorf("%s: %w", t.Path, err)
		}
		choices = note.List{choice}
	}
	u.Columns = s.columns()
	if s.Timed {
		u.FrameRate = s.FrameRate
		u.Clock, err = t.chooseClock(s)
	}
	return u, choices, err
}

// AxisName is that of a column, or says what its degrees became.
func (s Survey) AxisName(axis int) string {
	if _, inDegrees := s.latitude(); !inDegrees {
		return cmp.Or(s.Headings[axis].Label(), "xy"[axis:axis+1])
	} else if axis == s.northward() {
		return "north (m)"
	}
	return "east (m)"
}

// northward is the axis of the latitudes.
func (s Survey) northward() int {
	if s.Headings[RoleX].Is(latitudes...) {
		return 0
	}
	return 1
}

// projection lays a plane on the globe at the middle of longitudes and latitudes.
func (s Survey) projection() (p format.Projection, choice note.Note, err error) {
	north := s.northward()
	var sines, cosines float64 // a mean of directions holds across the 180th meridian
	for _, longitude := range Coordinates(s.Rows, 1-north) {
		sine, cosine := math.Sincos(longitude * math.Pi / 180)
		sines, cosines = sines+sine, cosines+cosine
	}
	band := extent.Bulk(Coordinates(s.Rows, north))
	if band.Low < -90 || band.High > 90 {
		return p, choice, fmt.Errorf("its latitudes run from %g to %g, which are no degrees; call the columns x and y, without Degrees (--degrees)", band.Low, band.High)
	}
	shrinkage := func(latitude float64) float64 { return math.Cos(latitude * math.Pi / 180) }
	longitude, latitude := math.Atan2(sines, cosines)*180/math.Pi, (band.Low+band.High)/2
	p.Centre[north], p.Centre[1-north] = latitude, longitude
	p.Metres[north], p.Metres[1-north] = MetresPerDegree, MetresPerDegree*shrinkage(latitude)
	stretch := max(math.Abs(shrinkage(band.Low)/shrinkage(latitude)-1), math.Abs(shrinkage(band.High)/shrinkage(latitude)-1))
	return p, note.New("projection", note.Choice, "Degrees are projected to metres from longitude %.6g and latitude %.6g, which distorts lengths by up to %.2g%%.", longitude, latitude, 100*stretch), nil
}

// chooseClock keeps numbers as they are, and counts dates from the first in a usual unit.
func (t Source) chooseClock(s Survey) (format.Clock, error) {
	times := InstantsOf(s.Rows)
	origin, err := t.originOf(s, times[0])
	if s.Scale == table.PlainNumbers {
		// Steps are lost in rounding beside a far zero, such as that of Unix times.
		if t.TimeOrigin != "" || math.Abs(origin) > 1e4*(times.Last()-origin) {
			return format.NewClock(s.Scale, origin/cmp.Or(s.FrameRate, 1), 1), err
		}
		return format.Clock{}, err
	}
	unit := time.Second
	for _, usual := range []time.Duration{time.Minute, time.Hour, 24 * time.Hour} {
		if 2*usual.Seconds() <= times.Last()-times[0] {
			unit = usual
		}
	}
	return format.NewClock(s.Scale, origin, cmp.Or(t.TimeUnit, unit).Seconds()), err
}
