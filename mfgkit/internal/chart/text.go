package chart

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
)

// Type sizes in pixels. The fonts of fontFamily share their metrics, so text
// measured here fits in a browser too.
const (
	titleSize  = 13
	labelSize  = 12
	tickSize   = 11
	lineHeight = 16
	raisedSize = 0.72 // of a superscript, relative to its line
	fontFamily = "Liberation Sans, Arial, Helvetica, sans-serif"
)

const onLine = "-0123456789"

var (
	raised = []rune("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
	fonts  = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })
)

func face(size float64) font.Face {
	return fonts().Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, font.Length(size))
}

func superscript(n int) string {
	return strings.Map(func(r rune) rune { return raised[strings.IndexRune(onLine, r)] }, strconv.Itoa(n))
}

// A run is a stretch of text at one height. The font lacks some superscripts,
// so they are set as small digits.
type run struct {
	text   string
	raised bool
}

func runs(text string) []run {
	var all []run
	for _, r := range text {
		k := slices.Index(raised, r)
		switch {
		case k == 0:
			r = '−'
		case k > 0:
			r = rune(onLine[k])
		case !unicode.IsGraphic(r):
			r = ' ' // XML forbids control characters
		}
		if len(all) == 0 || all[len(all)-1].raised != (k >= 0) {
			all = append(all, run{raised: k >= 0})
		}
		all[len(all)-1].text += string(r)
	}
	return all
}

func (r run) face(size float64) font.Face {
	if r.raised {
		size *= raisedSize
	}
	return face(size)
}

func textWidth(text string, size float64) float64 {
	width := 0.0
	for _, r := range runs(text) {
		f := r.face(size)
		width += float64(f.Width(r.text))
	}
	return width
}

// shorten cuts text to a width, ending it with an ellipsis.
func shorten(text string, size, width float64) string {
	if textWidth(text, size) <= width {
		return text
	}
	width -= textWidth("…", size)
	for i, r := range text {
		if width -= textWidth(string(r), size); width < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

// wrap breaks text into lines at its spaces and newlines.
func wrap(text string, size, width float64) []string {
	var lines []string
	for paragraph := range strings.Lines(text) {
		line := ""
		for word := range strings.FieldsSeq(paragraph) {
			longer := strings.TrimSpace(line + " " + word)
			if textWidth(longer, size) > width {
				if line != "" {
					lines = append(lines, line)
				}
				longer = shorten(word, size, width)
			}
			line = longer
		}
		lines = append(lines, line)
	}
	return lines
}
