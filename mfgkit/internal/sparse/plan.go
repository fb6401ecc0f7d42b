// Package sparse factorises symmetric positive semidefinite matrices that are sums
// of small dense elements on a grid, by the multifrontal Cholesky method. Such a sum with
// an antisymmetric part has an [LU] on the same plan.
//
// Analyse orders the unknowns by geometric nested dissection, once for a pattern.
// That gives a tree of fronts: small dense matrices, each of which gathers
// its own elements and what its children leave, and eliminates one separator.
// Factorisation and both sweeps of a solve are walks of that tree. Their results
// do not depend on the number of cores.
package sparse

import (
	"math/bits"
	"runtime"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// Pattern says which unknowns each element couples, and where they lie.
type Pattern struct {
	// Width is the number of unknowns in an element.
	Width int
	// Elements has Width unknowns for each element. One may repeat, or be -1 for absent.
	Elements []int32
	// Coords is the grid position (x, y, t) of each unknown. Unused axes are 0.
	Coords [][3]int32
	// Period is the size of each periodic axis, and 0 for one that does not wrap.
	Period [3]int32
}

// A Plan is what factors of one pattern share. It is safe for concurrent use.
type Plan struct {
	root  *front
	order []int32 // the unknowns in order of elimination

	width   int
	places  []int32 // the pattern's elements, with each unknown as its place in the order
	values  int     // the length of Factorise's argument
	repeats bool    // whether some element lists an unknown twice

	// The elements, sorted by the front that assembles them.
	elements []int32 // their numbers in the pattern
	rows     []int32 // their unknowns, as rows of that front

	flops               float64
	entries, rectangles int // the values in a Cholesky factor, and in either half of an LU

	frontMemory, solveRows int // the workspace of a factorisation, and of a solve for each column
	fronts, vectors        dense.Pool
}

// A front is a node of the elimination tree. Its rows are its pivots, then those
// unknowns of its ancestors that its subtree touches.
type front struct {
	dense.FrontShape
	children []front         // at most two
	inParent dense.Embedding // where the rows after the pivots go
	first    int             // the place of the first pivot in the order
	forks    bool            // whether the children may run side by side

	firstElement, endElement int
	panelAt, rectangleAt     int // in those two
	memoryAt, rowAt          int // in the two workspaces
}

// Analyse plans the factorisation of matrices with the given pattern, which it does not keep.
func Analyse(pattern Pattern) *Plan {
	p := &Plan{root: new(front), width: pattern.Width}
	forks := bits.Len(uint(runtime.GOMAXPROCS(0) - 1))
	p.order = dissect(pattern, p.root, forks)
	p.link(pattern)
	p.frontMemory, p.solveRows = p.layOut(p.root, 0, 0)
	return p
}

// Flops counts the arithmetic of one factorisation.
func (p *Plan) Flops() float64 { return p.flops }

// Entries is the number of values in a factor.
func (p *Plan) Entries() int { return p.entries }

// layOut gives each front of a subtree its place in a factor and in the
// workspaces, and returns how far they reach in the latter. These are stacks:
// siblings take turns in the same memory unless they may run side by side.
func (p *Plan) layOut(f *front, memoryAt, rowAt int) (memoryEnd, rowEnd int) {
	f.memoryAt, f.rowAt = memoryAt, rowAt
	memoryAt, rowAt = memoryAt+f.Memory(), rowAt+f.Size
	memoryEnd, rowEnd = memoryAt, rowAt
	for i := range f.children {
		if f.forks {
			memoryAt, rowAt = memoryEnd, rowEnd
		}
		memory, rows := p.layOut(&f.children[i], memoryAt, rowAt)
		memoryEnd, rowEnd = max(memoryEnd, memory), max(rowEnd, rows)
	}
	f.panelAt = p.entries
	p.entries += f.Entries()
	f.rectangleAt = p.rectangles
	p.rectangles += f.Pivots * f.Size
	p.flops += f.Flops()
	return memoryEnd, rowEnd
}
