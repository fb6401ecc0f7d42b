// Package narrate puts a fit into English. It is the last step: it reads typed results, and no
// code reads what it writes.
package narrate

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

func sentence(clause string) string {
	first, size := utf8.DecodeRuneInString(clause)
	return string(unicode.ToUpper(first)) + clause[size:] + "."
}

// listed joins the first few items as prose does, and counts the rest.
func listed(items []string, most int) string {
	if len(items) > most+1 {
		items = append(items[:most:most], fmt.Sprintf("%d others", len(items)-most))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// joined puts a separator between clauses, and "and" before the last of several.
func joined(clauses []string, separator string) string {
	if last := len(clauses) - 1; last > 0 {
		return strings.Join(clauses[:last], separator) + separator + "and " + clauses[last]
	}
	return strings.Join(clauses, "")
}

// Rounded writes a value down to the leading digit of a resolution.
func Rounded(value, resolution float64) string {
	unit := math.Pow10(int(math.Floor(math.Log10(resolution))))
	return strconv.FormatFloat(unit*math.Round(value/unit)+0, 'g', 12, 64) // adding zero drops the sign of −0
}

// significant writes a value with so many digits.
func significant(value float64, digits int) string {
	if value == 0 {
		return "0"
	}
	return Rounded(value, math.Abs(value)/math.Pow10(digits-1))
}

// Estimate writes a value to the second digit of its deviation. A known value has no deviation, and
// an undetermined one no number.
func Estimate(e posterior.Estimate) string {
	switch {
	case e.Undetermined:
		return "not determined by the data"
	case e.SD == 0:
		return fmt.Sprintf("%.5g (taken as known)", e.Value)
	}
	decimals := 1 - int(math.Floor(math.Log10(e.SD)))
	if !(e.SD > 1e-7 && e.SD < 1e7) {
		return fmt.Sprintf("%s ± %.2g", Rounded(e.Value, e.SD/10), e.SD)
	}
	fixed := func(value float64) string {
		unit := math.Pow10(-decimals)
		return strconv.FormatFloat(unit*math.Round(value/unit)+0, 'f', max(decimals, 0), 64)
	}
	return fixed(e.Value) + " ± " + fixed(e.SD)
}
