package format

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Projects reports whether degrees become metres.
func (u Units) Projects() bool { return u.Projection != Projection{} }

// Project turns degrees into metres, the short way round the globe.
func (u Units) Project(x, y float64) (float64, float64) {
	if !u.Projects() {
		return x, y
	}
	centre, metres := u.Projection.Centre, u.Projection.Metres
	return metres[0] * math.Remainder(x-centre[0], 360), metres[1] * math.Remainder(y-centre[1], 360)
}

// InDegrees undoes Project for places along an axis.
func (u Units) InDegrees(axis int, places []float64) []float64 {
	places = slices.Clone(places)
	for i := 0; u.Projects() && i < len(places); i++ {
		places[i] = u.Projection.Centre[axis] + places[i]/u.Projection.Metres[axis]
	}
	return places
}

// NewClock returns the zero clock if it would change nothing.
func NewClock(scale table.TimeScale, zero, unit float64) Clock {
	if scale == table.PlainNumbers && zero == 0 && unit == 1 {
		return Clock{}
	}
	return Clock{Kind: ClockKinds[scale], Zero: zero, Unit: unit}
}

// TimeScale is that of the data's times.
func (u Units) TimeScale() table.TimeScale {
	return table.TimeScale(max(slices.Index(ClockKinds, u.Clock.Kind), 0))
}

// GameTime turns a time of the data, after any division by the frame rate, into the game's.
func (u Units) GameTime(t float64) float64 { return (t - u.Clock.Zero) / cmp.Or(u.Clock.Unit, 1) }

// DescribeTime writes a time of the game as the data would.
func (u Units) DescribeTime(t float64) string {
	return u.TimeScale().Format(u.Clock.Zero + t*cmp.Or(u.Clock.Unit, 1))
}

// TimeUnitName says what the game's time counts, in the plural.
func (u Units) TimeUnitName() string {
	if u.TimeScale() == table.PlainNumbers {
		return "the file's units"
	}
	unit := time.Duration(u.Clock.Unit * float64(time.Second))
	return cmp.Or(map[time.Duration]string{time.Second: "seconds", time.Minute: "minutes", time.Hour: "hours", 24 * time.Hour: "days"}[unit], "units of "+unit.String())
}

// PerTime turns a rate of the game into one of the data. Dates have no unit but the game's.
func (u Units) PerTime() float64 {
	if u.TimeScale() == table.PlainNumbers {
		return 1 / cmp.Or(u.Clock.Unit, 1)
	}
	return 1
}
