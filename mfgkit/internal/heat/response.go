package heat

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// A response is one population's linearised local game, in the terms of [model.Forcing]. It is safe
// for concurrent use.
type response struct {
	*local
	state     *model.State
	accuracy  float64
	lastSlope []float64                          // of the last running charge in log m, by node
	effects   [parameters]func() (effect effect) // worked out on first use
	spare     sync.Pool                          // of workspaces
}

// A workspace holds b and e of a [system], and then its solution.
type workspace struct {
	*tangent
	charges, logs []float64
}

func (l *local) respondAt(g *model.Game, state *model.State, accuracy float64) *response {
	if l.solved != state || l.game != g {
		l.restoreState(g, state)
	}
	r := &response{local: l, state: state, accuracy: accuracy, lastSlope: make([]float64, g.Mesh.Nodes)}
	for n, m := range state.M[g.Sites()-g.Mesh.Nodes:] {
		_, r.lastSlope[n] = l.tariff.runningCharge(g.Steps-1, n, m)
	}
	for p := range r.effects {
		r.effects[p] = sync.OnceValue(func() effect { return l.effectOf(p) })
	}
	r.spare.New = func() any { return &workspace{l.newTangent(), l.newField(), l.newField()} }
	return r
}

func (r *response) workspace() *workspace {
	w := r.spare.Get().(*workspace)
	clear(w.charges)
	clear(w.logs)
	return w
}

// eachSite visits every site with its step, its node and its place in a field.
func (c *chain) eachSite(visit func(site, k, n, i int)) {
	grid := c.game.Mesh
	for k := range c.game.Steps {
		for n := range grid.Nodes {
			visit(k*grid.Nodes+n, k, n, k*grid.Cells+grid.Cell(n))
		}
	}
}

// toCells adds a multiple of one step's values by node to those by cell.
func (c *chain) toCells(cells []float64, factor float64, nodes []float64) {
	grid := c.game.Mesh
	if nodes = nodes[:min(len(nodes), grid.Nodes)]; grid.Nodes == grid.Cells {
		dense.Axpy(cells, factor, nodes)
		return
	}
	for n, value := range nodes {
		cells[grid.Cell(n)] += factor * value
	}
}

// toSites copies a field to the sites.
func (c *chain) toSites(sites, field []float64) {
	if len(sites) == len(field) {
		copy(sites, field)
		return
	}
	c.eachSite(func(site, _, _, i int) { sites[site] = field[i] })
}

// relative returns a change of a density, or of an inflow, over that itself, by cell.
func (c *chain) relative(change, of []float64) []float64 {
	if change == nil || of == nil {
		return nil
	}
	ratios := make([]float64, len(change))
	for i := range ratios {
		if value := of[i%len(of)]; value > 0 {
			ratios[i] = change[i] / value
		}
	}
	return c.game.Mesh.Expand(ratios)
}

// parameterChanges returns those of the parameters' logarithms in a forcing.
func (r *response) parameterChanges(f *model.Forcing) [parameters]float64 {
	return [parameters]float64{f.Nu / r.game.Nu, f.Gram[0], f.Gram[1]}
}

// push writes the change of m that a forcing causes, and unless du is nil that of the value function.
func (r *response) push(ctx context.Context, f *model.Forcing, dm, du []float64) error {
	g, w := r.game, r.workspace()
	defer r.spare.Put(w)
	for k := 0; k < g.Steps && !g.Fixed(k); k++ {
		if r.toCells(r.step(w.charges, k), g.StepWeight(k), f.Marginal[k*g.Mesh.Nodes:]); k == g.Steps-1 {
			r.toCells(r.step(w.charges, k), 1, f.Terminal)
		}
	}
	dense.Axpy(r.step(w.charges, g.Steps-1), 1, f.Prices) // those who have left pay at the end
	if initial, inflow := r.relative(f.Initial, g.Initial), r.relative(f.Source, g.Inflow); initial != nil || inflow != nil {
		w.carry(w.logs, initial, inflow)
	}
	for p, change := range r.parameterChanges(f) {
		if change != 0 {
			dense.Axpy(w.logs, change, r.effects[p]().logDensity)
		}
	}
	aim, last := r.relative(f.Final, g.Final), r.step(w.logs, g.Steps-1)
	dense.Axpy(last, -1, aim)
	err := w.solve(ctx, w.charges, w.logs, r.accuracy)
	if dense.Axpy(last, 1, aim); du != nil {
		r.pushValue(w, f, du)
	}
	dense.Times(w.logs, w.logs, r.density)
	r.toSites(dm, w.logs)
	return err
}

// pushValue is the derivative of [local.value].
func (r *response) pushValue(w *workspace, f *model.Forcing, du []float64) {
	g := r.game
	w.backward(w.charges)
	r.eachSite(func(site, k, n, i int) {
		running := w.charges[i] / 2
		if k == g.Steps-1 {
			running = g.StepWeight(k)*f.Marginal[site] + r.lastSlope[n]*w.logs[i]
		}
		_, last := r.passesOf(k)
		du[site] = w.after[last][g.Mesh.Cell(n)] - running
	})
	for p, change := range r.parameterChanges(f) {
		if change != 0 {
			dense.Axpy(du, change, r.effects[p]().arrival)
		}
	}
}

// tangent is push for all of a delta, whose flux it splits evenly between each axis's two directions.
func (r *response) tangent(ctx context.Context, f *model.Forcing, d *model.Delta) error {
	err := r.push(ctx, f, d.M, d.U)
	r.eachSite(func(site, _, n, _ int) {
		for axis := range r.game.Mesh.Axes {
			difference := steering(r.game, n, axis)
			m, velocity := r.state.M[site], net(&r.state.A[site], axis)
			flux := velocity*(d.M[site]-m*f.Gram[axis]) + m*difference.apply(d.U[site-n:], f.Prices)
			d.W[site][2*axis], d.W[site][2*axis+1] = flux/2, -flux/2
		}
	})
	return err
}

// adjoint is the transpose of tangent. The system is self-adjoint, so it is one more solve, with the
// weights of log m in place of b and those of the charges in place of e.
func (r *response) adjoint(ctx context.Context, ofDensity []float64, ofFlux []model.Vec) (*model.Forcing, error) {
	g, w := r.game, r.workspace()
	defer r.spare.Put(w)
	f := &model.Forcing{Marginal: make([]float64, g.Sites()), Source: make([]float64, g.Sites()), Prices: make([]float64, g.Mesh.Cells)}
	r.eachSite(func(site, _, _, i int) { w.charges[i] = ofDensity[site] })
	ofValue := make([]float64, g.Sites())
	if ofFlux != nil {
		r.pullFlux(w, ofFlux, ofValue, f)
	}
	ofLast := slices.Clone(r.step(w.charges, g.Steps-1))
	err := w.solve(ctx, w.charges, w.logs, r.accuracy)
	if w.backward(w.charges); g.Final != nil {
		f.Final = g.Mesh.Compress(floats.SubTo(ofLast, ofLast, r.step(w.charges, g.Steps-1)))
	}
	dense.Times(w.logs, w.logs, r.density)
	dense.Axpy(f.Prices, 1, r.step(w.logs, g.Steps-1))
	f.Initial, f.Terminal = g.Mesh.Compress(w.before[0]), g.Mesh.Compress(r.step(w.logs, g.Steps-1))
	r.eachSite(func(site, k, n, i int) {
		if f.Marginal[site] = g.StepWeight(k) * w.logs[i]; k == g.Steps-1 {
			f.Marginal[site] -= g.StepWeight(k) * ofValue[site]
		}
		first, last := r.passesOf(k)
		f.Source[site] = g.Dt / 2 * (w.before[first][g.Mesh.Cell(n)] + w.after[last][g.Mesh.Cell(n)])
	})
	var slopes [parameters]float64
	for p := range 1 + len(g.Mesh.Axes) {
		effect := r.effects[p]()
		slopes[p] = w.dot(w.charges, effect.logDensity) + floats.Dot(ofValue, effect.arrival)
	}
	f.Nu, f.Gram = slopes[0]/g.Nu, [2]float64{f.Gram[0] + slopes[1], f.Gram[1] + slopes[2]}
	return f, err
}

// pullFlux turns weights of the flux into those of the value function, and adds what both mean for
// log m and the charges to a workspace.
func (r *response) pullFlux(w *workspace, ofFlux []model.Vec, ofValue []float64, f *model.Forcing) {
	g := r.game
	r.eachSite(func(site, _, n, i int) {
		for axis := range g.Mesh.Axes {
			own, m, velocity := net(&ofFlux[site], axis)/2, r.state.M[site], net(&r.state.A[site], axis)
			w.charges[i] += own * velocity
			f.Gram[axis] -= own * velocity * m
			difference := steering(g, n, axis)
			for _, tap := range difference.nodes {
				ofValue[site-n+tap.Node] += own * m * tap.Weight
			}
			for _, tap := range difference.exits {
				f.Prices[tap.Node] += own * m * tap.Weight
			}
		}
	})
	perAgent := r.relative(ofValue, r.state.M)
	copy(w.logs, perAgent)
	w.carry(w.logs, nil, nil)
	r.eachSite(func(_, k, n, i int) {
		if k < g.Steps-1 {
			w.logs[i] -= perAgent[i] / 2
		} else {
			w.charges[i] -= r.lastSlope[n] * perAgent[i]
		}
	})
}

// The parameters of the motion are ν, and Λ² along each axis.
const parameters = 3

// An effect is the derivative of a chain in the logarithm of a parameter, at fixed charges.
type effect struct {
	logDensity []float64
	arrival    []float64 // by site
}

// effectOf takes central differences, which need no solve and are exact to about 1e-9.
func (c *chain) effectOf(parameter int) effect {
	const h = 1e-5
	e, moved := effect{c.newField(), make([]float64, c.game.Sites())}, chain{noise: c.noise}
	for _, sign := range []float64{1, -1} {
		g, kinetic := *c.game, *c.game.Kinetic
		if g.Kinetic = &kinetic; parameter == 0 {
			g.Nu *= math.Exp(sign * h)
		} else {
			kinetic.Gram[2*parameter-2][2*parameter-2] *= math.Exp(sign * h)
		}
		moved.prepare(&g)
		copy(moved.charges, c.charges)
		moved.backward(nil)
		moved.forward(nil)
		dense.Axpy(e.logDensity, sign/(2*h), moved.logDensity)
		dense.Axpy(e.arrival, sign/(2*h), moved.arrivals())
	}
	return e
}
