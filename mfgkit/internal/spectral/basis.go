package spectral

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// padding extends a walled axis at both ends, in lengths of the axis, so that
// its cosines do not force a zero slope at the walls.
const padding = 0.25

// wave is a cosine along one axis, with a mean square of one.
type wave struct{ cycles, phase float64 }

func (w wave) at(share float64) float64 {
	if w.cycles == 0 {
		return 1
	}
	return math.Sqrt2 * math.Cos(2*math.Pi*w.cycles*share+w.phase)
}

// mode is a product of one wave an axis.
type mode [2]wave

func (m mode) square() float64 { return m[0].cycles*m[0].cycles + m[1].cycles*m[1].cycles }

// Basis holds the slowest modes of a mesh. A larger basis starts with a smaller one.
type Basis struct {
	Nodal    dense.Matrix // a row for each mode, a column for each node
	Complete bool         // the mesh resolves no further mode

	mesh  *mesh.Mesh
	modes []mode
}

// NewBasis returns about count modes: it never parts those of equal frequency.
func NewBasis(grid *mesh.Mesh, count int) *Basis {
	along := [2][]wave{nil, {{}}}
	for d, axis := range grid.Axes {
		along[d] = waves(axis)
		along[d] = along[d][:min(len(along[d]), count+2)]
	}
	b := &Basis{mesh: grid}
	for _, x := range along[0] {
		for _, y := range along[1] {
			b.modes = append(b.modes, mode{x, y})
		}
	}
	slices.SortStableFunc(b.modes, func(p, q mode) int { return cmp.Compare(p.square(), q.square()) })
	for count < len(b.modes) && b.modes[count].square() == b.modes[count-1].square() {
		count++
	}
	if b.Complete = count >= len(b.modes); !b.Complete {
		b.modes = b.modes[:count]
	}
	b.Nodal = dense.New(len(b.modes), grid.Nodes)
	for n := range grid.Nodes {
		x, y := grid.Position(n)
		for j, value := range b.At(x, y) {
			b.Nodal.Set(j, n, value)
		}
	}
	return b
}

func waves(axis mesh.Axis) []wave {
	list := []wave{{}}
	for k := 1.0; axis.Walls && k < float64(axis.Size)*(1+2*padding); k++ {
		cycles := k / (2 * (1 + 2*padding))
		list = append(list, wave{cycles, 2 * math.Pi * cycles * padding})
	}
	for k := 1.0; !axis.Walls && 2*k <= float64(axis.Size); k++ {
		list = append(list, wave{k, 0}, wave{k, -math.Pi / 2})
	}
	return list
}

// At evaluates every mode at a point.
func (b *Basis) At(x, y float64) []float64 {
	var share [2]float64
	for d, axis := range b.mesh.Axes {
		share[d] = ([2]float64{x, y}[d] - axis.Origin) / axis.Length
	}
	values := make([]float64, len(b.modes))
	for j, m := range b.modes {
		values[j] = m[0].at(share[0]) * m[1].at(share[1])
	}
	return values
}

func (b *Basis) highest() float64 { return math.Sqrt(b.modes[len(b.modes)-1].square()) }
