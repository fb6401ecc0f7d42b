// Package mesh knows where the nodes of a grid lie and who neighbours whom.
// Periodic wrapping, walls, obstacles and exits are decided here and nowhere else.
//
// A cell is any position of the full rectangle, numbered with x slowest. A node
// is a cell outside every obstacle and exit, numbered in the same order. A node has 2d
// directions: forward then backward along x, then along y. A Mesh never changes
// and is safe for concurrent use.
package mesh

import "slices"

// MaxDirections is the number of directions of a node in two dimensions.
const MaxDirections = 4

// None stands for the neighbour behind a wall, and for the node of an obstacle or exit.
const None = -1

// Mesh is a uniform grid in one or two dimensions.
type Mesh struct {
	Axes       []Axis
	Blocked    []bool // by cell; nil without obstacles
	Exits      []bool // by cell; nil without exits
	Cells      int
	Nodes      int
	Directions int
	InvSpacing [MaxDirections]float64 // by direction

	neighbours [][MaxDirections]int32
	open       []uint8
	leaves     []uint8
	cellOf     []int32
	nodeOf     []int32
	columns    int        // cells along y; 1 in one dimension
	embedding  *embedding // nil unless the nodes are numbered as in a wider mesh
}

// New builds the mesh with the given axes. blocked has one entry a cell, or is nil.
func New(axes []Axis, blocked []bool) *Mesh { return NewWithExits(axes, blocked, nil) }

// NewWithExits is New with cells in which agents leave. None of them may be blocked.
func NewWithExits(axes []Axis, blocked, exits []bool) *Mesh {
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
		if exits != nil && exits[cell] {
			g.nodeOf[cell], g.Exits = None, exits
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
	g.neighbours, g.open, g.leaves = make([][MaxDirections]int32, g.Nodes), make([]uint8, g.Nodes), make([]uint8, g.Nodes)
	for n := range g.neighbours {
		g.neighbours[n] = [MaxDirections]int32{None, None, None, None}
		for c := range g.Directions {
			cell := g.Beside(n, c)
			if cell == None || g.IsBlocked(cell) {
				continue
			}
			g.open[n] |= 1 << c
			if g.neighbours[n][c] = g.nodeOf[cell]; g.IsExit(cell) {
				g.leaves[n] |= 1 << c
			}
		}
	}
}

// Beside returns the cell in direction c from node n, or None beyond a wall.
func (g *Mesh) Beside(n, c int) int {
	var to [2]int
	to[0], to[1] = g.Index(n)
	to[c/2] += 1 - 2*(c%2)
	return g.cellAt(to[0], to[1])
}

// IsBlocked reports whether a cell lies in an obstacle.
func (g *Mesh) IsBlocked(cell int) bool { return g.Blocked != nil && g.Blocked[cell] }

// IsExit reports whether agents leave in a cell.
func (g *Mesh) IsExit(cell int) bool { return g.Exits != nil && g.Exits[cell] }

// Cell returns the cell of node n.
func (g *Mesh) Cell(n int) int { return int(g.cellOf[n]) }

// Node returns the node of a cell, or None. The cell may be None itself.
func (g *Mesh) Node(cell int) int {
	if cell == None {
		return None
	}
	return int(g.nodeOf[cell])
}

// Floor returns the mesh in which the exits are nodes like any other.
func (g *Mesh) Floor() *Mesh {
	if g.Exits == nil {
		return g
	}
	return New(g.Axes, g.Blocked)
}

// Neighbours returns the node in each direction from n, or None. The way back
// from the neighbour in direction c is direction c^1.
func (g *Mesh) Neighbours(n int) *[MaxDirections]int32 { return &g.neighbours[n] }

// Open has bit c set if node n has a neighbour or an exit in direction c.
func (g *Mesh) Open(n int) uint8 { return g.open[n] }

// Leaves has bit c set if node n has an exit in direction c.
func (g *Mesh) Leaves(n int) uint8 { return g.leaves[n] }

// Index returns the position of node n along each axis.
func (g *Mesh) Index(n int) (i, j int) {
	cell := int(g.cellOf[n])
	return cell / g.columns, cell % g.columns
}

// NodeAt returns the node at a position, wrapped where the axis is periodic, or None.
func (g *Mesh) NodeAt(i, j int) int { return g.Node(g.cellAt(i, j)) }

func (g *Mesh) cellAt(i, j int) int {
	i = g.Axes[0].index(i)
	if len(g.Axes) > 1 {
		j = g.Axes[1].index(j)
	}
	if i == None || j == None {
		return None
	}
	return i*g.columns + j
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

// Volume is the length or area outside the obstacles and exits.
func (g *Mesh) Volume() float64 { return g.CellVolume() * float64(g.Nodes) }

// SameAxes reports whether two meshes have the same cells, whatever blocks or names them.
func (g *Mesh) SameAxes(other *Mesh) bool {
	return slices.EqualFunc(g.Axes, other.Axes, func(a, b Axis) bool {
		a.Name = b.Name
		return a == b
	})
}

// SameNodes reports whether two meshes have the same cells, obstacles and exits.
func (g *Mesh) SameNodes(other *Mesh) bool {
	return g == other || (g.SameAxes(other) && slices.Equal(g.Blocked, other.Blocked) && slices.Equal(g.Exits, other.Exits))
}

// Periodic reports whether the mesh is a plain torus.
func (g *Mesh) Periodic() bool {
	for _, axis := range g.Axes {
		if axis.Walls {
			return false
		}
	}
	return g.Nodes == g.Cells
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

// Expand is the inverse of Compress; obstacles and exits get zero.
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
