package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A TimeScale says what the values in a column of times count.
type TimeScale int

// The scales of a column of times.
const (
	PlainNumbers TimeScale = iota
	Dates                  // seconds since 1970 began, in UTC if the file gives zones
	ClockTimes             // seconds since midnight
)

const maxOffset = 14 * 60 * 60 // of any zone from UTC, in seconds

var errNotTime = errors.New("is not a time; write a number, a date such as 2024-03-01 14:30, or a clock time")

const (
	datePattern  = `(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]+)(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/., ]+(\d{1,4}))?`
	clockPattern = `(\d{1,4}):([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?`
	zonePattern  = ` ?([a-z]{1,5})?(?:([+-])(\d\d?):?([0-5]\d)?)?`
)

var (
	timePattern = regexp.MustCompile(`^(?:` + datePattern + `(?:t|,? +|_|$))?(?:` + clockPattern + zonePattern + `)?$`)
	dateOrders  = []string{"dmy", "mdy", "ymd"}
)

// A stamp is a date or a clock time, read without knowing the order of day, month and year.
type stamp struct {
	fields  [3]int16 // of the date, as written
	orders  uint8    // a bit for each of dateOrders that makes a date of them; 0 without a date
	seconds float64  // since midnight, less the zone's offset
}

// parseStamp also returns the zone: UTC for any that has a known offset, else its name.
func parseStamp(cell string) (s stamp, zone string, err error) {
	cell = extendedISO(strings.ToLower(typography.Replace(cell)))
	m := timePattern.FindStringSubmatch(cell)
	if m == nil || cell == "" {
		return s, "", errNotTime
	}
	if m[1] != "" && !s.setDate(m[2], m[1], m[3], m[4]) {
		return s, "", errors.New("is not a day of the calendar; write dates as in 2024-03-01")
	}
	hour, half := whole(m[5]), m[8]
	if m[1] != "" && hour > 24 || half != "" && hour > 12 {
		return s, "", errNotTime
	}
	if half != "" {
		hour = hour%12 + 12*strings.Index("ap", half)
	}
	seconds, _ := strconv.ParseFloat(strings.Replace(m[7], ",", ".", 1), 64) // 0 if there are none
	offset := 3600*whole(m[11]) + 60*whole(m[12])
	if offset > maxOffset {
		return s, "", errors.New("has an offset of more than 14 hours, which no time zone has; correct it")
	}
	if m[10] == "-" {
		offset = -offset
	}
	s.seconds = float64(3600*hour+60*whole(m[6])-offset) + seconds
	if zone = strings.ToUpper(m[9]); m[10] != "" || zone == "Z" || zone == "GMT" {
		zone = "UTC"
	}
	return s, zone, nil
}

// whole reads digits, of which there may be none.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// setDate keeps the orders that the fields' spelling allows and that give a real day.
func (s *stamp) setDate(separator string, fields ...string) bool {
	if fields[2] == "" { // a month stands for its first day
		if len(fields[0]) != 4 || whole(fields[0]) == 0 || separator == "." { // 2024.03 is a number
			return false
		}
		fields[2] = "1"
	}
	monthAt := -1
	for i, field := range fields {
		s.fields[i] = int16(whole(field))
		for month := time.January; field[0] > '9' && month <= time.December; month++ {
			if strings.HasPrefix(strings.ToLower(month.String()), field) {
				s.fields[i], monthAt = int16(month), i
			}
		}
		if field[0] > '9' && monthAt != i {
			return false
		}
	}
	for bit, order := range dateOrders {
		year := fields[strings.IndexByte(order, 'y')]
		switch _, exists := s.day(order); {
		case !exists, len(year) != 2 && len(year) != 4:
		case monthAt >= 0 && order[monthAt] != 'm':
		case order == "mdy" && monthAt < 0 && separator[0] == '.': // no country writes that
		case order == "ymd" && len(year) == 2 && (separator != "-" || monthAt >= 0):
		default:
			s.orders |= 1 << bit
		}
	}
	return s.orders != 0
}

func (s stamp) day(order string) (midnight time.Time, exists bool) {
	field := func(letter byte) int { return int(s.fields[strings.IndexByte(order, letter)]) }
	year, month, day := field('y'), time.Month(field('m')), field('d')
	if year < 100 { // POSIX's rule: 69 is 1969, and 68 is 2068
		year = 1969 + (year+31)%100
	}
	midnight = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return midnight, midnight.Month() == month && midnight.Day() == day
}

func (s stamp) value(order string) float64 {
	if s.orders == 0 {
		return s.seconds
	}
	midnight, _ := s.day(order)
	return float64(midnight.Unix()) + s.seconds
}

func isTime(cell string) bool {
	_, _, err := parseStamp(cell)
	return err == nil
}

// isTimeOrRange is isTime for the cells of a table, where a range stands for its start.
func isTimeOrRange(cell string) bool {
	start, _ := splitRange(cell)
	return isTime(start)
}

// times collects a column of dates or clock times, and settles the order of day and month,
// which one cell anywhere may reveal for all the others.
type times struct {
	stamps      []stamp // NaN seconds mark a missing one
	scale       TimeScale
	zone        string
	zoneWitness string          // the first cell that shows the zone, or that there is none
	ranges      bool            // the cells are ranges, which stand for their starts
	tails       map[int]float64 // for each stamp that has one, what may be its end or its offset
	first       string          // the first cell and its line
	orders      uint8           // those that suit every date so far
	witness     string          // what last narrowed them
	cell        string          // the latest, which the next row often repeats
}

func newTimes(order string) *times {
	if order == "" {
		return &times{tails: map[int]float64{}, orders: 1<<len(dateOrders) - 1}
	}
	return &times{tails: map[int]float64{}, orders: 1 << slices.Index(dateOrders, order), witness: fmt.Sprintf("%s %s", dateOrderOption, order)}
}

func (ts *times) add(cell string, line int) error {
	switch {
	case cell == ts.cell && cell != "":
		if tail, has := ts.tails[len(ts.stamps)-1]; has {
			ts.tails[len(ts.stamps)] = tail
		}
		ts.stamps = append(ts.stamps, ts.stamps[len(ts.stamps)-1])
		return nil
	case isMissing(cell):
		ts.stamps, ts.cell = append(ts.stamps, stamp{seconds: math.NaN()}), cell
		return nil
	}
	start, tail := splitRange(cell)
	s, zone, err := parseStamp(start)
	if err != nil {
		return fmt.Errorf("%s %w", excerpt(cell), err)
	}
	if !math.IsNaN(tail) {
		ts.tails[len(ts.stamps)], zone = tail, ts.zone
	} else if ts.ranges = ts.ranges || start != cell; ts.zoneWitness == "" {
		ts.zone, ts.zoneWitness = zone, sighting(cell, line)
	}
	scale := ClockTimes
	if s.orders != 0 {
		scale = Dates
	}
	if ts.first == "" {
		ts.scale, ts.first = scale, sighting(cell, line)
	}
	switch {
	case scale != ts.scale:
		return fmt.Errorf("only one of %s and %s has a date; give one in every row", excerpt(cell), ts.first)
	case zone != ts.zone:
		return fmt.Errorf("%s and %s differ in their time zone; give every row an offset such as +01:00, or none", excerpt(cell), ts.zoneWitness)
	case scale == Dates && s.orders&ts.orders == 0:
		return fmt.Errorf("%s does not have day, month and year in the order of %s; use one order throughout", excerpt(cell), ts.witness)
	case scale == Dates && s.orders&ts.orders != ts.orders:
		ts.orders, ts.witness = s.orders&ts.orders, sighting(cell, line)
	}
	ts.stamps, ts.cell = append(ts.stamps, s), cell
	return nil
}

// settle returns the times in seconds, unless the dates can be read in two ways.
func (ts *times) settle(lines []int) ([]float64, error) {
	if err := ts.settleTails(); err != nil {
		return nil, err
	}
	var orders []string
	for bit, order := range dateOrders {
		if ts.orders&(1<<bit) != 0 {
			orders = append(orders, order)
		}
	}
	values := make([]float64, len(ts.stamps))
	for i, s := range ts.stamps {
		values[i] = s.value(orders[0])
		for _, other := range orders[1:] {
			if s.orders != 0 && s.value(other) != values[i] {
				one, _ := s.day(orders[0])
				another, _ := s.day(other)
				return nil, atLine(lines[i], "the date may be %s or %s; set %s to %s or %s",
					one.Format("2 January 2006"), another.Format("2 January 2006"), dateOrderOption, orders[0], other)
			}
		}
	}
	return values, nil
}

// ParseTime reads one number, date or clock time as a column of times would. A date that
// begins with its year needs no order.
func ParseTime(text, order string) (float64, TimeScale, error) {
	if n, err := parseNumber(text); err == nil && !math.IsNaN(n.value) && !isTime(text) {
		return n.value, PlainNumbers, nil
	}
	s, _, err := parseStamp(text)
	if err != nil {
		return 0, 0, fmt.Errorf("%s %w", excerpt(text), err)
	}
	if s.orders == 0 {
		return s.seconds, ClockTimes, nil
	}
	for bit, candidate := range dateOrders {
		if s.orders == 1<<bit || s.orders&(1<<bit) != 0 && candidate == order {
			return s.value(candidate), Dates, nil
		}
	}
	return 0, 0, fmt.Errorf("%s can be read in two ways; write it as in 2024-03-01", excerpt(text))
}
