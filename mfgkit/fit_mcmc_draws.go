package mfgkit

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/exact"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
)

// Draws are the samples that [MCMC] took from a fit's exact posterior.
type Draws struct {
	fit    *Fit
	plan   exact.Plan
	sample *exact.Sample
}

// Diagnostics say how far the draws can be trusted, and what they say of Laplace's approximation.
// They cover up to 48 values each of m, of V's shape and of every other unknown.
type Diagnostics struct {
	Acceptance float64 // the share of the proposals that were accepted
	Step       float64 // as adapted, from 0 to 1, where proposals are independent samples of Laplace's
	ESS        float64 // the least effective sample size, of all chains together
	RHat       float64 // the largest rank-normalised split R-hat
	Mixed      bool    // R-hat is at most 1.05, and the effective sample size at least 100
	// Agrees says that the chains have mixed, that no mean lies half a
	// deviation from the fit's estimate, and that no deviation differs by a factor of 1.25.
	Agrees bool
}

// Diagnostics says whether the chains have mixed, and whether they agree with the fit.
func (d *Draws) Diagnostics() Diagnostics {
	s := d.sample
	return Diagnostics{s.Acceptance, s.Step, s.ESS, s.RHat, s.Mixed(), s.Mixed() && s.Differences(exact.Unclear) == nil}
}

// Warnings says whether the chains have not mixed, disagree with the fit's bands, or met
// games that could not be solved.
func (d *Draws) Warnings() []string { return narrate.ChainWarnings(d.sample).Strings() }

// String gives the diagnostics and the verdict.
func (d *Draws) String() string {
	found := d.Diagnostics()
	lines := []string{fmt.Sprintf("%d chains of %d draws: acceptance %.2f at a step of %.2g, effective sample size %.0f, R-hat %.3f.",
		d.plan.Chains, d.plan.Draws, found.Acceptance, found.Step, found.ESS, found.RHat)}
	if found.Agrees {
		lines = append(lines, "The chains have mixed, and agree with Laplace's approximation.")
	}
	for _, warning := range d.Warnings() {
		lines = append(lines, "Warning: "+warning+".")
	}
	return strings.Join(lines, "\n")
}

// Populations returns the draws as each of [Fit.Populations] sees them.
func (d *Draws) Populations() (all []*Draws) {
	for _, fit := range d.fit.Populations() {
		all = append(all, &Draws{fit, d.plan, d.sample})
	}
	return all
}

// Experiments returns the draws as each of [Fit.Experiments] sees them.
func (d *Draws) Experiments() []*Draws {
	return each(d.fit.Experiments(), func(fit *Fit) *Draws { return &Draws{fit, d.plan, d.sample} })
}

func (d *Draws) density() exact.Band { return d.sample.DensityOf(d.fit.result.Index()) }

// own returns the part of a band of V that is the population's.
func (d *Draws) own(band exact.Band) exact.Band {
	return d.sample.CostOf(band, max(d.fit.result.Index(), 0))
}

// Density returns the mean of m.
func (d *Draws) Density() Field {
	return d.fit.Density().Named("mean of m").holding(d.density().Mean)
}

// DensitySD returns the standard deviation of m.
func (d *Draws) DensitySD() Field {
	return d.fit.Density().Named("sd of m").deviating(d.density().SD)
}

// Cost returns the mean of V.
func (d *Draws) Cost() Field {
	return d.fit.Cost().Named("mean of V").holding(d.own(d.sample.Cost).Mean)
}

// CostSD returns the standard deviation of V.
func (d *Draws) CostSD() Field {
	return d.fit.Cost().Named("sd of V").deviating(d.own(d.sample.Cost).SD)
}

// CostShapeSD returns the standard deviation of V less its mean in space.
func (d *Draws) CostShapeSD() Field {
	return d.fit.Cost().Named("sd of V about its mean").deviating(d.own(d.sample.CostShape).SD)
}

// at returns the fit as if a kept draw were its estimate, for the methods that need no equilibrium.
func (d *Draws) at(i int) *Fit {
	fit, result := *d.fit.entire(), *d.fit.result.Whole()
	state := result.State
	result.Point = Must(d.sample.Point(i)) // the chain has built this game before
	if result.State = state; fit.joint != nil {
		joint := *fit.joint
		joint.result = &result
		return joint.experiment(fit.result.Index())
	}
	fit.result, fit.game = &result, fit.public(result.Game)
	return fit.Populations()[max(d.fit.population(), 0)]
}

// Samples returns complete games, in random order, from about 1000 evenly spaced draws that are kept.
func (d *Draws) Samples(count int) ([]Game, error) {
	if count < 1 || count > d.sample.Kept() {
		return nil, fmt.Errorf("Samples: count is %d; give 1 to %d, the number of draws that were kept", count, d.sample.Kept())
	}
	games := make([]Game, count)
	for i := range games {
		games[i] = d.at(i).Game()
	}
	return games, nil
}

// WhatIf is [Fit.WhatIf] with these draws as its samples, on which [Scenario.Seed] has no effect.
func (d *Draws) WhatIf(change func(Game) Game) Scenario {
	s := d.fit.WhatIf(change)
	s.draw = func(count int, _ uint64) ([]Game, error) { return d.Samples(count) }
	return s
}

// Scalars returns the kept draws of each recovered scalar, for quantiles and histograms. The
// names are the JSON keys of [Parameters], such as "nu", "covariate:" with that of a covariate,
// "premium:" with the index of one of the [Fit.Doors], and such as "cross:0,1" for two populations.
func (d *Draws) Scalars() map[string][]float64 {
	scalars := map[string][]float64{}
	for i := range d.sample.Kept() {
		fit := d.at(i)
		estimates := fit.Parameters().named()
		for name, estimate := range fit.Coefficients() {
			estimates["covariate:"+name] = estimate
		}
		for d, door := range fit.Doors() {
			estimates[fmt.Sprint("premium:", d)] = door.Premium
		}
		for first, row := range fit.Cross() {
			for second := first + 1; second < len(row); second++ {
				estimates[fmt.Sprintf("cross:%d,%d", first, second)] = row[second]
			}
		}
		for name, estimate := range estimates {
			if estimate.SD > 0 {
				scalars[name] = append(scalars[name], estimate.Value)
			}
		}
	}
	return scalars
}

// Parameters is [Fit.Parameters] with the means and deviations of the kept draws.
func (d *Draws) Parameters() Parameters {
	p, scalars := d.fit.Parameters(), d.Scalars()
	for name, estimate := range p.byName() {
		if values := scalars[name]; values != nil {
			estimate.Value, estimate.SD = stat.MeanStdDev(values, nil)
		}
	}
	return p
}
