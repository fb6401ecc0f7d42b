package mesh

import "math"

// Within lists the cells whose centres lie within a distance of one's, through any obstacles.
func (g *Mesh) Within(cell int, distance float64) (cells []int) {
	var below, above [2]int
	var spacing [2]float64
	for d, axis := range g.Axes {
		spacing[d] = axis.Spacing()
		reach := int(min(distance/spacing[d], float64(axis.Size)))
		if below[d], above[d] = reach, reach; !axis.Walls { // each cell once, by the short way round
			below[d], above[d] = min(reach, (axis.Size-1)/2), min(reach, axis.Size/2)
		}
	}
	for i := -below[0]; i <= above[0]; i++ {
		for j := -below[1]; j <= above[1]; j++ {
			other := g.cellAt(cell/g.columns+i, cell%g.columns+j)
			if other != None && math.Hypot(float64(i)*spacing[0], float64(j)*spacing[1]) <= distance {
				cells = append(cells, other)
			}
		}
	}
	return cells
}

// Near marks the cells that are [Mesh.Within] a distance of any that is marked.
func (g *Mesh) Near(marked []bool, distance float64) []bool {
	near := make([]bool, g.Cells)
	for cell, isMarked := range marked {
		if isMarked {
			for _, other := range g.Within(cell, distance) {
				near[other] = true
			}
		}
	}
	return near
}
