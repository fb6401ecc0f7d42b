package mfgkit

import (
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Verdict is what the data say of something that a fit took as known.
type Verdict string

// The verdicts.
const (
	Untested   Verdict = "not tested" // the data cannot tell, so the bands are only as right as it is
	Consistent Verdict = "consistent with the data"
	Rejected   Verdict = "rejected by the data"
	// Overshadowed is rejected too, but another rejection explains the data far better.
	Overshadowed Verdict = "in doubt until the rejected one is mended"
)

// Assumption is something that a fit took as known.
type Assumption struct {
	// Key is one of "V", "coupling", "scale", "q", "nu", "metric", "mass", "m0", "terminal", "m1",
	// "inflow", "exit_cost", "drift", "effort", "kernel" for the interaction, and "grid"; of tracks
	// also "speed_density", "independence" and "foresight".
	Key     string  `json:"key"`
	Subject string  `json:"subject"` // such as "ν = 0.1"
	Verdict Verdict `json:"verdict"`
	// Sigma is the strength of the data's objection, in standard deviations of a normal.
	Sigma  float64 `json:"sigma"`
	Remedy string  `json:"remedy,omitempty"` // the call and the flag that free it
}

var verdicts = map[posterior.Verdict]Verdict{
	posterior.Untested: Untested, posterior.Consistent: Consistent, posterior.Rejected: Rejected, posterior.Overshadowed: Overshadowed,
}

// Assumptions lists what the fit took as known, each with the outcome of its score test.
func (f *Fit) Assumptions() []Assumption {
	assumptions := f.held()
	for _, check := range f.result.Checks {
		if i := slices.IndexFunc(assumptions, func(a Assumption) bool { return a.Key == string(check.Key) }); i >= 0 {
			assumptions[i].Verdict, assumptions[i].Sigma = verdicts[check.Verdict], check.Sigma
		}
	}
	return append(assumptions, f.crowdAssumptions()...)
}

func (f *Fit) held() (held []Assumption) {
	if f.result.Game.Others != nil {
		return f.populationsHeld()
	}
	held = assumptionsOf(f.result.Held())
	if !f.result.Game.Motionless() && !f.result.Space.Has(unknown.Continuum) {
		grid := Assumption{Key: string(posterior.Grid), Subject: "the grid as exact", Verdict: Untested}
		if f.record.MotionData == nil { // Continuum corrects only the density
			grid.Remedy = "Continuum, or --continuum"
		}
		held = append(held, grid)
	}
	return held
}

func assumptionsOf(held []unknown.Held) (assumptions []Assumption) {
	for _, h := range held {
		a := Assumption{Key: string(h.Key), Subject: h.Subject, Verdict: Untested, Remedy: h.Call}
		if h.Flag != "" {
			a.Remedy += ", or --unknown " + h.Flag
		}
		assumptions = append(assumptions, a)
	}
	return assumptions
}

// assumptionWarning names what the data reject, or is empty.
func (f *Fit) assumptionWarning() string {
	var causes []string
	rejected := slices.DeleteFunc(f.Assumptions(), func(a Assumption) bool { return a.Verdict != Rejected })
	slices.SortStableFunc(rejected, func(a, b Assumption) int { return int(100 * (b.Sigma - a.Sigma)) })
	for _, a := range rejected {
		causes = append(causes, fmt.Sprintf("%s (by %.0f standard deviations; use %s)", a.Subject, a.Sigma, a.Remedy))
	}
	switch len(causes) {
	case 0:
		return ""
	case 1:
		return "the data reject " + causes[0] + ", so the estimates and their bands are not to be trusted"
	}
	return "the data reject at least one of " + strings.Join(causes, ", ") + ", so the estimates and their bands are not to be trusted"
}

// assumptionLines has a sentence for each verdict.
func (f *Fit) assumptionLines() (lines []string) {
	assumptions := f.Assumptions()
	for _, verdict := range []Verdict{Consistent, Untested, Overshadowed, Rejected} {
		var subjects []string
		for _, a := range assumptions {
			if a.Verdict == verdict {
				subjects = append(subjects, a.Subject)
			}
		}
		if subjects != nil {
			lines = append(lines, fmt.Sprintf("Taken as known, and %s: %s.", verdict, strings.Join(subjects, "; ")))
		}
	}
	return lines
}
