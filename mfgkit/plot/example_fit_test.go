package plot_test

import (
	"fmt"
	"sync"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/plot"
)

// experiment recovers V and the exponent of the coupling, on a small torus.
var experiment = sync.OnceValues(func() (*mfgkit.Solution, *mfgkit.Fit) {
	guess := mfgkit.Stationary(mfgkit.Torus(12, 12)).Viscosity(0.1)
	truth := mfgkit.Must(guess.Cost(hills).Coupling(mfgkit.Power(2, 1)).Solve())
	return truth, mfgkit.Must(mfgkit.Infer(guess).
		DensityData(truth.Density().Sample(60, 0.01, 1)).
		CostData(truth.Cost().Scatter(30, 0.01, 1)).
		UnknownCost(gp.Auto()).UnknownCoupling(mfgkit.PowerLaw()).Fit())
})

// A report is the whole of a fit, and needs no truth. Its tables can also be had alone.
func ExampleReport() {
	defer inScratchFolder()()

	_, fit := experiment()
	fmt.Println(plot.Save("report.html", plot.Report(fit)))
	fmt.Println(plot.Save("tables.html", plot.Summary(fit), plot.Findings(fit), plot.Metric(fit)))
	// Output:
	// <nil>
	// <nil>
}

// The recovered slowing law, as the speed against the density.
func ExampleSpeed() {
	defer inScratchFolder()()

	guess, law := mfgkit.Stationary(mfgkit.Torus(12, 12)).Viscosity(0.1).Cost(hills), mfgkit.SlowingLaw(1, 0.7, 2)
	data := mfgkit.Must(guess.Slowing(law).Solve()).Density().Sample(60, 0.01, 1)
	fit := mfgkit.Must(mfgkit.Infer(guess).DensityData(data).UnknownSlowing().Fit())
	fmt.Println(plot.Save("speed.svg", plot.Speed(fit, law)))
	// Output: <nil>
}

// The recovered fields and coupling, with their 95% bands, against the truth.
func ExampleBand() {
	defer inScratchFolder()()

	truth, fit := experiment()
	fmt.Println(plot.Save("bands.svg",
		plot.Band(fit.Density(), fit.DensitySD(), truth.Density()),
		plot.BandAt(0.5, fit.Cost(), fit.CostSD(), truth.Cost()),
		plot.Marginal(fit, mfgkit.Power(2, 1)),
		plot.Coupling(fit, mfgkit.Power(2, 1)),
	))
	// Output: <nil>
}

// In a synthetic experiment the truth scores the fit.
func ExampleError() {
	defer inScratchFolder()()

	truth, fit := experiment()
	fmt.Println(plot.Save("errors.svg",
		plot.Error(fit.Density(), truth.Density()),
		plot.Convergence(fit, truth.Density()),
		plot.Iterates(fit.Game(), 30, truth.Density()),
		plot.Compare(truth, plot.Entry{Name: "power law", Fit: fit}),
	))
	// Output: <nil>
}

// How well the readings are explained, where to read next, and a new set of readings.
func ExampleResiduals() {
	defer inScratchFolder()()

	truth, fit := experiment()
	fmt.Println(plot.Save("readings.svg",
		plot.Residuals(fit.Density(), fit.DensityResiduals()),
		plot.Sensors(fit.DensitySD(), mfgkit.Must(fit.NextSensors(5, 0.01))),
		plot.Observations(fit.Density(), truth.Density().Sample(20, 0.01, 2)),
	))
	// Output: <nil>
}

// A forecast has a report of its own, whose title can name the change.
func ExampleForecastReport() {
	defer inScratchFolder()()

	_, fit := experiment()
	forecast := mfgkit.Must(fit.WhatIf(func(g mfgkit.Game) mfgkit.Game { return g.Mass(2) }).Samples(8).Solve())
	fmt.Println(plot.Save("forecast.html", plot.ForecastReport(forecast).Title("Twice the crowd")))
	// Output: <nil>
}
