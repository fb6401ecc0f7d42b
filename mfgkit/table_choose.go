package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/floorplan"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// The cells of a chosen grid. They keep a fit to a few seconds.
const (
	steadyLineCells  = 128
	timedLineCells   = 96
	steadyPlaneCells = 48 * 48
	timedPlaneCells  = 24 * 24
	fewestCells      = 8    // along an axis
	mostLattice      = 1024 // points along an axis; a finer lattice is as good as none
)

type row = ingest.Row

// chooser finds the game from which to fit a table.
type chooser struct {
	Table
	survey     ingest.Survey // in the game's coordinates, once the units are chosen
	dimensions int
	guess      Game // holds the units and the choices until there is a grid
	plan       plan // of a game through snapshots
}

// side is one axis of the grid that is being chosen.
type side struct {
	extent.Range
	cells   int
	lattice int // the number of evenly spaced places that the data take, or 0
}

func (c *chooser) game() Game {
	if c.survey, c.err = c.source.Survey(c.steady); c.err == nil {
		c.guess.units, c.guess.choices, c.err = c.source.ChooseUnits(c.survey)
	}
	if c.err != nil {
		return Game{firstError: c.firstError}
	}
	if c.dimensions = 1; c.survey.Plane {
		c.dimensions = 2
	}
	ingest.Place(c.guess.units, c.survey.Rows)
	c.dropStrays()
	if c.source.Kind == observe.Tracked {
		return c.gameOfTracks()
	}
	timed := c.runsInTime()
	if timed {
		c.choosePlan()
	}
	grid := c.grid(timed)
	if c.err != nil {
		return Game{firstError: c.firstError}
	}
	guess := Stationary(grid).Coupling(Log(1))
	guess.units, guess.choices = c.guess.units, c.guess.choices
	if guess = c.furnished(guess); guess.err != nil {
		return guess
	}
	if timed {
		guess = c.inTime(guess)
	} else {
		guess = guess.chose("The game is steady, with f = log m and no viscosity, so V is minus the logarithm of the density.")
	}
	if c.source.Kind == observe.Measured && guess.err == nil {
		mean := observe.MeanValue([]observe.Data{c.source.Data(c.survey.Rows)}, timed)
		guess.require(mean > 0, c.source.Path, "its values average %.3g, which no density does; check the column of values", mean)
		guess = guess.Mass(mean * guess.spec.Mesh.Volume())
	}
	return guess
}

// column returns something of each row, sorted.
func (c *chooser) column(of func(row) float64) []float64 { return sortedColumn(c.survey.Rows, of) }

func sortedColumn(rows []row, of func(row) float64) []float64 {
	values := make([]float64, len(rows))
	for i, at := range rows {
		values[i] = of(at)
	}
	slices.Sort(values)
	return values
}

func along(axis int) func(row) float64 {
	return func(at row) float64 { return [2]float64{at.X, at.Y}[axis] }
}

// dropStrays keeps a few far rows from stretching the domain. The reading then warns of them.
func (c *chooser) dropStrays() {
	for axis := range c.dimensions {
		bulk := extent.Bulk(c.column(along(axis)))
		c.survey.Rows = slices.DeleteFunc(c.survey.Rows, func(at row) bool { return !bulk.Holds(along(axis)(at)) })
	}
}

func (c *chooser) grid(timed bool) Grid {
	sides := c.sides()
	if c.err != nil {
		return Grid{}
	}
	c.divide(sides, timed)
	grid := c.box(sides)
	if c.inherit(c.source.Path, grid.err) {
		c.guess = c.guess.chose("The domain has walls, and %s.", describeAxes(grid.mesh))
	}
	return grid
}

func describeAxes(grid *mesh.Mesh) string {
	var spans []string
	for _, axis := range grid.Axes {
		digits := 6 + int(math.Log10(max(math.Abs(axis.Origin)/axis.Length, 1))) // more beside a far zero
		spans = append(spans, fmt.Sprintf("%s from %.*g to %.*g in %d cells", axis.Name, digits, axis.Origin, digits, axis.Origin+axis.Length, axis.Size))
	}
	return strings.Join(spans, ", and ")
}

// box names each axis after its column.
func (c *chooser) box(sides []side) Grid {
	var sizes []int
	var origin, length []float64
	var names []string
	for axis, s := range sides {
		name := c.survey.AxisName(axis)
		sizes, origin, length, names = append(sizes, s.cells), append(origin, s.Low), append(length, s.Length()), append(names, name)
	}
	return Box(sizes...).Origin(origin...).Length(length...).Names(names...)
}

// sides returns the ranges of the floor plan, or else those of the data.
func (c *chooser) sides() []side {
	sides := make([]side, c.dimensions)
	for axis := range sides {
		s, values := &sides[axis], c.column(along(axis))
		c.require(values[0] < values[len(values)-1], c.source.Path, "every row has %c = %g, which spans no domain; name other columns, or give a start file", "xy"[axis], values[0])
		*s = c.sideOf(axis, values)
		if c.source.Kind == observe.Counted && len(c.source.Bin) == 0 {
			c.require(s.lattice > 0, c.source.Path, "its bins are not evenly spaced, so their size is unknown; give it to Counts (--bin)")
			c.guess.units.Bin[axis] = s.Length() / float64(s.lattice)
		} else if c.source.Kind == observe.Counted {
			half := c.source.Bin[min(axis, len(c.source.Bin)-1)] / 2
			s.Range = extent.Range{Low: values[0] - half, High: values[len(values)-1] + half}
		}
	}
	if c.floorPlan == "" || !c.require(c.dimensions == 2, "FloorPlan", "%s has one coordinate; a floor plan needs two", c.source.Path) {
		return sides
	}
	if plan, err := floorplan.Read(c.floorPlan); c.inherit("FloorPlan", err) {
		var low, high Point
		low.X, low.Y = c.guess.units.Project(plan.Min[0], plan.Min[1])
		high.X, high.Y = c.guess.units.Project(plan.Max[0], plan.Max[1])
		return []side{{Range: extent.Range{Low: low.X, High: high.X}}, {Range: extent.Range{Low: low.Y, High: high.Y}}}
	}
	return nil
}

// sideOf finds the range of a coordinate's sorted values, and the lattice that they lie on.
func (c *chooser) sideOf(axis int, values []float64) side {
	if sizes := c.survey.Lattice; sizes != nil {
		return side{Range: extent.Range{Low: -0.5, High: float64(sizes[axis]) - 0.5}, lattice: sizes[axis]}
	}
	most := mostLattice
	if c.source.Kind == observe.Measured { // a finer one is only the rounding of scattered places
		most = 2 * steadyLineCells
	}
	points, cells := extent.Lattice(values, most)
	support := c.plan.widened(axis, extent.Support(values))
	if points == 0 {
		return side{Range: support}
	}
	if c.source.Kind.Individual() {
		spacing := cells.Length() / float64(points)
		below, above := math.Round((values[0]-support.Low)/spacing), math.Round((support.High-values[len(values)-1])/spacing)
		points, cells = points+int(below+above), extent.Range{Low: cells.Low - below*spacing, High: cells.High + above*spacing}
	}
	if math.Abs(cells.Low) < 1e-12*cells.Length() {
		cells.Low = 0
	}
	return side{Range: cells, lattice: points}
}

// squareCells returns how many lie along an axis, of so many that are about square.
func squareCells(sides []side, axis int, total float64) int {
	if len(sides) == 2 {
		total = min(max(math.Sqrt(total*sides[axis].Length()/sides[1-axis].Length()), fewestCells), total/fewestCells)
	}
	return int(math.Round(total))
}

// divide chooses the cells. They are about square where lengths along the two axes must
// compare, as for motion and in a floor plan. Otherwise each axis may have a unit of its own.
func (c *chooser) divide(sides []side, timed bool) {
	total := [2]int{steadyLineCells, steadyPlaneCells}[len(sides)-1]
	if timed {
		total = cmp.Or(c.plan.cells, [2]int{timedLineCells, timedPlaneCells}[len(sides)-1])
	}
	for axis := range sides {
		if sides[axis].cells = squareCells(sides, axis, float64(total)); len(sides) == 2 && !timed && c.floorPlan == "" {
			sides[axis].cells = int(math.Round(math.Sqrt(float64(total))))
		}
	}
	for axis := range sides {
		switch s := &sides[axis]; {
		case s.lattice == 0:
		case 2*s.lattice <= 3*s.cells:
			s.cells = s.lattice
		case c.source.Kind.Individual(): // cells that held unequal numbers of rounded places would show stripes
			group := (s.lattice + s.cells - 1) / s.cells
			s.cells = (s.lattice + group - 1) / group
			s.High = s.Low + s.Length()*float64(s.cells*group)/float64(s.lattice)
		}
	}
	if bin := c.guess.units.Bin; bin[0] > 0 {
		widths := strings.Fields(fmt.Sprintf("%.6g %.6g", bin[0], bin[1]))[:len(sides)]
		c.guess = c.guess.chose("A bin of the counts measures %s, the spacing of their places.", strings.Join(widths, " by "))
	}
}
