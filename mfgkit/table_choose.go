package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/floorplan"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/table"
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

// chooser finds the game from which to fit a table.
type chooser struct {
	Table
	survey     survey // in the game's coordinates, once the units are chosen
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
	if c.look(); c.err != nil {
		return Game{firstError: c.firstError}
	}
	c.chooseProjection()
	c.chooseClock()
	c.guess.units.place(c.survey.rows)
	c.dropStrays()
	if c.tracked {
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
	if c.kind == measured && guess.err == nil {
		values, points := make([]float64, len(c.survey.rows)), make([]Point, len(c.survey.rows))
		for i, at := range c.survey.rows {
			values[i], points[i] = at.value, at.Point
		}
		mean := meanDensity(values, points, timed)
		guess.require(mean > 0, c.path, "its values average %.3g, which no density does; check the column of values", mean)
		guess = guess.Mass(mean * guess.spec.Mesh.Volume())
	}
	return guess
}

// look reads whichever of y and t the file has.
func (c *chooser) look() {
	if c.require(!c.tracked || !c.isMatrix(), c.path, "tracks need a table with a column of ids"); c.err != nil {
		return
	} else if c.isMatrix() {
		c.lookAtMatrix()
		return
	}
	wanted := func(role int) presence {
		if c.names[role] != "" {
			return required
		}
		return optional
	}
	need := needs{y: wanted(roleY), time: wanted(roleTime)}
	if c.steady {
		need.time = unwanted
	}
	c.survey, c.err = c.Table.survey(need)
	if c.dimensions = 1; c.survey.plane {
		c.dimensions = 2
	}
}

// lookAtMatrix takes a matrix of positions for x, y and t, and puts other entries at their indices.
func (c *chooser) lookAtMatrix() {
	array, err := table.ReadMatrix(c.path, c.options)
	if c.err = err; err != nil {
		return
	}
	shape := squeezed(array.Shape, 0)
	coordinates := len(shape)
	if c.kind == positioned {
		coordinates = len(array.Values) / array.Shape[0]
	}
	c.dimensions, c.survey.timed, c.survey.frameRate = min(coordinates, 2), coordinates == 3, c.frameRate
	if !c.require(coordinates >= 1 && coordinates <= 3 && (!c.steady || !c.survey.timed), c.path, "a matrix of the shape %v does not suit the game; give a start file", array.Shape) {
		return
	}
	for entry, value := range array.Values {
		var at [3]float64
		switch {
		case c.kind != positioned:
			sizes := append(slices.Clone(shape[coordinates-c.dimensions:]), 1)
			at = [3]float64{float64(entry / sizes[1] % sizes[0]), float64(entry % sizes[1]), float64(entry / sizes[1] / sizes[0])}
		case entry%coordinates == 0:
			copy(at[:], array.Values[entry:][:coordinates])
		default:
			continue
		}
		if point := (Point{at[0], at[1], at[2]}); (Region{Min: point}).sound() && !math.IsNaN(value) {
			c.survey.rows = append(c.survey.rows, row{Point: point, value: value})
		}
	}
	c.require(len(c.survey.rows) > 0, c.path, "it has nothing but gaps")
	if c.kind != positioned {
		c.survey.lattice = shape[coordinates-c.dimensions:]
	}
}

// column returns something of each row, sorted.
func (c *chooser) column(of func(row) float64) []float64 { return sortedColumn(c.survey.rows, of) }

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

// chooseProjection lays a plane on the globe at the middle of longitudes and latitudes.
func (c *chooser) chooseProjection() {
	if _, inDegrees := c.survey.latitude(); !inDegrees {
		return
	}
	north := 1
	if c.survey.headings[roleX].Is(latitudes...) {
		north = 0
	}
	var sines, cosines float64 // a mean of directions holds across the 180th meridian
	for _, longitude := range c.column(along(1 - north)) {
		sine, cosine := math.Sincos(longitude * math.Pi / 180)
		sines, cosines = sines+sine, cosines+cosine
	}
	band := extent.Bulk(c.column(along(north)))
	if !c.require(band.Low >= -90 && band.High <= 90, c.path, "its latitudes run from %g to %g, which are no degrees; rename the columns to x and y", band.Low, band.High) {
		return
	}
	shrinkage := func(latitude float64) float64 { return math.Cos(latitude * math.Pi / 180) }
	longitude, latitude := math.Atan2(sines, cosines)*180/math.Pi, (band.Low+band.High)/2
	p := &c.guess.units.Projection
	p.Centre[north], p.Centre[1-north] = latitude, longitude
	p.Metres[north], p.Metres[1-north] = metresPerDegree, metresPerDegree*shrinkage(latitude)
	stretch := max(math.Abs(shrinkage(band.Low)/shrinkage(latitude)-1), math.Abs(shrinkage(band.High)/shrinkage(latitude)-1))
	c.guess = c.guess.chose("Degrees are projected to metres from longitude %.6g and latitude %.6g, which distorts lengths by up to %.2g%%.", longitude, latitude, 100*stretch)
}

// dropStrays keeps a few far rows from stretching the domain. The reading then warns of them.
func (c *chooser) dropStrays() {
	for axis := range c.dimensions {
		bulk := extent.Bulk(c.column(along(axis)))
		c.survey.rows = slices.DeleteFunc(c.survey.rows, func(at row) bool { return !bulk.Holds(along(axis)(at)) })
	}
}

func (c *chooser) grid(timed bool) Grid {
	sides := c.sides()
	if c.err != nil {
		return Grid{}
	}
	c.divide(sides, timed)
	grid := c.box(sides)
	if c.inherit(c.path, grid.err) {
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
		name := cmp.Or(c.survey.headings[axis].Name, "xy"[axis:axis+1])
		if c.guess.units.projects() {
			name = "north (m)"
			if c.survey.headings[axis].Is(longitudes...) {
				name = "east (m)"
			}
		}
		sizes, origin, length, names = append(sizes, s.cells), append(origin, s.Low), append(length, s.Length()), append(names, name)
	}
	return Box(sizes...).Origin(origin...).Length(length...).Names(names...)
}

// sides returns the ranges of the floor plan, or else those of the data.
func (c *chooser) sides() []side {
	sides := make([]side, c.dimensions)
	for axis := range sides {
		s, values := &sides[axis], c.column(along(axis))
		c.require(values[0] < values[len(values)-1], c.path, "every row has %c = %g, which spans no domain; name other columns, or give a start file", "xy"[axis], values[0])
		*s = c.sideOf(axis, values)
		if c.kind == counted && len(c.bin) == 0 {
			c.require(s.lattice > 0, c.path, "its bins are not evenly spaced, so their size is unknown; give it to Counts (--bin)")
			c.guess.units.Bin[axis] = s.Length() / float64(s.lattice)
		} else if c.kind == counted {
			half := c.bin[min(axis, len(c.bin)-1)] / 2
			s.Range = extent.Range{Low: values[0] - half, High: values[len(values)-1] + half}
		}
	}
	if c.floorPlan == "" || !c.require(c.dimensions == 2, "FloorPlan", "%s has one coordinate; a floor plan needs two", c.path) {
		return sides
	}
	if plan, err := floorplan.Read(c.floorPlan); c.inherit("FloorPlan", err) {
		low, high := c.guess.units.project(Point{X: plan.Min[0], Y: plan.Min[1]}), c.guess.units.project(Point{X: plan.Max[0], Y: plan.Max[1]})
		return []side{{Range: extent.Range{Low: low.X, High: high.X}}, {Range: extent.Range{Low: low.Y, High: high.Y}}}
	}
	return nil
}

// sideOf finds the range of a coordinate's sorted values, and the lattice that they lie on.
func (c *chooser) sideOf(axis int, values []float64) side {
	if sizes := c.survey.lattice; sizes != nil {
		return side{Range: extent.Range{Low: -0.5, High: float64(sizes[axis]) - 0.5}, lattice: sizes[axis]}
	}
	most := mostLattice
	if c.kind == measured { // a finer one is only the rounding of scattered places
		most = 2 * steadyLineCells
	}
	points, cells := extent.Lattice(values, most)
	support := c.plan.widened(axis, extent.Support(values))
	if points == 0 {
		return side{Range: support}
	}
	if c.kind == positioned {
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
		case c.kind == positioned: // cells that held unequal numbers of rounded places would show stripes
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
