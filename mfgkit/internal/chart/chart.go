// Package chart draws figures. One description, the Panel, is laid out once
// and handed to two renderers: ECharts for pages that run scripts, and
// gonum/plot for the picture that shows everywhere else and for export.
//
// Coordinates are the user's. A NaN or an infinity is a gap, as is a value
// that is not positive on a logarithmic axis. Nothing here changes its input.
package chart

// A Row holds panels that stand side by side, wrapping when they do not fit.
type Row []Panel

// A Panel is a plot if it has one, else a table if it has one, else text.
type Panel struct {
	Title string
	Plot  *Plot
	Table *Table
	Text  string
	Alert bool // the text is a warning or an error
}

// A Table is a grid of text. Rows may differ in length.
type Table struct {
	Header []string
	Rows   [][]string
	Scores map[string]float64 // published in the attribute data-mfgkit-scores
}

// A Plot is a pair of axes and what is drawn between them.
type Plot struct {
	X, Y     Axis
	Aspect   float64 // height over width; 0 leaves the choice open
	Colours  Colours
	Contours bool
	Frames   []Frame  // more than one get a slider
	Series   []Series // drawn over every frame
}

// An Axis fits the data unless Min < Max.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
}

// Colours is the scale of maps and coloured dots. It fits the data unless
// Min < Max.
type Colours struct {
	Label    string
	Signed   bool // diverging, and symmetric about zero
	Min, Max float64
}

// A Frame is what a plot shows at one moment.
type Frame struct {
	Label  string
	Map    *Raster
	Series []Series
}

// Kind says how a series is drawn.
type Kind int

// The kinds of series.
const (
	Line       Kind = iota
	MarkedLine      // a line with a dot at every point
	Dots            // coloured by Values, if there are any
	Band            // the area from Y to Y2
	Bars            // from X to X2, and from zero to Y
	Level           // a line across the plot at each Y
	Trails          // thin lines over a map, broken at NaN
	Arrows          // centred on (X, Y), along (X2, Y2), scaled to fit
)

// A Series is a set of points. The slices that its kind uses have one length.
type Series struct {
	Kind         Kind
	Name         string // lines and dots with a name enter the legend
	X, Y, X2, Y2 []float64
	Values       []float64
	Colour       int // a place in the palette, or Neutral
	Dashed       bool
}

// Neutral is the colour of references: that of the text.
const Neutral = -1
