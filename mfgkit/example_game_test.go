package mfgkit_test

import (
	"fmt"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit"
)

// With no viscosity nobody moves, and f = log m gives the Gibbs density m = exp(-V - λ).
func ExampleGame_Solve() {
	game := mfgkit.Stationary(mfgkit.Torus(100)).
		Cost(func(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }).
		Coupling(mfgkit.Log(1))
	solution := mfgkit.Must(game.Solve())
	fmt.Printf("λ = %.6f\n", solution.Lambda())
	fmt.Printf("m(0.5) = %.4f\n", mfgkit.Must(solution.Density().At(mfgkit.Point{X: 0.5})))
	// Output:
	// λ = 0.235914
	// m(0.5) = 2.1470
}

func ExampleTimeDependent() {
	partition := func(x, y float64) bool { return math.Abs(x-2) < 0.2 && y > 1 }
	room := mfgkit.Box(20, 10).Length(4, 2).Obstacles(partition)
	solution := mfgkit.Must(mfgkit.TimeDependent(room, 5, 10).
		Initial(func(x, _ float64) float64 { return math.Exp(-2 * x) }).
		Terminal(func(x, _ float64) float64 { return -x }).
		Viscosity(0.1).
		Solve())
	fmt.Println(solution.Summary().Converged, solution.Density().Times())
	// Output: true [0.5 1 1.5 2 2.5 3 3.5 4 4.5 5]
}

func ExampleSolution_Extrapolate() {
	solution := mfgkit.Must(mfgkit.Stationary(mfgkit.Torus(32)).Viscosity(0.1).Cost(valley).Solve())
	limit := mfgkit.Must(solution.Extrapolate())
	fmt.Printf("the grid's error is %.0e\n", mfgkit.Must(limit.Density.Distance(solution.Density())))
	// Output: the grid's error is 3e-03
}

// A grid has the units and the names of your data.
func ExampleGrid() {
	day := mfgkit.Torus(4).Origin(6).Length(24).Names("hour")
	street := mfgkit.Box(4).Length(100)
	for _, grid := range []mfgkit.Grid{day, mfgkit.Stationary(street).Names("metres").Grid()} {
		axis := grid.Axes()[0]
		fmt.Println(axis.Name, axis.Nodes, axis.Walls)
	}
	// Output:
	// hour [6 12 18 24] false
	// metres [12.5 37.5 62.5 87.5] true
}

// A setter never fails. The closing call returns the first mistake.
func ExampleGame_Err() {
	game := mfgkit.Stationary(mfgkit.Torus(50)).Viscosity(-1).Exponent(3)
	_, err := game.Solve()
	fmt.Println(err)
	// Output: Viscosity: nu is -1; give zero or a positive number
}

// A metric that makes steps to the right dear keeps the crowd from a valley on the right.
func ExampleGame_Metric() {
	game := mfgkit.Stationary(mfgkit.Box(40)).Viscosity(0.1).Cost(func(x, _ float64) float64 { return -x })
	uphill := game.Metric(mat.NewDense(2, 2, []float64{5, 0, 0, 1})) // forward, then backward
	for _, g := range []mfgkit.Game{game, uphill} {
		fmt.Printf("%.2f\n", mfgkit.Must(mfgkit.Must(g.Solve()).Density().At(mfgkit.Point{X: 0.9})))
	}
	// Output:
	// 1.37
	// 1.11
}

// The cheapest place travels round a ring, and crowding grows dearer as it does.
func ExampleGame_CostInTime() {
	solution := mfgkit.Must(mfgkit.TimeDependent(mfgkit.Torus(40), 2, 8).Viscosity(0.05).
		CostInTime(func(x, _, t float64) float64 { return -math.Cos(2 * math.Pi * (x - t/2)) }).
		CouplingInTime(func(t float64) mfgkit.Coupling { return mfgkit.Log(1 + t) }).
		Solve())
	for _, t := range []float64{0.25, 1} {
		fmt.Printf("m(0.5, %v) = %.2f\n", t, mfgkit.Must(solution.Density().At(mfgkit.Point{X: 0.5, T: t})))
	}
	// Output:
	// m(0.5, 0.25) = 0.73
	// m(0.5, 1) = 1.44
}

// A cost on the final density spreads a crowd out.
func ExampleGame_TerminalCoupling() {
	game := mfgkit.TimeDependent(mfgkit.Box(40), 0.2, 5).Viscosity(0.02).Initial(gathered(0.5))
	spread := game.TerminalCoupling(func(_, _ float64) mfgkit.Coupling { return mfgkit.Power(1, 10) })
	for _, g := range []mfgkit.Game{game, spread} {
		fmt.Printf("%.2f\n", mfgkit.Must(mfgkit.Must(g.Solve()).Density().At(mfgkit.Point{X: 0.5, T: 0.2})))
	}
	// Output:
	// 1.47
	// 1.01
}

// A crowd stands in equilibrium when congestion and noise both double. It then settles anew.
func ExampleGame_Evolve() {
	game := mfgkit.Stationary(mfgkit.Torus(40)).Viscosity(0.1).Cost(valley)
	before := mfgkit.Must(game.Solve()).Density()
	after := mfgkit.Must(game.ScaleCoupling(2).ScaleViscosity(2).Evolve(1, 20).StartFrom(before).Solve()).Density()
	fmt.Printf("before: %.2f\n", mfgkit.Must(before.At(mfgkit.Point{X: 0.75})))
	for _, t := range []float64{0.05, 0.5} {
		fmt.Printf("at %v: %.2f\n", t, mfgkit.Must(after.At(mfgkit.Point{X: 0.75, T: t})))
	}
	// Output:
	// before: 1.37
	// at 0.05: 1.27
	// at 0.5: 1.14
}

// Both solvers find the same equilibrium.
func ExampleGame_Solver() {
	game := mfgkit.Stationary(mfgkit.Torus(32)).Viscosity(0.1).Cost(valley)
	newton := mfgkit.Must(game.Solver(mfgkit.Newton()).Solve())
	paper := mfgkit.Must(game.Solver(mfgkit.ChambollePock(0)).Solve())
	fmt.Printf("%.6f\n", mfgkit.Must(newton.Density().Distance(paper.Density())))
	// Output: 0.000000
}

// A file cannot hold a Go function, so a custom coupling is saved as a table.
func ExampleCoupling_Tabulated() {
	folder, remove := scratchFolder()
	defer remove()
	path := filepath.Join(folder, "game.json")

	exponential := mfgkit.Custom(math.Exp, math.Exp, math.Exp) // F, f and f'
	game := mfgkit.Stationary(mfgkit.Torus(4)).CostValues([]float64{0, 1, 2, 1})
	fmt.Println(game.Coupling(exponential.Tabulated(0.1, 3)).Save(path))
	fmt.Printf("%.2f\n", mfgkit.Must(mfgkit.Must(mfgkit.LoadGame(path)).Solve()).Density().Values())
	// Output:
	// <nil>
	// [1.34 1.03 0.59 1.03]
}

func ExampleLoadGame() {
	game := mfgkit.Must(mfgkit.LoadGame("testdata/tables/ring.json"))
	fmt.Printf("%.2f\n", mfgkit.Must(game.Solve()).Density().Values())
	// Output: [1.39 1.01 0.59 1.01]
}

// A field is read at any point or as a whole, and has a little arithmetic.
func ExampleField() {
	u := mfgkit.Must(mfgkit.Stationary(mfgkit.Torus(4)).Viscosity(0.1).Cost(valley).Solve()).Value()
	ramp := u.Grid().Field(func(x, _ float64) float64 { return 4 * x })
	fmt.Printf("%.2f\n", mfgkit.Must(u.At(mfgkit.Point{X: 0.75})))
	fmt.Println(ramp.Values(), ramp.Centred().Values(), ramp.Minus(ramp.Centred()).Values())
	// Output:
	// -0.04
	// [0 1 2 3] [-1.5 -0.5 0.5 1.5] [1.5 1.5 1.5 1.5]
}

// The histogram of simulated agents tends to the density.
func ExampleSolution_Simulate() {
	solution := mfgkit.Must(mfgkit.Stationary(mfgkit.Torus(16)).Viscosity(0.1).Cost(valley).Solve())
	for _, agents := range []int{100, 10000} {
		histogram := mfgkit.Must(solution.Simulate(agents, 1)).Density()
		fmt.Printf("%d agents miss it by %.2f\n", agents, mfgkit.Must(histogram.Distance(solution.Density())))
	}
	// Output:
	// 100 agents miss it by 0.39
	// 10000 agents miss it by 0.04
}
