package spectral

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// padding extends a walled axis at both ends, in lengths of the axis, so that
// its cosines do not force a zero slope at the walls.
const padding = 0.25

// Time is the place of time among the axes x, y and t.
const Time = 2

// Wave is a cosine along one axis, with a mean square of one.
type Wave struct {
	Cycles float64 `json:"cycles"`
	Phase  float64 `json:"phase"`
}

func (w Wave) at(share float64) float64 {
	if w.Cycles == 0 {
		return 1
	}
	return math.Sqrt2 * math.Cos(2*math.Pi*w.Cycles*share+w.Phase)
}

// Mode is a product of one wave an axis.
type Mode [3]Wave

func (m Mode) square() float64 {
	return m[0].Cycles*m[0].Cycles + m[1].Cycles*m[1].Cycles + m[Time].Cycles*m[Time].Cycles
}

// Domain is where a process lives: a mesh, and so many steps if it changes in time.
type Domain struct {
	Mesh  *mesh.Mesh
	Steps int
}

// axes returns x, y and t, with t counted in steps from 0. An absent axis has size 0.
func (d Domain) axes() [3]mesh.Axis {
	axes := [3]mesh.Axis{Time: {Size: d.Steps, Origin: -0.5, Length: float64(d.Steps), Walls: true}}
	copy(axes[:], d.Mesh.Axes)
	return axes
}

// Slowest returns about count modes, never parting those of equal frequency, and
// whether the domain resolves no other. A longer list starts with a shorter one.
func (d Domain) Slowest(count int) (modes []Mode, complete bool) {
	axes := d.axes()
	along := [3][]Wave{waves(axes[0], count), waves(axes[1], count), waves(axes[Time], count)}
	for i, x := range along[0] {
		for j, y := range along[1] {
			// A mode has about i·j·k slower ones, so most need no place in the sort.
			for _, t := range along[Time][:min(len(along[Time]), 8*count/((i+1)*(j+1)))] {
				modes = append(modes, Mode{x, y, t})
			}
		}
	}
	slices.SortStableFunc(modes, func(p, q Mode) int { return cmp.Compare(p.square(), q.square()) })
	for count < len(modes) && modes[count].square() == modes[count-1].square() {
		count++
	}
	return modes[:min(count, len(modes))], count >= len(modes)
}

func waves(axis mesh.Axis, count int) []Wave {
	list := []Wave{{}}
	for k := 1.0; axis.Walls && k < float64(axis.Size)*(1+2*padding) && len(list) < count+2; k++ {
		cycles := k / (2 * (1 + 2*padding))
		list = append(list, Wave{cycles, 2 * math.Pi * cycles * padding})
	}
	for k := 1.0; !axis.Walls && 2*k <= float64(axis.Size) && len(list) < count+2; k++ {
		list = append(list, Wave{k, 0}, Wave{k, -math.Pi / 2})
	}
	return list
}

// Basis holds modes with their values.
type Basis struct {
	Modes []Mode
	Nodal dense.Matrix // a row for each node, or node and step, and a column for each mode

	axes [3]mesh.Axis
}

// NewBasis evaluates modes on a domain.
func NewBasis(d Domain, modes []Mode) *Basis {
	b := &Basis{modes, dense.New(d.Mesh.Nodes*max(d.Steps, 1), len(modes)), d.axes()}
	var factors [3]dense.Matrix
	for a, axis := range b.axes {
		factors[a] = dense.New(max(axis.Size, 1), len(modes))
		for i := range factors[a].Rows {
			for j, mode := range modes {
				factors[a].Set(i, j, mode[a].at((axis.Coordinate(i)-axis.Origin)/axis.Length))
			}
		}
	}
	parallel.For(b.Nodal.Rows, 256, func(lo, hi int) {
		for site := lo; site < hi; site++ {
			i, j := d.Mesh.Index(site % d.Mesh.Nodes)
			row, x, y, t := b.Nodal.Row(site), factors[0].Row(i), factors[1].Row(j), factors[Time].Row(site/d.Mesh.Nodes)
			for m := range row {
				row[m] = x[m] * y[m] * t[m]
			}
		}
	})
	return b
}

// At writes every mode's value at a place: x, y, and the step counted from 0.
func (b *Basis) At(values []float64, place [3]float64) {
	for a, axis := range b.axes {
		place[a] = (place[a] - axis.Origin) / axis.Length
	}
	for j, m := range b.Modes {
		values[j] = m[0].at(place[0]) * m[1].at(place[1]) * m[Time].at(place[Time])
	}
}
