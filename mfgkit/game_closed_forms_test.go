package mfgkit

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func level(value float64) func(x, y float64) float64 {
	return func(_, _ float64) float64 { return value }
}

func bell(centre, deviation float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 {
		return math.Exp(-(x - centre) * (x - centre) / (2 * deviation * deviation))
	}
}

// firstOrder checks that an error halves as the size doubles.
func firstOrder(t *testing.T, what string, sizes []int, miss func(size int) float64) {
	t.Helper()
	last := miss(sizes[0])
	for _, size := range sizes[1:] {
		next := miss(size)
		near(t, "the order of "+what, math.Log2(last/next), 1, 0.15)
		t.Logf("at size %d the error of %s is %.3g, of order %.2f", size, what, next, math.Log2(last/next))
		last = next
	}
}

func TestASteadyCorridorConvergesToItsClosedForm(t *testing.T) {
	const flux, cost, nu = 0.7, 0.5, 0.3
	k := math.Sqrt(cost/2) / nu
	solve := func(size int) *Solution {
		h := 1 / float64(size)
		grid := Box(size + 1).Length(1 + h).Exits(func(x, _ float64) bool { return x > 1 })
		return Must(Stationary(grid).Viscosity(nu).Coupling(NoCoupling()).Cost(level(cost)).Inflow(func(x, _ float64) float64 {
			return flux / h * max(1-math.Floor(x/h), 0)
		}).Solve())
	}
	miss := func(field Field, exact func(x, y float64) float64) float64 {
		return Must(field.Distance(field.Grid().Field(exact)))
	}
	firstOrder(t, "m", []int{100, 200, 400}, func(size int) float64 {
		return miss(solve(size).Density(), func(x, _ float64) float64 {
			return flux * math.Pow(math.Cosh(k*x), 2) * (math.Tanh(k) - math.Tanh(k*x)) / (nu * k)
		})
	})
	firstOrder(t, "u", []int{100, 200, 400}, func(size int) float64 {
		return miss(solve(size).Value(), func(x, _ float64) float64 { return 2 * nu * math.Log(math.Cosh(k)/math.Cosh(k*x)) })
	})
	solution := solve(50)
	near(t, "the outflow", floats.Sum(solution.Outflow().Values()), flux, 1e-8)
	near(t, "the flow at 0.37", Must(solution.FlowAcross(Point{X: 0.37}, Point{}))[0], flux, 1e-8)
}

func TestABridgeBetweenGaussiansConvergesToItsVariance(t *testing.T) {
	t.Parallel()
	const a, b = 0.4, 0.5
	middle := func(size int, nu float64) float64 {
		grid := Box(size).Length(6).Origin(-3)
		m := Must(TimeDependent(grid, 1, size/5).Viscosity(nu).Coupling(NoCoupling()).Initial(bell(0, a)).Final(bell(0, b)).Solve()).Density()
		return stat.PopVariance(grid.Axes()[0].Nodes, m.Dense().RawRowView(size/10-1))
	}
	for _, nu := range []float64{0.1, 0} { // a Schrödinger bridge, and optimal transport
		exact := a*a/4 + b*b/4 + math.Hypot(a*b, nu)/2
		firstOrder(t, "the variance", []int{100, 200}, func(size int) float64 { return middle(size, nu) - exact })
	}
}

func kuramoto(size int, strength float64) Game {
	return Stationary(Torus(size).Length(2 * math.Pi)).Viscosity(0.5).Coupling(NoCoupling()).
		Interaction(CustomInteraction(func(dx, _ float64) float64 { return strength * (1 - math.Cos(dx)) }))
}

// firstHarmonic is the mean of exp(2πi x/length) over a density on a ring.
func firstHarmonic(m Field) (sum complex128) {
	for n, value := range m.values {
		sum += cmplx.Rect(value, 2*math.Pi*float64(n)/float64(len(m.values)))
	}
	return sum / complex(floats.Sum(m.values), 0)
}

func TestOscillatorsSynchroniseAboveKuramotosThreshold(t *testing.T) {
	order := func(size int, strength float64) float64 {
		return cmplx.Abs(firstHarmonic(Must(kuramoto(size, strength).Solve()).Density()))
	}
	near(t, "the order below the threshold", order(256, 0.48), 0, 1e-6)
	for strength, exact := range map[float64]float64{0.6: 0.4211, 1: 0.6795, 2: 0.8012} {
		near(t, "the extrapolated order", 2*order(512, strength)-order(256, strength), exact, 3e-4)
		firstOrder(t, "the order parameter", []int{64, 128, 256}, func(size int) float64 { return order(size, strength) - exact })
	}
}

func TestTheStartChoosesAmongEquilibria(t *testing.T) {
	for _, phase := range []float64{math.Pi / 4, -math.Pi / 2} {
		solution := Must(kuramoto(64, 1).SearchFrom(func(x, _ float64) float64 { return 1.1 + math.Cos(x-phase) }).Solve())
		near(t, "the phase", cmplx.Phase(firstHarmonic(solution.Density())), phase, 1e-3)
		if len(solution.Warnings()) != 1 {
			t.Errorf("the warnings are %q", solution.Warnings())
		}
	}
	if warnings := Must(kuramoto(64, -1).Solve()).Warnings(); warnings != nil {
		t.Errorf("a repulsive kernel warns: %q", warnings)
	}
}

func TestTwoPopulationsSegregateAboveTheirThreshold(t *testing.T) {
	const nu, own = 0.1, 1
	ring := Stationary(Torus(128)).Viscosity(nu).Coupling(NoCoupling())
	harmonics := func(share float64) (first, second complex128) {
		other := own + share*4*math.Pi*math.Pi*nu*nu
		both := Must(Populations(ring, ring).Cross(mat.NewDense(2, 2, []float64{own, other, other, own})).Solve()).Populations()
		return firstHarmonic(both[0].Density()), firstHarmonic(both[1].Density())
	}
	mixed, _ := harmonics(0.95)
	near(t, "the wave below the threshold", cmplx.Abs(mixed), 0, 1e-6)
	if first, second := harmonics(1.05); cmplx.Abs(first) < 0.05 || cmplx.Abs(first+second) > 1e-3 {
		t.Errorf("above the threshold the waves are %v and %v", first, second)
	}
}

func TestADriftWithAPotentialGivesTheGibbsDensity(t *testing.T) {
	const nu = 0.4
	firstOrder(t, "m", []int{50, 100, 200}, func(size int) float64 {
		game := Stationary(Box(size)).Viscosity(nu).Coupling(NoCoupling()).Drift(func(x, _ float64) (float64, float64) { return -x, 0 })
		mass := math.Sqrt(math.Pi*nu/2) * math.Erf(1/math.Sqrt(2*nu))
		return Must(Must(game.Solve()).Density().Distance(game.Grid().Field(func(x, _ float64) float64 { return math.Exp(-x*x/(2*nu)) / mass })))
	})
}

func TestAnEvenEffortScalesTheMetric(t *testing.T) {
	game := Stationary(Box(12)).Viscosity(0.1).Exponent(2.5).Cost(wave)
	scaled := Must(game.Metric(mat.NewDiagDense(2, []float64{3, 3})).Solve())
	near(t, "the difference", Must(Must(game.Effort(level(3)).Solve()).Density().Distance(scaled.Density())), 0, 1e-8)
}
