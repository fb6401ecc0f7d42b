package mfgkit_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit"
)

// A crowd leaves a corridor by its right end, and slows down where it is dense.
func ExampleGame_Slowing() {
	corridor := mfgkit.Box(40).Length(10).Exits(func(x, _ float64) bool { return x > 9.75 })
	free := mfgkit.TimeDependent(corridor, 20, 20).Viscosity(0.05).Coupling(mfgkit.NoCoupling()).
		Cost(func(_, _ float64) float64 { return 1 }).
		Initial(func(x, _ float64) float64 { return max(3-x, 0) }).Mass(12)
	slow := free.Slowing(mfgkit.SlowingLaw(1, 0.375, 1)) // γ = (1 + m)^(3/8)
	for _, game := range []mfgkit.Game{free, slow, slow.Planner()} {
		fmt.Printf("%.1f each\n", mfgkit.Must(game.Solve()).SocialCost()/12)
	}
	fmt.Printf("the price of anarchy is %.3f\n", mfgkit.Must(slow.PriceOfAnarchy()))
	// Output:
	// 12.5 each
	// 17.0 each
	// 16.6 each
	// the price of anarchy is 1.020
}

// Under Greenshields's law the speed falls linearly, to zero at a jam.
func ExampleCustomSlowing() {
	law := mfgkit.CustomSlowing(func(m float64) float64 { return 1 / (1 - m/2) })
	game := mfgkit.Stationary(mfgkit.Box(20)).Viscosity(0.1).Cost(func(x, _ float64) float64 { return x }).Slowing(law)
	fmt.Println(mfgkit.Must(game.Solve()).Warnings()[0])
	// Output: the slowing law's flux falls with the density beyond about 1.02, so the game may have other equilibria, with a jam, or none at a larger crowd
}

// Guéant's agents like company, and form a normal crowd of the variance ν²/(κ − ρν) = 0.25.
func ExampleGame_Attraction() {
	game := mfgkit.Stationary(mfgkit.Torus(600).Origin(-3).Length(6)).Viscosity(0.5).Discount(0.4).
		Coupling(mfgkit.NoCoupling()).Attraction(mfgkit.Log(1.2)).
		SearchFrom(func(x, _ float64) float64 { return math.Exp(-x * x) })
	m := mfgkit.Must(game.Solve()).Density()
	fmt.Printf("%.2f\n", m.Integral(func(x, _ float64) float64 { return x * x }))
	// Output: 0.26
}

// Three ways to keep a crowd out of the left half of a line.
func ExampleGame_Capacity() {
	room := mfgkit.Stationary(mfgkit.Box(2))
	for _, game := range []mfgkit.Game{
		room.Capacity(func(x, _ float64) float64 { return x }),
		room.CouplingByPlace(func(x, _ float64) mfgkit.Coupling { return mfgkit.Power(2, 1/x) }),
		room.Cost(func(x, _ float64) float64 { return -10 * x }).MaxDensity(1.2),
	} {
		fmt.Printf("%.2f\n", mfgkit.Must(game.Solve()).Density().Values())
	}
	// Output:
	// [0.50 1.50]
	// [0.73 1.27]
	// [0.80 1.20]
}

// Producers choose an output x, and sell it at a price that falls with the mean output.
func ExampleGame_CostOfDensity() {
	output := func(x, _ float64) float64 { return x }
	market := mfgkit.Stationary(mfgkit.Box(100).Length(2)).Viscosity(0.02).Coupling(mfgkit.NoCoupling()).
		CostOfDensity(func(m mfgkit.Field) func(x, y float64) float64 {
			price := 3 - m.Integral(output)
			return func(x, _ float64) float64 { return x*x - price*x }
		})
	for _, game := range []mfgkit.Game{market, market.Planner()} {
		fmt.Printf("%.2f\n", mfgkit.Must(game.Solve()).Density().Integral(output))
	}
	// Output:
	// 1.00
	// 0.75
}

// exodus is a crowd that leaves a line by its right end.
func exodus() mfgkit.Game {
	return mfgkit.TimeDependent(mfgkit.Box(24).Exits(func(x, _ float64) bool { return x > 0.96 }), 1, 8).
		Viscosity(0.03).Terminal(func(x, _ float64) float64 { return 2 - 2*x }).Initial(gathered(0.25))
}

func ExampleProblem_UnknownSlowing() {
	guess := exodus()
	truth := guess.Slowing(mfgkit.SlowingLaw(1, 0.5, 1)) // at m = 3 the speed is halved
	data := mfgkit.Must(truth.Solve()).Density().Sample(100, 0.002, 1)

	fit := mfgkit.Must(mfgkit.Infer(guess).UnknownSlowing().DensityData(data).Fit())
	speed := mfgkit.Must(fit.RelativeSpeed(3))[0]
	fmt.Printf("%.2f, sure to 0.01: %v\n", speed.Value, speed.SD < 0.01)
	// Output: 0.50, sure to 0.01: true
}

// A recovered law can be given to another game.
func ExampleFit_Slowing() {
	data := mfgkit.Must(exodus().Slowing(mfgkit.SlowingLaw(1, 0.5, 1)).Solve()).Density().Sample(100, 0.002, 1)
	law := mfgkit.Must(mfgkit.Infer(exodus()).UnknownSlowing().DensityData(data).Fit()).Slowing()
	fmt.Printf("%.1f\n", law.Factor(3))
	// Output: 2.0
}

func ExampleProblem_UnknownDiscount() {
	data := mfgkit.Must(exodus().Discount(0.7).Solve()).Density().Sample(100, 0.002, 1)
	fit := mfgkit.Must(mfgkit.Infer(exodus()).UnknownDiscount().DensityData(data).Fit())
	fmt.Printf("%.2f\n", fit.Parameters().Discount.Value)
	// Output: 0.70
}

// The first population chases the second, which flees.
func ExampleProblem_UnknownAsymmetricCross() {
	runner := mfgkit.TimeDependent(mfgkit.Box(20), 1, 6).Viscosity(0.1)
	guess := mfgkit.Populations(runner.Initial(gathered(0.3)), runner.Initial(gathered(0.6)))
	truth := mfgkit.Must(guess.Cross(mat.NewDense(2, 2, []float64{0, -0.5, 0.8, 0})).Solve())
	fit := mfgkit.Must(mfgkit.Infer(guess).UnknownAsymmetricCross().DensityData(truth.Density().Sample(100, 0.0005, 1)).Fit())
	fmt.Printf("%.1f %.1f\n", fit.Cross()[0][1].Value, fit.Cross()[1][0].Value)
	// Output: -0.5 0.8
}
