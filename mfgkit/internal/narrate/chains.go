package narrate

import (
	"fmt"
	"math"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/exact"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// ChainWarnings says whether the chains have not mixed, disagree with Laplace's approximation, or
// met games that could not be solved.
func ChainWarnings(s *exact.Sample) (warnings note.List) {
	const manyFailures, shortStep = 0.01, 0.3
	switch {
	case !s.Mixed():
		unmixed := note.New("not_mixed", note.Grave, "the chains have not mixed (R-hat %.2f, effective sample size %.0f), and neither confirm the fit's bands nor replace them", s.RHat, s.ESS)
		if unmixed = unmixed.Advise("ask for more Draws"); s.Rough {
			unmixed = unmixed.Advise("V has too many modes for good proposals, so check a fit on a coarser grid")
		} else if s.Step < shortStep {
			unmixed = unmixed.Advise("their short step of %.2g shows that the unknowns are jointly far from normal, so ask for many more Draws", s.Step)
		}
		warnings = append(warnings, unmixed)
	case s.Differences(exact.Grave) != nil:
		warnings = append(warnings, note.New("chains_disagree", note.Warning,
			"the chains disagree with Laplace's approximation on %s, so take estimates and bands from the draws", differences(s.Differences(exact.Grave))))
	case s.Differences(exact.Unclear) != nil:
		warnings = append(warnings, note.New("chains_may_disagree", note.Mild,
			"the chains may disagree with Laplace's approximation on %s, but are too short to be sure", differences(s.Differences(exact.Unclear))).Advise("ask for more Draws"))
	}
	warnings.Add(s.Failure > manyFailures, note.New("unsolved_proposals", note.Mild, "%.0f%% of the proposed games could not be solved, and the draws leave such games out", 100*s.Failure))
	return warnings
}

func differences(comparisons []exact.Comparison) string {
	var phrases []string
	for _, c := range comparisons {
		phrases = append(phrases, fmt.Sprintf("%s (at worst, its mean is off by %.1f deviations and its spread is %.2f times the fit's)", c.Subject, math.Abs(c.Shift), c.Ratio))
	}
	return strings.Join(phrases, " and on ")
}
