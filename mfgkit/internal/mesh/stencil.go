package mesh

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Tap is one term of a linear functional.
type Tap struct {
	Node   int
	Weight float64
}

// Stencil is a linear functional of the values at the nodes.
type Stencil []Tap

// Apply evaluates the functional.
func (s Stencil) Apply(values []float64) float64 {
	sum := 0.0
	for _, tap := range s {
		sum += tap.Weight * values[tap.Node]
	}
	return sum
}

// onNode is how close to a node, in spacings, a point counts as that node.
// Coordinates printed with six digits still hit it.
const onNode = 1e-4

// Lagrange interpolates at the fractional index s among size equally spaced
// values, through the given number of points. Unless the values are periodic,
// the points shift inwards at the ends.
func Lagrange(s float64, size, points int, periodic bool) Stencil {
	if nearest := math.Round(s); math.Abs(s-nearest) < onNode && (periodic || (nearest >= 0 && int(nearest) < size)) {
		return Stencil{{int(nearest), 1}}
	}
	first := int(math.Floor(s)) - (points-1)/2
	if !periodic {
		points = min(points, size)
		first = min(max(first, 0), size-points)
	}
	stencil := make(Stencil, points)
	for i := range stencil {
		weight := 1.0
		for j := range points {
			if j != i {
				weight *= (s - float64(first+j)) / float64(i-j)
			}
		}
		stencil[i] = Tap{first + i, weight}
	}
	return stencil
}

// Interpolation returns the functional that evaluates a field at (x, y): cubic in
// open space, linear next to an obstacle, and nil inside one or beyond a wall.
func (g *Mesh) Interpolation(x, y float64) Stencil {
	if g.Nearest(x, y) == None {
		return nil
	}
	if cubic, whole := g.through(4, x, y); whole {
		return cubic
	}
	linear, _ := g.through(2, x, y)
	linear.normalise()
	return linear
}

// Extrapolation is Interpolation that stays exact for linear fields next to an obstacle, where it
// follows the slope at the nearest node. Its weights may be negative there.
func (g *Mesh) Extrapolation(x, y float64) Stencil {
	n := g.Nearest(x, y)
	if _, whole := g.through(2, x, y); whole || n == None {
		return g.Interpolation(x, y)
	}
	stencil := Stencil{{n, 1}}
	for d, axis := range g.Axes {
		at := axis.Locate(axis.Wrap([2]float64{x, y}[d]))
		offset, toward := at-math.Floor(at+0.5), 2*d
		if offset < 0 {
			toward++
		}
		share, other := math.Abs(offset), g.neighbours[n][toward]
		if other == None {
			share, other = -share, g.neighbours[n][toward^1]
		}
		if other != None {
			stencil[0].Weight -= share
			stencil = append(stencil, Tap{int(other), share})
		}
	}
	return stencil
}

func (g *Mesh) through(points int, x, y float64) (stencil Stencil, whole bool) {
	return g.product(func(d int, a Axis) Stencil {
		return Lagrange(a.Locate(a.Wrap([2]float64{x, y}[d])), a.Size, points, !a.Walls)
	})
}

// Sharpened evaluates a field at a free point as Interpolation does, and then raises the
// degree for as long as the values converge. So a smooth field is read far more
// exactly than by cubics, and a jump rings no further.
func (g *Mesh) Sharpened(values []float64, x, y float64) float64 {
	const mostPoints = 12
	value, lastChange := g.Interpolation(x, y).Apply(values), math.Inf(1)
	candidate := value
	for points := 6; points <= mostPoints; points += 2 {
		stencil, whole := g.through(points, x, y)
		next := stencil.Apply(values)
		change := math.Abs(next - candidate)
		if !whole || !(change < lastChange/4) {
			break
		}
		if points > 6 { // it takes two changes to show convergence
			value = next
		}
		candidate, lastChange = next, change
	}
	return value
}

// Interpolated is Interpolation at every node of another mesh, for any number of slices.
// It works axis by axis, so neither mesh may have obstacles or exits.
func (g *Mesh) Interpolated(values []float64, to *Mesh) []float64 {
	stride := g.Cells // between neighbours along the axis in hand
	for d, axis := range g.Axes {
		stride /= axis.Size
		size := to.Axes[d].Size
		lines := len(values) / (axis.Size * stride)
		moved := make([]float64, lines*size*stride)
		for i := range size {
			for _, tap := range Lagrange(axis.Locate(axis.Wrap(to.Axes[d].Coordinate(i))), axis.Size, 4, !axis.Walls) {
				for line := range lines {
					from := (line*axis.Size + axis.index(tap.Node)) * stride
					floats.AddScaled(moved[(line*size+i)*stride:][:stride], tap.Weight, values[from:][:stride])
				}
			}
		}
		values = moved
	}
	return values
}

// Nearest returns the node whose cell holds (x, y), or None.
func (g *Mesh) Nearest(x, y float64) int { return g.Node(g.CellOf(x, y)) }

// CellOf returns the cell that holds (x, y), or None beyond a wall.
func (g *Mesh) CellOf(x, y float64) int {
	var index [2]int
	for d, a := range g.Axes {
		at := [2]float64{x, y}[d]
		if !a.Contains(at) {
			return None
		}
		index[d] = int(math.Floor(a.Locate(a.Wrap(at)) + 0.5))
		if a.Walls {
			index[d] = min(max(index[d], 0), a.Size-1)
		}
	}
	return g.cellAt(index[0], index[1])
}

// Average returns the functional that averages a field, taken as constant on
// each cell, over the free part of a box, and the size of that part in cells.
func (g *Mesh) Average(low, high [2]float64) (stencil Stencil, cells float64) {
	stencil, _ = g.product(func(d int, a Axis) Stencil {
		from, to := max(low[d], a.Origin), min(high[d], a.Origin+a.Length)
		if !a.Walls {
			from = a.Wrap(low[d])
			to = from + min(high[d]-low[d], a.Length)
		}
		if !(to > from) {
			return nil
		}
		return overlap(a.Locate(from), a.Locate(to))
	})
	return stencil, stencil.normalise()
}

// overlap weighs each whole index i by how much of [i-½, i+½] lies in [from, to].
func overlap(from, to float64) Stencil {
	var stencil Stencil
	for i := math.Floor(from + 0.5); i-0.5 < to; i++ {
		if share := min(to, i+0.5) - max(from, i-0.5); share > 1e-9*min(1, to-from) {
			stencil = append(stencil, Tap{int(i), share})
		}
	}
	return stencil
}

// product combines one functional an axis, and reports whether every tap is a node.
func (g *Mesh) product(along func(d int, a Axis) Stencil) (stencil Stencil, whole bool) {
	inX, inY := along(0, g.Axes[0]), Stencil{{0, 1}}
	if len(g.Axes) > 1 {
		inY = along(1, g.Axes[1])
	}
	stencil = make(Stencil, 0, len(inX)*len(inY))
	for _, i := range inX {
		for _, j := range inY {
			if n := g.NodeAt(i.Node, j.Node); n != None {
				stencil = append(stencil, Tap{n, i.Weight * j.Weight})
			}
		}
	}
	return stencil, len(stencil) == cap(stencil)
}

// normalise scales the weights to a sum of one, and returns their former sum.
func (s Stencil) normalise() (total float64) {
	for _, tap := range s {
		total += tap.Weight
	}
	for i := range s {
		s[i].Weight /= total
	}
	return total
}
