package sparse

import "slices"

// A vector is a position or a step on the grid.
type vector [3]int32

func (v *vector) dot(w *vector) int32 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// axes is a set of axes, a bit for each.
type axes uint8

func (a axes) has(axis int) bool { return a>>axis&1 != 0 }

// A direction is a way to cut.
type direction struct {
	normal vector
	// reach is the most by which the levels within an element differ, for each set of folded axes.
	reach [8]int32
}

// geometry is what dissection needs to know of the elements.
type geometry struct {
	period     vector
	periodic   axes
	axisReach  vector // the most by which the coordinates within an element differ
	directions []direction
}

// normals lists the directions, diagonals first so that they win near ties:
// their cuts leave shapes that are cheaper to cut again.
var normals = []vector{
	{1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {1, -1, -1},
	{1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1},
	{1, 0, 0}, {0, 1, 0}, {0, 0, 1},
}

func measure(pattern Pattern) *geometry {
	g := &geometry{period: pattern.Period}
	var used axes
	for axis, period := range g.period {
		if slices.ContainsFunc(pattern.Coords, func(at [3]int32) bool { return at[axis] != pattern.Coords[0][axis] }) {
			used |= 1 << axis
			if period > 0 {
				g.periodic |= 1 << axis
			}
		}
	}
	steps := elementSteps(pattern)
	for _, step := range steps {
		for axis, length := range step {
			g.axisReach[axis] = max(g.axisReach[axis], length, -length)
		}
	}
	for _, normal := range normals {
		if (normal[0] == 0 || used.has(0)) && (normal[1] == 0 || used.has(1)) && (normal[2] == 0 || used.has(2)) {
			g.directions = append(g.directions, newDirection(normal, steps))
		}
	}
	return g
}

func newDirection(normal vector, steps []vector) direction {
	d := direction{normal: normal}
	for folded := range d.reach {
		for _, step := range steps {
			var signed, either int32 // a fold may turn a step round
			for axis, n := range normal {
				if rise := n * step[axis]; axes(folded).has(axis) {
					either += max(rise, -rise)
				} else {
					signed += rise
				}
			}
			d.reach[folded] = max(d.reach[folded], max(signed, -signed)+either)
		}
	}
	return d
}

// elementSteps returns the distinct steps between two unknowns of an element.
func elementSteps(pattern Pattern) []vector {
	var steps []vector
	// The offsets of an element's unknowns from its first seldom differ from the last element's.
	offsets := make([]vector, pattern.Width)
	for start := 0; start < len(pattern.Elements); start += pattern.Width {
		var origin *[3]int32
		count, changed := 0, false
		for _, unknown := range pattern.Elements[start:][:pattern.Width] {
			if unknown < 0 {
				continue
			}
			at := &pattern.Coords[unknown]
			if origin == nil {
				origin = at
			}
			x, y, t := at[0]-origin[0], at[1]-origin[1], at[2]-origin[2]
			if last := &offsets[count]; x != last[0] || y != last[1] || t != last[2] {
				*last, changed = vector{x, y, t}, true
			}
			count++
		}
		if changed {
			clear(offsets[count:])
			steps = addSteps(steps, offsets[:count], pattern.Period)
		}
	}
	return steps
}

// addSteps adds the shortest steps between the positions, unless they are listed.
func addSteps(steps, positions []vector, periods vector) []vector {
	for i, to := range positions {
		for _, from := range positions[:i] {
			var step vector
			for axis, period := range periods {
				step[axis] = to[axis] - from[axis]
				if period > 0 {
					step[axis] = (step[axis]+2*period+period/2)%period - period/2
				}
			}
			if !slices.Contains(steps, step) {
				steps = append(steps, step)
			}
		}
	}
	return steps
}
