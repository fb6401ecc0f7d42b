package mfgkit

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Table describes a file of observations: delimited text, an .xlsx workbook or NumPy's
// .npy, any of which may be packed by gzip.
type Table struct {
	firstError
	path       string
	names      [roles]string // empty for the default
	kind       observationKind
	matrix     bool
	bin        []float64
	noise      float64
	frameRate  float64
	timeOrigin string
	timeUnit   time.Duration
	options    table.Options
	floorPlan  string
	startFile  string
	steady     bool
	timed      bool
	tracked    bool // the positions form tracks
}

// ReadTable starts reading a file with the columns x, y, t and value, of which y
// and t are needed only where the game has them, and optionally sd. Common names
// such as time, frame and lon stand in for those that are absent.
func ReadTable(path string) Table { return Table{path: path} }

// Columns gives other names for the columns. An empty name keeps the default, and a
// whole number that no header holds counts columns from 1.
func (t Table) Columns(x, y, time, value string) Table {
	for role, name := range []string{roleX: x, roleY: y, roleTime: time, roleValue: value} {
		t.names[role] = cmp.Or(name, t.names[role])
	}
	return t
}

// NoiseColumn names the column of standard deviations, which must then exist.
func (t Table) NoiseColumn(name string) Table {
	if t.names[roleNoise] = name; name == "sd" {
		t.names[roleNoise] = "" // the default stays optional
	}
	return t
}

// WeightColumn names the column that gives each position a weight; see [WeightedPositions].
func (t Table) WeightColumn(name string) Table {
	t.names[roleWeight] = name
	return t
}

// IDColumn names the column that tells whose position a row is. By default one with a
// name such as id or track is used, if there is any.
func (t Table) IDColumn(name string) Table {
	t.names[roleID] = name
	return t
}

// FrameRate says that the times count frames, so many to a unit of the game's time.
func (t Table) FrameRate(fps float64) Table {
	t.require(positive(fps), "FrameRate", "got %v; give a positive number of frames", fps)
	t.frameRate = fps
	return t
}

// TimeOrigin gives the number, date or clock time in the file at which the game starts.
// By default numbers are the game's own times, and other times are laid over its steps.
func (t Table) TimeOrigin(start string) Table {
	t.timeOrigin = start
	return t
}

// TimeUnit gives the length of a unit of the game's time, for dates and clock times.
func (t Table) TimeUnit(unit time.Duration) Table {
	t.require(unit > 0, "TimeUnit", "got %v; give a positive duration", unit)
	t.timeUnit = unit
	return t
}

// DateOrder is "dmy", "mdy" or "ymd", for dates such as 01/02/24 that leave it in doubt.
func (t Table) DateOrder(order string) Table {
	t.options.DateOrder = strings.ToLower(order)
	return t
}

// Sheet names a workbook's sheet. The default is the first that is visible and not empty.
func (t Table) Sheet(name string) Table {
	t.options.Sheet = name
	return t
}

// Counts reads the values as [Counts], in bins centred on the coordinates. The bins
// have these widths, one an axis, or by default those of a cell.
func (t Table) Counts(widths ...float64) Table {
	t.require(!slices.ContainsFunc(widths, func(w float64) bool { return !positive(w) }), "Counts", "the widths are %v; give positive ones", widths)
	t.kind, t.tracked, t.bin = counted, false, slices.Clone(widths)
	return t
}

// Positions reads each row as one individual, with no value; see [Positions].
func (t Table) Positions() Table {
	t.kind, t.tracked = positioned, false
	return t
}

// Matrix reads a text file as a matrix without labels, as a .npy file always is. Its axes are
// time, x and y, in that order, and it covers the domain. Gaps are skipped. A matrix of
// positions has a row for each, and a column for each coordinate.
func (t Table) Matrix() Table {
	t.matrix = true
	return t
}

// Noise sets the standard deviation of values without an sd. By default the fit
// estimates it.
func (t Table) Noise(sd float64) Table {
	t.require(sd == 0 || positive(sd), "Noise", "got %v; give a positive standard deviation", sd)
	t.noise = sd
	return t
}

// Decimal sets the decimal mark, for a file that leaves it in doubt.
func (t Table) Decimal(mark rune) Table {
	t.options.Decimal = mark
	return t
}

// Delimiter sets the character between columns. By default it is detected.
func (t Table) Delimiter(mark rune) Table {
	t.options.Delimiter = mark
	return t
}

// Encoding names the file's code page. By default it is detected.
func (t Table) Encoding(name string) Table {
	t.options.Encoding = name
	return t
}

// Density reads the file as observations of a game's m. The warnings count the
// rows that were skipped or wrapped, and name what looks unintended.
func (t Table) Density(game Game) (data Observations, warnings []string, err error) {
	if game.usable("ReadTable") {
		game.buildKinetic() // the mean density of a game with exits depends on it
	}
	if !t.inherit("ReadTable", game.err) {
		return Observations{firstError: t.firstError}, nil, t.err
	}
	r := &tableReader{Table: t, shape: game.densityShape(), units: game.units}
	r.timed = r.shape
	data = r.read()
	r.checkMass(data, game.spec.MeanDensity())
	return data, r.warnings, data.err
}

// Cost is Density for values of V. They need times only if V changes with time.
func (t Table) Cost(game Game) (data Observations, warnings []string, err error) {
	t.require(t.kind == measured, "Cost", "counts and positions are of the density")
	if game.usable("ReadTable"); !t.inherit("ReadTable", game.err) {
		return Observations{firstError: t.firstError}, nil, t.err
	}
	r := &tableReader{Table: t, shape: game.costShape(false), timed: game.densityShape(), ofCost: true, units: game.units}
	data = r.read()
	return data, r.warnings, data.err
}
