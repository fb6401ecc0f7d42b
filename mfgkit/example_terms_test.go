package mfgkit_test

import (
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit"
)

// A steady stream crosses a hall with two doors.
func ExampleGrid_Exits() {
	upper := func(x, y float64) bool { return x > 0.95 && y > 0.8 }
	lower := func(x, y float64) bool { return x > 0.95 && y < 0.2 }
	hall := mfgkit.Stationary(mfgkit.Box(20, 20).Exits(upper).Exits(lower)).
		Viscosity(0.05).
		Cost(func(_, _ float64) float64 { return 1 }). // the price of a unit of time
		Inflow(func(x, _ float64) float64 { return 50 * max(0.2-x, 0) })
	toll := func(_, y float64) float64 { return 0.3 * y }
	for _, game := range []mfgkit.Game{hall, hall.AddExitCost(toll), hall.Close(lower), hall.ScaleInflow(2)} {
		solution := mfgkit.Must(game.Solve())
		door := mfgkit.Must(solution.FlowThrough(upper))
		all := mfgkit.Must(solution.FlowAcross(mfgkit.Point{X: 0.5, Y: 0}, mfgkit.Point{X: 0.5, Y: 1}))
		fmt.Printf("%.2f of %.2f take the upper door\n", door[0], all[0])
	}
	// Output:
	// 0.50 of 1.00 take the upper door
	// 0.37 of 1.00 take the upper door
	// 1.00 of 1.00 take the upper door
	// 1.00 of 2.00 take the upper door
}

// An empty corridor fills from 8 o'clock on, ever faster.
func ExampleGame_InflowInTime() {
	corridor := mfgkit.Box(20).Exits(func(x, _ float64) bool { return x > 0.95 })
	solution := mfgkit.Must(mfgkit.TimeDependent(corridor, 2, 4).StartTime(8).Mass(0).
		Viscosity(0.05).
		Cost(everywhere(1)).
		InflowInTime(func(x, _, t float64) float64 { return (t - 8) * gathered(0)(x, 0) }).
		Solve())
	for k, t := range solution.Outflow().Times() {
		fmt.Printf("at %.1f the outflow is %.3f\n", t, solution.Outflow().Dense().At(k, 19))
	}
	// Output:
	// at 8.5 the outflow is 0.033
	// at 9.0 the outflow is 0.097
	// at 9.5 the outflow is 0.163
	// at 10.0 the outflow is 0.166
}

// A current sweeps a crowd to the right, and more so where it is hard to move.
func ExampleGame_Drift() {
	river := mfgkit.Stationary(mfgkit.Box(50)).Viscosity(0.1).
		Drift(func(_, _ float64) (alongX, alongY float64) { return 0.5, 0 })
	for _, game := range []mfgkit.Game{river, river.Effort(everywhere(3))} {
		fmt.Printf("%.2f\n", mfgkit.Must(mfgkit.Must(game.Solve()).Density().At(mfgkit.Point{X: 0.99})))
	}
	// Output:
	// 1.55
	// 3.05
}

// A Schrödinger bridge carries one hump into another.
func ExampleGame_Final() {
	bridge := mfgkit.Must(mfgkit.TimeDependent(mfgkit.Box(40), 1, 10).
		Viscosity(0.02).
		Coupling(mfgkit.NoCoupling()).
		Initial(gathered(0.3)).
		Final(gathered(0.7)).
		Solve())
	fmt.Printf("halfway, the speed in the middle is %.2f\n", mfgkit.Must(bridge.Velocity()[0].At(mfgkit.Point{X: 0.5, T: 0.5})))
	// Output:
	// halfway, the speed in the middle is 0.39
}

// Oscillators that like each other's phase synchronise, around the one that the search starts from.
func ExampleGame_Interaction() {
	ring := mfgkit.Stationary(mfgkit.Torus(100)).Viscosity(0.1).Coupling(mfgkit.NoCoupling()).SearchFrom(gathered(0.5))
	for _, interaction := range []mfgkit.Interaction{
		mfgkit.GaussianInteraction(0.1, 5),
		mfgkit.CustomInteraction(func(dx, _ float64) float64 { return 1 - math.Cos(2*math.Pi*dx) }),
	} {
		solution := mfgkit.Must(ring.Interaction(interaction).Solve())
		fmt.Printf("m(0.5) = %.2f: %s\n", mfgkit.Must(solution.Density().At(mfgkit.Point{X: 0.5})), solution.Summary().Reason)
	}
	// Output:
	// m(0.5) = 1.00: the optimality conditions hold
	// m(0.5) = 2.05: the equilibrium is stable, but may not be the only one
}
