package heat

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestTheErrorIsOfSecondOrderInTheStep(t *testing.T) {
	var errors []float64
	for _, steps := range []int{8, 16, 32} {
		g, density := gaussianOn(mesh.New(box(5, 96), nil), steps, gaussianGame{0.05, 0.05, 1})
		errors = append(errors, errorOf(g, solve(t, g).M, density))
	}
	if order := math.Log2(errors[0]/errors[2]) / 2; errors[0] > 0.01 || math.Abs(order-2) > 0.15 {
		t.Errorf("the errors are %v, of order %.2f", errors, order)
	}
}

func TestEachAxisHasItsOwnCostOfMotion(t *testing.T) {
	g, density := gaussianOn(mesh.New(box(4, 40, 36), nil), 8, gaussianGame{0.05, 0.05, 1}, gaussianGame{0.05, 0.05, 4})
	if miss := errorOf(g, solve(t, g).M, density); miss > 0.01 {
		t.Errorf("the error is %.3g", miss)
	}
}

func TestTheVelocityAndTheLastValueAreTheContinuums(t *testing.T) {
	c := gaussianGame{0.05, 0.05, 2}
	g, _ := gaussianOn(mesh.New(box(5, 64), nil), 16, c)
	state := solve(t, g)
	_, _, velocity := c.moments()
	for k := range g.Steps {
		mean := 0.0
		for i := k * 64; i < (k+1)*64; i++ {
			mean += state.M[i] * net(&state.A[i], 0) * g.Mesh.CellVolume()
		}
		if want := velocity(float64(k+1) * g.Dt); math.Abs(mean-want) > 2e-3 {
			t.Errorf("step %d: the mean velocity is %.4f, not %.4f", k, mean, want)
		}
	}
	testkit.Close(t, "the last value", Read(g, state).SupportingTerminal()[16:], g.Terminal[16:], 1e-6)
}

// bridgeBetween joins two narrow Gaussians, 2 apart, with the density of the closed form.
func bridgeBetween(size, steps int, nu float64) (*model.Game, func(t float64) []float64) {
	const a, b = 0.1, 0.15
	g := newGame(mesh.New(box(4, size), nil), steps, nu)
	density := func(t float64) []float64 {
		variance := (1-t)*(1-t)*a*a + t*t*b*b + 2*t*(1-t)*math.Hypot(a*b, nu)
		return sample(g.Mesh, func(x, _ float64) float64 { return normal(x, 2*t-1, variance) })
	}
	g.Initial, g.Final = density(0), density(1)
	return g, density
}

func TestBridgesAreExactAlsoWhereTiltsSpanThousandsOfEFolds(t *testing.T) {
	for _, nu := range []float64{0.01, 0.0005} {
		g, density := bridgeBetween(200, 2, nu)
		state := solve(t, g)
		if miss := errorOf(g, state.M, density); miss > 1e-6 {
			t.Errorf("ν = %v: the error is %.3g", nu, miss)
		}
	}
}

func TestBetweenStepsTheCrowdIsOnItsWay(t *testing.T) {
	bridge, ofBridge := bridgeBetween(64, 3, 0.01)
	plane, ofPlane := gaussianOn(mesh.New(box(4, 36, 32), nil), 8, gaussianGame{0.05, 0.05, 1}, gaussianGame{0.05, 0.05, 2})
	for g, density := range map[*model.Game]func(float64) []float64{bridge: ofBridge, plane: ofPlane} {
		e := Read(g, solve(t, g))
		for _, steps := range []float64{0, 0.03, 0.5, 1.3, 2.95, 3} {
			m := make([]float64, g.Mesh.Nodes)
			for n := range m {
				m[n] = e.Density(n, steps)
			}
			testkit.Close(t, "the density", m, density(steps*g.Dt), 0.01)
		}
	}
}

func TestCongestionAThousandTimesTheNoise(t *testing.T) {
	for name, axes := range map[string][]mesh.Axis{"ring": {{Size: 32, Length: 1}}, "box": box(1, 20, 20)} {
		for _, coupling := range []model.Coupling{model.Power{Scale: 60, Alpha: 2}, model.Power{Scale: 60, Alpha: 0.5}, model.Log{Scale: 60}} {
			g := newGame(mesh.New(axes, nil), 8, 0.03)
			g.Couplings, g.Cost = []model.Coupling{coupling}, sample(g.Mesh, func(x, y float64) float64 { return 100 * math.Sin(2*math.Pi*(x+y)) })
			g.Initial = sample(g.Mesh, func(x, _ float64) float64 { return math.Exp(2 * math.Cos(2*math.Pi*x)) })
			if e := Read(g, solve(t, g)); math.Abs(e.Gap()) > 1e-9*math.Abs(e.SocialCost()) {
				t.Errorf("%s, %v: the gap is %.3g", name, coupling, e.Gap())
			}
		}
	}
}

// A flux J enters at 0 and leaves at 1, and V = c. In the long run, with k = √(c/2)/ν,
// m = J cosh²(kx) (tanh k - tanh kx)/(νk).
func TestACorridorSettlesToItsClosedForm(t *testing.T) {
	const size, nu, c, steps = 60, 0.3, 0.5, 600
	exits := make([]bool, size+1)
	exits[size] = true
	g := newGame(mesh.NewWithExits([]mesh.Axis{{Size: size + 1, Length: 1 + 1.0/size, Walls: true}}, nil, exits), steps, nu)
	g.Dt, g.Inflow = 12.0/steps, make([]float64, size)
	g.Inflow[0] = size
	floats.AddConst(c, g.Cost)
	state, k := solve(t, g), math.Sqrt(c/2)/nu
	want := sample(g.Mesh, func(x, _ float64) float64 {
		return math.Pow(math.Cosh(k*x), 2) * (math.Tanh(k) - math.Tanh(k*x)) / (nu * k)
	})
	testkit.Close(t, "m away from the source", state.M[steps/2*size:][size/4:size], want[size/4:], 0.005)
	if out := Read(g, state).Outflow()[steps/2*(size+1)+size]; math.Abs(out-1) > 1e-3 {
		t.Errorf("%.4f leave", out)
	}
}

func TestRandomGamesKeepTheirMassAndCloseTheirGap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		axes := []mesh.Axis{{Size: 2 + random.IntN(9), Length: 1, Walls: random.IntN(2) == 0}, {Size: 2 + random.IntN(6), Length: 2, Walls: random.IntN(2) == 0}}[:1+random.IntN(2)]
		cells := mesh.New(axes, nil).Cells
		blocked, exits := make([]bool, cells), make([]bool, cells)
		for cell := 1; cell < cells; cell++ {
			blocked[cell] = random.IntN(8) == 0
			exits[cell] = !blocked[cell] && random.IntN(20) == 0
		}
		g := newGame(mesh.NewWithExits(axes, blocked, exits), 1+random.IntN(4), math.Exp(2*random.NormFloat64()-2))
		draw := func(_, _ float64) float64 { return max(random.NormFloat64()+1, 0) }
		g.Kinetic, g.Cost, g.Terminal, g.Initial = metric(1, math.Exp(random.NormFloat64())), sample(g.Mesh, draw), sample(g.Mesh, draw), sample(g.Mesh, draw)
		g.Couplings = []model.Coupling{[]model.Coupling{model.None{}, model.Log{Scale: 0.5}, model.Power{Scale: 1, Alpha: 2}}[random.IntN(3)]}
		if g.Initial[0]++; random.IntN(2) == 0 {
			g.Inflow = sample(g.Mesh, draw)
		}
		state, outcome := new(Solver).Solve(context.Background(), g, nil)
		e := Read(g, state)
		if !outcome.Converged || math.Abs(e.Gap()) > 1e-8 {
			t.Fatalf("%s, with a gap of %.3g", outcome.Reason, e.Gap())
		}
		left := floats.Sum(state.M[g.Sites()-g.Mesh.Nodes:])*g.Mesh.CellVolume() + floats.Sum(e.Outflow())*g.Dt
		if math.Abs(left/g.Supply()-1) > 1e-9 {
			t.Fatalf("of %v, %v stay or leave", g.Supply(), left)
		}
		if m := e.Density(0, 0.4); !(m >= 0 && m < math.Inf(1)) {
			t.Fatalf("within the first step the density is %v", m)
		}
	})
}

func TestNobodyPassesThroughAWall(t *testing.T) {
	blocked := make([]bool, 100)
	for j := range 10 {
		blocked[50+j] = true
	}
	g := newGame(mesh.New(box(2, 10, 10), blocked), 4, 0.3)
	g.Initial, g.Cost = sample(g.Mesh, func(x, _ float64) float64 { return max(-x, 0) }), sample(g.Mesh, func(x, _ float64) float64 { return -50 * x })
	if beyond := floats.Max(solve(t, g).M[g.Sites()-40:]); beyond > 1e-200 {
		t.Errorf("the density beyond the wall reaches %v", beyond)
	}
}

func TestWhatTheSchemeCannotDoIsNamed(t *testing.T) {
	for want, change := range map[string]func(g *model.Game){
		"stationary": func(g *model.Game) { g.Steps = 0 },
		"q = 3":      func(g *model.Game) { g.Kinetic.Q = 3 },
		"viscosity":  func(g *model.Game) { g.Nu = 0 },
		"diagonal":   func(g *model.Game) { g.Kinetic.Gram[0][0] = 2 },
		"drift":      func(g *model.Game) { g.Drift = model.Drift{g.Cost, g.Cost} },
		"effort":     func(g *model.Game) { g.Effort = slices.Clone(g.Initial) },
		"exits and":  func(g *model.Game) { g.Final = g.Initial },
	} {
		g := hall(true)
		if err := Check(g); err != nil {
			t.Fatal(err)
		}
		if change(g); Check(g) == nil || !strings.Contains(Check(g).Error(), want) {
			t.Errorf("%s: got %v", want, Check(g))
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	log := gaussianGame{0.03, 0.03, 1}
	small, _ := gaussianOn(mesh.New(box(4, 40, 40), nil), 8, log, log)
	large, _ := gaussianOn(mesh.New(box(4, 128, 128), nil), 16, log, log)
	crowded := *large
	crowded.Couplings = []model.Coupling{model.Power{Scale: 0.5, Alpha: 1}}
	for name, g := range map[string]*model.Game{"40x40x8": small, "128x128x16": large, "128x128x16 crowded": &crowded} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, outcome := new(Solver).Solve(b.Context(), g, nil)
				b.ReportMetric(float64(outcome.Iterations), "iterations")
			}
		})
	}
}

// On a circle with f = κ ∫ (1 - cos(x - y)) m(y) dy, ν = 1/2 and κ = 1, the even crowd is unstable,
// and the order parameter of the stationary game is 0.6795.
func TestALongGameOfSynchronyPassesThroughItsStationaryState(t *testing.T) {
	axes := []mesh.Axis{{Size: 24, Length: 2 * math.Pi}}
	g := newGame(mesh.New(axes, nil), 150, 0.5)
	g.Dt, g.Interaction = 0.2, model.NewInteraction(axes, mesh.Tabulate(axes, func(dx, _ float64) float64 { return 1 - math.Cos(dx) }))
	g.Initial = sample(g.Mesh, func(_, _ float64) float64 { return 1 / (2 * math.Pi) })
	m := solve(t, g).M[100*24:][:24]
	moment := func(f func(float64) float64) float64 {
		return floats.Dot(m, sample(g.Mesh, func(x, _ float64) float64 { return f(x) })) * g.Mesh.CellVolume()
	}
	if order := math.Hypot(moment(math.Cos), moment(math.Sin)); math.Abs(order-0.6795) > 0.005 {
		t.Errorf("the order parameter is %.4f", order)
	}
}
