package model

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

// segment is a game on four cells between walls, with f = m and no cost.
func segment(steps int) *Game {
	g := &Game{Mesh: mesh.New([]mesh.Axis{{Size: 4, Length: 1, Walls: true}}, nil), Nu: 0.1, Cost: make([]float64, 4), Couplings: []Coupling{Power{1, 1}}}
	g.Kinetic, _ = NewKinetic(2.5, Mat{{1}, {1: 1}}, 2)
	if steps > 0 {
		g.Steps, g.Dt, g.Initial = steps, 0.5, []float64{1, 1, 1, 1}
	}
	return g
}

func derivative(f func(float64) float64, x float64) float64 {
	const h = 1e-6
	return (f(x+h) - f(x-h)) / (2 * h)
}

func TestEveryTermOfTheGameIsListedOnce(t *testing.T) {
	listed := map[reflect.Type]int{}
	for _, term := range AllTerms(new(Game)) {
		listed[reflect.TypeOf(term)]++
	}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Game]()) {
		if field.Type.Implements(reflect.TypeFor[Term]()) && listed[field.Type] != 1 {
			t.Errorf("AllTerms has %s %d times", field.Name, listed[field.Type])
		}
	}
}

func TestARowOfTheMatrixIsTheStencil(t *testing.T) {
	g, random := hall(3), rand.New(rand.NewPCG(3, 0))
	u := normals(random, g.Sites())
	for i := range u {
		k, n := i/g.Mesh.Nodes, i%g.Mesh.Nodes
		var a Vec
		var mobility Mat
		var members Row
		members[0] = u[i]
		for c, other := range g.Mesh.Neighbours(n) {
			a[c] = random.Float64() * float64(g.Mesh.Open(n)>>c&1)
			if other != mesh.None {
				members[1+c] = u[i-n+int(other)]
			}
		}
		if k < g.Steps-1 {
			members[5] = u[i+g.Mesh.Nodes]
		}
		for c := range mobility {
			mobility[c] = Scaled(a[c], a)
		}
		p, linear := g.Slopes(u, k, n)
		row, triangle, energy := g.Dependence(n, &a), make([]float64, 15), 0.0
		g.AddEnergy(triangle, &mobility)
		for r := range 5 {
			energy += members[r] * (2*floats.Dot(triangle[r*(r+1)/2:][:r], members[:r]) + triangle[r*(r+3)/2]*members[r])
		}
		near(t, "the row", floats.Dot(row[:], members[:]), linear-Dot(&a, &p), 1e-9)
		near(t, "the energy", energy, Dot(&a, &p)*Dot(&a, &p), 1e-8)
	}
}

func TestTheMarginalCostIsTheSlopeOfThePotentialAndAPlannersOfWhatIsPaid(t *testing.T) {
	g := segment(2)
	g.Couplings = []Coupling{Power{2, 1.5}, Custom{F: math.Cosh, First: math.Sinh, Second: math.Cosh}}
	g.Capacity, g.Terminal, g.Cost = Capacity{0.5, 1, 2, 3}, TerminalCost{1, 2, 3, 4}, []float64{4, 3, 2, 1}
	g.PlaceCoupling, g.TerminalCoupling = PlaceCoupling{Log{1}, None{}, Power{1, 3}, Log{2}}, TerminalCoupling{None{}, Log{1}, Log{2}, Power{1, 2}}
	planned := *g
	planned.Planner = true
	for i := range g.Sites() {
		k, n, m := i/4, i%4, 0.4+0.2*float64(i)
		for _, game := range []*Game{g, &planned} {
			f, slope := game.Marginal(k, n, m)
			near(t, "f", f, derivative(func(m float64) float64 { return game.Potential(k, n, m) }, m), 1e-6)
			near(t, "f'", slope, derivative(func(m float64) float64 { f, _ := game.Marginal(k, n, m); return f }, m), 1e-6)
			near(t, "the response", game.Response(k, n, f, 1), m, 1e-9)
		}
		paid, _ := g.Marginal(k, n, m)
		near(t, "the planner's potential", planned.Potential(k, n, m), m*paid, 1e-12)
	}
}

func TestTheSlowdownHasTheDerivativesOfTheHamiltonian(t *testing.T) {
	given, p := &Slowing{Density: 0.8, Power: 0.7, Sharpness: 2}, Vec{-1.3, 0.4}
	for _, law := range []*Slowing{given, {Law: given.Factor}} {
		for _, planner := range []Planner{false, true} {
			g, m := segment(0), 1.1
			g.Slowing, g.Planner = law, planner
			hAt := func(m float64) float64 { h, _ := g.Hamiltonian(1, m, &p, nil); return h }
			h, a := g.Hamiltonian(1, m, &p, nil)
			slowdown, felt := g.Slowdown(m), h
			if planner {
				felt = derivative(func(m float64) float64 { return m * hAt(m) }, m)
			}
			near(t, "what is felt", slowdown.Felt*h, felt, 1e-7)
			near(t, "what is carried", slowdown.Carried*a[0], derivative(func(m float64) float64 { _, a := g.Hamiltonian(1, m, &p, nil); return m * a[0] }, m), 1e-7)
			near(t, "the slope", slowdown.Slope*h, -derivative(func(m float64) float64 { return g.Slowdown(m).Felt * hAt(m) }, m), 1e-5)
		}
	}
	near(t, "where the flux of a power of 2 falls", (&Slowing{Density: 3, Power: 2, Sharpness: 1}).Beyond(1, 1), 3, 0.15)
}

func TestTheInterplayHasItsDerivativeAndItsTranspose(t *testing.T) {
	for _, planner := range []Planner{false, true} {
		g, other := segment(2), segment(2)
		g.Others, g.Cross, g.Planner, other.Planner = []*Game{other}, Cross{{0.3, -1}, {2, 0}}, planner, planner
		g.Interaction = NewInteraction(g.Mesh.Axes, mesh.Tabulate(g.Mesh.Axes, func(dx, _ float64) float64 { return math.Exp(dx) }))
		g.Interaction.Asymmetric, other.Attraction, other.Capacity = true, &Attraction{Log{0.5}}, Capacity{1, 2, 3, 4}
		g.Functional = func(_ *mesh.Mesh, m []float64) []float64 { return []float64{m[1] * m[2], 0, m[0], m[3] * m[3]} }
		m, dm, weights := floats.Span(make([]float64, 16), 0.5, 2), testkit.Normals(1, 16), testkit.Normals(2, 16)
		moved := func(h float64) []float64 { return g.Interplay(floats.AddScaledTo(make([]float64, 16), m, h, dm)) }
		want, got := moved(1e-4), g.InterplayChange(m, dm, false)
		floats.Scale(1/2e-4, floats.SubTo(want, want, moved(-1e-4)))
		testkit.Close(t, "the change", got, want, 1e-6)
		near(t, "the transposed product", floats.Dot(g.InterplayChange(m, weights, true), dm), floats.Dot(weights, got), 1e-5)
		if g.Symmetric() || g.Convex() {
			t.Error("it is taken for a convex potential game")
		}
	}
	g := segment(0)
	g.Interaction = NewInteraction(g.Mesh.Axes, mesh.Tabulate(g.Mesh.Axes, func(dx, _ float64) float64 { return dx }))
	g.Interaction.Asymmetric = true
	testkit.Close(t, "K*m of K(x - y) = x - y", g.Interplay([]float64{4, 0, 0, 0}), []float64{0, 0.25, 0.5, 0.75}, 1e-12)
}

func TestFoldingMovesCostsWithoutChangingThem(t *testing.T) {
	for _, capacity := range []Capacity{nil, {1, 2, 3, 4}} {
		g, m := segment(0), []float64{0.5, 1, 1.5, 2}
		g.Cross, g.Attraction, g.Capacity, g.Planner = Cross{{2}}, &Attraction{Power{300, 1}}, capacity, true
		costs := func(g *Game) []float64 {
			all := g.Interplay(m)
			for n := range all {
				f, _ := g.Marginal(0, n, m[n])
				all[n] += f
			}
			return all
		}
		testkit.Close(t, "the folded costs", costs(g.Folded(0.05)), costs(g), 1e-12)
	}
}

func TestTheSocialCostIsWhatAgentsPayAtTheStartsPrices(t *testing.T) {
	g, state := segment(2), NewState(8)
	g.Discount, g.Planner, g.Slowing, g.Terminal = 2, true, &Slowing{Density: 1, Power: 1, Sharpness: 1}, TerminalCost{3, 3, 3, 3}
	floats.AddConst(1, state.M)
	state.A[0][0] = 0.5 // γ is 2, so that quarter of the crowd pays 1/q
	near(t, "the social cost", g.SocialCost(state), 0.5*(1+0.25/2.5)/2+(0.5*1+3)/4, 1e-12)
}

func TestABarrierIsFoundOnlyWhereThereIsOne(t *testing.T) {
	for name, c := range map[string]struct {
		f, slope func(float64) float64
		want     float64
	}{
		"a pole":       {func(m float64) float64 { return 1 / (2 - m) }, func(m float64) float64 { return 1 / (2 - m) / (2 - m) }, 2},
		"a logarithm":  {func(m float64) float64 { return -math.Log(700 - m) }, func(m float64) float64 { return 1 / (700 - m) }, 700},
		"an overflow":  {math.Exp, math.Exp, 0},
		"a fall":       {func(m float64) float64 { return -m }, func(float64) float64 { return -1 }, 0},
		"a summit":     {math.Sin, math.Cos, 0},
		"a plain rise": {math.Log, func(m float64) float64 { return 1 / m }, 0},
	} {
		near(t, "the barrier of "+name, FindBarrier(c.f, c.slope), c.want, 1e-12*c.want)
	}
}

func TestImpossibleGamesNameTheirKey(t *testing.T) {
	for want, change := range map[string]func(*Game){
		"":                        func(*Game) {},
		"max_density: does not":   func(g *Game) { g.MaxDensity = 0.9 },
		"mass: does not fit":      func(g *Game) { g.Slowing = &Slowing{Law: math.Exp, Limit: 0.5} },
		"time.m0: nobody starts":  func(g *Game) { g.Initial = make([]float64, 4) },
		"time.m1: equal masses":   func(g *Game) { g.Final = slices.Repeat(FinalDensity{2}, 4) },
		"time.m1: is zero at":     func(g *Game) { g.Final = FinalDensity{0, 2, 1, 1} },
		"max_density: stay below": func(g *Game) { g.Final, g.MaxDensity = FinalDensity{0.5, 2, 1, 0.5}, 1.5 },
		"inflow: no way out":      func(g *Game) { g.Steps, g.Inflow = 0, Inflow{1, 0, 0, 0} },
	} {
		g := segment(2)
		change(g)
		wantKey, cause, _ := strings.Cut(want, ": ")
		if key, err := g.Impossible(); key != wantKey || (err != nil && !strings.Contains(err.Error(), cause)) {
			t.Errorf("%s: got %s, %v", want, key, err)
		}
	}
}
