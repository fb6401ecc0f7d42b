package mesh

import (
	"cmp"
	"math"
	"slices"
)

// Doors groups the cells of the exits that touch, if only by a corner. The doors are in
// the order of their first cells.
func (g *Mesh) Doors() (doors [][]int) {
	seen := make([]bool, g.Cells)
	for start := range seen {
		if seen[start] || !g.IsExit(start) {
			continue
		}
		door := []int{start}
		seen[start] = true
		for next := 0; next < len(door); next++ {
			i, j := door[next]/g.columns, door[next]%g.columns
			for around := range 9 {
				cell := g.cellAt(i+around/3-1, j+(around%3-1)*(len(g.Axes)-1))
				if cell != None && g.IsExit(cell) && !seen[cell] {
					seen[cell], door = true, append(door, cell)
				}
			}
		}
		doors = append(doors, door)
	}
	return doors
}

// StepsTo returns the length of the shortest way from each node into a door, in cells. It is infinite
// if there is none. It solves the eikonal equation by Godunov's upwind differences.
func (g *Mesh) StepsTo(door []int) []float64 {
	steps := slices.Repeat([]float64{math.Inf(1)}, g.Nodes)
	var queue []int32
	for n := range steps {
		for c := range g.Directions {
			if g.Leaves(n)>>c&1 != 0 && slices.Contains(door, g.Beside(n, c)) {
				steps[n], queue = 1, append(queue, g.neighbours[n][:g.Directions]...)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		n, along := queue[0], [2]float64{math.Inf(1), math.Inf(1)}
		if n == None {
			continue
		}
		for c, other := range g.neighbours[n][:g.Directions] {
			if other != None {
				along[c/2] = min(along[c/2], steps[other])
			}
		}
		way := min(along[0], along[1]) + 1
		if gap := math.Abs(along[0] - along[1]); gap < 1 {
			way = (along[0] + along[1] + math.Sqrt(2-gap*gap)) / 2
		}
		if way < steps[n]-1e-3 {
			steps[n], queue = way, append(queue, g.neighbours[n][:g.Directions]...)
		}
	}
	return steps
}

// Middle returns the cell nearest to the centre of some.
func (g *Mesh) Middle(cells []int) int {
	var centreX, centreY float64
	for _, cell := range cells {
		x, y := g.CellPosition(cell)
		centreX, centreY = centreX+x/float64(len(cells)), centreY+y/float64(len(cells))
	}
	distance := func(cell int) float64 {
		x, y := g.CellPosition(cell)
		return math.Hypot(x-centreX, y-centreY)
	}
	return slices.MinFunc(cells, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
}
