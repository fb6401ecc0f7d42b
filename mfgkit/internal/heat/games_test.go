package heat

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func box(length float64, sizes ...int) (axes []mesh.Axis) {
	for _, size := range sizes {
		axes = append(axes, mesh.Axis{Size: size, Origin: -length / 2, Length: length, Walls: true})
	}
	return axes
}

func sample(grid *mesh.Mesh, f func(x, y float64) float64) []float64 {
	values := make([]float64, grid.Nodes)
	for n := range values {
		values[n] = f(grid.Position(n))
	}
	return values
}

func normal(x, mean, variance float64) float64 {
	return math.Exp(-(x-mean)*(x-mean)/(2*variance)) / math.Sqrt(2*math.Pi*variance)
}

func metric(alongX, alongY float64) *model.Kinetic {
	kinetic, _ := model.NewKinetic(2, model.Mat{{alongX}, {1: alongX}, {2: alongY}, {3: alongY}}, mesh.MaxDirections)
	return kinetic
}

// newGame runs for a unit of time from an even crowd, and has no costs.
func newGame(grid *mesh.Mesh, steps int, nu float64) *model.Game {
	return &model.Game{
		Mesh: grid, Scheme: model.HeatKernel, Nu: nu, Kinetic: metric(1, 1), Steps: steps, Dt: 1 / float64(steps),
		Cost: make([]float64, grid.Nodes), Couplings: []model.Coupling{model.None{}}, Initial: sample(grid, func(_, _ float64) float64 { return 1 }),
	}
}

func solve(t testing.TB, g *model.Game) *model.State {
	t.Helper()
	state, outcome := new(Solver).Solve(t.Context(), g, nil)
	if !outcome.Converged {
		t.Fatal(outcome.Reason)
	}
	return state
}

// A gaussianGame has V = x²/2, f = κ log m, g = 2(x - 1)² and the cost of motion λ² a²/2, and its
// density stays normal. With u = p x²/2 + r x, its mean μ and variance s obey
//
//	p' = p²/λ² - 1 + κ/s,   r' = p r/λ² - κ μ/s,   μ' = -(p μ + r)/λ²,   s' = 2ν - 2 p s/λ².
type gaussianGame struct{ nu, kappa, gram float64 }

const startMean, startVariance = -1, 0.04

// moments integrates those equations backward and forward in turn, by the midpoint rule.
func (c gaussianGame) moments() (mean, variance, velocity func(t float64) float64) {
	const steps = 4096
	const h = 1.0 / steps
	mu, s, p, r := make([]float64, steps+1), make([]float64, steps+1), make([]float64, steps+1), make([]float64, steps+1)
	floats.AddConst(startMean, mu)
	floats.AddConst(startVariance, s)
	mid := func(v []float64, i int) float64 { return (v[i] + v[i+1]) / 2 }
	for range 200 {
		p[steps], r[steps] = 4, -4
		for i := steps - 1; i >= 0; i-- {
			p[i], r[i] = p[i+1], r[i+1]
			for range 2 {
				p[i] = p[i+1] - h*(mid(p, i)*mid(p, i)/c.gram-1+c.kappa/mid(s, i))
				r[i] = r[i+1] - h*(mid(p, i)*mid(r, i)/c.gram-c.kappa*mid(mu, i)/mid(s, i))
			}
		}
		nextMu, nextS := float64(startMean), startVariance
		for i := range steps {
			rate := h * mid(p, i) / c.gram
			nextMu, nextS = (nextMu*(1-rate/2)-h*mid(r, i)/c.gram)/(1+rate/2), (nextS*(1-rate)+2*c.nu*h)/(1+rate)
			mu[i+1], s[i+1] = (mu[i+1]+nextMu)/2, (s[i+1]+nextS)/2
		}
	}
	at := func(t float64) int { return int(math.Round(t * steps)) }
	return func(t float64) float64 { return mu[at(t)] }, func(t float64) float64 { return s[at(t)] },
		func(t float64) float64 { return -(p[at(t)]*mu[at(t)] + r[at(t)]) / c.gram }
}

// gaussianOn returns the product of one such game for each axis, and its density.
func gaussianOn(grid *mesh.Mesh, steps int, along ...gaussianGame) (*model.Game, func(t float64) []float64) {
	g := newGame(grid, steps, along[0].nu)
	g.Kinetic, g.Couplings = metric(along[0].gram, along[len(along)-1].gram), []model.Coupling{model.Log{Scale: along[0].kappa}}
	total := func(f func(x float64) float64) []float64 {
		return sample(grid, func(x, y float64) float64 { return f(x) + float64(len(along)-1)*f(y) })
	}
	g.Cost, g.Terminal = total(func(x float64) float64 { return x * x / 2 }), total(func(x float64) float64 { return 2 * (x - 1) * (x - 1) })
	var means, variances []func(float64) float64
	for _, c := range along {
		mean, variance, _ := c.moments()
		means, variances = append(means, mean), append(variances, variance)
	}
	density := func(t float64) []float64 {
		return sample(grid, func(x, y float64) float64 {
			m := 1.0
			for d := range along {
				m *= normal([2]float64{x, y}[d], means[d](t), variances[d](t))
			}
			return m
		})
	}
	g.Initial = density(0)
	return g, density
}

// errorOf is the relative L2 error over all steps.
func errorOf(g *model.Game, m []float64, density func(t float64) []float64) float64 {
	var want []float64
	for k := range g.Steps {
		want = append(want, density(float64(k+1)*g.Dt)...)
	}
	return floats.Distance(m, want, 2) / floats.Norm(want, 2)
}

// hall is a small game with a pillar, and with or without two exits and an inflow.
func hall(open bool) *model.Game {
	axes := []mesh.Axis{{Size: 7, Length: 1}, {Size: 6, Length: 1, Walls: true}}
	blocked, exits := make([]bool, 42), make([]bool, 42)
	blocked[14], blocked[15], exits[5], exits[30] = true, true, open, open
	g := newGame(mesh.NewWithExits(axes, blocked, exits), 3, 0.06)
	g.Kinetic, g.Couplings = metric(1, 1.7), []model.Coupling{model.Power{Scale: 0.4, Alpha: 1.5}}
	g.Cost = sample(g.Mesh, func(x, y float64) float64 { return 0.5 * math.Sin(7*x+3*y) })
	g.Terminal = sample(g.Mesh, func(x, y float64) float64 { return 0.3 * x * y })
	g.Initial = sample(g.Mesh, func(x, y float64) float64 { return 1 + 0.8*math.Cos(5*x-4*y) })
	if open {
		g.ExitCost, g.Inflow = make([]float64, 42), sample(g.Mesh, func(x, _ float64) float64 { return max(x-0.5, 0) })
		g.ExitCost[5] = 0.2
	}
	return g
}
