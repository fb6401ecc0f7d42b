package mfgkit

import (
	"slices"
	"sync"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Forecast is the outcome of a scenario. A standard deviation is the root mean
// square distance of the samples' outcomes from that of the recovered game, in which none counts for
// more than 1.5 times their 95% quantile.
type Forecast struct {
	Solution           *Solution // of the changed game
	Before             *Solution // of the unchanged game, over the same time unless it is stationary
	Density, DensitySD Field
	Change, ChangeSD   Field // of the density, against the unchanged game
	Cost, CostSD       Field // V in the changed game, of the first population if there are several
	// SocialCostChange is over the scenario's horizon, or per unit of time in a stationary one.
	SocialCostChange Estimate

	fit       *Fit
	contrasts *forecast.Forecast
	notes     func() []Note // kept, since the check of the scheme solves the game again
}

func newForecast(fit *Fit, contrasts *forecast.Forecast, summary Summary) *Forecast {
	f := &Forecast{fit: fit, contrasts: contrasts}
	f.notes = sync.OnceValue(f.check)
	f.Before, f.Solution = f.solution(contrasts.Estimate.Before, fit.Summary()), f.solution(contrasts.Estimate.After, summary)
	f.Density, f.Cost = f.Solution.Density().Named("m in the scenario"), f.Solution.Populations()[0].Cost().Named("V in the scenario")
	f.Density.formerExits, f.Cost.formerExits = f.Before.game.Mesh.Exits, f.Before.game.Mesh.Exits
	on := func(like Field, grid *mesh.Mesh, name string, cells []float64) Field {
		like.name, like.mesh, like.values, like.sharpen = name, grid, grid.Compress(cells), false
		return like
	}
	before, after, population := f.Before.game.Mesh, f.Solution.game.Mesh, fit.population()
	_, sds := contrasts.Spread(func(c forecast.Contrast) []float64 { return c.After.Cells(population) })
	f.DensitySD = on(f.Density, after, "sd of m in the scenario", sds)
	change, sds := contrasts.Spread(func(c forecast.Contrast) []float64 { return c.Change(population) })
	f.Change, f.ChangeSD = on(f.Density, before, "change of m", change), on(f.Density, before, "sd of the change", sds)
	_, sds = contrasts.Spread(func(c forecast.Contrast) []float64 {
		g := c.After.Game.Populations()[max(population, 0)]
		return slices.Repeat(g.Mesh.Expand(g.Cost), g.Sites()/len(g.Cost))
	})
	f.CostSD = on(f.Cost, after, "sd of V in the scenario", sds[:len(f.Cost.values)/after.Nodes*after.Cells])
	f.DensitySD.deviation, f.ChangeSD.deviation, f.CostSD.deviation = true, true, true
	f.SocialCostChange = estimates(contrasts.Spread(func(c forecast.Contrast) []float64 { return []float64{c.SocialCostChange()} }))[0]
	return f
}

// solution returns an equilibrium, of the fit's population if it has one.
func (f *Forecast) solution(e forecast.Equilibrium, summary Summary) *Solution {
	return (&Solution{units: f.fit.guess.units, game: e.Game, state: e.State, summary: summary}).of(f.fit.population())
}

// Fit returns the fit that the forecast was made from.
func (f *Forecast) Fit() *Fit { return f.fit }

// Compare measures the crowd before and after the change by a function of your own, such as the
// mass in a room. The band of the change is that of the difference itself. The calls of the
// function run on all cores, so they must not write to shared variables.
func (f *Forecast) Compare(measure func(*Solution) float64) (before, after, change Estimate) {
	if f.fit == nil || measure == nil {
		none := Estimate{Undetermined: true}
		return none, none, none
	}
	found := estimates(f.contrasts.Spread(func(c forecast.Contrast) []float64 {
		before, after := measure(f.solution(c.Before, f.Before.summary)), measure(f.solution(c.After, f.Solution.summary))
		return []float64{before, after, after - before}
	}))
	return found[0], found[1], found[2]
}

// FlowThrough is [Solution.FlowThrough] in the scenario, with standard deviations.
func (f *Forecast) FlowThrough(inside func(x, y float64) bool) ([]Estimate, error) {
	if _, err := f.Solution.FlowThrough(inside); err != nil {
		return nil, err
	}
	chosen := f.Solution.game.Mesh.Covered(inside)
	return estimates(f.contrasts.Spread(func(c forecast.Contrast) []float64 {
		flows := make([]float64, c.After.Game.Slices())
		for i, mass := range f.solution(c.After, f.Solution.summary).Outflow().Values() {
			if chosen[i%len(chosen)] {
				flows[i/len(chosen)] += mass
			}
		}
		return flows
	})), nil
}
