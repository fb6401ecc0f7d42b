package scheme

import (
	"cmp"
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Populations with no cross coupling, as experiments are, have a block diagonal system. Each is
// solved by a solver of its own, on its own mesh.

// solversOf returns one for each population of a game.
func (s *Solver) solversOf(g *model.Game) []*Solver {
	for len(s.members) <= len(g.Others) {
		s.members = append(s.members, new(Solver))
	}
	return s.members
}

// sideBySide runs a task for each of so many populations, and returns the first error.
func sideBySide(count int, task func(p int) error) error {
	failures := make([]error, count)
	parallel.For(count, 1, func(p, _ int) { failures[p] = task(p) })
	return cmp.Or(failures...)
}

func (s *Solver) solveUncoupled(ctx context.Context, g *model.Game, start *model.State) (*model.State, model.Outcome) {
	games, solvers := g.Populations(), s.solversOf(g)
	states, outcomes := make([]*model.State, len(games)), make([]model.Outcome, len(games))
	parallel.For(len(games), 1, func(p, _ int) {
		var near *model.State
		if start != nil && len(start.M) == g.Sites() && len(start.Others) == len(g.Others) {
			near = start.Populations()[p].Gathered(games[p].Mesh)
		}
		states[p], outcomes[p] = solvers[p].Solve(ctx, games[p].Own(), near)
		states[p] = states[p].Scattered(games[p].Mesh)
	})
	worst := outcomes[0]
	for _, outcome := range outcomes[1:] {
		if worst.Converged && (!outcome.Converged || outcome.Iterations > worst.Iterations) {
			worst = outcome
		}
	}
	states[0].Others = states[1:]
	return states[0], worst
}

// blockDiagonal is the linearisation of uncoupled populations.
type blockDiagonal struct {
	sites  int // of each
	meshes []*mesh.Mesh
	blocks []Linearised
}

func (s *Solver) lineariseUncoupled(ctx context.Context, g *model.Game, state *model.State, solves int, accuracy float64) (Linearised, error) {
	games, states, solvers := g.Populations(), state.Populations(), s.solversOf(g)
	b := &blockDiagonal{g.Sites(), make([]*mesh.Mesh, len(games)), make([]Linearised, len(games))}
	return b, sideBySide(len(games), func(p int) (err error) {
		b.meshes[p] = games[p].Mesh
		b.blocks[p], err = solvers[p].Linearise(ctx, games[p].Own(), states[p].Gathered(b.meshes[p]), solves, accuracy)
		return err
	})
}

func (b *blockDiagonal) SetAccuracy(accuracy float64) {
	for _, block := range b.blocks {
		block.SetAccuracy(accuracy)
	}
}

func (b *blockDiagonal) Tangent(ctx context.Context, f *model.Forcing, d *model.Delta) error {
	forcings, deltas := f.Populations(), d.Populations()
	return sideBySide(len(b.blocks), func(p int) error {
		grid, delta := b.meshes[p], deltas[p]
		if forcings[p].IsZero() { // as it is for the unknowns of the other populations
			clear(delta.M)
			clear(delta.U)
			clear(delta.W)
			delta.Lambda = 0
			return nil
		}
		own := &model.Delta{M: mesh.Gather(grid, delta.M), U: mesh.Gather(grid, delta.U), W: mesh.Gather(grid, delta.W), DensityOnly: d.DensityOnly}
		err := b.blocks[p].Tangent(ctx, forcings[p].Gathered(grid), own)
		delta.M, delta.U, delta.W, delta.Lambda = mesh.Scatter(grid, own.M), mesh.Scatter(grid, own.U), mesh.Scatter(grid, own.W), own.Lambda
		return err
	})
}

func (b *blockDiagonal) FluxAdjoint(ctx context.Context, ofDensity []float64, ofFlux []model.Vec) (*model.Forcing, error) {
	forcings := make([]*model.Forcing, len(b.blocks))
	err := sideBySide(len(b.blocks), func(p int) error {
		var ownFlux []model.Vec
		if ofFlux != nil {
			ownFlux = mesh.Gather(b.meshes[p], ofFlux[p*b.sites:][:b.sites])
		}
		own, err := b.blocks[p].FluxAdjoint(ctx, mesh.Gather(b.meshes[p], ofDensity[p*b.sites:][:b.sites]), ownFlux)
		if err == nil {
			forcings[p] = own.Scattered(b.meshes[p])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	forcings[0].Others = forcings[1:]
	return forcings[0], nil
}

// rows returns some of a matrix, which may have none.
func rows(all dense.Matrix, from, to int) dense.Matrix {
	if all.Rows == 0 {
		return all
	}
	return all.Slice(from, to, 0, all.Cols)
}

// RespondWithValue leaves each population's du in the numbering of its own mesh, since only AddFlux reads it.
func (b *blockDiagonal) RespondWithValue(ctx context.Context, shifts, du dense.Matrix) error {
	return sideBySide(len(b.blocks), func(p int) error {
		grid, first := b.meshes[p], p*b.sites
		wide := rows(shifts, first, first+b.sites)
		if !grid.Embedded() {
			return b.blocks[p].RespondWithValue(ctx, wide, rows(du, first, first+b.sites))
		}
		own := dense.New(b.sites/grid.Nodes*grid.Own().Nodes, wide.Cols)
		for site := range own.Rows {
			copy(own.Row(site), wide.Row(grid.WideSite(site)))
		}
		err := b.blocks[p].RespondWithValue(ctx, own, rows(du, first, first+own.Rows))
		wide.Zero()
		for site := range own.Rows {
			copy(wide.Row(grid.WideSite(site)), own.Row(site))
		}
		return err
	})
}

func (b *blockDiagonal) AddFlux(row []float64, site int, weights *model.Vec, dm, du dense.Matrix) {
	p := site / b.sites
	if own := b.meshes[p].OwnSite(site % b.sites); own != mesh.None { // dm is shifted so that the site's row has that number
		b.blocks[p].AddFlux(row, own, weights, rows(dm, site-own, dm.Rows), rows(du, p*b.sites, du.Rows))
	}
}
