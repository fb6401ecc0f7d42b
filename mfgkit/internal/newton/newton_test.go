package newton

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// roughGame has a skew metric and a cost of white noise.
func roughGame(seed uint64, axes []mesh.Axis, steps int, q, nu float64, coupling model.Coupling) *model.Game {
	random := rand.New(rand.NewPCG(seed, 0))
	g := &model.Game{Mesh: mesh.New(axes, nil), Nu: nu, Steps: steps, Dt: 0.1, Couplings: []model.Coupling{coupling}}
	var gram model.Mat
	for i := range g.Mesh.Directions {
		row := model.Vec{random.Float64() - 0.5, random.Float64() - 0.5, random.Float64() - 0.5, random.Float64() - 0.5}
		row[i]++
		gram[i][i] += 0.05
		for a := range gram {
			floats.AddScaled(gram[a][:], row[a], row[:])
		}
	}
	g.Kinetic, _ = model.NewKinetic(q, gram, g.Mesh.Directions)
	for range g.Mesh.Nodes {
		g.Cost, g.Initial = append(g.Cost, 2*random.NormFloat64()), append(g.Initial, random.ExpFloat64())
	}
	floats.Scale(1/(floats.Sum(g.Initial)*g.Mesh.CellVolume()), g.Initial)
	return g
}

func TestRandomGamesConverge(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		axes := make([]mesh.Axis, rapid.IntRange(1, 2).Draw(rt, "dimensions"))
		for d := range axes {
			axes[d] = mesh.Axis{Size: rapid.IntRange(2, 14).Draw(rt, "size"), Length: rapid.Float64Range(0.5, 2).Draw(rt, "length")}
		}
		nu := math.Pow(10, rapid.Float64Range(-3, 0).Draw(rt, "log nu")) * float64(min(rapid.IntRange(0, 4).Draw(rt, "noisy"), 1))
		coupling := rapid.SampledFrom([]model.Coupling{model.Log{Scale: 1}, model.Power{Scale: 1, Alpha: 1}, model.Power{Scale: 1, Alpha: 3}}).Draw(rt, "f")
		g := roughGame(rapid.Uint64().Draw(rt, "seed"), axes, rapid.IntRange(0, 3).Draw(rt, "steps"), rapid.Float64Range(1.2, 5).Draw(rt, "q"), nu, coupling)
		state, outcome := new(Solver).Solve(t.Context(), g, nil)
		mass := floats.Sum(state.M) * g.Mesh.CellVolume() / float64(g.Slices())
		if gap := g.Gap(state); !outcome.Converged || !(math.Abs(mass-1) < 1e-8) || floats.Min(state.M) < 0 || !(math.Abs(gap) < 1e-6) {
			rt.Fatalf("%+v, mass-1 %g, least m %g, gap %g", outcome, mass-1, floats.Min(state.M), gap)
		}
	})
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for _, kind := range []struct {
		steps int
		nu    float64
	}{{0, 0.2}, {3, 0.2}, {0, 0}} {
		family := games.NewFamily(kind.steps, kind.nu)
		solver, at, gradient := new(Solver), family.Point(0, 0), make([]float64, family.Size())
		at.State, _ = solver.Solve(t.Context(), at.Game, nil)
		system, err := new(Solver).Linearise(t.Context(), at.Game, at.State, 1, 1e-9)
		weights, adjointErr := system.Adjoint(t.Context(), family.Weights)
		if err != nil || adjointErr != nil {
			t.Fatal(err, adjointErr)
		}
		at.Pull(at.State, weights, gradient)
		for j := range gradient {
			const h = 1e-5
			forcing, change := model.NewForcing(at.Game.Sites()), model.NewDelta(at.Game.Sites())
			at.Push(family.Point(j, 1).X, forcing)
			if err := system.Tangent(t.Context(), forcing, change); err != nil {
				t.Fatal(err)
			}
			up, _ := solver.Solve(t.Context(), family.Point(j, h).Game, nil)
			down, _ := solver.Solve(t.Context(), family.Point(j, -h).Game, nil)
			floats.Sub(up.M, down.M)
			floats.Scale(1/(2*h), up.M)
			allowed := 1e-5 * (1 + floats.Norm(up.M, 2))
			if miss := floats.Distance(change.M, up.M, 2); !(miss < allowed) {
				t.Errorf("%+v, variation %d: the sensitivity is off by %g", kind, j, miss)
			}
			if want := floats.Dot(family.Weights, up.M); !(math.Abs(gradient[j]-want) < 10*allowed) {
				t.Errorf("%+v, variation %d: the adjoint gives %g, want %g", kind, j, gradient[j], want)
			}
		}
	}
}

// The duality gap certifies a solution whichever linear solver found it.
func TestLargePlanesInTimeConverge(t *testing.T) {
	for _, c := range []struct{ q, nu float64 }{{2, 0.3}, {3, 0.01}, {1.5, 0}} {
		g := roughGame(1, []mesh.Axis{{Size: 24, Length: 1}, {Size: 23, Length: 1, Walls: true}}, 8, c.q, c.nu, model.Power{Scale: 1, Alpha: 2})
		var solver Solver
		state, outcome := solver.Solve(t.Context(), g, nil)
		mass := floats.Sum(state.M) * g.Mesh.CellVolume() / 8
		if gap := g.Gap(state); !solver.system.iterative || !outcome.Converged || !(math.Abs(gap) < 1e-6) || !(math.Abs(mass-1) < 1e-8) {
			t.Errorf("%+v: %+v, gap %g, mass-1 %g", c, outcome, gap, mass-1)
		}
	}
}

func TestACoarseStartSavesStepsAndChangesNoAnswer(t *testing.T) {
	g := roughGame(1, []mesh.Axis{{Size: 96, Length: 1}, {Size: 90, Length: 1}}, 0, 2, 0.1, model.Power{Scale: 1, Alpha: 3})
	for n := range g.Cost {
		x, y := g.Mesh.Position(n)
		g.Cost[n] = math.Sin(2*math.Pi*x) + math.Cos(4*math.Pi*y)
	}
	coarse, quick := new(Solver).Solve(t.Context(), g, nil)
	even, slow := new(Solver).Solve(t.Context(), g, evenState(g))
	if quick.Iterations >= slow.Iterations || !floats.EqualApprox(coarse.M, even.M, 1e-8) {
		t.Errorf("from the coarse grid %+v, from an even crowd %+v", quick, slow)
	}
}

func TestIterativeSensitivitiesMatchDirectOnes(t *testing.T) {
	g := roughGame(1, []mesh.Axis{{Size: 24, Length: 1}, {Size: 23, Length: 1, Walls: true}}, 8, 2, 0.3, model.Log{Scale: 1})
	solver, costs := new(Solver), dense.New(g.Sites(), 9)
	state, _ := solver.Solve(t.Context(), g, nil)
	costs.Set(7, 0, 1)
	first := func(columns int, iterative bool) []float64 {
		changes := costs.Slice(0, costs.Rows, 0, columns).Clone()
		system, err := solver.Linearise(t.Context(), g, state, columns, 1e-9)
		if err == nil {
			err = system.Respond(t.Context(), changes)
		}
		if err != nil || solver.system.iterative != iterative {
			t.Fatalf("%d columns took the other path (%v)", columns, err)
		}
		return changes.Transposed().Row(0)
	}
	if few, many := first(2, true), first(9, false); !(floats.Distance(few, many, 2) < 1e-7*floats.Norm(many, 2)) {
		t.Errorf("they differ by %g", floats.Distance(few, many, 2))
	}
}

// With a large q, a flat u allows the speed at which its slopes are lost in rounding.
func TestTheFluxIsTheOneThatTheValueCallsFor(t *testing.T) {
	check := func(t rapid.TB, g *model.Game) {
		state, outcome := new(Solver).Solve(context.Background(), g, nil)
		stray, allowed := strayFlux(g, state), 1e-6+10*math.Pow(1e-15, 1/(g.Kinetic.Q-1))
		if !outcome.Converged || !(stray < allowed) {
			t.Errorf("%+v, and w is off m a(Du) by %g where %g is allowed", outcome, stray, allowed)
		}
		for i, a := range state.A {
			if n := i % g.Mesh.Nodes; g.Mesh.Neighbours(n)[0] != mesh.None && min(a[0], state.A[i-n+int(g.Mesh.Neighbours(n)[0])][1]) > 0 {
				t.Errorf("opposite fluxes leave site %d and its neighbour", i)
			}
		}
	}
	terraces := func(axes []mesh.Axis, steps int, q, nu float64, heights []float64) *model.Game {
		g := roughGame(1, axes, steps, q, nu, model.Power{Scale: 1, Alpha: 1})
		g.Kinetic, _ = model.NewKinetic(q, model.Mat{{1}, {1: 1}, {2: 1}, {3: 1}}, g.Mesh.Directions)
		for n := range g.Cost {
			g.Cost[n], g.Initial[n] = heights[n*len(heights)/len(g.Cost)], 1
		}
		return g
	}
	check(t, terraces([]mesh.Axis{{Size: 6, Length: 1, Walls: true}}, 0, 5, 0.001, []float64{0, 5}))
	rapid.Check(t, func(rt *rapid.T) {
		axes := make([]mesh.Axis, rapid.IntRange(1, 2).Draw(rt, "dimensions"))
		for d := range axes {
			axes[d] = mesh.Axis{Size: rapid.IntRange(3, 10).Draw(rt, "size"), Length: 1, Walls: rapid.Bool().Draw(rt, "walls")}
		}
		check(rt, terraces(axes, rapid.IntRange(0, 2).Draw(rt, "steps"), rapid.SampledFrom([]float64{1.5, 2, 2.5, 3, 4, 5}).Draw(rt, "q"),
			rapid.SampledFrom([]float64{0, 1e-3, 1e-2, 0.1}).Draw(rt, "nu"), rapid.SliceOfN(rapid.Float64Range(0, 5), 2, 4).Draw(rt, "V")))
	})
}

// A crowd whose tails fall by hundreds of e-folds crosses a line, to a free end or a fixed one.
func TestThinTailsTakeFewMoreSteps(t *testing.T) {
	crossing := func(fixed bool) *model.Game {
		g := games.Plain(true, 8, 0.002, 60)
		g.Couplings, g.Terminal = []model.Coupling{model.Log{Scale: 0.05}}, make([]float64, 60)
		for n := range g.Initial {
			x, _ := g.Mesh.Position(n)
			g.Initial[n], g.Terminal[n] = math.Exp(-300*(x-0.25)*(x-0.25)), 2*(x-0.75)*(x-0.75)
		}
		if fixed {
			g.Final = slices.Clone(g.Initial)
			slices.Reverse(g.Final)
		}
		return g
	}
	for fixed, most := range map[bool]int{false: 18, true: 42} {
		g := crossing(fixed)
		state, outcome := new(Solver).Solve(t.Context(), g, nil)
		if gap := g.Gap(state); !outcome.Converged || outcome.Iterations > most || !(math.Abs(gap) < 1e-8) {
			t.Errorf("with a fixed end %v: %+v, gap %g", fixed, outcome, gap)
		}
	}
}
