package table

import (
	"slices"
	"strings"
)

// unitSpellings lists for each unit its symbol, and then the other ways in which files write it.
var unitSpellings = [][]string{
	{"m", "meter", "metre"}, {"km", "kilometer", "kilometre"}, {"cm", "centimeter", "centimetre"}, {"mm", "millimeter", "millimetre"},
	{"µm", "um", "micron", "micrometer", "micrometre"}, {"nm"}, {"px", "pixel"}, {"ft", "foot", "feet"}, {"yd", "yard"}, {"mi", "mile"},
	{"°", "deg", "degree"}, {"rad", "radian"},
	{"s", "sec", "second"}, {"ms", "msec", "millisecond"}, {"µs", "us", "microsecond"}, {"ns"}, {"min", "minute"}, {"h", "hr", "hour"},
	{"d", "day"}, {"week"}, {"month"}, {"year", "yr"}, {"frame"},
}

// UnitSymbol returns the symbol of a unit of length, angle or time, such as "s" for "(Seconds)".
// For any other text it returns "".
func UnitSymbol(text string) string {
	key := nameKey(strings.Trim(text, "()[] "))
	for _, spellings := range unitSpellings {
		if slices.ContainsFunc(spellings, func(s string) bool { return key == nameKey(s) || len(s) > 2 && key == s+"s" }) {
			return spellings[0]
		}
	}
	return ""
}

// takeUnits gives the headings the units in a row below the header, and reports whether it has any.
func (h *header) takeUnits(cells []string) (found bool) {
	cells = cells[:min(len(cells), len(h.headings))]
	// Spaces cannot mark an empty cell, and a second row of names may hold "frame" or "day".
	if h.body.delimiter == ' ' && len(cells) != h.width || slices.ContainsFunc(cells, func(cell string) bool { return newHeading(cell).Is("x") }) {
		return false
	}
	for i, cell := range cells {
		if symbol := UnitSymbol(cell); symbol != "" {
			h.headings[i].Unit, found = symbol, true
		}
	}
	return found
}
