package agents

import (
	"math/rand/v2"

	"example.org/surrogate-mfg/mfgkit/internal/heat"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// leaps is the motion of the heat kernel: in each step, one draw along each axis.
type leaps struct {
	game        *model.Game
	equilibrium *heat.Equilibrium
}

// work counts a draw as the length of its line, over which it sums.
func (l leaps) work() (cells float64) {
	for _, axis := range l.game.Mesh.Axes {
		cells += float64(axis.Size)
	}
	return cells
}

// entry has half of a step's inflow enter at its start, and half at its end.
func (leaps) entry(random *rand.Rand) float64 { return float64(random.IntN(2)) }

func (l leaps) walk(w *walker, node int32, k int, share float64) int32 {
	grid := l.game.Mesh
	for axis := 0; share > 0 && axis < len(grid.Axes) && node != mesh.None; axis++ {
		cell := l.equilibrium.Move(k, axis, grid.Cell(int(node)), w.random.Float64())
		if node = int32(grid.Node(cell)); w.trail != nil {
			w.trail.pass(cell, float64(k)+float64(axis+1)/float64(len(grid.Axes)))
		}
	}
	w.trail.end(float64(k + 1))
	return node
}
