package heat

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// LeastWidth is the deviation of one step's kernel, in cells, below which agents stick to the lattice.
const LeastWidth = 0.65

// mostNodes bounds an axis, whose kernel is a dense matrix.
const mostNodes = 2048

// terms lists the keys of those that the scheme knows.
var terms = []string{
	"time.g", "time.terminal_couplings", "time.m1", "inflow", "exit_cost", "guess", "capacity", "place_couplings",
	"interaction", "cross", "attraction", "cost_of_density",
}

// Check names what the scheme cannot do in a game, or returns nil.
func Check(g *model.Game) error {
	for _, population := range g.Populations() {
		if err := checkPopulation(population); err != nil {
			return err
		}
	}
	return nil
}

func checkPopulation(g *model.Game) error {
	refuse := func(what string, args ...any) error {
		return fmt.Errorf("the heat-kernel scheme cannot solve "+what+"; use the upwind scheme", args...)
	}
	switch {
	case g.Ceilings() != nil:
		return refuse("a game whose density has a cap or a barrier")
	case g.Stationary():
		return refuse("a stationary game")
	case g.Kinetic.Q != 2:
		return refuse("a game with q = %v, only with q = 2", g.Kinetic.Q)
	case !(g.Nu > 0):
		return errors.New("the heat-kernel scheme needs a positive viscosity; give one, or use the upwind scheme")
	case !g.Kinetic.Diagonal():
		return refuse("a game whose metric is not diagonal, or differs between the two ways along an axis")
	case g.Final != nil && g.Mesh.Exits != nil:
		return refuse("a game with both exits and a final density")
	}
	for _, term := range g.Terms() {
		if !slices.Contains(terms, term.Key()) {
			return refuse("a game with %q", term.Key())
		}
	}
	for _, axis := range g.Mesh.Axes {
		if axis.Size > mostNodes {
			return fmt.Errorf("the heat-kernel scheme takes at most %d nodes along an axis, and needs no cells finer than its kernel; use fewer than %d", mostNodes, axis.Size)
		}
	}
	return nil
}

// Width returns the deviation of one step's kernel in cells, for the population and the axis where
// it is least.
func Width(g *model.Game) float64 {
	least := math.Inf(1)
	for _, population := range g.Populations() {
		for _, axis := range g.Mesh.Axes {
			least = min(least, math.Sqrt(2*population.Nu*g.Dt)/axis.Spacing())
		}
	}
	return least
}

// LeastViscosity returns the ν from which a game's cells and steps give the kernel [LeastWidth].
func LeastViscosity(g *model.Game) (nu float64) {
	const rounding = 1.01
	for _, axis := range g.Mesh.Axes {
		nu = max(nu, math.Pow(rounding*LeastWidth*axis.Spacing(), 2)/(2*g.Dt))
	}
	return nu
}

// Bytes returns about how much memory it takes to solve a game, garbage included.
func Bytes(g *model.Game) float64 {
	const perCell, perKernelEntry = 600, 48
	bytes := perCell * float64(g.Steps*g.Mesh.Cells)
	for _, axis := range g.Mesh.Axes {
		kernels := 1 + min(g.Mesh.Cells-g.Mesh.Nodes, g.Mesh.Cells/axis.Size-1) // at worst each line has its own
		bytes += perKernelEntry * float64(kernels*axis.Size*axis.Size)
	}
	return bytes * float64(len(g.Populations()))
}
