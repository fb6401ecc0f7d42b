package mfgkit

import (
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/model"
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
	g, space, scalars := f.result.Game, f.result.Space, f.Parameters()
	hold := func(applies bool, key unknown.Key, subject, call, flag string) {
		if !applies {
			return
		}
		held = append(held, Assumption{Key: string(key), Subject: subject, Verdict: Untested})
		if call != "" {
			held[len(held)-1].Remedy = fmt.Sprintf("%s, or %s", call, flag)
		}
	}
	free := func(applies bool, key unknown.Key, subject, call string) {
		hold(applies && !space.Has(key), key, subject, call, "--unknown "+strings.ReplaceAll(string(key), "_", "-"))
	}
	moves, rigid := !g.Motionless(), space.Expansion == nil
	free(true, unknown.Cost, "V", "UnknownCost")
	uncoupled := g.Coupling(0) == model.None{}
	hold(uncoupled, unknown.Coupling, "no congestion", "", "")
	hold(rigid && !uncoupled, unknown.Coupling, f.couplingForm(), "UnknownCoupling(AnyConvex())", "--unknown coupling=convex")
	free(rigid && !uncoupled, unknown.Scale, "F's scale"+valued(scalars.Scale), "UnknownScale")
	free(moves, unknown.Exponent, "q"+valued(scalars.Q), "UnknownExponent")
	free(true, unknown.Viscosity, fmt.Sprintf("ν = %.4g", g.Nu), "UnknownViscosity")
	free(moves, unknown.Metric, "Λ", "UnknownMetric")
	free(scalars.Mass.Value > 0 && !g.Balanced(), unknown.Mass, "the mass"+valued(scalars.Mass), "UnknownMass")
	free(!g.Stationary(), unknown.Initial, "m0", "UnknownInitial")
	free(!g.Stationary() && g.Final == nil, unknown.Terminal, "the terminal cost", "UnknownTerminal")
	hold(g.Final != nil, "m1", "the final density", "", "")
	free(g.Inflow != nil, unknown.Inflow, "the inflow", "UnknownInflow")
	free(len(g.Mesh.Doors()) > 1 || (g.Mesh.Exits != nil && !g.Stationary()), unknown.ExitCost, "the exits' prices", "UnknownExitCost")
	free(g.Drift != nil, unknown.Drift, "the drift", "UnknownDrift")
	free(g.Effort != nil, unknown.Effort, "the effort", "UnknownEffort")
	hold(g.Interaction != nil && !space.Has(unknown.Interaction) && !space.Has(unknown.Kernel), unknown.Kernel, "the interaction", "UnknownInteraction", "--unknown interaction")
	correction := "Continuum"
	if f.record.MotionData != nil { // it corrects only the density
		correction = ""
	}
	hold(moves && !space.Has(unknown.Continuum), posterior.Grid, "the grid as exact", correction, "--continuum")
	return held
}

func valued(e Estimate) string {
	if e.Value == 0 {
		return ""
	}
	return fmt.Sprintf(" = %.4g", e.Value)
}

func (f *Fit) couplingForm() string {
	switch curve := f.result.Game.Coupling(0).(type) {
	case model.Log:
		return "F's form (log m)"
	case model.Power:
		if f.result.Space.Has(unknown.Coupling) {
			return "F's form (a power law)"
		}
		return fmt.Sprintf("F's form (m^%.4g)", curve.Alpha)
	}
	return "F's form"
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
