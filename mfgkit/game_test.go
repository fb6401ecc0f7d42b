package mfgkit

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func wave(x, y float64) float64 { return -math.Sin(2*math.Pi*x) - math.Sin(2*math.Pi*y) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

func TestKnownErgodicConstants(t *testing.T) {
	game := Stationary(Torus(100, 100))
	near(t, "λ for log m", Must(game.Cost(wave).Coupling(Log(1)).Solve()).Lambda(), 0.4718287170, 1e-9)
	half := func(x, y float64) float64 { return wave(x, y) / 2 }
	near(t, "λ for m³", Must(game.Cost(half).Coupling(Power(3, 1)).Solve()).Lambda(), -1.0949905, 1e-6)
}

func TestFirstOrderConvergenceToAClosedForm(t *testing.T) {
	const besselI0Of2 = 2.2795853023360673
	for size, want := range map[int]float64{100: 0.0372, 200: 0.0190, 400: 0.0096} {
		grid := Torus(size)
		solution := Must(Stationary(grid).Viscosity(0.5).Coupling(Log(1)).Cost(func(x, _ float64) float64 {
			sin, cos := math.Sincos(2 * math.Pi * x)
			return 2*math.Pi*math.Pi*(cos*cos-sin) - 2*sin
		}).Solve())
		exact := grid.Field(func(x, _ float64) float64 { return math.Exp(2*math.Sin(2*math.Pi*x)) / besselI0Of2 })
		near(t, "the error", Must(solution.Density().Distance(exact)), want, 1e-4)
	}
}

func TestWallsMirrorATorus(t *testing.T) {
	solve := func(grid Grid) *mat.Dense {
		cost := func(x, y float64) float64 { return math.Cos(math.Pi*x) * (1 + math.Sin(2*math.Pi*y)) }
		return Must(Stationary(grid).Viscosity(0.1).Exponent(2.5).Coupling(Log(1)).Cost(cost).Solve()).Density().Dense()
	}
	room, torus := solve(Torus(8, 6).Walls(true, false)), solve(Torus(16, 6).Length(2, 1).Origin(1./16, 0))
	torus.Scale(2, torus)
	if !mat.EqualApprox(room, torus.Slice(0, 8, 0, 6), 1e-8) {
		t.Error("the room differs from half of the mirrored torus")
	}
}

func TestTerminalCouplingIsTheLastStepsCongestion(t *testing.T) {
	game := TimeDependent(Torus(12), 0.5, 1).Viscosity(0.1).CostInTime(func(x, y, t float64) float64 { return t * wave(x, y) })
	terminal := Must(game.TerminalCoupling(func(_, _ float64) Coupling { return Power(1, 1) }).Terminal(wave).Solve())
	running := Must(game.Coupling(Power(1, 3)).Cost(func(x, y float64) float64 { return 2.5 * wave(x, y) }).Solve())
	near(t, "the difference", Must(terminal.Density().Distance(running.Density())), 0, 1e-9)
	near(t, "the gap", terminal.Gap(), 0, 1e-9)
	flux := terminal.Flux()
	near(t, "the net flux", floats.Dot(terminal.Velocity()[0].values, terminal.state.M), floats.Sum(flux[0].values)+floats.Sum(flux[1].values), 1e-12)
}

func TestMistakesNameTheSetter(t *testing.T) {
	game := Stationary(Torus(4))
	minusSquare := Custom(func(m float64) float64 { return -m * m }, func(m float64) float64 { return -2 * m }, func(float64) float64 { return -2 })
	for setter, broken := range map[string]Game{
		"Torus": Stationary(Torus()).Cost(wave), "Length": Stationary(Torus(4).Length(0)), "Solve": {},
		"Cost": game.Cost(func(_, _ float64) float64 { return math.NaN() }), "Coupling": game.Coupling(minusSquare),
		"Initial": game.Initial(wave), "Exponent": game.Exponent(1).Viscosity(-1), "Metric": game.Metric(mat.NewDense(3, 3, nil)),
	} {
		if _, err := broken.Solve(); err == nil || !strings.Contains(err.Error(), setter+":") {
			t.Errorf("%s: got %v", setter, err)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for name, size := range map[string]int{"59": 59, "128": 128, "256": 256} {
		game := Stationary(Torus(size, size)).Viscosity(0.1).Coupling(Power(3, 1)).
			Cost(func(x, y float64) float64 { return wave(x, y) - math.Cos(4*math.Pi*x) })
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(game.Solve())
			}
		})
	}
}

func TestAcceleratedChambollePockAgreesWithNewton(t *testing.T) {
	game := Stationary(Torus(7, 5)).Cost(wave).Viscosity(0.1)
	accelerated := Must(game.Solver(ChambollePock(0.05)).Solve())
	near(t, "the difference", Must(accelerated.Density().Distance(Must(game.Solve()).Density())), 0, 1e-7)
}

func TestCustomCouplingMatchesItsClosedForm(t *testing.T) {
	for _, nu := range []float64{0, 0.1} {
		game := Stationary(Torus(10, 8)).Cost(wave).Viscosity(nu)
		entropy := Custom(func(m float64) float64 { return m*math.Log(m) - m }, math.Log, func(m float64) float64 { return 1 / m })
		custom := Must(game.Coupling(entropy).Solve())
		near(t, "the difference", Must(custom.Density().Distance(Must(game.Coupling(Log(1)).Solve()).Density())), 0, 1e-10)
		near(t, "the gap", custom.Gap(), 0, 1e-9)
	}
}
