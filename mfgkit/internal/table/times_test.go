package table

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func readTimes(order string, cells ...string) (*Table, error) {
	return parseColumns([]byte("t;note\n"+strings.Join(cells, ";a\n")+";a\n"), []Column{{Name: "t", Kind: Time}}, Options{DateOrder: order})
}

func TestWrittenTimesReadBack(t *testing.T) {
	layouts := map[string]string{
		time.RFC3339Nano: "", time.DateTime: "", time.RFC1123Z: "", "2006/01/02 15:04:05 -0700": "", "20060102T150405Z": "", "2006-01-02 15:04:05,000": "",
		"2.1.2006 15:04:05": "", "January 2, 2006 3:04:05 PM": "", "02-Jan-06 15:04:05": "", "2006-01-02 15:04:05 UTC": "",
		"1/2/06 3:04:05pm": "mdy", "02/01/2006 15:04:05": "dmy", "06-01-02 15:04:05": "ymd",
	}
	rapid.Check(t, func(rt *rapid.T) {
		moment := time.Unix(rapid.Int64Range(0, 3e9).Draw(rt, "seconds"), 0).UTC()
		zone := time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(rt, "quarters"))
		for layout, order := range layouts {
			text := moment.Format(layout)
			if strings.Contains(layout, "07") {
				text = moment.In(zone).Format(layout)
			}
			got, err := readTimes(order, "NA", text)
			if err != nil || got.Scale != Dates || got.Columns[0][0] != float64(moment.Unix()) {
				rt.Fatalf("%s: got %v, %v; want %d", text, got, err, moment.Unix())
			}
		}
	})
}

func TestAColumnSettlesItsTimes(t *testing.T) {
	for cells, want := range map[string]string{
		"01/02/2024|13/02/2024":                         "2024-02-01",
		"01/02/2024|02/13/2024":                         "2024-01-02",
		"01/01/2024|02/02/2024":                         "2024-01-01",
		"2024-03|2024-04":                               "2024-03-01",
		"20240229|20240301":                             "2024-02-29",
		"1 Sept 1890":                                   "1890-09-01",
		"2024-03-31T00:30+01:00|2024-03-31T03:30+02:00": "2024-03-30 23:30:00",
		"12:05 am|8:01":                                 "00:05:00",
		"8:01:02.5|26:00:00":                            "08:01:02.5",
		"2021|2022,5":                                   "2021",
	} {
		if got, err := readTimes("", strings.Split(cells, "|")...); err != nil || got.Scale.Format(got.Columns[0][0]) != want {
			t.Errorf("%s: got %v, %v; want %s", cells, got, err, want)
		}
	}
	got, err := parseColumns([]byte("Date,Time\n2024-03-01,23:00\n2024-03-02,01:00\n"), []Column{{Name: "time", Kind: Time}}, Options{})
	if err != nil || got.Columns[0][1]-got.Columns[0][0] != 7200 {
		t.Errorf("a date beside the time: got %v, %v", got, err)
	}
}

func TestDoubtfulTimesAreRefused(t *testing.T) {
	for cells, want := range map[string]string{
		"01/01/2024|01/02/2024":                      "line 3: the date may be 1 February 2024 or 2 January 2024; set DateOrder (--date-order) to dmy or mdy",
		"24-03-01":                                   "dmy or ymd",
		"13/02/2024|02/13/2024":                      `line 3: column "t": "02/13/2024" does not have day, month and year in the order of "13/02/2024" on line 2`,
		"2023-02-29":                                 "not a day of the calendar",
		"2024-03-01 08:00|2024-03-01 09:00Z":         "time zone",
		"2024-03-31 01:00 CET|2024-03-31 03:00 CEST": "time zone",
		"2024-03-01|08:00":                           "has a date",
		"2024-03-01|7":                               "is not a time",
		"7|2024-03-01":                               "is not a number",
		"1|2|13:00 pm":                               "is not a number",
	} {
		_, err := readTimes("", strings.Split(cells, "|")...)
		wantError(t, err, want)
	}
}

func FuzzTimes(f *testing.F) {
	for _, text := range []string{"2024-03-01T08:00:00.5+01:00", "Fri, 1st March 2024 8:00 p.m.", "01/02/03", "20240301", "26:00", "3.5"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, scale, err := ParseTime(text, "dmy")
		if err != nil || scale != Dates || value < -3e10 || value > 2e11 { // years of other than four digits
			return
		}
		if again, _, err := ParseTime(scale.Format(value), ""); err != nil || math.Abs(again-value) > 1e-3 {
			t.Errorf("%q is %v, which reads back as %v, %v", text, value, again, err)
		}
	})
}

func TestARangeStandsForItsStart(t *testing.T) {
	for cells, want := range map[string]string{
		"10:00-11:00|10:00-11:00|11:00-12:00":           "10:00:00 11:00:00",
		"23:00-00:00|22:00-23:00":                       "23:00:00 22:00:00",
		"00:00-24:00":                                   "00:00:00 00:00:00",
		"9:00 – 9:15|9:15 to 9:30":                      "09:00:00 09:15:00",
		"10:00:00-10:59:59|11:00:00-11:59:59":           "10:00:00 11:00:00",
		"11:00-12:00 pm|1:00-2:00 pm":                   "11:00:00 13:00:00",
		"2024-03-01 08:00-09:00|2024-03-01 09:00-10:00": "2024-03-01 08:00:00 2024-03-01 09:00:00",
		"2024-03-01T08:00Z/2024-03-01T09:00Z":           "2024-03-01 08:00:00 2024-03-01 08:00:00",
		"2024-03-01/2024-03-07|2024-03-08 - 2024-03-14": "2024-03-01 2024-03-08",
		"[2024-03-01 08:00:00, 2024-03-01 09:00:00)":    "2024-03-01 08:00:00 2024-03-01 08:00:00",
		// These are offsets.
		"01:00-05:00|02:00-05:00":                       "06:00:00 07:00:00",
		"2024-03-09 00:00-05:00|2024-03-11 00:00-04:00": "2024-03-09 05:00:00 2024-03-11 04:00:00",
		"2024-03-01T08:00-09:00|2024-03-01 09:00-10:00": "2024-03-01 17:00:00 2024-03-01 19:00:00",
		"2024-03-01 08:00:00-09:00":                     "2024-03-01 17:00:00 2024-03-01 17:00:00",
	} {
		got, err := readTimes("", strings.Split(cells, "|")...)
		if err != nil || got.Scale.Format(got.Columns[0][0])+" "+got.Scale.Format(got.Columns[0][len(got.Lines)-1]) != want {
			t.Errorf("%s: got %v, %v; want %s", cells, got, err, want)
		}
	}
	got, err := parseColumns([]byte("date,time\n2024-03-01,22:00-23:00\n2024-03-02,01:00-02:00\n"), []Column{{Name: "time", Kind: Time}}, Options{})
	if err != nil || got.Columns[0][1]-got.Columns[0][0] != 3*3600 || !got.Notes.Has("time_ranges") {
		t.Errorf("a date beside the range: got %v, %v", got, err)
	}
}

func TestTheFormsOfISO8601(t *testing.T) {
	for _, text := range []string{
		"20240301T110000+0100", "20240301T1000", "202403011000", "20240301T10Z", "2024-03-01T10", "2024-03-01T05-05", "20240301T100000,0",
		"2024-W09-5T10:00", "2024W095T10", "2024-061T10:00:00", "20240301_100000",
	} {
		if got, err := readTimes("", text); err != nil || got.Scale.Format(got.Columns[0][0]) != "2024-03-01 10:00:00" {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for text, part := range map[string]string{"2024-03-01T10:00+99:00": "no time zone has", "2024-W54": "is not", "2023-366": "is not", "2024-03-01T25": "is not a time"} {
		_, err := readTimes("", text)
		wantError(t, err, part)
	}
}
