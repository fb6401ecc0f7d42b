package objective

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Up to these numbers of sites, the columns of the game itself cost less than conjugate
// gradients do. A plane in time is a solid, whose factor grows fast.
const (
	smallGame  = 1 << 15
	smallSolid = 1 << 13
)

// A surrogate has at most so many sites, unless that would leave fewer nodes along an axis
// than a dense basis needs, or too few steps to have a course in time.
const (
	surrogateSites = 1 << 14
	leastNodes     = 32
	leastSteps     = 4
)

// surrogate is a large game on a coarser grid. Its sensitivities precondition the steps
// of the fit, and give the posterior its curvature.
type surrogate struct {
	*transfer
	solver scheme.Solver
	game   *model.Game // the last that it solved
	state  *model.State
}

// newSurrogate returns nil for a game that is small, or that no coarser grid can hold.
func newSurrogate(g *model.Game) *surrogate {
	if solid := g.Steps > 1 && len(g.Mesh.Axes) == 2 && g.Scheme == model.Upwind; g.Sites() <= smallSolid || (!solid && g.Sites() <= smallGame) {
		return nil
	}
	if g.Scheme == model.HeatKernel && g.Mesh.Exits != nil { // the exits' faces would move
		return nil
	}
	sizesAt := func(ratio int) (axes []mesh.Axis, steps, sites int) {
		thinned := func(size, least int) int { return max((size+ratio-1)/ratio, min(size, least)) }
		axes, steps = slices.Clone(g.Mesh.Axes), thinned(g.Steps, leastSteps)
		sites = max(steps, 1)
		for d := range axes {
			axes[d].Size = thinned(axes[d].Size, leastNodes)
			sites *= axes[d].Size
		}
		return axes, steps, sites
	}
	ratio := 2
	for _, _, sites := sizesAt(ratio); sites > surrogateSites; _, _, sites = sizesAt(ratio) {
		ratio++
	}
	for ; ratio > 1; ratio-- { // narrow doors may need a finer grid
		axes, steps, _ := sizesAt(ratio)
		if coarse := g.Coarsened(axes, steps); coarse != nil && scheme.Resolves(coarse) {
			return &surrogate{transfer: newTransfer(g, coarse)}
		}
	}
	if _, steps, _ := sizesAt(max(g.Sites()/surrogateSites, 2)); steps < g.Steps {
		if coarse := g.Coarsened(g.Mesh.Axes, steps); coarse != nil {
			return &surrogate{transfer: newTransfer(g, coarse)}
		}
	}
	return nil
}

// linearise solves the coarse form of a game, and prepares for so many solves.
func (s *surrogate) linearise(ctx context.Context, g *model.Game, solves int) (scheme.Linearised, error) {
	coarse := g.Coarsened(s.coarse.Mesh.Axes, s.coarse.Steps)
	if coarse == nil {
		return nil, errors.New("the game has no coarse form; use a smaller grid")
	}
	state, outcome := s.solver.Solve(ctx, coarse, s.state)
	if !outcome.Converged {
		return nil, errors.New(outcome.Reason)
	}
	s.game, s.state = coarse, state
	return s.solver.Linearise(ctx, coarse, state, solves, tight)
}

// Resolves reports whether the sensitivities can follow a mode: along an axis that a
// surrogate has thinned, a cycle needs three nodes.
func (o *Objective) Resolves(mode spectral.Mode) bool {
	if o.surrogate == nil {
		return true
	}
	fine, coarse := o.surrogate.fine, o.surrogate.coarse
	follows := func(wave spectral.Wave, size, full int) bool { return size == full || 3*wave.Cycles <= float64(size) }
	for d, axis := range coarse.Mesh.Axes {
		if !follows(mode[d], axis.Size, fine.Mesh.Axes[d].Size) {
			return false
		}
	}
	return follows(mode[spectral.Time], coarse.Steps, fine.Steps)
}

// transfer carries fields between a game and its coarse form.
type transfer struct {
	fine, coarse *model.Game
	children     [][]int32      // the fine nodes of each coarse one
	parents      []mesh.Stencil // interpolate each fine node from the coarse ones
}

func newTransfer(fine, coarse *model.Game) *transfer {
	t := &transfer{fine, coarse, make([][]int32, coarse.Mesh.Nodes), make([]mesh.Stencil, fine.Mesh.Nodes)}
	// A node in a blocked coarse cell joins the parent of its nearest neighbour that has one.
	parent, queue := make([]int, fine.Mesh.Nodes), []int32{}
	for n := range parent {
		if parent[n] = coarse.Mesh.Nearest(fine.Mesh.Position(n)); parent[n] != mesh.None {
			t.parents[n], queue = coarse.Mesh.Interpolation(fine.Mesh.Position(n)), append(queue, int32(n))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		t.children[parent[n]] = append(t.children[parent[n]], n)
		for _, other := range fine.Mesh.Neighbours(int(n)) {
			if other != mesh.None && parent[other] == mesh.None {
				parent[other], t.parents[other], queue = parent[n], t.parents[n], append(queue, other)
			}
		}
	}
	return t
}

func (t *transfer) coarseSites() int { return t.coarse.Sites() }

// prolongation returns the stencil over coarse sites that interpolates a fine one, in a
// field of one layer.
func (t *transfer) prolongation(site int) mesh.Stencil {
	space, nodes := t.parents[site%t.fine.Mesh.Nodes], t.coarse.Mesh.Nodes
	if t.fine.Stationary() {
		return space
	}
	stencil, time := make(mesh.Stencil, 0, 2*len(space)), float64(site/t.fine.Mesh.Nodes+1)*t.fine.Dt
	for _, moment := range mesh.Lagrange(time/t.coarse.Dt-1, t.coarse.Steps, 2, false) {
		for _, tap := range space {
			stencil = append(stencil, mesh.Tap{Node: moment.Node*nodes + tap.Node, Weight: moment.Weight * tap.Weight})
		}
	}
	return stencil
}

// eachChild visits the fine sites that make up a coarse one, with their shares of it.
func (t *transfer) eachChild(site int, visit func(child int, share float64)) {
	children, step := t.children[site%t.coarse.Mesh.Nodes], site/t.coarse.Mesh.Nodes
	ratio := float64(t.fine.Slices()) / float64(t.coarse.Slices())
	from, to := float64(step)*ratio, float64(step+1)*ratio
	for k := int(from); k < t.fine.Slices() && float64(k) < to; k++ {
		share := (math.Min(to, float64(k+1)) - math.Max(from, float64(k))) / ratio / float64(len(children))
		for _, n := range children {
			visit(k*t.fine.Mesh.Nodes+int(n), share)
		}
	}
}

// sums adds up a field, which may be nil, over the children of each coarse node, with a weight for
// their number.
func (t *transfer) sums(field []float64, weight func(count int) float64) []float64 {
	if field == nil {
		return nil
	}
	sums := make([]float64, len(t.children))
	for n, children := range t.children {
		for _, child := range children {
			sums[n] += weight(len(children)) * field[child]
		}
	}
	return sums
}

// restrict averages a forcing onto the coarse sites, and keeps the sum of its source.
// A nil transfer returns it as it is.
func (t *transfer) restrict(f *model.Forcing) *model.Forcing {
	if t == nil {
		return f
	}
	coarse, volumes := model.NewForcing(t.coarse.Sites()), t.fine.Mesh.CellVolume()/t.coarse.Mesh.CellVolume()
	if f.Carried != nil {
		coarse.Carried = make([]model.Vec, t.coarse.Sites())
	}
	t.coarse.EachSite(func(i, _, n int) {
		t.eachChild(i, func(child int, share float64) {
			coarse.Marginal[i] += share * f.Marginal[child]
			coarse.Source[i] += share * float64(len(t.children[n])) * volumes * f.Source[child]
			for c, effort := range f.Effort[child] {
				coarse.Effort[i][c] += share * effort
				if f.Carried != nil {
					coarse.Carried[i][c] += share * f.Carried[child][c]
				}
			}
		})
	})
	coarse.Mass, coarse.Nu, coarse.Gram = f.Mass, f.Nu, f.Gram
	keepingMass, mean := func(int) float64 { return volumes }, func(count int) float64 { return 1 / float64(count) }
	coarse.Initial, coarse.Final, coarse.Terminal = t.sums(f.Initial, keepingMass), t.sums(f.Final, keepingMass), t.sums(f.Terminal, mean)
	for _, other := range f.Others {
		coarse.Others = append(coarse.Others, t.restrict(other))
	}
	return coarse
}
