package mfgkit

import "example.org/surrogate-mfg/mfgkit/internal/posterior"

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
	// also "speed_density", "independence", "doors" and "foresight".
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
func (f *Fit) Assumptions() (assumptions []Assumption) {
	for _, a := range f.told().Assumptions() {
		assumptions = append(assumptions, Assumption{string(a.Key), a.Subject, verdicts[a.Verdict], a.Sigma, a.Remedy})
	}
	return assumptions
}
