package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

func sampled(grid *mesh.Mesh, f func(x, y float64) float64) []float64 {
	values := make([]float64, grid.Nodes)
	for n := range values {
		values[n] = f(grid.Position(n))
	}
	return values
}

func normals(random *rand.Rand, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}

func square(size int) []mesh.Axis {
	return []mesh.Axis{{Size: size, Length: 1, Walls: true}, {Size: size, Length: 1, Walls: true}}
}

// hall has a wall across it with a door at each end, an exit in one
// corner, and a value for most terms.
func hall(steps int) *Game {
	plain := mesh.New(square(40), nil)
	blocked := plain.Covered(func(x, y float64) bool { return math.Abs(x-0.51) < 0.01 && y > 0.2 && y < 0.7 })
	grid := mesh.NewWithExits(plain.Axes, blocked, plain.Covered(func(x, y float64) bool { return x > 0.97 && y > 0.8 }))
	g := &Game{Mesh: grid, Nu: 0.1, Couplings: []Coupling{Power{1, 2}}, Steps: steps, Dt: 2 / float64(steps)}
	g.Kinetic, _ = NewKinetic(2.5, Mat{{1, 0.2}, {0.2, 1}, {2: 2}, {3: 1}}, 4)
	for k := range steps {
		g.Cost = append(g.Cost, sampled(grid, func(x, _ float64) float64 { return x + float64(k+1)*g.Dt })...)
		g.Inflow = append(g.Inflow, sampled(grid, func(x, _ float64) float64 { return max(0.2-x, 0) * float64(k) })...)
	}
	g.Initial = sampled(grid, func(x, y float64) float64 { return max(y-x, 0) })
	g.Terminal, g.Effort = sampled(grid, math.Hypot), sampled(grid, func(x, _ float64) float64 { return 1 + x })
	g.Drift = Drift{sampled(grid, func(_, y float64) float64 { return y - 0.5 }), sampled(grid, func(x, _ float64) float64 { return 0.3 - x })}
	g.ExitCost, g.Interaction = slices.Repeat([]float64{3}, grid.Cells), NewGaussian(grid.Axes, 0.2, 1)
	return g
}

func TestSlopesAreTheTransposeOfTransport(t *testing.T) {
	g, random := hall(3), rand.New(rand.NewPCG(1, 0))
	m, u, w := normals(random, g.Sites()), normals(random, g.Sites()), make([]Vec, g.Sites())
	for i := range w {
		for c := range w[i] {
			w[i][c] = random.Float64() * float64(g.Mesh.Open(i%g.Mesh.Nodes)>>c&1)
		}
	}
	transported := g.integrate(func(i, k, n int) float64 { return u[i] * g.Transport(m, w, k, n) })
	transposed := g.integrate(func(i, k, n int) float64 {
		p, linear := g.Slopes(u, k, n)
		return linear*m[i] - Dot(&p, &w[i])
	})
	near(t, "the transposed product", transposed, transported, 1e-11*math.Abs(transported))
}

func TestTheHamiltonianIsConjugateToTheCostOfMotion(t *testing.T) {
	g := hall(1)
	rapid.Check(t, func(rt *rapid.T) {
		n, p := rapid.IntRange(0, g.Mesh.Nodes-1).Draw(rt, "node"), Vec(rapid.SliceOfN(rapid.Float64Range(-3, 3), 4, 4).Draw(rt, "p"))
		h, a := g.Hamiltonian(n, 1, &p, nil)
		cost, gradient := g.Lagrangian(n, 1, &a, nil)
		near(rt, "H", h, -Dot(&p, &a)-cost, 1e-10)
		for c := range a {
			if slack := gradient[c] + p[c]; g.Mesh.Open(n)>>c&1 != 0 && (slack < -1e-9 || math.Abs(slack*a[c]) > 1e-9) {
				rt.Errorf("a = %v is not the best in direction %d", a, c)
			}
		}
	})
}

func TestCouplingsAgreeWithTheirDerivatives(t *testing.T) {
	table := NewTable([]float64{0.5, 1, 2}, []float64{1, 3, 2}, 1, 0.3, 0.7)
	for _, c := range []Coupling{None{}, Power{2, 1.5}, Log{2}, table, Scale(table, 2), Scale(steepened(Log{1}, 3), 2), steepened(None{}, 2)} {
		for _, m := range []float64{0.2, 0.8, 1.7, 4} {
			const h = 1e-5
			f, slope := c.Marginal(m)
			below, _ := c.Marginal(m - h)
			above, _ := c.Marginal(m + h)
			near(t, "f", f, (c.Potential(m+h)-c.Potential(m-h))/(2*h), 1e-7)
			near(t, "f'", slope, (above-below)/(2*h), 1e-6)
		}
	}
}

func TestCoarsenedKeepsTheGame(t *testing.T) {
	g := hall(8)
	for _, size := range []int{13, 20, 80} {
		other := g.Coarsened(square(size), size/4)
		if other == nil {
			t.Fatalf("size %d is refused", size)
		}
		near(t, "the supplied mass", newPartition(other.Mesh).supplied(other)[0], newPartition(g.Mesh).supplied(g)[0], 1e-12)
		near(t, "the horizon", other.Horizon(), 2, 1e-12)
		near(t, "the price", other.ExitCost[other.Mesh.Cells-1], 3, 1e-12)
		if len(other.Terms()) != len(g.Terms()) || other.Mesh.Blocked == nil || !other.Mesh.IsExit(other.Mesh.Cells-1) {
			t.Errorf("size %d has lost a term, the thin wall or the exit", size)
		}
		n := other.Mesh.Nearest(0.3, 0.3)
		x, y := other.Mesh.Position(n)
		near(t, "V at the end", other.RunningCost(other.Steps-1, n), x+2, 2e-3)
		near(t, "g", other.Terminal[n], math.Hypot(x, y), 2e-3)
		near(t, "the drift", other.Drift[1][n], 0.3-x, 2e-3)
	}
	shut := slices.Clone(g.Mesh.Blocked)
	for cell := range shut {
		x, y := g.Mesh.CellPosition(cell)
		shut[cell] = shut[cell] || (math.Abs(x-0.5) < 0.1 && y > 0.03 && y < 0.7)
	}
	if g.On(mesh.NewWithExits(g.Mesh.Axes, shut, g.Mesh.Exits)).Coarsened(square(8), 2) != nil {
		t.Error("a narrow corridor was shut")
	}
}

func TestOverKeepsTheValuesAtEachTime(t *testing.T) {
	g := hall(4)
	longer := g.Over(4, 16)
	near(t, "V at t = 0.75", longer.RunningCost(2, 0)-g.RunningCost(0, 0), 0.25, 1e-12)
	near(t, "V beyond the horizon", longer.RunningCost(15, 0), g.RunningCost(3, 0), 1e-12)
	near(t, "the inflow until t = 2", floats.Sum(longer.Inflow[:8*g.Mesh.Nodes])*longer.Dt, floats.Sum(g.Inflow)*g.Dt, 1e-10)
}

func TestAnInteractionIsTheSumOverTheNodes(t *testing.T) {
	kernel := func(dx, dy float64) float64 { return math.Exp(-dx*dx) * math.Cos(dx+2*math.Pi*dy) }
	for _, axes := range [][]mesh.Axis{{{Size: 7, Length: 2, Walls: true}}, {{Size: 6, Length: 2, Walls: true}, {Size: 4, Length: 1}}} {
		plain := mesh.New(axes, nil)
		grid := mesh.New(axes, plain.Covered(func(x, y float64) bool { return x+y < 0.3 }))
		g := &Game{Mesh: grid, Interaction: NewInteraction(axes, mesh.Tabulate(axes, kernel))}
		m := normals(rand.New(rand.NewPCG(2, 0)), grid.Nodes)
		for n, got := range g.Interplay(m) {
			x, y := grid.Position(n)
			weights := sampled(grid, func(east, north float64) float64 { return kernel(x-east, y-north) })
			near(t, "K*m", got, floats.Dot(weights, m)*grid.CellVolume(), 1e-12)
		}
	}
}

func TestConvexityIsNeverClaimedWrongly(t *testing.T) {
	ring := mesh.New([]mesh.Axis{{Size: 16, Length: 2 * math.Pi}}, nil)
	game := func(coupling Coupling, strength float64) *Game {
		g := &Game{Mesh: ring, Nu: 1, Cost: make([]float64, 16), Couplings: []Coupling{coupling}}
		g.Kinetic, _ = NewKinetic(2, Mat{{1}, {1: 1}}, 2)
		g.Interaction = NewInteraction(ring.Axes, mesh.Tabulate(ring.Axes, func(dx, _ float64) float64 { return strength * (1 - math.Cos(dx)) }))
		return g
	}
	pair := func(cross float64) *Game {
		g := game(Power{1, 1}, 0)
		g.Others, g.Cross = []*Game{game(None{}, 0)}, Cross{{0, cross}, {cross, 4}}
		return g
	}
	for i, c := range []struct {
		game   *Game
		convex bool
	}{{game(None{}, -1), true}, {game(None{}, 1), false}, {game(Power{3.2, 1}, 1), true}, {game(Power{3.1, 1}, 1), false}, {pair(1.9), true}, {pair(-2.1), false}} {
		if c.game.Convex() != c.convex || c.game.Folded(0.1).Convex() != c.convex {
			t.Errorf("game %d: want convex = %v", i, c.convex)
		}
	}
}
