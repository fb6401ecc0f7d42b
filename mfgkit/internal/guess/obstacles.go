package guess

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// alignToPlan changes the cells of each side a little, to the number whose faces best follow the floor
// plan. A crowd that goes round an obstacle would otherwise put the misplaced edges down to V and F.
func (s *survey) alignToPlan(sides []side) {
	const probes, fewest, most = 240, 0.8, 1.25
	if len(sides) < 2 || sides[0].lattice+sides[1].lattice > 0 {
		return
	}
	fine := s.blockedBy([]mesh.Axis{sides[0].axis(probes), sides[1].axis(probes)})
	misplaced := func(cells [2]int) (count int) {
		blocked := s.blockedBy([]mesh.Axis{sides[0].axis(cells[0]), sides[1].axis(cells[1])})
		cell := func(probe, axis int) int { return (2*probe + 1) * cells[axis] / (2 * probes) }
		for i, truly := range fine {
			if blocked[cell(i/probes, 0)*cells[1]+cell(i%probes, 1)] != truly {
				count++
			}
		}
		return count
	}
	best := [2]int{max(sides[0].cells, 2), max(sides[1].cells, 2)}
	least := misplaced(best)
	for axis, own := range sides {
		trial := best
		for trial[axis] = max(int(math.Ceil(fewest*float64(own.cells))), 2); float64(trial[axis]) <= most*float64(own.cells); trial[axis]++ {
			if count := misplaced(trial); count < least {
				best, least = trial, count
			}
		}
	}
	sides[0].cells, sides[1].cells = best[0], best[1]
}

// blockedBy returns the cells that the floor plan blocks.
func (s *survey) blockedBy(axes []mesh.Axis) []bool {
	var nodes [2][]float64
	for d, axis := range axes {
		for i := range axis.Size {
			nodes[d] = append(nodes[d], axis.Coordinate(i))
		}
	}
	return s.FloorPlan.Blocked(s.Units.InDegrees(0, nodes[0]), s.Units.InDegrees(1, nodes[1]))
}
