package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

var (
	errNotNumber = errors.New("is not a number; write a plain number without units, NA for a missing value, or # before a note")
	errInfinite  = errors.New("is not finite; correct it, or write NA for a missing value")
)

// A number is a cell read without knowing the file's decimal mark.
type number struct {
	value float64 // NaN if missing
	mark  rune    // the decimal mark that this reading needs, or zero for either
	// ambiguous is set for the likes of 1,234, where the mark may group thousands.
	ambiguous bool
}

func parseNumber(cell string) (number, error) {
	if isPlain(cell) {
		if value, err := strconv.ParseFloat(cell, 64); err == nil {
			return ungrouped(cell, value), nil
		} else if errors.Is(err, strconv.ErrRange) {
			return number{}, errInfinite
		}
	}
	if dotted := strings.Replace(cell, ",", ".", 1); isPlain(dotted) {
		if value, err := strconv.ParseFloat(dotted, 64); err == nil {
			n := ungrouped(dotted, value)
			n.mark = ','
			return n, nil
		}
	}
	if tidy := typography.Replace(width.Fold.String(cell)); tidy != cell {
		return parseNumber(tidy)
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "nat", "null", "none", "missing", "n.a.", "-", "--", "—", ".", "..", "?":
		return number{value: math.NaN()}, nil
	case "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "∞", "-∞":
		return number{}, errInfinite
	}
	return parseGrouped(cell)
}

// typography maps the Unicode minus, the en dash, fixed spaces and the curly
// apostrophe to ASCII.
var typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u2009", " ", "\u202f", " ", "\u2019", "'")

// isPlain keeps hexadecimal, underscores and words away from strconv.
func isPlain(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return cell != ""
}

// ungrouped describes a cell that strconv has accepted.
func ungrouped(cell string, value float64) number {
	whole, fraction, found := strings.Cut(cell, ".")
	if !found {
		return number{value: value}
	}
	whole = strings.TrimLeft(whole, "+-")
	ambiguous := len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' &&
		!strings.ContainsAny(fraction, "eE")
	return number{value, '.', ambiguous}
}

var grouped = regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:([,. '])\d{3})+)(?:([.,])(\d+))?$`)

// parseGrouped reads the likes of 1,234.5, 1.234.567 and 1 234,5.
func parseGrouped(cell string) (number, error) {
	match := grouped.FindStringSubmatch(cell)
	if match == nil || match[2] == match[3] {
		return number{}, errNotNumber
	}
	whole, separator, mark, fraction := match[1], match[2], match[3], match[4]
	whole = strings.ReplaceAll(whole, separator, "")
	value, err := strconv.ParseFloat(whole+"."+fraction, 64)
	switch {
	case err != nil || strings.Contains(whole, "."):
		return number{}, errNotNumber
	case mark == "," || separator == ".":
		return number{value: value, mark: ','}, nil
	case mark == "." || separator == ",":
		return number{value: value, mark: '.'}, nil
	}
	return number{value: value}, nil
}

// formatNumber has the digits needed to read a value back exactly.
func formatNumber(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

// isNumber reports whether the cell holds a number, as opposed to text or a gap.
func isNumber(cell string) bool {
	n, err := parseNumber(cell)
	return err == nil && !math.IsNaN(n.value)
}

func isMissing(cell string) bool {
	n, err := parseNumber(cell)
	return err == nil && math.IsNaN(n.value)
}

// isValue reports whether the cell holds a number or a word for a missing one.
func isValue(cell string) bool {
	_, err := parseNumber(cell)
	return err == nil && cell != ""
}

// numbers collects the cells of a file and settles their decimal mark, which one
// cell anywhere may reveal for all the others.
type numbers struct {
	values         []float64
	decimal        rune   // zero until given or revealed
	witness        string // the cell that revealed it, and its line
	points, commas doubts
}

// doubts lists the ambiguous cells with one mark, for now read as decimals.
type doubts struct {
	indices []int32
	cell    string // the first of them
	line    int
}

func (ns *numbers) add(cell string, line int) error {
	n, err := parseNumber(cell)
	switch {
	case cell == uncalculated:
		return errUncalculated
	case err != nil:
		return fmt.Errorf("%s %w", excerpt(cell), err)
	case len(ns.values) == maxValues:
		return fmt.Errorf("the file holds more than the limit of %d values; bin the data or keep a sample", maxValues)
	case n.mark == 0 || n.mark == ns.decimal:
	case n.ambiguous:
		d := &ns.points
		if n.mark == ',' {
			d = &ns.commas
		}
		if d.indices == nil {
			d.cell, d.line = cell, line
		}
		d.indices = append(d.indices, int32(len(ns.values)))
	case ns.decimal == 0:
		ns.decimal, ns.witness = n.mark, sighting(cell, line)
	case ns.witness == "":
		return fmt.Errorf("%s does not fit %s %q; correct one of them", excerpt(cell), decimalOption, ns.decimal)
	default:
		return fmt.Errorf("%s and %s have different decimal marks; use one throughout", excerpt(cell), ns.witness)
	}
	ns.values = append(ns.values, n.value)
	return nil
}

// settle gives the ambiguous cells their final values.
func (ns *numbers) settle(delimiter rune) (notes note.List, err error) {
	thousands := ns.commas
	switch {
	case ns.decimal == ',':
		thousands = ns.points
	case ns.decimal == '.':
	case ns.commas.indices != nil:
		return nil, ns.commas.undecided()
	case ns.points.indices == nil || delimiter == ',':
	case delimiter == ';': // usual where the point groups thousands
		return nil, ns.points.undecided()
	default:
		return note.List{note.New("decimal_point", note.Info, "line %d: read the point in %q as a decimal mark", ns.points.line, ns.points.cell).
			Advise("if it groups thousands, set %s to ','", decimalOption)}, nil
	}
	for _, i := range thousands.indices {
		ns.values[i] = math.Round(1000 * ns.values[i])
	}
	if thousands.indices != nil && ns.witness != "" {
		notes.Add(true, note.New("thousands", note.Mild, "line %d: read %q as %g because of %s",
			thousands.line, thousands.cell, ns.values[thousands.indices[0]], ns.witness).Advise("set %s to confirm", decimalOption))
	}
	return notes, nil
}

func (d doubts) undecided() error {
	return atLine(d.line, "%q is ambiguous: the mark may be decimal or may group thousands; set %s to '.' or ','", d.cell, decimalOption)
}
