package narrate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Fit is a fit with what else is to be told of it.
type Fit struct {
	diagnose.Fit
}

// Synopsis is what the three opening sentences are made from.
type Synopsis struct {
	Fit
	Termination        string
	Warnings           note.List
	Density, DensitySD []float64 // of all crowds together; the second is nil without a band
	Crowds             []Crowd
}

// Sentences say what was found, how sure that is, and what was assumed.
func (s Synopsis) Sentences() (found, certainty, assumed string) {
	found, certainty = s.crowds()+s.scalars(), s.band()+s.identified()
	switch warning := s.gravestWarning(); {
	case !s.Record.Summary.Converged:
		found = "the fit did not converge, and where it stopped, " + found
		certainty = fmt.Sprintf("warning: the search ended before it converged (%s), so there is no band and nothing here can be relied on", s.Termination)
		if warning != "" {
			certainty += "; also, " + warning
		}
	case s.Record.Plan.Describes():
		if found = "no game was found for these data, so this only describes them: " + found; warning != "" {
			certainty = fmt.Sprintf("warning: %s; %s", warning, certainty)
		}
	case warning != "":
		found, certainty = "subject to the warning that follows, "+found, fmt.Sprintf("warning: %s; taken at face value, %s", warning, certainty)
	}
	return sentence(found), sentence(certainty), sentence(s.assumed())
}

// gravestWarning gives one warning without its advice, and counts the others.
func (s Synopsis) gravestWarning() string {
	if len(s.Warnings) == 0 {
		return ""
	}
	// Among equals, a grave flaw of the data comes first, since it explains what the fit found
	// amiss. A lesser one comes last.
	isLesserFlaw := func(n note.Note) bool { return n.Severity < note.Grave && s.Record.Notes.Has(n.Key) }
	gravest := slices.Concat(s.Warnings.Where(func(n note.Note) bool { return !isLesserFlaw(n) }), s.Warnings).Gravest()
	text := gravest.Statement()
	if gravest.Key == diagnose.Rejected {
		text = fmt.Sprintf("the data reject what was assumed of %s, so the estimates and their bands are not to be trusted", listed(s.held(posterior.Rejected), 3))
	}
	if len(s.Warnings) > 1 {
		text += fmt.Sprintf(" (the gravest of %d warnings)", len(s.Warnings))
	}
	return text
}

// scalars gives the numbers that the data determine.
func (s Synopsis) scalars() string {
	if s.Game.Others != nil {
		return ""
	}
	scalars := s.Scalars()
	slices.SortStableFunc(scalars, func(a, b unknown.Scalar) int { return rankOf(a.Aspect) - rankOf(b.Aspect) })
	var values []string
	for _, scalar := range scalars {
		if estimate := s.Posterior.Estimate(scalar); scalar.Words != "" && estimate.SD > 0 && !estimate.Undetermined {
			text := fmt.Sprintf("%s is about %s", scalar.Words, Rounded(estimate.Value, estimate.SD))
			if i := slices.IndexFunc(s.Posterior.Findings, func(f posterior.Finding) bool { return f.Aspect == scalar.Aspect && f.RestsOn != nil }); i >= 0 {
				text += fmt.Sprintf(" (if %s is as assumed)", plainNames[max(rankOf(s.Posterior.Findings[i].RestsOn[0].Key), 0)].name)
			}
			values = append(values, text)
		}
	}
	if values == nil {
		return ""
	}
	return "; " + listed(values, len(values))
}

// band gives the band's relative width where the median member of the crowd is.
func (s Synopsis) band() string {
	if s.DensitySD == nil || !(floats.Sum(s.Density) > 0) {
		return "the density has no band"
	}
	var widths, weights []float64
	for site, m := range s.Density {
		if m > 0 {
			widths, weights = append(widths, 1.96*s.DensitySD[site]/m), append(weights, m)
		}
	}
	stat.SortWeighted(widths, weights)
	width, verdict := stat.Quantile(0.5, stat.Empirical, widths, weights), "is typically known to within"
	if width >= 1 {
		verdict = "is barely known, typically to within"
	}
	text := fmt.Sprintf("the density %s %s%% where the crowd is (95%% band)", verdict, significant(100*width, 2))
	if unseen := s.unseenSteps(); unseen > 0 {
		support := "game"
		if s.Record.Plan.Describes() {
			support = "interpolation"
		}
		text += fmt.Sprintf(", though %d of the %d steps have no data and rest on the %s alone", unseen, s.Game.Steps, support)
	}
	return text
}

// unseenSteps counts the steps to which no observation is nearest.
func (s Synopsis) unseenSteps() int {
	g, seen := s.Game, map[int]bool{}
	if g.Stationary() {
		return 0
	}
	step := func(t float64) int { return int(math.Round((t - g.Start) / g.Dt)) }
	for _, reading := range slices.Concat(s.Record.DensityData, s.Record.MotionData) {
		from, to := reading.T, reading.T
		if c := reading.Corners; c != nil { // a gate is watched for a while
			from, to = c[0][2], c[1][2]
		}
		for k := max(step(from), 1); k <= min(step(to), g.Steps); k++ {
			seen[k] = true
		}
	}
	return g.Steps - len(seen)
}

// identified groups the unknowns by how far the data determine their least determined part.
func (s Synopsis) identified() string {
	if s.Record.Plan.Describes() {
		return ""
	}
	worst := map[int]Status{}
	for _, finding := range s.Findings() {
		if rank := rankOf(finding.Key); rank >= 0 {
			worst[rank] = max(worst[rank], finding.Status)
		}
	}
	var clauses []string
	for status, verb := range [...]string{
		Determined: "determine %s", Conditional: "tell %s only under assumptions that they could not test", Partly: "partly determine %s",
		Combined: "tell %s only in combination with other unknowns", Prior: "do not determine %s",
	} {
		var names []string
		for _, rank := range slices.Sorted(maps.Keys(worst)) {
			if worst[rank] == Status(status) {
				names = append(names, plainNames[rank].name)
			}
		}
		if names != nil {
			clauses = append(clauses, fmt.Sprintf(verb, listed(names, 4)))
		}
	}
	if clauses == nil {
		return ""
	}
	return "; the data " + joined(clauses, ", ")
}

// held names the assumptions with a verdict, the foremost first.
func (s Synopsis) held(verdict posterior.Verdict) []string {
	ranks := map[string]int{}
	for _, a := range s.Assumptions() {
		if a.Verdict == verdict {
			name := plainly(a)
			if a.Key == unknown.Coupling && s.Space.Has(a.Key) { // its parameters are among the findings
				name = "the form of " + name
			}
			ranks[name] = rankOf(a.Key)
		}
	}
	return slices.SortedFunc(maps.Keys(ranks), func(a, b string) int { return cmp.Or(ranks[a]-ranks[b], strings.Compare(a, b)) })
}

func (s Synopsis) assumed() string {
	switch s.Record.Plan.Kind {
	case format.Interpolated:
		return "the fit assumes that the crowd takes short, smooth ways between the snapshots, and it learns no game, so it has no cost and no forecast"
	case format.Smoothed:
		return "the fit assumes only that the density and the flow are smooth, and it learns no game, so it has no cost and no forecast"
	}
	crowd := "a steady crowd in which everybody"
	switch g := s.Whole().Game; {
	case s.Space.Experiments:
		crowd = fmt.Sprintf("that in all %d experiments, of which this is number %d, everybody", 1+len(g.Others), 1+s.Index())
	case g.Others != nil:
		crowd = fmt.Sprintf("%d populations, in each of which everybody", 1+len(g.Others))
	case !g.Stationary():
		crowd = "that everybody foresees the crowd and"
	}
	var clauses []string
	for _, group := range []struct {
		verdict posterior.Verdict
		most    int
		remark  string
	}{
		{posterior.Rejected, 3, "which the data reject"}, {posterior.Overshadowed, 1, "which that puts in doubt"},
		{posterior.Untested, 3, "which it could not test"}, {posterior.Consistent, 2, "to which the data do not object"},
	} {
		if names := s.held(group.verdict); names != nil {
			clauses = append(clauses, listed(names, group.most)+", "+group.remark)
		}
	}
	text := fmt.Sprintf("the fit assumes %s weighs the same costs", crowd)
	if clauses != nil {
		text += ", and it takes as given " + joined(clauses, "; ")
	}
	return text
}
