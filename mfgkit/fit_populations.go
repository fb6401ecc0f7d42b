package mfgkit

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Populations returns the fit of each population. Its fields, bands, parameters, findings,
// residuals, sensors and forecast densities are that population's. Its game, samples, warnings,
// evidence and file remain those of the whole, and it has no history.
func (f *Fit) Populations() []*Fit {
	if f.result.Game.Others == nil {
		return []*Fit{f}
	}
	var fits []*Fit
	for p, solution := range f.solution.Populations() {
		fits = append(fits, &Fit{record: f.record, result: f.result.Population(p), guess: f.guess.population(p), game: f.game.population(p), solution: solution, whole: f})
	}
	return fits
}

// entire returns the fit of all populations.
func (f *Fit) entire() *Fit { return cmp.Or(f.whole, f) }

// population returns the one that the fit describes, or [model.Everybody].
func (f *Fit) population() int {
	if f.whole == nil {
		return model.Everybody
	}
	return f.result.Index()
}

// of returns the solution of one population, or of [model.Everybody].
func (s *Solution) of(population int) *Solution {
	if population == model.Everybody {
		return s
	}
	return s.Populations()[population]
}

// summed adds up a field over the populations.
func (f *Fit) summed(of func(*Fit) Field) Field {
	fits := f.Populations()
	sum := of(fits[0])
	for i := 1; i < len(fits) && sum.err == nil; i++ {
		sum.values = floats.AddTo(make([]float64, len(sum.values)), sum.values, of(fits[i]).values)
	}
	return sum
}

// Cross returns the symmetric coupling between the populations, known or recovered.
func (f *Fit) Cross() (cross [][]Estimate) {
	whole := f.entire().result
	for _, row := range whole.Posterior.Cross(whole.Point) {
		estimates := make([]Estimate, len(row))
		for j, estimate := range row {
			estimates[j] = Estimate(estimate)
		}
		cross = append(cross, estimates)
	}
	return cross
}

// encodePopulations gives a file of several populations the cross coupling and the results of each.
func (f *Fit) encodePopulations(file *format.Fit) {
	if f.result.Game.Others == nil {
		return
	}
	for _, row := range f.Cross() {
		var estimates []format.Estimate
		for _, estimate := range row {
			estimates = append(estimates, format.Estimate(estimate))
		}
		file.Cross = append(file.Cross, estimates)
	}
	for _, fit := range f.Populations() {
		file.Populations = append(file.Populations, fit.estimates())
	}
}
