// Package chart draws figures. One description, the Panel, is laid out once
// and handed to two renderers: ECharts for pages that run scripts, and
// gonum/plot for the picture that shows everywhere else and for export.
//
// Coordinates are the user's. A NaN or an infinity is a gap, as is a value
// that is not positive on a logarithmic axis. Nothing here changes its input.
package chart

// A Sheet is panels set in rows.
type Sheet struct {
	Panels []Panel
	Layout
}

// A Layout says how a sheet is set. A zero leaves the choice open. Pages that
// run scripts take their sizes from the screen instead.
type Layout struct {
	Columns       int
	Lettered      bool
	Width, Height float64 // in millimetres
	FontSize      float64 // of the axes' labels, in points
}

// A Panel is a plot if it has one, else a table or slides if it has them, else text.
type Panel struct {
	Title  string
	Plot   *Plot
	Table  *Table
	Slides []Slide
	// Stills make the slides a film. It has many, so on a page all stay pictures, which are
	// small and play without ECharts. Paper shows only the slides at these places.
	Stills []int
	// Featured is the slide that a page opens on, counted from 1. By default it is the middle one.
	Featured int
	Text     string
	Role     Role
	Alert    bool // the text is a warning or an error
	NewRow   bool
}

// A Role is the part that a text plays on a page.
type Role int

// The roles.
const (
	Note    Role = iota
	Lead         // what to read first
	Section      // its title heads the panels that follow
	Heading      // its title is that of the page
)

// A Slide is what a slider shows at one of its stops. The slides of a panel have
// equally many panels, none with slides of its own.
type Slide struct {
	Label  string
	Panels []Panel
}

// A Table is a grid of text. Rows may differ in length.
type Table struct {
	Header []string
	Rows   [][]string
	Scores map[string]float64 // published in the attribute data-mfgkit-scores
}

// A Plot is a pair of axes and what is drawn between them.
type Plot struct {
	X, Y      Axis
	Aspect    float64 // height over width; 0 leaves the choice open
	Colours   Colours
	Contours  bool
	Surface   bool     // a map is drawn in relief, with its dots but no other series
	Frames    []Frame  // more than one get a slider
	Series    []Series // drawn over every frame
	Areas     []Area   // likewise, but not on a surface
	Tags      []Tag    // likewise
	Arrow     float64  // the length of the longest arrow; 0 fits the data
	ArrowUnit string   // stands in the key of the arrows
}

// A Tag is a few words in a box, which stands beside its point on the side of the plot's centre.
type Tag struct {
	X, Y    float64
	Text    string
	Outside bool // it stands beyond the nearest edge of the plot instead, where it hides nothing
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
	Label    string // names the value under the pointer
	Unit     string // stands beside the bar
	Signed   bool   // symmetric about zero
	Ramp     Ramp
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
	Lattice         // a faint dot at every pair of an X and a Y, both evenly spaced
	Crosses         // marks that the axes do not stretch for; one beyond them stands at their edge
	Cut             // a dashed line over a map, which shows where a cross-section runs
)

// A Series is a set of points. The slices that its kind uses have one length,
// except in a lattice.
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
