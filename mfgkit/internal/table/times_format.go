package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// Format writes a time as a person would.
func (scale TimeScale) Format(value float64) string {
	if scale == PlainNumbers {
		return strconv.FormatFloat(value, 'g', 12, 64)
	}
	layout := "2006-01-02 15:04:05.999"
	if scale == ClockTimes {
		layout = "15:04:05.999"
	} else if math.Mod(value, secondsADay) == 0 {
		layout = time.DateOnly
	}
	return time.UnixMilli(int64(math.Round(1000 * value))).UTC().Format(layout)
}

// Output returns a column of times that reads back to the microsecond. All have one layout, as
// pandas asks. Clock times count on past 24 hours, and are seconds if any is negative.
func (scale TimeScale) Output(name string, values []float64) Output {
	if scale == PlainNumbers || scale == ClockTimes && slices.Min(values) < 0 {
		return Output{Name: name, Numbers: values}
	}
	moment := func(value float64) time.Time { return time.UnixMicro(int64(math.Round(1e6 * value))).UTC() }
	minutes := ":04:05"
	if slices.ContainsFunc(values, func(value float64) bool { return moment(value).Nanosecond() != 0 }) {
		minutes += ".000000"
	}
	text := make([]string, len(values))
	for i, value := range values {
		switch at := moment(value); {
		case i > 0 && value == values[i-1]:
			text[i] = text[i-1]
		case scale == Dates:
			text[i] = at.Format("2006-01-02 15" + minutes)
		default:
			text[i] = fmt.Sprintf("%02d%s", at.Unix()/3600, at.Format(minutes))
		}
	}
	return Output{Name: name, Text: text}
}
