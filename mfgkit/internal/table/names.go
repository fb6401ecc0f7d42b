package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// nameKey is what two spellings of a column's name have in common.
func nameKey(name string) string {
	name = strings.Join(strings.Fields(strings.ReplaceAll(name, byteOrderMark, "")), " ")
	return cases.Fold().String(norm.NFC.String(strings.Trim(name, ` "'`)))
}

const bracketed = `\([^()]*\)|\[[^][]*\]`

var (
	loneUnit = regexp.MustCompile(`^(?:` + bracketed + `)$`)
	// Only a known unit may follow an underscore or a space, since x_error is not x.
	nameAndUnit = regexp.MustCompile(`^(.+?) ?(?:(` + bracketed + `)|/ ?(.+)|(?:[_ ]|,? in )([kcmuµμ]?m|px|ft|[mn]?s|sec|min|h|deg|rad|utc))$`)
	punctuation = strings.NewReplacer("_", "", "-", "", ".", "", " ", "")
)

// A Heading is a column's name as the file has it.
type Heading struct {
	Name string // empty in a file without a header
	Unit string // in lower case, from a name such as x/m, x (m), x [m] or x_m, or from a row of units

	key, stem string // the name's key with and without the unit
}

func newHeading(name string) Heading {
	key := nameKey(name)
	h := Heading{Name: name, key: key, stem: key}
	if parts := nameAndUnit.FindStringSubmatch(key); parts != nil {
		h.stem, h.Unit = parts[1], strings.Trim(parts[2]+parts[3]+parts[4], "()[] ")
		h.Unit = cmp.Or(UnitSymbol(h.Unit), h.Unit)
	}
	return h
}

// Label is the name, with the unit if a row of its own gave that.
func (h Heading) Label() string {
	if h.Unit != "" && h.key == h.stem {
		return h.Name + " (" + h.Unit + ")"
	}
	return h.Name
}

// Is reports whether the heading is one of the names, whatever its case, unit and punctuation.
func (h Heading) Is(names ...string) bool {
	stem := punctuation.Replace(h.stem)
	return slices.ContainsFunc(names, func(name string) bool { return punctuation.Replace(nameKey(name)) == stem })
}

// joinUnits mends a header that was split at the spaces in "x (m) y (m)".
func joinUnits(words []string) (names []string) {
	for _, word := range words {
		if last := len(names) - 1; last >= 0 && loneUnit.MatchString(word) {
			names[last] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return names
}

// position is the index of the column that a name such as "3" counts to, or -1.
func (c Column) position() int {
	number, err := strconv.Atoi(c.Name)
	if err != nil || number < 1 {
		return -1
	}
	return number - 1
}

// spellings returns the tests for a wanted column's heading, the surest first. The exact
// name leads, so that t and T can be different columns.
func (c Column) spellings() []func(Heading) bool {
	key := nameKey(c.Name)
	return []func(Heading) bool{
		func(h Heading) bool { return h.Name == c.Name },
		func(h Heading) bool { return h.key == key },
		func(h Heading) bool { return h.stem == key },
	}
}

// matchColumns returns for each wanted column the positions of the headings that suit it
// best. A heading serves one column, unless two ask for it in the same way.
func matchColumns(headings []Heading, want []Column) [][]int {
	matches, taken := make([][]int, len(want)), make([]bool, len(headings))
	try := func(column int, suits func(Heading) bool) {
		if matches[column] != nil {
			return
		}
		for at, h := range headings {
			if !taken[at] && suits(h) {
				matches[column] = append(matches[column], at)
			}
		}
	}
	claim := func() {
		for _, at := range slices.Concat(matches...) {
			taken[at] = true
		}
	}
	for tier := range want[0].spellings() {
		for i, column := range want {
			try(i, column.spellings()[tier])
		}
		claim()
	}
	for i, column := range want {
		if at := column.position(); matches[i] == nil && at >= 0 && at < len(headings) {
			matches[i] = []int{at}
		}
	}
	claim()
	for i, column := range want {
		for _, synonym := range column.Synonyms {
			try(i, func(h Heading) bool { return h.Name == synonym || h.Is(synonym) })
		}
		claim()
	}
	return matches
}
