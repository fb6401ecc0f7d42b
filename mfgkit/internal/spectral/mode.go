package spectral

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// padding extends a walled axis at both ends, in lengths of the axis, so that
// its cosines do not force a zero slope at the walls.
const padding = 0.25

// Time is the place of time among the axes x, y and t.
const Time = 2

// Wave is a cosine along one axis, with a mean square of one.
type Wave struct{ Cycles, Phase float64 }

func (w Wave) at(share float64) float64 {
	if w.Cycles == 0 {
		return 1
	}
	return math.Sqrt2 * math.Cos(2*math.Pi*w.Cycles*share+w.Phase)
}

// Mode is a product of one wave an axis.
type Mode [3]Wave

// Domain is where a process lives: a mesh, and so many steps if it changes in time.
type Domain struct {
	Mesh   *mesh.Mesh
	Steps  int
	Sheets Sheets
	// TimeWeight, if above 1, is how many cycles in space one in time counts for in the order of the modes.
	TimeWeight float64
}

// square is that of a mode's frequency.
func (d Domain) square(m Mode) float64 {
	inTime := max(d.TimeWeight, 1) * m[Time].Cycles
	return m[0].Cycles*m[0].Cycles + m[1].Cycles*m[1].Cycles + inTime*inTime
}

// layers is the number of stationary processes in the sum. A list of modes holds each
// product of waves so many times in a row, once for each of them.
func (d Domain) layers() int { return 1 + len(d.Sheets) }

// Sites is the number of values of a field on the domain.
func (d Domain) Sites() int { return d.Mesh.Nodes * max(d.Steps, 1) }

// axes returns x, y and t, with t counted in steps from 0. An absent axis has size 0.
func (d Domain) axes() [3]mesh.Axis {
	axes := [3]mesh.Axis{Time: {Size: d.Steps, Origin: -0.5, Length: float64(d.Steps), Walls: true}}
	copy(axes[:], d.Mesh.Axes)
	return axes
}

// Resolved returns the number of modes that the domain resolves.
func (d Domain) Resolved() int {
	count := d.layers()
	for _, axis := range d.axes() {
		count *= len(waves(axis, math.Inf(1)))
	}
	return count
}

// Slowest returns about count modes, or all that the domain resolves, and never parts
// those of equal frequency. A longer list starts with a shorter one. Saved fits rely on
// this order.
func (d Domain) Slowest(count int) []Mode {
	var modes []Mode
	count = min(count, d.Resolved())
	for cycles := 2.0; len(modes) < count; cycles *= 1.3 {
		modes = d.within(cycles, modes[:0])
	}
	slices.SortStableFunc(modes, func(p, q Mode) int { return cmp.Compare(d.square(p), d.square(q)) })
	for count < len(modes) && d.square(modes[count]) == d.square(modes[count-1]) {
		count++
	}
	return modes[:count:count]
}

// within appends the modes of at most so many cycles.
func (d Domain) within(cycles float64, modes []Mode) []Mode {
	axes := d.axes()
	alongY, alongT := waves(axes[1], cycles), waves(axes[Time], cycles)
	for _, x := range waves(axes[0], cycles) {
		for _, y := range alongY {
			for _, t := range alongT {
				if mode := (Mode{x, y, t}); d.square(mode) <= cycles*cycles {
					for range d.layers() {
						modes = append(modes, mode)
					}
				}
			}
		}
	}
	return modes
}

// waves lists those of at most so many cycles that an axis resolves.
func waves(axis mesh.Axis, most float64) []Wave {
	const period = 2 * (1 + 2*padding)
	list := []Wave{{}}
	for k := 1.0; axis.Walls && 2*k < float64(axis.Size)*period && k <= most*period; k++ {
		list = append(list, Wave{k / period, 2 * math.Pi * (k / period) * padding})
	}
	for k := 1.0; !axis.Walls && 2*k <= float64(axis.Size) && k <= most; k++ {
		list = append(list, Wave{k, 0}, Wave{k, -math.Pi / 2})
	}
	return list
}
