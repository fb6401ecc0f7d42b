package mfgkit

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
)

// termGames has games with each term, whose values move with h. A name starts with the
// term's key.
func termGames(h float64) map[string]Game {
	bump := func(level float64) func(x, y float64) float64 {
		return func(x, y float64) float64 { return level + 0.3*math.Sin(5*x+2*y) + h*math.Cos(3*x-4*y) }
	}
	walls := Torus(6, 5).Walls(true, false).Obstacles(func(x, y float64) bool { return math.Hypot(x-0.4, y-0.4) < 0.1 })
	steady := func(grid Grid) Game {
		return Stationary(grid).Viscosity(0.1).Exponent(1.8).Coupling(Power(2, 0.5)).Cost(func(x, y float64) float64 { return 2 + wave(x+0.1, y+0.23)/2 })
	}
	closed := steady(walls)
	open := steady(walls.Exits(func(x, y float64) bool { return x > 0.9 && y < 0.5 })).Inflow(func(x, _ float64) float64 { return 1 - x })
	timed := closed.Evolve(1, 3).Initial(func(x, y float64) float64 { return 1 + x*y })
	current := func(x, y float64) (float64, float64) { return bump(0.1)(x, y), bump(0)(y, x) - 0.07 }
	ripple := CustomInteraction(func(dx, dy float64) float64 { return (h - 0.3) * math.Cos(3*dx+2*math.Pi*dy) })
	cross := mat.NewDense(2, 2, []float64{0.2, 0.4 + h, 0.4 + h, h - 0.1})
	chase, law := mat.NewDense(2, 2, []float64{0, h - 0.5, 0.8, 0.1}), SlowingLaw(1+h, 0.4, 2)
	ahead := CustomInteraction(func(dx, dy float64) float64 { return (1 + h) * math.Exp(-20*((dx-0.2)*(dx-0.2)+dy*dy)) })
	shy := func(m Field) func(x, y float64) float64 {
		seen := m.Integral(bump(0))
		return func(x, _ float64) float64 { return math.Exp(seen) * x }
	}
	return map[string]Game{
		"time.g":                  timed.Terminal(bump(0)),
		"time.terminal_couplings": timed.TerminalCoupling(func(x, y float64) Coupling { return Log(bump(1)(x, y)) }),
		"time.m1":                 timed.Final(func(x, y float64) float64 { return 2 - x - y/2 }).AddCost(bump(0)),
		"time.m1, no coupling":    timed.Coupling(NoCoupling()).Final(func(x, y float64) float64 { return 2 - x - y/2 }).AddCost(bump(0)),
		"inflow":                  open.Inflow(bump(1)),
		"inflow, in time":         timed.StartTime(3).InflowInTime(func(x, y, t float64) float64 { return t * bump(1)(x, y) }),
		"exit_cost":               open.ExitCost(bump(0)),
		"exit_cost, in time":      open.Evolve(1, 2).Drift(current).ExitCost(bump(-1)),
		"drift":                   closed.Drift(current).Mass(2 + h),
		"drift, no coupling":      open.Drift(current).Coupling(NoCoupling()),
		"effort":                  closed.Effort(bump(1)),
		"interaction":             closed.Interaction(GaussianInteraction(0.2+h, 3)),
		"interaction, no noise":   closed.Viscosity(0).Interaction(GaussianInteraction(0.2, 1+h)),
		"interaction, a table":    timed.Interaction(ripple),
		"guess":                   closed.Interaction(ripple).SearchFrom(bump(1)),
		"cross":                   Populations(closed.Mass(0.5), closed.Exponent(2).AddCost(bump(0))).Cross(cross),
		"cross, with a kernel":    Populations(open, open.Effort(bump(1))).Cross(cross).Interaction(ripple).Evolve(1, 2),
		"cross, a chase":          Populations(timed, timed.AddCost(bump(0))).Cross(chase),
		"cross, a planned chase":  Populations(closed, closed.AddCost(bump(0))).Cross(chase).Planner(),
		"interaction, not even":   closed.Interaction(ahead),
		"slowing":                 open.Slowing(law).ExitCost(bump(0)),
		"slowing, closed":         closed.Slowing(law).Effort(bump(1)),
		"slowing, a bridge":       timed.Slowing(law).Discount(0.5).Final(func(x, y float64) float64 { return 2 - x - y/2 }),
		"slowing, with a kernel":  timed.Slowing(law).Interaction(ahead),
		"discount":                closed.Discount(2 + h).Drift(current),
		"discount, with exits":    open.Discount(1 + h).Coupling(NoCoupling()),
		"capacity":                closed.Capacity(bump(1)).Interaction(GaussianInteraction(0.2, 30)),
		"capacity, at rest":       closed.Viscosity(0).Capacity(bump(1)),
		"place_couplings":         timed.CouplingByPlace(func(x, y float64) Coupling { return Power(bump(1)(x, y), 1) }),
		"attraction":              closed.Attraction(Log(0.3 + h)).Capacity(bump(1)),
		"attraction, discounted":  timed.Attraction(Power(1, 0.5+h)).Discount(1),
		"max_density":             closed.MaxDensity(1.3).AddCost(bump(0)),
		"cost_of_density":         timed.CostOfDensity(shy),
		"planner":                 timed.Planner().Slowing(law).TerminalCoupling(func(_, _ float64) Coupling { return Log(0.2) }),
		"planner, with a kernel":  closed.Planner().Interaction(ahead).Capacity(bump(1)).Attraction(Log(0.1)),
	}
}

func TestEveryTerm(t *testing.T) {
	const h = 1e-5
	games, above, below := termGames(0), termGames(h), termGames(-h)
	for _, term := range model.AllTerms(new(model.Game)) {
		if !slices.ContainsFunc(Must(games[term.Key()].discretise(term.Key())).Terms(), func(has model.Term) bool { return has.Key() == term.Key() }) {
			t.Errorf("no game has %s", term.Key())
		}
	}
	for name, game := range games {
		t.Run(name, func(t *testing.T) {
			solution := Must(game.Solve())
			near(t, "the gap", solution.Gap(), 0, 1e-8)
			system := Must(new(newton.Solver).Linearise(t.Context(), solution.game, solution.state, 1, 1e-10))
			checkDerivative(t, system, solution, Must(above[name].Solve()), Must(below[name].Solve()))
			checkTranspose(t, system, solution.game)
			if solution.game.Functional == nil {
				checkRoundTrip(t, game, solution)
			} else if _, err := json.Marshal(game); err == nil {
				t.Error("a Go function was saved")
			}
			if same := solution.game.Coarsened(solution.game.Mesh.Axes, solution.game.Steps); same == nil || math.Abs(same.Gap(solution.state)) > 1e-8 {
				t.Error("moved to its own grid, it is another game")
			}
		})
	}
}

// residualOf returns the residual that a state leaves in a game's equations.
func residualOf(g *model.Game, s *model.State) *model.Residual {
	var all []*model.Residual
	for p, local := range g.FrozenAt(s) {
		state, r, flux := s.Populations()[p], model.NewResidual(g.Sites()), make([]model.Vec, g.Sites())
		for i, a := range state.A {
			flux[i] = model.Scaled(state.M[i], a)
		}
		local.EachSite(func(i, k, n int) {
			slopes, _ := local.PricedSlopes(state.U, k, n)
			_, a := local.Hamiltonian(n, state.M[i], &slopes, nil)
			marginal, _ := local.Marginal(k, n, state.M[i])
			r.HJB[i], r.FP[i] = local.Bellman(state, k, n, state.M[i])-marginal, local.Continuity(state.M, flux, k, n)
			for c := range a {
				r.Flux[i][c] = state.M[i]*a[c] - flux[i][c]
			}
		})
		r.Mass = floats.Sum(state.M) - local.ClosedMass()/g.Mesh.CellVolume()
		all = append(all, r)
	}
	all[0].Others = all[1:]
	return all[0]
}

func solveLinearised(t *testing.T, system *newton.Linearised, r *model.Residual) []float64 {
	d := model.NewDelta(len(r.HJB))
	for range r.Others {
		d.Others = append(d.Others, model.NewDelta(len(r.HJB)))
	}
	if err := system.Solve(t.Context(), r, d); err != nil {
		t.Fatal(err)
	}
	return d.Densities()
}

func checkDerivative(t *testing.T, system *newton.Linearised, at, above, below *Solution) {
	got := solveLinearised(t, system, residualOf(above.game, at.state))
	back := solveLinearised(t, system, residualOf(below.game, at.state))
	floats.Sub(got, back)
	want := floats.SubTo(back, above.state.Densities(), below.state.Densities())
	if size := floats.Norm(want, 2); !(size > 1e-7 && floats.Distance(got, want, 2) < 2e-4*size) {
		t.Errorf("the linearised change is off by %g of %g", floats.Distance(got, want, 2), size)
	}
}

// checkTranspose checks that the adjoint is the transpose of the tangent, and that Respond agrees with it.
func checkTranspose(t *testing.T, system *newton.Linearised, g *model.Game) {
	random := rand.New(rand.NewPCG(1, 0))
	vector := func(site int) (v model.Vec) {
		for c := range v {
			v[c] = random.NormFloat64() * float64(g.Mesh.Open(site%g.Mesh.Nodes)>>c&1)
		}
		return v
	}
	y, ofFlux := make([]float64, g.AllSites()), make([]model.Vec, g.AllSites())
	for i := range y {
		y[i], ofFlux[i] = random.NormFloat64(), vector(i)
	}
	adjoints := Must(system.FluxAdjoint(t.Context(), y, ofFlux)).Populations()
	forcing, shift, change, pulled := g.NewForcing(), g.NewForcing(), g.NewDelta(), 0.0
	for p, f := range forcing.Populations() {
		for i := range f.Marginal {
			f.Marginal[i], f.Source[i], f.Effort[i] = random.NormFloat64(), random.NormFloat64(), vector(i)
			pulled += model.Dot(&f.Effort[i], &adjoints[p].Effort[i])
		}
		floats.AddConst(-floats.Sum(f.Source)/float64(len(f.Source)), f.Source) // or no state could take it up
		f.Mass = random.NormFloat64()
		pulled += floats.Dot(f.Marginal, adjoints[p].Marginal) + floats.Dot(f.Source, adjoints[p].Source) + f.Mass*adjoints[p].Mass
		floats.ScaleTo(shift.Populations()[p].Marginal, -1, y[p*g.Sites():][:g.Sites()])
	}
	if err := system.Tangent(t.Context(), forcing, change); err != nil {
		t.Fatal(err)
	}
	pushed := floats.Dot(y, change.Densities())
	for i := range ofFlux {
		pushed += model.Dot(&ofFlux[i], &change.Populations()[i/g.Sites()].W[i%g.Sites()])
	}
	near(t, "the transposed product", pulled, pushed, 1e-6*floats.Norm(y, 2)*floats.Norm(change.Densities(), 2))
	if err := system.Tangent(t.Context(), shift, change); err != nil {
		t.Fatal(err)
	}
	em := change.Densities()
	shifts := dense.New(len(y), 1)
	floats.ScaleTo(shifts.Data, -1, y)
	if err := system.Respond(t.Context(), shifts); err != nil || !(floats.Distance(shifts.Data, em, 2) < 1e-6*floats.Norm(em, 2)) {
		t.Errorf("Respond differs from Tangent by %g (%v)", floats.Distance(shifts.Data, em, 2), err)
	}
}

func checkRoundTrip(t *testing.T, game Game, solution *Solution) {
	var loaded Game
	saved := Must(json.Marshal(game))
	if err := json.Unmarshal(saved, &loaded); err != nil {
		t.Fatal(err)
	}
	if again := Must(json.Marshal(loaded)); string(again) != string(saved) {
		t.Errorf("saved again it is\n%s, not\n%s", again, saved)
	}
	near(t, "the change on loading", Must(Must(loaded.Solve()).Density().Distance(solution.Density())), 0, 1e-9)
}
