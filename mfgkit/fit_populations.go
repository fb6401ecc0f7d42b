package mfgkit

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Populations returns the fit of each population. Its fields, bands, parameters, findings,
// residuals, sensors and forecast densities are that population's. Its game, samples, warnings,
// evidence and file remain those of the whole, and it has no history.
func (f *Fit) Populations() []*Fit {
	g := f.result.Game
	if g.Others == nil {
		return []*Fit{f}
	}
	var fits []*Fit
	for p, solution := range f.solution.Populations() {
		result := *f.result
		result.Point, result.Posterior, result.History = f.result.As(p), f.result.Posterior.As(g, p), nil
		fits = append(fits, &Fit{record: f.record, result: &result, guess: f.guess.population(p), game: f.game.population(p), solution: solution, whole: f})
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
	return f.solution.index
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
func (f *Fit) Cross() [][]Estimate {
	f = f.entire()
	g, part := f.result.Game, f.result.Space.Part(unknown.Cross)
	cross := make([][]Estimate, 1+len(g.Others))
	for i := range cross {
		cross[i] = make([]Estimate, len(cross))
		for j := 0; g.Cross != nil && j < len(cross); j++ {
			cross[i][j].Value = g.Cross[i][j]
		}
	}
	pairs, _ := part.Block.(unknown.CrossCoupling)
	for entry, pair := range pairs {
		i, j := pair.First, pair.Second
		cross[i][j] = f.along(g.Cross[i][j], part.From+entry, pair.Unit, pair.Aspect())
		cross[j][i] = cross[i][j]
	}
	return cross
}

// crossDetail explains the finding of a pair's coupling. For any other it is empty.
func (f *Fit) crossDetail(found posterior.Finding) string {
	pairs, _ := f.result.Space.Part(unknown.Cross).Block.(unknown.CrossCoupling)
	for _, pair := range pairs {
		switch {
		case pair.Aspect() != found.Aspect:
		case found.Status == posterior.Determined:
			return f.Cross()[pair.First][pair.Second].String()
		default:
			return "it shows only where both are present, and best in data on each alone"
		}
	}
	return ""
}

// populationFindings gathers those of the populations: the shared ones once, and each one's own
// under keys such as "nu@1".
func (f *Fit) populationFindings() (findings []Finding) {
	fits := f.Populations()
	for _, found := range f.result.Posterior.Findings {
		aspect, population := found.Aspect.Split()
		own := found
		own.Aspect = aspect
		finding := fits[max(population, 0)].finding(own)
		if finding.Key = string(found.Aspect); population != model.Everybody {
			finding.Subject = fmt.Sprintf("%s for population %d", finding.Subject, population)
		}
		findings = append(findings, finding)
	}
	return findings
}

// populationsHeld lists the cross coupling and what each population took as known, once if all
// took the same.
func (f *Fit) populationsHeld() (held []Assumption) {
	held = assumptionsOf(f.result.Held())
	var lists [][]Assumption
	for _, fit := range f.Populations() {
		lists = append(lists, fit.held())
	}
	for p, list := range lists {
		for _, a := range list {
			common := !slices.ContainsFunc(lists, func(other []Assumption) bool { return !slices.Contains(other, a) })
			if a.Remedy = ""; !common {
				a.Key, a.Subject = string(unknown.Key(a.Key).Of(p)), fmt.Sprintf("%s for population %d", a.Subject, p)
			}
			if !common || p == 0 {
				held = append(held, a)
			}
		}
	}
	return held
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
