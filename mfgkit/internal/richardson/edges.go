package richardson

import (
	"context"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Edges returns the patterns of the errors that a correction misses beside obstacles, for each
// population in turn. There are none without obstacles.
//
// An obstacle's true edge lies anywhere within half a cell of the grid's, and a finer grid only
// refines the same staircase. So each direction has the change of the density if every edge that
// faces it moved out by a cell, or zeros if that makes the game impossible.
func Edges(ctx context.Context, g *model.Game, state *model.State) [][]float64 {
	patterns := make([][]float64, EdgeCount(g))
	parallel.For(len(patterns), 1, func(c, _ int) {
		for p, member := range members(g) {
			grid := g.Populations()[p].Mesh
			for _, change := range edge(ctx, member, stateOf(g, state, p), c) {
				patterns[c] = append(patterns[c], mesh.Scatter(grid, change)...)
			}
		}
	})
	return patterns
}

// EdgeCount is the number of patterns that Edges returns.
func EdgeCount(g *model.Game) int {
	if !slices.ContainsFunc(g.Populations(), func(p *model.Game) bool { return p.Mesh.Blocked != nil }) {
		return 0
	}
	return g.Mesh.Directions
}

// members divides a game into those that can be solved apart, on their own meshes.
func members(g *model.Game) (games []*model.Game) {
	if !g.Uncoupled() {
		return []*model.Game{g}
	}
	for _, population := range g.Populations() {
		games = append(games, population.Own())
	}
	return games
}

func stateOf(g *model.Game, state *model.State, member int) *model.State {
	if !g.Uncoupled() {
		return state
	}
	return state.Populations()[member].Gathered(g.Populations()[member].Mesh)
}

// edge returns the change of each population's density if the cells before an obstacle in direction c join it.
func edge(ctx context.Context, g *model.Game, state *model.State, c int) (changes [][]float64) {
	for range g.Populations() {
		changes = append(changes, make([]float64, g.Sites()))
	}
	moved := withThickerObstacles(g, c)
	if moved == nil {
		return changes
	}
	solution, outcome := new(scheme.Solver).Solve(ctx, moved, nil)
	for p := 0; outcome.Converged && p < len(changes); p++ {
		before, after := state.Populations()[p].M, solution.Populations()[p].M
		g.EachSite(func(i, k, n int) {
			if moved.Mesh.Node(g.Mesh.Cell(n)) == mesh.None { // it takes the change of the node behind it
				n = int(g.Mesh.Neighbours(n)[c^1])
			}
			changes[p][i] = after[k*moved.Mesh.Nodes+moved.Mesh.Node(g.Mesh.Cell(n))] - before[k*g.Mesh.Nodes+n]
		})
	}
	return changes
}

// withThickerObstacles leaves gaps of one cell open. It returns nil if the game would change its kind.
func withThickerObstacles(g *model.Game, c int) *model.Game {
	grid := g.Mesh
	if grid.Blocked == nil {
		return nil
	}
	blocked := slices.Clone(grid.Blocked)
	for n := range grid.Nodes {
		if ahead := grid.Beside(n, c); ahead != mesh.None && grid.IsBlocked(ahead) && grid.Neighbours(n)[c^1] != mesh.None {
			blocked[grid.Cell(n)] = true
		}
	}
	moved := g.On(mesh.NewWithExits(grid.Axes, blocked, grid.Exits))
	if moved == nil {
		return nil
	}
	_, before := grid.Parts()
	_, after := moved.Mesh.Parts()
	for _, population := range moved.Populations() {
		if _, err := population.Impossible(); err != nil || after != before {
			return nil
		}
	}
	return moved
}
