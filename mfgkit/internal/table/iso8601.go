package table

import (
	"fmt"
	"regexp"
	"time"
)

// isoForms matches ISO 8601 in lower case: a day of a month, of a week or of the year, with or
// without punctuation, and a time of day as far as its hour, minute or second. Without punctuation
// or a T a number is a date only with 8, 12 or 14 digits, since ten may count Unix seconds.
var isoForms = regexp.MustCompile(`^((?:19|20)\d\d)(?:-?(\d\d)-?(\d\d)|-?w(\d\d)(?:-?([1-7]))?|-(\d{3}))` +
	`(?:(?:t(\d\d)(?::?(\d\d))?|[ _]?(\d\d)(\d\d))(?::?(\d\d(?:[.,]\d+)?))?(z|[+-]\d\d(?::?\d\d)?)?)?$`)

// extendedISO rewrites those forms as in 2024-03-01 14:30:00+01:00, and leaves other text alone.
func extendedISO(cell string) string {
	m := isoForms.FindStringSubmatch(cell)
	if m == nil {
		return cell
	}
	date, year := m[1]+"-"+m[2]+"-"+m[3], whole(m[1])
	switch {
	case m[4] != "":
		fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC) // lies in the first week
		day := fourth.AddDate(0, 0, 7*(whole(m[4])-1)+max(whole(m[5]), 1)-1-int(fourth.Weekday()+6)%7)
		if _, week := day.ISOWeek(); week != whole(m[4]) {
			return cell
		}
		date = day.Format(time.DateOnly)
	case m[6] != "":
		day := time.Date(year, time.January, whole(m[6]), 0, 0, 0, 0, time.UTC)
		if day.Year() != year {
			return cell
		}
		date = day.Format(time.DateOnly)
	}
	return fmt.Sprintf("%s %02s:%02s:%02s%s", date, m[7]+m[9], m[8]+m[10], m[11], m[12])
}
