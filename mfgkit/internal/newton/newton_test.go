package newton

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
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

func TestSensitivitiesMatchFiniteDifferences(t *testing.T) {
	directions := map[string]Direction{
		"V":  {Marginal: func(_, n int, _ float64) float64 { return math.Sin(float64(n)) }},
		"F":  {Marginal: func(_, _ int, m float64) float64 { return math.Log(m) }},
		"Λ":  {Gram: model.Mat{{1, 0, 0.5}, {0, -1}, {0.5}}},
		"q":  {Q: 1},
		"nu": {Nu: 1},
	}
	for _, kind := range []struct {
		steps int
		nu    float64
	}{{0, 0.2}, {3, 0.2}, {0, 0}} {
		for name, along := range directions {
			shifted := func(h float64) (*Solver, *model.Game, *model.State) {
				scale := 1.0
				if name == "F" {
					scale += h
				}
				g := roughGame(1, []mesh.Axis{{Size: 5, Length: 1}, {Size: 6, Length: 2}}, kind.steps, 2.2+h*along.Q, kind.nu*(1+5*h*along.Nu), model.Log{Scale: scale})
				gram := g.Kinetic.Gram
				for i := range gram {
					for j := range gram {
						gram[i][j] = model.Signed(i) * model.Signed(j) * (gram[i][j] + h*along.Gram[i][j])
					}
				}
				g.Kinetic, _ = model.NewKinetic(g.Kinetic.Q, gram, 4)
				for n := range g.Cost {
					if name == "V" {
						g.Cost[n] += h * along.Marginal(0, n, 0)
					}
				}
				solver := new(Solver)
				state, _ := solver.Solve(t.Context(), g, nil)
				return solver, g, state
			}
			const h = 1e-5
			solver, g, state := shifted(0)
			_, _, up := shifted(h)
			_, _, down := shifted(-h)
			floats.Sub(up.M, down.M)
			floats.Scale(1/(2*h), up.M)
			rows, err := solver.Sensitivities(g, state, []Direction{along})
			if miss := floats.Distance(rows.Row(0), up.M, 2); err != nil || !(miss < 1e-5*(1+floats.Norm(up.M, 2))) {
				t.Errorf("%+v, %s: off by %g (%v)", kind, name, miss, err)
			}
		}
	}
}
