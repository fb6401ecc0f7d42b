package guess

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

const (
	fewestCells = 8       // along an axis
	mostLattice = 1024    // points along an axis; a finer lattice is as good as none
	mostSites   = 1 << 20 // that a game may have
)

// side is one axis of the grid that is being chosen.
type side struct {
	extent.Range
	cells   int
	lattice int // the number of evenly spaced places that the data take, or 0
}

func (s side) axis(cells int) mesh.Axis {
	return mesh.Axis{Size: cells, Origin: s.Low, Length: s.Length(), Walls: true}
}

// grid returns about so many cells over the data, with the obstacles of the floor plan. The cells are
// square if lengths along the two axes must compare. Otherwise each axis may have a unit of its own.
func (s *survey) grid(cells int, square bool) *mesh.Mesh {
	sides := s.sides()
	if s.Err != nil {
		return nil
	}
	for axis := range sides {
		own := &sides[axis]
		if own.cells = squareCells(sides, axis, float64(cells)); len(sides) == 2 && !square && s.FloorPlan == nil {
			own.cells = int(math.Round(math.Sqrt(float64(cells))))
		}
	}
	for axis := range sides {
		switch own := &sides[axis]; {
		case own.lattice == 0:
		case square && s.source.Kind != observe.Positioned && s.Lattice == nil && own.lattice < own.cells: // a moving crowd has detail within a bin
			own.cells = own.lattice * int(math.Round(float64(own.cells)/float64(own.lattice)))
		case 2*own.lattice <= 3*own.cells:
			own.cells = own.lattice
		case s.source.Kind == observe.Positioned: // cells that held unequal numbers of rounded places would show stripes
			group := (own.lattice + own.cells - 1) / own.cells
			own.cells = (own.lattice + group - 1) / group
			own.High = own.Low + own.Length()*float64(own.cells*group)/float64(own.lattice)
		}
	}
	if square && s.FloorPlan != nil {
		s.alignToPlan(sides)
	}
	if bin := s.Units.Bin; bin[0] > 0 {
		widths := strings.Fields(fmt.Sprintf("%.6g %.6g", bin[0], bin[1]))[:len(sides)]
		s.chose("bin", "A bin of the counts measures %s, the spacing of their places.", strings.Join(widths, " by "))
	}
	grid := s.furnished(s.box(sides))
	s.sayDomain(grid)
	return grid
}

func (s *survey) sayDomain(grid *mesh.Mesh) {
	var spans []string
	for _, axis := range grid.Axes {
		digits := 6 + int(math.Log10(max(math.Abs(axis.Origin)/axis.Length, 1))) // more beside a far zero
		spans = append(spans, fmt.Sprintf("%s from %.*g to %.*g in %d cells", axis.Name, digits, axis.Origin, digits, axis.Origin+axis.Length, axis.Size))
	}
	s.chose("domain", "The domain has walls, and %s.", strings.Join(spans, ", and "))
}

// box names each axis after its column.
func (s *survey) box(sides []side) *mesh.Mesh {
	var axes []mesh.Axis
	for d, own := range sides {
		axes = append(axes, own.axis(max(own.cells, 2)))
		axes[d].Name = s.AxisName(d)
	}
	return mesh.New(axes, nil)
}

// furnished adds the obstacles of the floor plan.
func (s *survey) furnished(grid *mesh.Mesh) *mesh.Mesh {
	if s.FloorPlan == nil {
		return grid
	}
	blocked := s.blockedBy(grid.Axes)
	if !s.Require(slices.Contains(blocked, false), "FloorPlan", "it leaves no cell of the grid free; check its units") {
		return grid
	}
	return mesh.New(grid.Axes, blocked)
}

// sides returns the ranges of the floor plan, or else those of the data.
func (s *survey) sides() []side {
	sides, bin := make([]side, s.dimensions), s.source.Bin
	for axis := range sides {
		own, values := &sides[axis], ingest.Coordinates(s.Rows, axis)
		if !s.Require(values[0] < values[len(values)-1], s.source.Path, "every row has %c = %g, which spans no domain; name other columns, or give a start file", "xy"[axis], values[0]) {
			return nil
		}
		if *own = s.sideOf(axis, values); s.source.Kind == observe.Counted && len(bin) == 0 {
			s.Require(own.lattice > 0, s.source.Path, "its bins are not evenly spaced, so their size is unknown; give it to Counts (--bin)")
			s.Units.Bin[axis] = own.Length() / float64(own.lattice)
		} else if s.source.Kind == observe.Counted {
			half := bin[min(axis, len(bin)-1)] / 2
			own.Range = extent.Range{Low: values[0] - half, High: values[len(values)-1] + half}
		}
		s.Require(own.Length() < 1e100, s.source.Path, "its coordinates reach from %g to %g, which is beyond computing; check the columns", own.Low, own.High)
	}
	if s.FloorPlan == nil || !s.Require(s.dimensions == 2, "FloorPlan", "%s has one coordinate; a floor plan needs two", s.source.Path) {
		return sides
	}
	sides = make([]side, 2)
	sides[0].Low, sides[1].Low = s.Units.Project(s.FloorPlan.Min[0], s.FloorPlan.Min[1])
	sides[0].High, sides[1].High = s.Units.Project(s.FloorPlan.Max[0], s.FloorPlan.Max[1])
	return sides
}

// sideOf finds the range of a coordinate's sorted values, and the lattice that they lie on.
func (s *survey) sideOf(axis int, values []float64) side {
	if sizes := s.Lattice; sizes != nil {
		return side{Range: extent.Range{Low: -0.5, High: float64(sizes[axis]) - 0.5}, lattice: sizes[axis]}
	}
	most := mostLattice
	if s.source.Kind == observe.Measured { // a finer one is only the rounding of scattered places
		most = 2 * steadyCells[0]
	}
	points, cells := extent.Lattice(values, most)
	support := extent.Support(values)
	if points == 0 {
		return side{Range: support}
	}
	if s.source.Kind == observe.Positioned {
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
