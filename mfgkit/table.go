package mfgkit

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Table describes a file of observations: delimited text, an .xlsx workbook, GPX, GeoJSON, or
// NumPy's .npy or .npz, any of which may be packed by gzip.
type Table struct {
	firstError
	source ingest.Source

	// For Guess.
	floorPlan, startFile string
	steady, timed        bool
}

// ReadTable starts reading a file with the columns x, y, t and value, of which y
// and t are needed only where the game has them, and optionally sd. Common names
// such as time, frame and lon stand in for those that are absent.
func ReadTable(path string) Table { return Table{source: ingest.Source{Path: path}} }

// Columns gives other names for the columns. An empty name keeps the default, and a
// whole number that no header holds counts columns from 1.
func (t Table) Columns(x, y, time, value string) Table {
	for role, name := range []string{ingest.RoleX: x, ingest.RoleY: y, ingest.RoleTime: time, ingest.RoleValue: value} {
		t.source.Names[role] = cmp.Or(name, t.source.Names[role])
	}
	return t
}

// NoiseColumn names the column of standard deviations, which must then exist.
func (t Table) NoiseColumn(name string) Table {
	if t.source.Names[ingest.RoleNoise] = name; name == "sd" {
		t.source.Names[ingest.RoleNoise] = "" // the default stays optional
	}
	return t
}

// WeightColumn names the column that gives each position a weight; see [WeightedPositions].
func (t Table) WeightColumn(name string) Table {
	t.source.Names[ingest.RoleWeight] = name
	return t
}

// IDColumn names the column that tells whose position a row is. By default one with a
// name such as id or track is used, if there is any.
func (t Table) IDColumn(name string) Table {
	t.source.Names[ingest.RoleID] = name
	return t
}

// Degrees says that x and y are longitude and latitude, as the names lon and lat would.
// [Table.Guess] then projects them to metres.
func (t Table) Degrees() Table {
	t.source.Degrees = true
	return t
}

// FrameRate says that the times count frames, so many to a unit of the game's time.
func (t Table) FrameRate(fps float64) Table {
	t.require(positive(fps), "FrameRate", "got %v; give a positive number of frames", fps)
	t.source.FrameRate = fps
	return t
}

// TimeOrigin gives the number, date or clock time in the file at which the game starts.
// By default numbers are the game's own times, and other times are laid over its steps.
func (t Table) TimeOrigin(start string) Table {
	t.source.TimeOrigin = start
	return t
}

// TimeUnit gives the length of a unit of the game's time, for dates and clock times.
func (t Table) TimeUnit(unit time.Duration) Table {
	t.require(unit > 0, "TimeUnit", "got %v; give a positive duration", unit)
	t.source.TimeUnit = unit
	return t
}

// DateOrder is "dmy", "mdy" or "ymd", for dates such as 01/02/24 that leave it in doubt.
func (t Table) DateOrder(order string) Table {
	t.source.Options.DateOrder = strings.ToLower(order)
	return t
}

// Sheet names a workbook's sheet, or an array of an .npz archive. The default is the first visible
// sheet that has the columns.
func (t Table) Sheet(name string) Table {
	t.source.Options.Sheet = name
	return t
}

// Counts reads the values as [Counts], in bins centred on the coordinates. The bins
// have these widths, one an axis, or by default those of a cell.
func (t Table) Counts(widths ...float64) Table {
	t.require(!slices.ContainsFunc(widths, func(w float64) bool { return !positive(w) }), "Counts", "the widths are %v; give positive ones", widths)
	t.source.Kind, t.source.Bin = observe.Counted, slices.Clone(widths)
	return t
}

// Positions reads each row as one individual, with no value; see [Positions].
func (t Table) Positions() Table {
	t.source.Kind = observe.Positioned
	return t
}

// Tracks reads the rows of one id as the path of one walker; see [Tracks]. It needs a column of
// ids and one of times or frames, also for a steady game.
func (t Table) Tracks() Table {
	t.source.Kind = observe.Tracked
	return t
}

// Towards keeps only the tracks whose way from the first row to the last has a part along this
// direction. So each of two opposite streams can be fitted by itself.
func (t Table) Towards(x, y float64) Table {
	t.require(positive(math.Hypot(x, y)), "Towards", "got (%v, %v); give a direction, such as (1, 0)", x, y)
	t.source.Towards = [2]float64{x, y}
	return t
}

// Matrix reads a text file as a matrix without labels, as a .npy file always is. Its axes are
// time, x and y, in that order, and it covers the domain. Gaps are skipped. A matrix of
// positions has a row for each, and a column for each coordinate.
func (t Table) Matrix() Table {
	t.source.Matrix = true
	return t
}

// Noise sets the standard deviation of values without an sd. By default the fit
// estimates it.
func (t Table) Noise(sd float64) Table {
	t.require(sd == 0 || positive(sd), "Noise", "got %v; give a positive standard deviation", sd)
	t.source.Noise = sd
	return t
}

// Decimal sets the decimal mark, for a file that leaves it in doubt.
func (t Table) Decimal(mark rune) Table {
	t.source.Options.Decimal = mark
	return t
}

// Delimiter sets the character between columns. By default it is detected.
func (t Table) Delimiter(mark rune) Table {
	t.source.Options.Delimiter = mark
	return t
}

// Encoding names the file's code page. By default it is detected.
func (t Table) Encoding(name string) Table {
	t.source.Options.Encoding = name
	return t
}

// Density reads the file as observations of a game's m. The warnings count the
// rows that were skipped or wrapped, and name what looks unintended. How the columns were read
// is among the [Fit.Choices].
func (t Table) Density(game Game) (data Observations, warnings []string, err error) {
	if game.usable("ReadTable") {
		game.buildKinetic() // the mean density of a game with exits depends on it
	}
	t.source.Stride = game.plan.Stride
	return t.read(game, t.source.Density)
}

// Cost is Density for values of V. They need times only if V changes with time.
func (t Table) Cost(game Game) (data Observations, warnings []string, err error) {
	t.require(t.source.Kind == observe.Measured, "Cost", "counts and positions are of the density")
	return t.read(game, t.source.Cost)
}

func (t Table) read(game Game, field func(*model.Game, format.Units) (ingest.Result, error)) (data Observations, warnings []string, err error) {
	if game.usable("ReadTable"); !t.inherit("ReadTable", game.err) {
		return Observations{firstError: t.firstError}, nil, t.err
	}
	read, err := field(&game.spec, game.units)
	return Observations{firstError{err}, read.Data, read.Units, read.Notes}, read.Notes.Warnings().Strings(), err
}
