package mfgkit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Synopsis tells the fit in three plain sentences, in the units of its data: what was found, how
// sure that is, and what was assumed. If the search did not converge or the fit has a warning, the
// first sentence opens by saying so, and the second begins with "Warning:" and the gravest one.
func (f *Fit) Synopsis() (found, certainty, assumed string) {
	found, certainty = f.crowdsInWords()+f.scalarsInWords(), f.bandInWords()+f.findingsInWords()
	switch warning := f.gravestWarning(); {
	case !f.Summary().Converged:
		found = "the fit did not converge, and where it stopped, " + found
		certainty = fmt.Sprintf("warning: the search ended before it converged (%s), so there is no band and nothing here can be relied on", f.Summary().Termination)
		if warning != "" {
			certainty += "; also, " + warning
		}
	case warning != "":
		found, certainty = "subject to the warning that follows, "+found, fmt.Sprintf("warning: %s; taken at face value, %s", warning, certainty)
	}
	return sentence(found), sentence(certainty), sentence(f.assumptionsInWords())
}

func sentence(clause string) string { return strings.ToUpper(clause[:1]) + clause[1:] + "." }

// listed joins the first few items as prose does, and counts the rest.
func listed(items []string, most int) string {
	if len(items) > most+1 {
		items = append(items[:most:most], fmt.Sprintf("%d others", len(items)-most))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// A plainName stands for the keys of findings and assumptions.
type plainName struct {
	name string
	keys []unknown.Key
}

// foremost orders the keys by how much they matter to a reader. Any other follows them.
var foremost = []unknown.Key{
	unknown.Cost, unknown.Inflow, unknown.ExitCost, "speed_density", "independence", unknown.Viscosity, unknown.Scale, unknown.Coupling,
	unknown.Initial, "m1", unknown.Terminal, unknown.Cross, unknown.Drift, unknown.Effort, unknown.Interaction, unknown.Covariates, unknown.Mass,
}

// plainNames has those of the kinds of unknown and of the other assumptions, the foremost first.
var plainNames = func() (names []plainName) {
	for _, kind := range unknown.Kinds() {
		keys := append([]unknown.Key{kind.Key}, kind.Aspects...)
		if last := len(names) - 1; last >= 0 && names[last].name == kind.Words {
			names[last].keys = append(names[last].keys, keys...)
		} else if kind.Key != unknown.Continuum {
			names = append(names, plainName{kind.Words, keys})
		}
	}
	names = append(names,
		plainName{"the absence of jams", []unknown.Key{"speed_density"}}, plainName{"the walkers' independence", []unknown.Key{"independence"}},
		plainName{"the crowd at the end", []unknown.Key{"m1"}}, plainName{"the walkers' foresight", []unknown.Key{"foresight"}},
		plainName{unknown.KindOf(unknown.Continuum).Words, []unknown.Key{posterior.Grid}})
	rank := func(p plainName) uint { return uint(slices.Index(foremost, p.keys[0])) } // -1 comes last
	slices.SortStableFunc(names, func(a, b plainName) int { return cmp.Compare(rank(a), rank(b)) })
	return names
}()

// named reports whether the name stands for a key, of any population, pair or covariate.
func (p plainName) named(key string) bool {
	key, _, _ = strings.Cut(key, ":")
	return slices.Contains(p.keys, unknown.Key(key).Plain())
}

// inPlainWords names an assumption, with its value if it has one.
func (a Assumption) inPlainWords() string {
	i := slices.IndexFunc(plainNames, func(p plainName) bool { return p.named(a.Key) })
	if i < 0 {
		return a.Subject
	}
	name := plainNames[i].name
	if _, form, hasForm := strings.Cut(a.Subject, " ("); hasForm {
		return name + " (" + strings.Replace(form, ")", "", 1) + ")"
	}
	if symbol, value, hasValue := strings.Cut(a.Subject, " = "); hasValue {
		return fmt.Sprintf("%s (%s = %s)", name, symbol[strings.LastIndex(symbol, " ")+1:], value)
	}
	if a.Subject == "no congestion" {
		return "the absence of crowding costs"
	}
	return name
}

// scalarsInWords gives the numbers that the data determine.
func (f *Fit) scalarsInWords() string {
	if f.result.Game.Others != nil {
		return ""
	}
	scalars := f.result.Scalars()
	rank := func(s unknown.Scalar) int {
		return slices.IndexFunc(plainNames, func(p plainName) bool { return p.named(string(s.Aspect)) })
	}
	slices.SortStableFunc(scalars, func(a, b unknown.Scalar) int { return rank(a) - rank(b) })
	var values []string
	for _, scalar := range scalars {
		if estimate := f.estimate(scalar); scalar.Words != "" && estimate.SD > 0 && !estimate.Undetermined {
			values = append(values, fmt.Sprintf("%s is about %s", scalar.Words, rounded(estimate.Value, estimate.SD)))
		}
	}
	if values == nil {
		return ""
	}
	return "; " + listed(values, len(values))
}

// bandInWords gives the band's relative width where the median member of the crowd is.
func (f *Fit) bandInWords() string {
	density, sd := f.Density(), f.DensitySD()
	if sd.err != nil || !(floats.Sum(density.values) > 0) {
		return "the density has no band"
	}
	var widths, weights []float64
	for site, m := range density.values {
		if m > 0 {
			widths, weights = append(widths, 1.96*sd.values[site]/m), append(weights, m)
		}
	}
	stat.SortWeighted(widths, weights)
	width, verdict := stat.Quantile(0.5, stat.Empirical, widths, weights), "is typically known to within"
	if width >= 1 {
		verdict = "is barely known, typically to within"
	}
	text := fmt.Sprintf("the density %s %s%% where the crowd is (95%% band)", verdict, significant(100*width, 2))
	seen := map[int]bool{}
	for _, reading := range slices.Concat(f.record.DensityData, f.record.MotionData) {
		from, to := reading.T, reading.T
		if c := reading.Corners; c != nil { // a gate is watched for a while
			from, to = c[0][2], c[1][2]
		}
		first, _ := density.step(from)
		last, _ := density.step(to)
		for step := max(int(math.Round(first)), 0); step <= int(math.Round(last)); step++ {
			seen[step] = true
		}
	}
	if unseen := density.slices() - len(seen); unseen > 0 {
		text += fmt.Sprintf(", though %d of the %d steps have no data and rest on the %s alone", unseen, density.slices(),
			map[bool]string{false: "game", true: "interpolation"}[f.Interpolated()])
	}
	return text
}

// findingsInWords groups the unknowns by how far the data settle their least settled part.
func (f *Fit) findingsInWords() string {
	if f.Interpolated() {
		return ""
	}
	order := []Status{Determined, Partly, InCombination, StillPrior}
	findings, names := f.Findings(), make([][]string, len(order))
	for _, plain := range plainNames {
		worst := -1
		for _, finding := range findings {
			if plain.named(finding.Key) {
				worst = max(worst, slices.Index(order, finding.Status))
			}
		}
		if worst >= 0 {
			names[worst] = append(names[worst], plain.name)
		}
	}
	var clauses []string
	for i, verb := range []string{"determine %s", "partly determine %s", "tell %s only in combination with other unknowns", "do not determine %s"} {
		if names[i] != nil {
			clauses = append(clauses, fmt.Sprintf(verb, listed(names[i], 4)))
		}
	}
	switch last := len(clauses) - 1; {
	case last < 0:
		return ""
	case last > 0:
		clauses[last] = "and " + clauses[last]
	}
	return "; the data " + strings.Join(clauses, ", ")
}

// gravestWarning gives one warning without its advice, and counts the others.
func (f *Fit) gravestWarning() string {
	f = f.entire()
	all := f.notes()
	kept := len(f.record.Notes)
	// Among equals, a grave flaw of the data explains what the fit found amiss; a lesser one does not.
	warnings := slices.Concat(all[:kept].Where(func(n note.Note) bool { return n.Severity == note.Grave }), all[kept:], all[:kept]).Warnings().Distinct()
	if len(warnings) == 0 {
		return ""
	}
	gravest := warnings.Gravest().Statement()
	if warnings.Gravest().Key == "rejected" {
		gravest = fmt.Sprintf("the data reject what was assumed of %s, so the estimates and their bands are not to be trusted", listed(f.heldInWords(Rejected), 3))
	}
	if len(warnings) > 1 {
		gravest += fmt.Sprintf(" (the gravest of %d warnings)", len(warnings))
	}
	return strings.ReplaceAll(gravest, ". The ", "; the ") // it must stay one sentence
}

// heldInWords names the assumptions with a verdict, the weightiest first.
func (f *Fit) heldInWords(verdict Verdict) []string {
	ranks := map[string]int{}
	for _, a := range f.Assumptions() {
		if a.Verdict == verdict {
			ranks[a.inPlainWords()] = slices.IndexFunc(plainNames, func(p plainName) bool { return p.named(a.Key) })
		}
	}
	return slices.SortedFunc(maps.Keys(ranks), func(a, b string) int { return cmp.Or(ranks[a]-ranks[b], strings.Compare(a, b)) })
}

func (f *Fit) assumptionsInWords() string {
	if f.Interpolated() {
		return "the fit assumes that the crowd takes short, smooth ways between the snapshots, and it learns no game, so V only holds the crowd on those ways and is no real cost"
	}
	crowd := "a steady crowd in which everybody"
	switch g := f.entire().result.Game; {
	case g.Others != nil:
		crowd = fmt.Sprintf("%d populations, in each of which everybody", 1+len(g.Others))
	case !g.Stationary():
		crowd = "that everybody foresees the crowd and"
	}
	var clauses []string
	for _, group := range []struct {
		verdict Verdict
		most    int
		remark  string
	}{
		{Rejected, 3, "which the data reject"}, {Overshadowed, 1, "which that puts in doubt"},
		{Untested, 3, "which it could not test"}, {Consistent, 2, "to which the data do not object"},
	} {
		if names := f.heldInWords(group.verdict); names != nil {
			clauses = append(clauses, listed(names, group.most)+", "+group.remark)
		}
	}
	text := fmt.Sprintf("the fit assumes %s weighs the same costs", crowd)
	if last := len(clauses) - 1; last > 0 {
		clauses[last] = "and " + clauses[last]
	}
	if clauses != nil {
		text += ", and it takes as given " + strings.Join(clauses, "; ")
	}
	return text
}
