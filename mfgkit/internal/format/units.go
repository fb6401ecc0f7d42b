package format

// Units says how the coordinates of data files become a game's.
type Units struct {
	Projection Projection `json:"projection,omitzero"`
	Clock      Clock      `json:"clock,omitzero"`
	FrameRate  float64    `json:"fps,omitempty"`
	Bin        [2]float64 `json:"bin,omitzero"` // the sides of a bin of counts, in the game's units
	Columns    [3]Column  `json:"-"`            // of x, y and t in the density's file; a fit saves them, and a game does not
}

// A Column is the name of a coordinate in a file, and the symbol of its unit if the file states one.
type Column struct {
	Name string `json:"name,omitempty"`
	Unit string `json:"unit,omitempty"`
}

// Projection turns degrees into metres from a centre, along x and along y.
type Projection struct {
	Centre [2]float64 `json:"centre"`
	Metres [2]float64 `json:"metres_per_degree"`
}

// Clock turns a file's time, after any division by the frame rate, into (time - Zero) / Unit.
// Dates count seconds since 1970 began, and clock times seconds since midnight.
type Clock struct {
	Kind string  `json:"kind"` // one of ClockKinds
	Zero float64 `json:"zero"`
	Unit float64 `json:"unit"`
}

// ClockKinds names each table.TimeScale.
var ClockKinds = []string{"numbers", "dates", "clock times"}

// WithUnits adds units to a game file.
func (f *Game) WithUnits(units Units) *Game {
	f.Units, f.Units.Columns = units, [3]Column{}
	f.Format = Whole(needOf(f).version)
	return f
}
