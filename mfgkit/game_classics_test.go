package mfgkit

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// missFromClosedForm returns the relative distance of a solution's density from a closed form.
func missFromClosedForm(game Game, exact func(x, y float64) float64) float64 {
	want := game.Grid().Field(exact).Values()
	return floats.Distance(Must(game.Solve()).Density().Values(), want, 2) / floats.Norm(want, 2)
}

func centredNormal(variance float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 { return math.Exp(-x*x/(2*variance)) / math.Sqrt(2*math.Pi*variance) }
}

func freeLine(size int, length float64) Game {
	return Stationary(Box(size).Length(length).Origin(-length / 2)).Coupling(NoCoupling())
}

// slowCorridor has a flux that enters at 0 and leaves at 1, and a cost of time of 1.
func slowCorridor(size int, flux float64, law Slowing) Game {
	h := 1 / float64(size)
	return Stationary(Box(size + 1).Length(1 + h).Exits(func(x, _ float64) bool { return x > 1 })).Viscosity(h / 4).Coupling(NoCoupling()).
		Cost(level(1)).Slowing(law).Inflow(func(x, _ float64) float64 { return flux / h * max(1-math.Floor(x/h), 0) })
}

func TestACorridorWalksAtTheSpeedOfItsLaw(t *testing.T) {
	const flux = 1.2
	for name, law := range map[string]Slowing{
		"a power":      SlowingLaw(1, 0.8, 2),
		"a jam":        CustomSlowing(func(m float64) float64 { return 1 / (1 - m/4) }),
		"a saturation": SlowingLaw(1, 1, 1),
	} {
		m := Must(Must(slowCorridor(100, flux, law).Solve()).Density().At(Point{X: 0.4}))
		near(t, "the speed under "+name, flux/m, math.Sqrt2/law.Factor(m), 1e-3)
	}
}

func TestTheDiscountedLinearQuadraticGameConverges(t *testing.T) {
	const nu, rho = 0.3, 1.5
	firstOrder(t, "m", []int{100, 200, 400}, func(size int) float64 {
		game := freeLine(size, 7).Viscosity(nu).Discount(rho).Cost(func(x, _ float64) float64 { return x * x })
		return missFromClosedForm(game, centredNormal(2*nu/(math.Sqrt(rho*rho+8)-rho)))
	})
	// u = c x² + 2νc/ρ, where ρc + 2c² = 1.
	solution := Must(freeLine(400, 7).Viscosity(nu).Discount(rho).Cost(func(x, _ float64) float64 { return x * x }).Solve())
	near(t, "u(0)", Must(solution.Value().At(Point{})), 2*nu*(math.Sqrt(rho*rho+8)-rho)/4/rho, 0.01)
	near(t, "λ", solution.Lambda(), 0, 0)
}

func TestGueantsGameConverges(t *testing.T) {
	const nu, kappa = 0.5, 1.2
	for _, rho := range []float64{0, 0.4} {
		firstOrder(t, "m", []int{100, 200, 400}, func(size int) float64 {
			game := freeLine(size, 6).Viscosity(nu).Discount(rho).Attraction(Log(kappa)).SearchFrom(bell(0, 0.7))
			return missFromClosedForm(game, centredNormal(nu*nu/(kappa-rho*nu)))
		})
	}
}

func TestAggregationConvergesToASoliton(t *testing.T) {
	const nu = 0.25
	k := 1 / (8 * nu * nu)
	firstOrder(t, "m", []int{200, 400, 800}, func(size int) float64 {
		game := Stationary(Torus(size).Length(8).Origin(-4)).Coupling(NoCoupling()).Viscosity(nu).Attraction(Power(1, 1)).SearchFrom(bell(0, 1))
		return missFromClosedForm(game, func(x, _ float64) float64 { return k / 2 / math.Pow(math.Cosh(k*x), 2) })
	})
}

func TestAnUnstableEvenCrowdGathersWithoutAPotentialToo(t *testing.T) {
	solution := Must(Stationary(Torus(64).Length(8)).Coupling(NoCoupling()).Viscosity(0.25).Discount(0.05).Attraction(Power(1, 1)).Solve())
	if peak := floats.Max(solution.Density().Values()); peak < 0.3 || !strings.Contains(strings.Join(solution.Warnings(), ""), "may not be the only one") {
		t.Errorf("the peak is %.3g, with the warnings %q", peak, solution.Warnings())
	}
}

func TestACapAndABarrierKeepTheDensityBelowThem(t *testing.T) {
	well := freeLine(80, 2).Cost(func(x, _ float64) float64 { return 30 * x * x })
	barrier := Custom(func(m float64) float64 { return -0.1 * math.Log(2-m) }, func(m float64) float64 { return 0.1 / (2 - m) }, func(m float64) float64 { return 0.1 / (2 - m) / (2 - m) })
	for name, game := range map[string]Game{
		"a cap": well.Viscosity(0.05).MaxDensity(2), "a cap at rest": well.Coupling(Power(1, 0.1)).MaxDensity(2),
		"a cap in time": well.Viscosity(0.02).MaxDensity(2).Evolve(1, 8), "a planner's cap": well.Viscosity(0.05).Coupling(Log(0.1)).MaxDensity(2).Planner(),
		"a barrier": well.Viscosity(0.05).Coupling(barrier), "a barrier at rest": well.Coupling(barrier), "a barrier in time": well.Viscosity(0.02).Coupling(barrier).Evolve(1, 8),
		"a barrier of the load": well.Viscosity(0.05).Coupling(Power(1, 1)).Coupling(barrier).Capacity(level(1)).ScaleCoupling(0.5),
	} {
		solution, err := game.Solve()
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if peak := floats.Max(solution.Density().Values()); peak > 2 || peak < 1.8 || math.Abs(solution.Gap()) > 1e-6 {
			t.Errorf("%s: the peak is %v and the gap %g", name, peak, solution.Gap())
		}
	}
	if _, err := well.Viscosity(0.1).MaxDensity(0.4).Solve(); err == nil || !strings.Contains(err.Error(), "does not fit") {
		t.Errorf("a crowd that does not fit gives %v", err)
	}
}

// With V = x² and the cost c (x - mean)², the crowd is that of the potential (1 + c) x².
func TestACostOfTheWholeDensity(t *testing.T) {
	aroundTheMean := func(m Field) func(x, y float64) float64 {
		mean := m.Integral(func(x, _ float64) float64 { return x })
		return func(x, _ float64) float64 { return 2 * (x - mean) * (x - mean) }
	}
	bowl := func(weight float64) Game {
		return freeLine(60, 6).Viscosity(0.2).Cost(func(x, _ float64) float64 { return weight * x * x })
	}
	start := bowl(1).SearchFrom(bell(1, 0.5))
	near(t, "the distance", Must(Must(start.CostOfDensity(aroundTheMean).Solve()).Density().Distance(Must(bowl(3).Solve()).Density())), 0, 1e-6)
	// A price that rises with the use of a resource is a kernel of rank one, which a planner doubles.
	use := func(x, _ float64) float64 { return 1 + math.Sin(x) }
	priced := func(factor float64) Game {
		return bowl(1).CostOfDensity(func(m Field) func(x, y float64) float64 {
			price := factor * m.Integral(use)
			return func(x, y float64) float64 { return price * use(x, y) }
		})
	}
	near(t, "the planner's distance", Must(Must(priced(1).Planner().Solve()).Density().Distance(Must(priced(2).Solve()).Density())), 0, 1e-6)
}

// At rest with f = m and V = 0 or 1 on two halves, agents pay 3/2 and the planner's 23/16.
func TestThePriceOfAnarchyOfTwoPlaces(t *testing.T) {
	game := Stationary(Box(2)).CostValues([]float64{0, 1})
	near(t, "the price", Must(game.PriceOfAnarchy()), 1.5/(23.0/16), 1e-9)
	if _, err := game.AddCost(level(-5)).PriceOfAnarchy(); err == nil || !strings.Contains(err.Error(), "positive costs") {
		t.Errorf("negative costs give %v", err)
	}
}

func TestAFallingFluxAndAMissingEquilibriumAreNamed(t *testing.T) {
	if warnings := Must(slowCorridor(20, 0.3, SlowingLaw(1, 2, 2)).Solve()).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "flux falls") {
		t.Errorf("the warnings are %q", warnings)
	}
	if warnings := Must(Stationary(Box(8, 8)).Viscosity(0.05).Attraction(Power(2, 1)).Solve()).Warnings(); !strings.Contains(strings.Join(warnings, ""), "one cell") {
		t.Errorf("a collapse has the warnings %q", warnings)
	}
	jam := CustomSlowing(func(m float64) float64 { return 1 / (1 - m/4) })
	if _, err := slowCorridor(20, 20, jam).Solve(); !errors.Is(err, ErrNotConverged) || !strings.Contains(err.Error(), "no equilibrium") {
		t.Errorf("a flux beyond the capacity gives %v", err)
	}
}

func TestMistakesInGeneralGamesAreNamed(t *testing.T) {
	ring := Stationary(Torus(8)).Viscosity(0.1)
	for cause, games := range map[string][]Game{
		"positive density":      {ring.Slowing(SlowingLaw(0, 1, 1)), ring.Slowing(SlowingLaw(1, -1, 1)), ring.Slowing(SlowingLaw(1, 1, math.NaN()))},
		"law is empty":          {ring.Slowing(Slowing{})},
		"not fall with m":       {ring.Slowing(CustomSlowing(func(m float64) float64 { return 1 / (1 + m) }))},
		"is nil":                {ring.Slowing(CustomSlowing(nil)), ring.CostOfDensity(nil), ring.CouplingByPlace(nil)},
		"zero or a positive":    {ring.Discount(-1), ring.Discount(math.Inf(1))},
		"positive everywhere":   {ring.Capacity(level(0))},
		"positive, finite":      {ring.MaxDensity(0)},
		"coupling is empty":     {ring.Attraction(Coupling{})},
		"one planner":           {Populations(ring, ring.Planner())},
		"not finite":            {ring.CostOfDensity(func(Field) func(x, y float64) float64 { return level(math.NaN()) })},
		`with "slowing"`:        {ring.Slowing(SlowingLaw(1, 1, 1)).Solver(ChambollePock(0))},
		`with "discount"`:       {ring.Solver(ChambollePock(0)).Discount(1)},
		"several populations":   {Populations(ring, ring).Cross(mat.NewDense(2, 2, []float64{0, 1, 2, 0})).Solver(ChambollePock(0))},
		"start with Stationary": {Game{}.Planner(), Game{}.Discount(1), Game{}.Capacity(level(1)), Game{}.Attraction(Log(1))},
	} {
		for i, game := range games {
			if _, err := game.Solve(); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s, %d: got %v", cause, i, err)
			}
		}
	}
}
