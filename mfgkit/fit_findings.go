package mfgkit

import (
	"fmt"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/narrate"
)

// Status says how far the data, and not the prior, determine an unknown.
type Status string

// The statuses.
const (
	Determined    Status = "determined"
	Conditional   Status = "known only if an assumption holds" // see [Finding.RestsOn]
	Partly        Status = "partly determined"
	InCombination Status = "determined only in combination"
	StillPrior    Status = "still the prior"
)

// Finding says how far one unknown is identifiable from the data.
type Finding struct {
	// Subject is one of "V's shape", "V's level", "α", "F's curvature", "F's affine part",
	// "F beyond the densities that occur", "q", "ν", "Λ's scale", "Λ's shape", "F's scale",
	// "The mass", "m0" and "The coefficient of NAME", or names a term of a wider game.
	Subject string   `json:"subject"`
	Status  Status   `json:"status"`
	With    []string `json:"with,omitempty"` // the unknowns that it trades against
	Detail  string   `json:"detail,omitempty"`
	// Key names the subject for programs. One of a single population ends in its number, as in
	// "nu@1", and the coupling of two is such as "cross:0,1". The others are "V_shape", "V_level", "coupling_rise" for α or the
	// curvature, "coupling_affine", "coupling_beyond", "q", "nu", "metric_scale", "metric_shape",
	// "scale", "mass", "m0", "covariate:NAME", "terminal", "inflow", "exit_cost" for the differences
	// between the doors, "exit_cost_level", "drift", "effort", "interaction_scale",
	// "interaction_length" or "kernel".
	Key string `json:"key"`
	// RestsOn has the keys of the [Assumption]s that the data could not test, and in which an error by a
	// factor of 1.5 would move the estimate out of its band.
	RestsOn []string `json:"rests_on,omitempty"`
}

// String is the finding in a sentence.
func (f Finding) String() string {
	text := fmt.Sprintf("%s is %s", f.Subject, f.Status)
	if len(f.With) > 0 {
		text += " with " + strings.Join(f.With, " and ")
	}
	if f.Detail != "" {
		text += ": " + f.Detail
	}
	return text + "."
}

var statuses = map[narrate.Status]Status{narrate.Determined: Determined, narrate.Conditional: Conditional, narrate.Partly: Partly, narrate.Combined: InCombination, narrate.Prior: StillPrior}

// Findings reports identifiability: which unknowns the data determine, which they determine
// only in combination with others, and which keep their prior. A fit that did not converge has
// none.
func (f *Fit) Findings() (findings []Finding) {
	for _, found := range f.told().Findings() {
		findings = append(findings, Finding{Key: string(found.Key), Subject: found.Subject, Status: statuses[found.Status], With: found.With, Detail: found.Detail, RestsOn: found.RestsOn})
	}
	return findings
}
