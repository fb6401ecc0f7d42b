package sparse

import (
	"math"
	"math/rand/v2"
)

// A grid describes a test pattern.
type grid struct {
	size    [3]int32
	walls   [2]bool
	blocked float64 // the share of cells removed at random
}

func torus(nx, ny, steps int32) grid { return grid{size: [3]int32{nx, ny, steps}} }

func (g grid) pattern(random *rand.Rand) Pattern {
	steps := []vector{{}, {1, 0, 0}, {-1, 0, 0}}
	if g.size[1] > 1 {
		steps = append(steps, vector{0, 1, 0}, vector{0, -1, 0})
	}
	if g.size[2] > 1 {
		steps = append(steps, vector{0, 0, 1})
	}
	p := Pattern{Width: len(steps)}
	for axis, walls := range g.walls {
		if !walls {
			p.Period[axis] = g.size[axis]
		}
	}
	unknownAt := make([]int32, g.size[0]*g.size[1]*g.size[2])
	for cell := range int32(len(unknownAt)) {
		unknownAt[cell] = -1
		if random.Float64() >= g.blocked {
			unknownAt[cell] = int32(len(p.Coords))
			p.Coords = append(p.Coords, vector{cell / g.size[1] % g.size[0], cell % g.size[1], cell / g.size[1] / g.size[0]})
		}
	}
	for _, from := range p.Coords {
		for _, step := range steps {
			to, inside := from, true
			for axis, size := range g.size {
				if to[axis] += step[axis]; p.Period[axis] > 0 {
					to[axis] = (to[axis] + size) % size
				}
				inside = inside && to[axis] >= 0 && to[axis] < size
			}
			unknown := int32(-1)
			if inside {
				unknown = unknownAt[(to[2]*g.size[0]+to[0])*g.size[1]+to[1]]
			}
			p.Elements = append(p.Elements, unknown)
		}
	}
	return p
}

func gaussians(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// definiteValues makes each element v vᵀ plus a positive diagonal.
func definiteValues(p Pattern, random *rand.Rand) []float64 {
	var values []float64
	for range len(p.Elements) / p.Width {
		v := gaussians(random, p.Width)
		for i := range v {
			for j := range i {
				values = append(values, v[i]*v[j])
			}
			values = append(values, v[i]*v[i]+0.1)
		}
	}
	return values
}

// eachValue visits the values whose unknowns are both present.
func eachValue(p Pattern, visit func(k int, row, col int32, diagonal bool)) {
	k := 0
	for start := 0; start < len(p.Elements); start += p.Width {
		unknowns := p.Elements[start:][:p.Width]
		for i, row := range unknowns {
			for j, col := range unknowns[:i+1] {
				if row >= 0 && col >= 0 {
					visit(k, row, col, i == j)
				}
				k++
			}
		}
	}
}

// apply returns A x, element by element.
func apply(p Pattern, values, x []float64) []float64 {
	y := make([]float64, len(x))
	eachValue(p, func(k int, row, col int32, diagonal bool) {
		y[row] += values[k] * x[col]
		if !diagonal {
			y[col] += values[k] * x[row]
		}
	})
	return y
}

// distance is the largest difference, and NaN if any is.
func distance(x, y []float64) float64 {
	worst := 0.0
	for i := range x {
		worst = max(worst, math.Abs(x[i]-y[i]))
	}
	return worst
}
