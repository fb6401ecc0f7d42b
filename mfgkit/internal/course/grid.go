package course

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
)

// Posterior is what a course says of one time, at the nodes of a grid.
type Posterior struct {
	Shares    []float64   // of the crowd; they sum to one
	Variances []float64   // of those, from the doubt about the way
	Velocity  [][]float64 // by axis
}

// On returns the mean over all that the crowd may have done between the snapshots, at each of some times.
func (c *Course) On(grid *mesh.Mesh, times ...float64) (all []Posterior) {
	fading := c.fading(grid)
	for _, t := range times {
		p := c.travelled(grid, t)
		for n, faded := range c.faded(grid, t) {
			apart := faded - p.Shares[n]
			p.Shares[n], p.Variances[n] = p.Shares[n]+fading*apart, (1-fading)*(p.Variances[n]+fading*apart*apart)
		}
		all = append(all, p)
	}
	return all
}

// deposited returns the mass at the nodes, and then the momentum along each axis.
func (c Crowd) deposited(grid *mesh.Mesh) [][]float64 {
	fields := make([][]float64, 1+len(grid.Axes))
	for i := range fields {
		fields[i] = make([]float64, grid.Nodes)
	}
	for _, m := range c {
		for _, tap := range corners(grid, m.Place) {
			fields[0][tap.Node] += tap.Weight * m.Weight
			for d := range grid.Axes {
				fields[1+d][tap.Node] += tap.Weight * m.Weight * m.Velocity[d]
			}
		}
	}
	return fields
}

// travelled returns the mean over all the ways that a crowd in step may have taken, which is blurred
// between the snapshots.
func (c *Course) travelled(grid *mesh.Mesh, t float64) Posterior {
	sharp := c.At(t).deposited(grid)
	var widths smooth.Widths
	for d, axis := range grid.Axes {
		widths[d] = c.Stray(t) / math.Sqrt(float64(len(grid.Axes))) / axis.Spacing()
	}
	means := smooth.Averages(grid, widths, append(sharp, floats.MulTo(make([]float64, grid.Nodes), sharp[0], sharp[0]))...)
	p, total := Posterior{means[0], means[len(sharp)], means[1:len(sharp)]}, cmp.Or(floats.Sum(means[0]), 1)
	for n, mass := range p.Shares {
		p.Shares[n], p.Variances[n] = mass/total, max(p.Variances[n]-mass*mass, 0)/(total*total)
		for _, momentum := range p.Velocity {
			momentum[n] /= cmp.Or(mass, 1)
		}
	}
	return p
}

// corners shares a place among the free nodes around it, so that a crowd narrower than a cell still
// moves smoothly. What lies beyond a wall is reflected.
func corners(grid *mesh.Mesh, p Place) (shares mesh.Stencil) {
	taps := [2]mesh.Stencil{1: {{Weight: 1}}}
	for d, axis := range grid.Axes {
		below, part := math.Floor(axis.Locate(p[d])), axis.Locate(p[d])
		taps[d] = mesh.Stencil{{Node: axis.Fold(int(below)), Weight: below + 1 - part}, {Node: axis.Fold(int(below) + 1), Weight: part - below}}
	}
	for _, x := range taps[0] {
		for _, y := range taps[1] {
			if n := grid.NodeAt(x.Node, y.Node); n != mesh.None {
				shares = append(shares, mesh.Tap{Node: n, Weight: x.Weight * y.Weight})
			}
		}
	}
	return shares
}
