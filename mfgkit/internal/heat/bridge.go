package heat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// A step is cut into so many frames. Their kernels are narrower by the root of that, so cells that
// were fine enough for the step are so again once they are cut in three.
const (
	frames     = 8
	refinement = 3
)

// Density returns m at a node after any number of steps, whole or not. Between two steps the crowd
// is a mixture of Brownian bridges.
func (e *Equilibrium) Density(node int, steps float64) float64 {
	k := int(math.Round(steps))
	if math.Abs(steps-float64(k)) < 1e-9 && k > 0 {
		return e.local.step(e.local.density, k-1)[e.local.game.Mesh.Cell(node)]
	}
	k = int(steps)
	logs, at := e.bridges[k](), (steps-float64(k))*frames
	frame := min(int(at), frames-1)
	bend := func(frame int) float64 {
		frame = min(max(frame, 1), frames-1)
		return logs[frame-1][node] - 2*logs[frame][node] + logs[frame+1][node]
	}
	return math.Exp(interpolate(logs[frame][node], logs[frame+1][node], bend(frame), bend(frame+1), at-float64(frame)))
}

// interpolate goes a share of the way between two values, given the second differences at both. It
// bends by the lesser of those, so it is exact for the logarithm of a Gaussian and does not ring at a jump.
func interpolate(from, to, bendFrom, bendTo, share float64) float64 {
	bend := min(max(bendFrom, min(bendTo, 0)), max(bendTo, 0))
	return from + share*(to-from) - share*(1-share)*bend/2
}

// bridge returns log m by node at each frame of step k, both ends included. It follows the same
// agents to the same costs of arriving, in shorter steps.
func (l *local) bridge(k int) [][]float64 {
	coarse, start := l.game.Mesh, l.logInitial
	if k > 0 {
		start = l.step(l.logDensity, k-1)
	}
	logs := [][]float64{coarse.Compress(start)}
	fine, arrival := coarse, l.arrival(k)
	for axis := 0; axis < len(coarse.Axes) && Width(l.game) < LeastWidth*math.Sqrt(frames); axis++ {
		axes := slices.Clone(fine.Axes)
		axes[axis].Size *= refinement
		finer := fine.Resampled(axes)
		fine, start, arrival = finer, refined(fine, finer, axis, start), refined(fine, finer, axis, arrival)
	}
	var c chain
	c.prepare(l.stepOn(fine, k))
	c.logInitial = start
	c.restoreLast(arrival)
	c.forward(nil)

	end := coarse.Compress(l.step(l.logDensity, k))
	first, last := math.Exp(floats.LogSumExp(logs[0])), math.Exp(floats.LogSumExp(end))
	for frame := 1; frame < frames; frame++ {
		own := make([]float64, coarse.Nodes)
		for n := range own {
			own[n] = c.step(c.logDensity, frame-1)[fine.CellOf(coarse.Position(n))]
		}
		// Interpolation narrows a crowd with sharp edges, and so loses some of it.
		floats.AddConst(math.Log(first+(last-first)*float64(frame)/frames)-floats.LogSumExp(own), own)
		logs = append(logs, own)
	}
	return append(logs, end)
}

// stepOn returns the motion of step k as a game of its own, on a mesh whose cells part the game's.
func (l *local) stepOn(fine *mesh.Mesh, k int) *model.Game {
	g := l.game
	inherited := func(cells []float64) []float64 {
		values := make([]float64, fine.Cells)
		for cell := range values {
			values[cell] = cells[g.Mesh.CellOf(fine.CellPosition(cell))]
		}
		return values
	}
	step := &model.Game{Mesh: fine, Nu: g.Nu, Kinetic: g.Kinetic, Steps: frames, Dt: g.Dt / frames, Initial: make([]float64, fine.Nodes), ExitCost: inherited(l.prices)}
	if g.Inflow != nil {
		step.Inflow = fine.Compress(inherited(l.entries[2*k].density))
		floats.Scale(2/g.Dt, step.Inflow)
	}
	return step
}

// restoreLast finds the policy of agents who pay only a cost of arriving at the end, by cell.
func (c *chain) restoreLast(arrival []float64) {
	grid := c.game.Mesh
	c.toCells(c.step(c.charges, c.game.Steps-1), 1, grid.Compress(arrival))
	c.backward(nil)
}

// refined interpolates values, by cell, onto a mesh that is finer along one axis. The ends of the
// free runs are mirrors, and exits are empty.
func refined(coarse, fine *mesh.Mesh, axis int, values []float64) []float64 {
	at := func(n int) float64 { return values[coarse.Cell(n)] }
	beside := func(n, side int) int {
		if other := int(coarse.Neighbours(n)[2*axis+side]); other != mesh.None {
			return other
		}
		return n
	}
	bend := func(n int) float64 { return at(beside(n, 0)) - 2*at(n) + at(beside(n, 1)) }
	result := slices.Repeat([]float64{emptiness}, fine.Cells)
	for node := range fine.Nodes {
		x, y := fine.Position(node)
		n, place := coarse.Nearest(x, y), coarse.Axes[axis].Locate([2]float64{x, y}[axis])
		offset, other := place-math.Round(place), beside(n, 0)
		if offset < 0 {
			other = beside(n, 1)
		}
		result[fine.Cell(node)] = interpolate(at(n), at(other), bend(n), bend(other), math.Abs(offset))
	}
	return result
}
