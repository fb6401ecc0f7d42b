package heat

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// emptiness is the logarithm of the density that stands for none.
const emptiness = -690

// A chain is the best response of one population to some charges.
type chain struct {
	game       *model.Game
	charges    []float64
	logDensity []float64
	passes     []pass
	entries    []entry // two for each step, or nil without an inflow

	logInitial, prices []float64 // by cell
	noise              noise
	scratch            [2][]float64
	spare              []float64 // for [diffusion.apply]
}

// A pass is the part of a step that moves along one axis.
type pass struct {
	temperature   float64
	diffusion     *diffusion
	before, after []float64 // the cost to go; after includes the charge if the step ends there
	onward        tilt      // where an agent goes to
	origin        tilt      // and where one has come from
}

// An entry admits half of a step's inflow, at its start or at its end.
type entry struct {
	density []float64 // that enters
	share   []float64 // of the newcomers among all who are then there
}

// noise holds the diffusions of a mesh, which are dear enough to keep.
type noise struct {
	grid     *mesh.Mesh
	variance float64
	along    []*diffusion
}

// prepare makes a local game the chain's. The charges stay if it has the shape of the last one.
func (c *chain) prepare(g *model.Game) {
	grid, axes := g.Mesh, len(g.Mesh.Axes)
	if variance := 2 * g.Nu * g.Dt; c.noise.variance != variance || !c.noise.grid.SameNodes(grid) {
		c.noise = noise{grid: grid, variance: variance}
		for axis := range axes {
			c.noise.along = append(c.noise.along, newDiffusion(grid, axis, variance))
		}
	}
	field := func() []float64 { return make([]float64, grid.Cells) }
	if c.game = g; len(c.passes) != g.Steps*axes || len(c.charges) != g.Steps*grid.Cells {
		c.charges, c.logDensity, c.scratch = make([]float64, g.Steps*grid.Cells), make([]float64, g.Steps*grid.Cells), [2][]float64{field(), field()}
		c.passes, c.spare = make([]pass, g.Steps*axes), make([]float64, 2*grid.Cells)
		for p := range c.passes {
			c.passes[p].before, c.passes[p].after = field(), field()
		}
	}
	for p := range c.passes {
		axis := (p + p/axes) % axes
		c.passes[p].diffusion, c.passes[p].temperature = c.noise.along[axis], temperature(g, axis)
	}
	c.logInitial, c.prices, c.entries = logarithms(grid, g.Initial), field(), nil
	for cell, price := range g.ExitCost {
		if grid.IsExit(cell) {
			c.prices[cell] = price
		}
	}
	for k := 0; g.Inflow != nil && k < g.Steps; k++ {
		half := grid.Expand(g.Inflow[k*grid.Nodes%len(g.Inflow):][:grid.Nodes])
		floats.Scale(g.Dt/2, half)
		c.entries = append(c.entries, entry{half, field()}, entry{half, field()})
	}
}

// logarithms returns those of a density, by cell.
func logarithms(grid *mesh.Mesh, density []float64) []float64 {
	logs := grid.Expand(density)
	for cell, m := range logs {
		logs[cell] = max(math.Log(m), emptiness)
	}
	return logs
}

// temperature is ε along an axis.
func temperature(g *model.Game, axis int) float64 { return 2 * g.Nu * g.Kinetic.Gram[2*axis][2*axis] }

// coldest is the least temperature, under which a charge moves the density most.
func (c *chain) coldest() float64 {
	return min(temperature(c.game, 0), temperature(c.game, len(c.game.Mesh.Axes)-1))
}

// step returns the part of a field that belongs to step k.
func (c *chain) step(field []float64, k int) []float64 {
	return field[k*c.game.Mesh.Cells:][:c.game.Mesh.Cells]
}

// passesOf returns the range of the passes of step k.
func (c *chain) passesOf(k int) (first, last int) {
	axes := len(c.game.Mesh.Axes)
	return k * axes, (k+1)*axes - 1
}

// arrival returns the cost of arriving at the end of step k.
func (c *chain) arrival(k int) []float64 {
	_, last := c.passesOf(k)
	return c.passes[last].after
}

// arrivals returns those costs at all sites.
func (c *chain) arrivals() []float64 {
	u := make([]float64, 0, c.game.Sites())
	for k := range c.game.Steps {
		u = append(u, c.game.Mesh.Compress(c.arrival(k))...)
	}
	return u
}

// backward finds the costs to go and the policy. Unless it is nil, recharge may first set the
// charges of each step, given the cost that lies ahead of it.
func (c *chain) backward(recharge func(k int, ahead []float64)) {
	ahead := c.prices
	for k := c.game.Steps - 1; k >= 0; k-- {
		if recharge != nil {
			recharge(k, ahead)
		}
		first, last := c.passesOf(k)
		for p := last; p >= first; p-- {
			pass := &c.passes[p]
			if copy(pass.after, ahead); p == last {
				dense.Axpy(pass.after, 1, c.step(c.charges, k))
			}
			pass.onward.set(pass.diffusion, pass.before, floats.ScaleTo(c.scratch[0], -1/pass.temperature, pass.after), c.spare)
			floats.Scale(-pass.temperature, pass.before)
			ahead = pass.before
		}
	}
}

// forward finds the densities under the policy. Unless it is nil, revise may change that of each
// step before the next one starts from it.
func (c *chain) forward(revise func(k int)) {
	previous := c.logInitial
	for k := range c.game.Steps {
		logs := c.step(c.logDensity, k)
		copy(logs, previous)
		c.admit(2*k, logs)
		first, last := c.passesOf(k)
		for p := first; p <= last; p++ {
			pass := &c.passes[p]
			pass.origin.set(pass.diffusion.transposed, logs, floats.AddScaledTo(c.scratch[0], logs, 1/pass.temperature, pass.before), c.spare)
			dense.Axpy(logs, -1/pass.temperature, pass.after)
		}
		if c.admit(2*k+1, logs); revise != nil {
			revise(k)
		}
		previous = logs
	}
}

func (c *chain) admit(index int, logs []float64) {
	if c.entries == nil {
		return
	}
	for cell, density := range c.entries[index].density {
		if density > 0 {
			logs[cell] = logAdd(logs[cell], math.Log(density))
			c.entries[index].share[cell] = density / math.Exp(logs[cell])
		}
	}
}

// exponentiate writes m, which in an exit is all who have left by it.
func (c *chain) exponentiate(m []float64) {
	dense.Exp(m, c.logDensity)
	for _, b := range c.noise.along[0].bundles {
		for _, cell := range b.blocked {
			for k := range c.game.Steps {
				c.step(m, k)[cell] = 0
			}
		}
	}
}

// expectedCost is what all agents pay under the charges, for them and for moving and leaving.
func (c *chain) expectedCost() float64 {
	total := dense.Dot(c.game.Mesh.Expand(c.game.Initial), c.passes[0].before)
	for k := range len(c.entries) / 2 {
		first, _ := c.passesOf(k)
		total += dense.Dot(c.entries[2*k].density, c.passes[first].before) + dense.Dot(c.entries[2*k+1].density, c.arrival(k))
	}
	return total * c.game.Mesh.CellVolume()
}

// restore sets the charges to those under which arriving costs u, by site, and finds their policy.
func (c *chain) restore(u []float64) {
	grid := c.game.Mesh
	c.backward(func(k int, ahead []float64) {
		charges := c.step(c.charges, k)
		clear(charges)
		for n, cost := range u[k*grid.Nodes:][:grid.Nodes] {
			charges[grid.Cell(n)] = cost - ahead[grid.Cell(n)]
		}
	})
}
