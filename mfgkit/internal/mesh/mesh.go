// Package mesh knows where the nodes of a grid lie and who neighbours whom.
// Periodic wrapping, walls and obstacles are decided here and nowhere else.
//
// A cell is any position of the full rectangle, numbered with x slowest. A node
// is a cell outside every obstacle, numbered in the same order. A node has 2d
// directions: forward then backward along x, then along y. A Mesh never changes
// and is safe for concurrent use.
package mesh

import (
	"math"
	"slices"
)

// MaxDirections is the number of directions of a node in two dimensions.
const MaxDirections = 4

// None stands for the neighbour behind a wall and for the node of a blocked cell.
const None = -1

// Axis is one side of the domain.
type Axis struct {
	Size           int
	Origin, Length float64
	Walls          bool
	Name           string // for figures; may be empty
}

// Spacing is the distance between neighbouring nodes.
func (a Axis) Spacing() float64 { return a.Length / float64(a.Size) }

// Coordinate returns the position of node i. Between walls the nodes are cell
// centres, so that the walls stand at the two ends of the axis.
func (a Axis) Coordinate(i int) float64 {
	return a.Origin + (float64(i)+a.offset())*a.Spacing()
}

// Locate is the inverse of Coordinate, without wrapping.
func (a Axis) Locate(x float64) float64 { return (x-a.Origin)/a.Spacing() - a.offset() }

// Wrap brings a coordinate of a periodic axis into [Origin, Origin+Length).
func (a Axis) Wrap(x float64) float64 {
	if a.Walls {
		return x
	}
	if x >= a.Origin && x < a.Origin+a.Length {
		return x
	}
	return a.Origin + math.Mod(math.Mod(x-a.Origin, a.Length)+a.Length, a.Length)
}

// Contains reports whether x lies between the walls, if there are any.
func (a Axis) Contains(x float64) bool {
	slack := 1e-9 * a.Length
	return !a.Walls || (x >= a.Origin-slack && x <= a.Origin+a.Length+slack)
}

func (a Axis) offset() float64 {
	if a.Walls {
		return 0.5
	}
	return 0
}

// index wraps i onto the axis, or returns None beyond a wall.
func (a Axis) index(i int) int {
	switch {
	case i >= 0 && i < a.Size:
		return i
	case a.Walls:
		return None
	}
	return (i%a.Size + a.Size) % a.Size
}

// Mesh is a uniform grid in one or two dimensions.
type Mesh struct {
	Axes       []Axis
	Blocked    []bool // by cell; nil without obstacles
	Cells      int
	Nodes      int
	Directions int
	InvSpacing [MaxDirections]float64 // by direction

	neighbours [][MaxDirections]int32
	open       []uint8
	cellOf     []int32
	nodeOf     []int32
	columns    int // cells along y; 1 in one dimension
}

// New builds the mesh with the given axes. blocked has one entry a cell, or is nil.
func New(axes []Axis, blocked []bool) *Mesh {
	g := &Mesh{Axes: axes, Cells: 1, Directions: 2 * len(axes)}
	for d, axis := range axes {
		g.Cells *= axis.Size
		g.InvSpacing[2*d], g.InvSpacing[2*d+1] = 1/axis.Spacing(), 1/axis.Spacing()
	}
	g.columns = g.Cells / axes[0].Size
	g.nodeOf, g.cellOf = make([]int32, g.Cells), make([]int32, 0, g.Cells)
	for cell := range g.nodeOf {
		if blocked != nil && blocked[cell] {
			g.nodeOf[cell], g.Blocked = None, blocked
			continue
		}
		g.nodeOf[cell] = int32(len(g.cellOf))
		g.cellOf = append(g.cellOf, int32(cell))
	}
	g.Nodes = len(g.cellOf)
	g.link()
	return g
}

func (g *Mesh) link() {
	g.neighbours, g.open = make([][MaxDirections]int32, g.Nodes), make([]uint8, g.Nodes)
	for n := range g.neighbours {
		g.neighbours[n] = [MaxDirections]int32{None, None, None, None}
		i, j := g.Index(n)
		for c := range g.Directions {
			to := [2]int{i, j}
			to[c/2] += 1 - 2*(c%2)
			if other := g.NodeAt(to[0], to[1]); other != None {
				g.neighbours[n][c] = int32(other)
				g.open[n] |= 1 << c
			}
		}
	}
}

// Neighbours returns the node in each direction from n, or None. The way back
// from the neighbour in direction c is direction c^1.
func (g *Mesh) Neighbours(n int) *[MaxDirections]int32 { return &g.neighbours[n] }

// Open has bit c set if node n has a neighbour in direction c.
func (g *Mesh) Open(n int) uint8 { return g.open[n] }

// Laplacian returns the discrete Laplacian of values at node n.
func (g *Mesh) Laplacian(values []float64, n int) float64 {
	sum := 0.0
	for c, other := range g.Neighbours(n) {
		if other != None {
			sum += (values[other] - values[n]) * g.InvSpacing[c] * g.InvSpacing[c]
		}
	}
	return sum
}

// Index returns the position of node n along each axis.
func (g *Mesh) Index(n int) (i, j int) {
	cell := int(g.cellOf[n])
	return cell / g.columns, cell % g.columns
}

// NodeAt returns the node at a position, wrapped where the axis is periodic, or None.
func (g *Mesh) NodeAt(i, j int) int {
	i = g.Axes[0].index(i)
	if len(g.Axes) > 1 {
		j = g.Axes[1].index(j)
	}
	if i == None || j == None {
		return None
	}
	return int(g.nodeOf[i*g.columns+j])
}

// Position returns the coordinates of node n; y is 0 in one dimension.
func (g *Mesh) Position(n int) (x, y float64) { return g.CellPosition(int(g.cellOf[n])) }

// CellPosition returns the coordinates of a cell.
func (g *Mesh) CellPosition(cell int) (x, y float64) {
	if len(g.Axes) > 1 {
		y = g.Axes[1].Coordinate(cell % g.columns)
	}
	return g.Axes[0].Coordinate(cell / g.columns), y
}

// CellVolume is the length or area that one node stands for.
func (g *Mesh) CellVolume() float64 {
	volume := 1.0
	for _, axis := range g.Axes {
		volume *= axis.Spacing()
	}
	return volume
}

// Volume is the length or area outside the obstacles.
func (g *Mesh) Volume() float64 { return g.CellVolume() * float64(g.Nodes) }

// SameAxes reports whether two meshes have the same cells, whatever blocks or names them.
func (g *Mesh) SameAxes(other *Mesh) bool {
	return slices.EqualFunc(g.Axes, other.Axes, func(a, b Axis) bool {
		a.Name = b.Name
		return a == b
	})
}

// Periodic reports whether the mesh is a plain torus.
func (g *Mesh) Periodic() bool {
	for _, axis := range g.Axes {
		if axis.Walls {
			return false
		}
	}
	return g.Blocked == nil
}

// Compress keeps the values at the nodes, from any number of slices of cells.
func (g *Mesh) Compress(cells []float64) []float64 {
	nodes := make([]float64, 0, len(cells)/g.Cells*g.Nodes)
	for start := 0; start < len(cells); start += g.Cells {
		for _, cell := range g.cellOf {
			nodes = append(nodes, cells[start+int(cell)])
		}
	}
	return nodes
}

// Expand is the inverse of Compress; blocked cells get zero.
func (g *Mesh) Expand(nodes []float64) []float64 {
	slices := len(nodes) / g.Nodes
	cells := make([]float64, slices*g.Cells)
	for k := range slices {
		for n, cell := range g.cellOf {
			cells[k*g.Cells+int(cell)] = nodes[k*g.Nodes+n]
		}
	}
	return cells
}

// Parts labels each node with the connected part that it lies in, and counts the parts.
func (g *Mesh) Parts() (label []int, count int) {
	label = make([]int, g.Nodes)
	seen := make([]bool, g.Nodes)
	for start := range label {
		if seen[start] {
			continue
		}
		seen[start] = true
		for stack := []int32{int32(start)}; len(stack) > 0; {
			n := stack[len(stack)-1]
			stack, label[n] = stack[:len(stack)-1], count
			for _, other := range g.neighbours[n] {
				if other != None && !seen[other] {
					seen[other], stack = true, append(stack, other)
				}
			}
		}
		count++
	}
	return label, count
}
