package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

const secondsADay = 24 * 60 * 60

var (
	// spelledRange matches two times with a dash, a slash or "to" between them, or in the
	// brackets of an interval. The first ends in a clock time, or both are dates with spaces between.
	spelledRange = regexp.MustCompile(`^(.*\d:\d\d(?:[.,]\d+)? ?(?:[ap]\.?m\.?|z)?) ?(?:-|/|to) ?(.*\d:\d\d.*)$|^(.+) (?:-|to) (.+)$|^(\d{4}-.+)/(\d{4}-.+)$|^[[(](.+), ?(.+)[])]$`)
	// rangeOrZone matches the likes of 10:00-11:00, which is an hour, or ten o'clock at UTC-11.
	rangeOrZone = regexp.MustCompile(`^((?:.*\s)?\d\d?:\d\d)-(\d\d?):([0-5]\d)$`)
	// zoned matches the times whose tail can only be an offset, since ISO 8601 parts a range by a slash.
	zoned = regexp.MustCompile(`^[^/]*(?:\dt\d[\d:.,]*|:\d\d:\d\d(?:[.,]\d+)? ?)-\d\d?:\d\d$`)
)

// splitRange returns the start of a range of times, or else the cell. If the end may also be the
// offset of a zone, it returns that too, in seconds; otherwise NaN.
func splitRange(cell string) (start string, tail float64) {
	if !strings.ContainsAny(cell, "-/–,oO") {
		return cell, math.NaN()
	}
	text := strings.ToLower(typography.Replace(cell))
	if m := rangeOrZone.FindStringSubmatch(text); m != nil && whole(m[2]) <= 24 {
		return m[1], float64(3600*whole(m[2]) + 60*whole(m[3]))
	}
	m := spelledRange.FindStringSubmatch(text)
	if m == nil || zoned.MatchString(text) {
		return cell, math.NaN()
	}
	start, end := strings.TrimSpace(m[1]+m[3]+m[5]+m[7]), m[2]+m[4]+m[6]+m[8]
	from, _, err := parseStamp(start)
	to, _, endErr := parseStamp(end)
	if err != nil || endErr != nil {
		return cell, math.NaN()
	}
	// In 1:00-2:00 pm the start shares the end's half of the day.
	if isAfternoon := strings.HasSuffix(strings.ReplaceAll(end, ".", ""), "pm"); isAfternoon && from.seconds+secondsADay/2 < to.seconds && isTime(start+" pm") {
		start += " pm"
	}
	return start, math.NaN()
}

// tailsAreEnds settles a column of the likes of 10:00-11:00. The end of a range follows its
// start within hours, and changes with it. The offset of a zone stays while the clock runs.
func (ts *times) tailsAreEnds() bool {
	spans, starts, ends := map[[2]float64]bool{}, map[float64]bool{}, map[float64]bool{}
	short := true
	for i, end := range ts.tails {
		if end > maxOffset {
			return true
		}
		start := ts.stamps[i].seconds
		length := math.Mod(end-start+secondsADay, secondsADay)
		spans[[2]float64{start, end}], starts[start], ends[end] = true, true, true
		short = short && length > 0 && length <= secondsADay/2
	}
	return short && len(spans) == len(starts) && len(spans) == len(ends) && (len(spans) > 1 || ts.scale == ClockTimes)
}

// settleTails reads the tails as ends or as offsets, whichever the other rows agree with.
func (ts *times) settleTails() error {
	if len(ts.tails) == 0 {
		return nil
	}
	if ts.zone != "UTC" && (ts.ranges || ts.tailsAreEnds()) {
		ts.ranges = true
		return nil
	}
	if ts.zoneWitness != "" && ts.zone != "UTC" {
		return fmt.Errorf("%s has no offset, as other rows do; give every row an offset such as +01:00, or none", ts.zoneWitness)
	}
	for i, offset := range ts.tails {
		if offset > maxOffset {
			return fmt.Errorf("%s has a time zone, but other rows are ranges without one; give every row an offset such as +01:00, or none", ts.zoneWitness)
		}
		ts.stamps[i].seconds += offset
	}
	return nil
}
