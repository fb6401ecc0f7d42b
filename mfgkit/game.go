package mfgkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Game describes a mean field game. In one of several [Populations], a setter
// acts on them all.
type Game struct {
	firstError
	spec   model.Game // without the first population's Kinetic, which discretise builds
	q      float64
	gram   model.Mat // ΛᵀΛ in the paper's signs
	solver Solver

	units   format.Units // of the data that it describes
	plan    format.Plan  // what kind of fit it is for
	choices note.List    // what was chosen from those data
}

// Stationary starts a stationary (ergodic) game, whose density does not change with time. It
// has unit mass, unless [Game.Mass] gives another or agents come and go.
func Stationary(grid Grid) Game {
	g := Game{q: 2, gram: model.Mat{{1}, {1: 1}, {2: 1}, {3: 1}}}
	if grid.usable("Stationary"); g.inherit("grid", grid.err) {
		g.spec = model.Game{Mesh: grid.mesh, Cost: make([]float64, grid.mesh.Nodes), Couplings: []model.Coupling{model.Power{Scale: 1, Alpha: 1}}}
	}
	return g
}

// Names is [Grid.Names] for the game's grid.
func (g Game) Names(names ...string) Game {
	grid := g.Grid().Names(names...)
	g.inherit("grid", grid.err)
	return g.set(func(p *model.Game) { p.Mesh = grid.mesh })
}

// Grid returns the grid that the game is played on.
func (g Game) Grid() Grid { return Grid{g.firstError, g.spec.Mesh} }

func (g *Game) usable(setter string) bool {
	return g.require(g.spec.Mesh != nil, setter, "the game is empty; start with Stationary or TimeDependent")
}

// set changes a copy of each population, unless there has been a mistake. Copies share
// their slices, so a change must replace them.
func (g Game) set(change func(population *model.Game)) Game {
	if g.err != nil {
		return g
	}
	change(&g.spec)
	g.spec.Others = slices.Clone(g.spec.Others)
	for p, other := range g.spec.Others {
		changed := *other
		change(&changed)
		g.spec.Others[p] = &changed
	}
	return g
}

func (g *Game) sample(setter string, function func(x, y float64) float64) []float64 {
	if !g.usable(setter) {
		return nil
	}
	field := Grid{mesh: g.spec.Mesh}.Field(function)
	g.inherit(setter, field.err)
	return field.values
}

// atNodes takes one value for each cell, and drops those inside obstacles and exits.
func (g *Game) atNodes(setter string, values []float64) []float64 {
	if !g.usable(setter) || !g.require(len(values) == g.spec.Mesh.Cells, setter, "got %d values; give one for each of the %d nodes", len(values), g.spec.Mesh.Cells) {
		return nil
	}
	return g.spec.Mesh.Compress(values)
}

// atSites is atNodes for values that may be given for every step.
func (g *Game) atSites(setter, name string, values []float64) []float64 {
	if !g.usable(setter) || !g.requireFinite(setter, values) {
		return nil
	}
	cells := g.spec.Mesh.Cells
	if !g.require(len(values) == cells || len(values) == g.spec.Slices()*cells, setter, "%s has %d values; give one for each of the %d nodes, once or for every step", name, len(values), cells) {
		return nil
	}
	return g.spec.Mesh.Compress(values)
}

// Cost sets the spatial cost V. The default is zero. Like every function that a game is
// given, but for those of the density, it is read at once and not called again.
func (g Game) Cost(cost func(x, y float64) float64) Game {
	values := g.sample("Cost", cost)
	return g.set(func(p *model.Game) { p.Cost = values })
}

// CostValues sets V from one value for each node, or for each node and step.
func (g Game) CostValues(values []float64) Game {
	values = g.atSites("CostValues", "V", values)
	return g.set(func(p *model.Game) { p.Cost = values })
}

// Coupling sets the congestion. The default is f(m) = m.
func (g Game) Coupling(c Coupling) Game {
	curves := []model.Coupling{g.curveOf("Coupling", c)}
	return g.set(func(p *model.Game) { p.Couplings, p.PlaceCoupling = curves, nil })
}

// Viscosity sets ν ≥ 0. The default is zero.
func (g Game) Viscosity(nu float64) Game {
	g.require(nu >= 0 && finite(nu), "Viscosity", "nu is %v; give zero or a positive number", nu)
	return g.set(func(p *model.Game) { p.Nu = nu })
}

// Exponent sets q > 1 in the cost of motion. The default is 2.
func (g Game) Exponent(q float64) Game {
	g.require(positive(q-1), "Exponent", "q is %v; give a number above 1", q)
	g.q = q
	return g.set(func(p *model.Game) {
		if p.Kinetic != nil {
			kinetic := *p.Kinetic
			kinetic.Q, p.Kinetic = q, &kinetic
		}
	})
}

// Metric sets Λ, an invertible matrix over the one-sided velocities: forward and
// backward along x, then along y. The default is the identity.
func (g Game) Metric(metric mat.Matrix) Game {
	if !g.usable("Metric") {
		return g
	}
	size := g.spec.Mesh.Directions
	root := g.requireSquare("Metric", metric, size, "this grid needs")
	if root == nil || !g.require(mat.Cond(root, 2) < 1e7, "Metric", "the metric is singular, or nearly so; give an invertible matrix") {
		return g
	}
	for i := range size {
		for j := range size {
			g.gram[i][j] = mat.Dot(root.ColView(i), root.ColView(j))
		}
	}
	return g.set(func(p *model.Game) {
		if p.Kinetic != nil {
			p.Kinetic, _ = model.NewKinetic(p.Kinetic.Q, g.gram, size) // far from singular
		}
	})
}

// requireSquare returns a copy of a finite matrix of the given size, or else nil.
func (m *firstError) requireSquare(setter string, matrix mat.Matrix, size int, why string) *mat.Dense {
	if !m.require(matrix != nil, setter, "the matrix is nil") {
		return nil
	}
	rows, columns := matrix.Dims()
	if !m.require(rows == size && columns == size, setter, "the matrix is %d×%d; %s %d×%d", rows, columns, why, size, size) {
		return nil
	}
	if values := mat.DenseCopyOf(matrix); m.requireFinite(setter, values.RawMatrix().Data) {
		return values
	}
	return nil
}

// Drift sets a velocity that carries the agents at no cost, as a current or a moving
// walkway does. A line ignores the second component. The default is zero.
func (g Game) Drift(velocity func(x, y float64) (alongX, alongY float64)) Game {
	if !g.usable("Drift") || !g.require(velocity != nil, "Drift", "the function is nil") {
		return g
	}
	drift := make(model.Drift, len(g.spec.Mesh.Axes))
	for d := range drift {
		drift[d] = g.sample("Drift", func(x, y float64) float64 {
			alongX, alongY := velocity(x, y)
			return [2]float64{alongX, alongY}[d]
		})
	}
	return g.set(func(p *model.Game) { p.Drift = drift })
}

// Effort scales the metric from place to place, as terrain does: Λ(x) = effort(x)·Λ. It
// must be positive. The default is 1.
func (g Game) Effort(effort func(x, y float64) float64) Game {
	values := g.sample("Effort", effort)
	return g.withEffort("Effort", values)
}

func (g Game) withEffort(setter string, values []float64) Game {
	if g.err == nil {
		g.require(slices.Min(values) > 0, setter, "it falls to %v; it must be positive everywhere", slices.Min(values))
	}
	return g.set(func(p *model.Game) { p.Effort = values })
}

// setters names the builder of each key of a game file that an error can be about.
var setters = map[string]string{
	"grid.blocked": "Obstacles", "grid.exits": "Exits", "coupling": "Coupling", "inflow": "Inflow", "time.m0": "Initial", "time.m1": "Final",
	"max_density": "MaxDensity", "mass": "Mass",
}

// discretise makes the last checks and returns the game as the solvers see it.
func (g Game) discretise(setter string) (*model.Game, error) {
	if !g.usable(setter) || !g.buildKinetic() {
		return nil, g.err
	}
	if !g.inherit("Scheme", scheme.Check(&g.spec)) {
		return nil, g.err
	}
	folded := g.spec.Folded(0).Populations()
	for p, population := range g.spec.Populations() {
		var own firstError
		key, err := folded[p].Impossible()
		if own.inherit(cmp.Or(setters[key], key), err) {
			mean := population.MeanDensity()
			for _, curve := range population.Couplings {
				own.requireConvex("Coupling", curve, mean)
			}
			for _, curve := range population.TerminalCoupling {
				own.requireConvex("TerminalCoupling", curve, mean)
			}
			for _, curve := range population.PlaceCoupling {
				own.requireConvex("CouplingByPlace", curve, mean)
			}
			if population.Attraction != nil {
				own.requireConvex("Attraction", population.Attraction.Coupling, mean)
			}
			own.requireRising(population.Slowing, mean)
		}
		if g.spec.Others == nil {
			g.err = own.err
		} else {
			g.inheritFromPopulation(p, own.err)
		}
	}
	return &g.spec, g.err
}

func (g *Game) buildKinetic() bool {
	var err error
	g.spec.Kinetic, err = model.NewKinetic(g.q, g.gram, g.spec.Mesh.Directions)
	return g.inherit("Metric", err)
}
