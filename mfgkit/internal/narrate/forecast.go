package narrate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

// bandWidth makes a band hold 95% of a normal distribution.
const bandWidth = 1.96

// Forecast is what the three opening sentences of a forecast are made from.
type Forecast struct {
	Fit
	Changed *model.Game
	// These are by cell and step. Before may have one step for all.
	Before, Change, ChangeSD []float64
	Outcomes                 []Outcome
	Warnings                 int
}

// An Outcome is one number of the crowd, before and after.
type Outcome struct {
	Name, Unit            string
	Before, After, Change posterior.Estimate
}

// Sentences say what changes, how sure that is, and what was assumed.
func (f Forecast) Sentences() (found, certainty, assumed string) {
	found, certainty = "nothing changes beyond rounding", "every sample of the posterior agrees"
	negligible := 1e-6 * floats.Max(f.Before)
	if floats.Norm(f.Change, math.Inf(1)) > negligible {
		found, certainty = f.extremes(negligible)+f.outcomes(), f.band()
	} else if spread := floats.Max(f.ChangeSD); spread > negligible {
		certainty = "other games that fit the data do change, by a standard deviation of up to " + WithUnit(significant(spread, 2), f.UnitNames().Density)
	}
	if f.Warnings == 1 {
		certainty += "; the band leaves out what the warning names"
	} else if f.Warnings > 1 {
		certainty += fmt.Sprintf("; the band leaves out what the %d warnings name", f.Warnings)
	}
	return sentence(found), sentence(certainty), sentence(f.assumed())
}

// extremes names the greatest gain and the greatest loss, the larger first.
func (f Forecast) extremes(negligible float64) string {
	sites, grid := []int{floats.MaxIdx(f.Change), floats.MinIdx(f.Change)}, f.Changed.Mesh
	verbs, unit := []string{"rises", "falls"}, f.UnitNames().Density
	order := []int{0, 1}
	if -f.Change[sites[1]] > f.Change[sites[0]] {
		order = []int{1, 0}
	}
	var clauses []string
	for _, way := range order {
		site, sign := sites[way], float64(1-2*way)
		if sign*f.Change[site] <= max(negligible, math.Abs(f.Change[sites[order[0]]])/100) {
			continue
		}
		names, place := f.Place(grid.CellPosition(site % grid.Cells))
		if clauses == nil {
			place = names + " = " + place
		}
		if g := f.Changed; !g.Stationary() {
			place += " at t = " + f.Moment(g.Start+float64(1+site/grid.Cells)*g.Dt)
		}
		before, change := f.Before[site%len(f.Before)], posterior.Estimate{Value: f.Change[site], SD: f.ChangeSD[site]}
		clauses = append(clauses, fmt.Sprintf("%s most near %s, %s", verbs[way], place, f.fromTo(before, change, unit)))
		unit = ""
	}
	return "the density " + joined(clauses, ", ")
}

// outcomes names the first few whose change is both sure and worth a word.
func (f Forecast) outcomes() string {
	const mostNamed, leastShare = 3, 0.02
	var clauses []string
	for _, o := range f.Outcomes {
		if size := math.Abs(o.Change.Value); len(clauses) < mostNamed && size > bandWidth*o.Change.SD && size > leastShare*math.Abs(o.Before.Value) {
			clauses = append(clauses, o.Name+" goes "+f.fromTo(o.Before.Value, o.Change, o.Unit))
		}
	}
	if clauses == nil {
		return ""
	}
	return "; " + joined(clauses, ", ")
}

// fromTo rounds both ends to the deviation of the change, and to at most three digits of it.
func (f Forecast) fromTo(before float64, change posterior.Estimate, unit string) string {
	if units := f.UnitNames(); units.Mass != walkers && (unit == units.Mass || unit == units.Density) { // the head count explains those
		unit = ""
	}
	resolution := min(max(change.SD, math.Abs(change.Value)/100), math.Abs(change.Value))
	end := func(value float64) string { // a wide band must not round an end away
		return Rounded(value, min(resolution, max(math.Abs(value)/10, math.Abs(change.Value)/100)))
	}
	return WithUnit(fmt.Sprintf("from %s to %s", end(before), end(before+change.Value)), unit)
}

// band weighs the places by the size of their change.
func (f Forecast) band() string {
	sure := 0.0
	for i, change := range f.Change {
		if math.Abs(change) > bandWidth*f.ChangeSD[i] {
			sure += math.Abs(change)
		}
	}
	width, share := bandWidth*floats.Norm(f.ChangeSD, 2)/floats.Norm(f.Change, 2), 100*sure/floats.Norm(f.Change, 1)
	if width >= 1 {
		return fmt.Sprintf("the data do not settle the size of the change: its 95%% band reaches %s%% of that size, and %.0f%% of the change has a sure sign", significant(100*width, 2), share)
	}
	return fmt.Sprintf("the change is known to within %s%% of its size (95%% band), and %.0f%% of it has a sure sign", significant(100*width, 2), share)
}

func (f Forecast) assumed() string {
	const learnt = "the forecast assumes that everybody knows of the change and keeps their other costs"
	switch g := f.Changed; {
	case g.Stationary():
		return learnt + ", and that the crowd has had time to settle"
	case g.Final != nil:
		return learnt + ", and that the crowd must still end as given"
	}
	return learnt + ", the terminal cost among them, so the crowd may end elsewhere"
}

// Number is [Estimate] for an outcome, which has no deviation where the change fixes it.
func Number(e posterior.Estimate) string {
	if e.SD == 0 {
		return significant(e.Value, 3)
	}
	return Estimate(e)
}
