package narrate

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// nameWithUnit matches the likes of "x/m", "east (km)" and "y [ft]".
var nameWithUnit = regexp.MustCompile(`^(.+?) ?[/(\[]([kcmµμun]?m|ft|in|yd|mi|px)[)\]]?$`)

// SplitUnit parts the label of an axis into its name and its unit of length, if it states one.
func SplitUnit(label string) (name, unit string) {
	if parts := nameWithUnit.FindStringSubmatch(label); parts != nil {
		return parts[1], parts[2]
	}
	return label, ""
}

// WithUnit puts a unit, which may be empty, after a number.
func WithUnit(number, unit string) string { return strings.TrimSpace(number + " " + unit) }

// Units name those of a fit's quantities, in the game's own time. One that the data do not state
// is named generically, or is empty.
type Units struct {
	Mass, Density      string
	Flow, Flux, Inflow string
	Speed              string
	Cost, Price        string
	Clock              string
}

// UnitNames derives them from the names of the axes, the clock and the kind of data.
func (f Fit) UnitNames() Units {
	g, length, period := f.Game, f.lengthUnit(), gameTimeUnit(f.Units)
	plane := len(g.Mesh.Axes) == 2
	perLength, perTime := " per "+cmp.Or(length, "unit of length"), " per "+cmp.Or(period, "unit of time")
	perSpace, perWidth := perLength, ""
	if plane {
		if perSpace, perWidth = perLength+"²", perLength; length == "" {
			perSpace = " per unit of area"
		}
	}
	u := Units{Mass: f.massUnit(), Cost: "cost" + perTime, Clock: "t"}
	u.Density, u.Flow, u.Flux, u.Inflow = u.Mass+perSpace, u.Mass+perTime, u.Mass+perWidth+perTime, u.Mass+perSpace+perTime
	if u.Speed = strings.TrimSpace(length + perTime); length != "" && period != "" && g.Kinetic.Q == 2 {
		u.Cost, u.Price = "("+length+"/"+period+")²", length+"²/"+period // those of half the squared speed
	}
	switch since := f.Units.Clock; {
	case since.Zero != 0 || f.Units.TimeScale() != table.PlainNumbers:
		u.Clock = "t (" + cmp.Or(plural(period), "counted") + " from " + f.Moment(0) + ")"
	case period != "":
		u.Clock = "t (" + period + ")"
	}
	return u
}

// lengthUnit is the one that all axes state.
func (f Fit) lengthUnit() string {
	var units []string
	for d := range f.Game.Mesh.Axes {
		_, unit := SplitUnit(f.AxisName(d))
		units = append(units, unit)
	}
	if len(slices.Compact(units)) > 1 {
		return ""
	}
	return cmp.Or(units[0], f.Units.LengthSymbol())
}

const walkers = "walkers"

// massUnit says what the density counts.
func (f Fit) massUnit() string {
	switch g := f.Game; {
	case f.Record.Tracks != nil:
		return walkers
	case (f.Whole().Game.Others == nil || f.Space.Experiments) && g.Inflow == nil && slices.ContainsFunc(f.Record.DensityData, format.Reading.Counted) && math.Abs(g.MeanDensity()*g.Mesh.Volume()-1) < 0.005:
		return "share"
	}
	return "mass"
}

var periods = map[time.Duration]string{time.Second: "s", time.Minute: "min", time.Hour: "h", 24 * time.Hour: "day", 168 * time.Hour: "week", 8766 * time.Hour: "year"}

// gameTimeUnit is empty unless the data say how long a unit of the game's time is.
func gameTimeUnit(u format.Units) string {
	length := cmp.Or(u.Clock.Unit, 1)
	if u.TimeScale() == table.PlainNumbers {
		if length != 1 {
			return ""
		}
		return u.TimeSymbol()
	}
	period := time.Duration(length * float64(time.Second))
	return cmp.Or(periods[period], period.String())
}

func plural(period string) string {
	if slices.Contains([]string{"day", "week", "year"}, period) {
		return period + "s"
	}
	return period
}
