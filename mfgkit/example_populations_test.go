package mfgkit_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit"
)

func ExampleProblem_ForPopulation() {
	crowd := func(slope float64) mfgkit.Game {
		return mfgkit.Stationary(mfgkit.Box(20)).Viscosity(0.2).Coupling(mfgkit.Power(1, 1)).
			Cost(func(x, _ float64) float64 { return slope * x })
	}
	guess := mfgkit.Populations(crowd(1), crowd(-1))
	truth := mfgkit.Must(guess.Cross(mat.NewDense(2, 2, []float64{0, 0.4, 0.4, 0})).Solve())
	readings := truth.Populations()[0].Density().Sample(15, 0.002, 1)

	fit := mfgkit.Must(mfgkit.Infer(guess).UnknownCross().
		ForPopulation(0, func(p mfgkit.Problem) mfgkit.Problem { return p.DensityData(readings) }).Fit())
	miss := mfgkit.Must(fit.Populations()[1].Density().Distance(truth.Populations()[1].Density()))
	fmt.Printf("the coupling is %.2f, and the unseen crowd is missed by %.2f\n", fit.Cross()[0][1].Value, miss)
	// Output: the coupling is 0.40, and the unseen crowd is missed by 0.00
}

// Two crowds share a street. A change to one moves the other too.
func ExamplePopulations() {
	street := mfgkit.Stationary(mfgkit.Box(40)).Viscosity(0.1)
	shoppers := street.Mass(2).Cost(func(x, _ float64) float64 { return x })
	both := mfgkit.Populations(shoppers, street).Cross(mat.NewDense(2, 2, []float64{0, 0.5, 0.5, 0}))
	indifferent := both.ForPopulation(0, func(g mfgkit.Game) mfgkit.Game { return g.Cost(everywhere(0)) })
	for _, game := range []mfgkit.Game{both, indifferent} {
		others := mfgkit.Must(game.Solve()).Populations()[1]
		fmt.Printf("%.2f\n", mfgkit.Must(others.Density().At(mfgkit.Point{X: 0.1})))
	}
	// Output:
	// 0.78
	// 1.00
}
