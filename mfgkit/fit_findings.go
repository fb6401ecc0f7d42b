package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Status says how far the data, and not the prior, determine an unknown.
type Status string

// The statuses.
const (
	Determined    Status = "determined"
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

var statuses = map[posterior.Status]Status{posterior.Determined: Determined, posterior.Partly: Partly, posterior.Combined: InCombination, posterior.Prior: StillPrior}

// Findings reports identifiability: which unknowns the data determine, which they determine
// only in combination with others, and which keep their prior. A fit that did not converge has
// none.
func (f *Fit) Findings() (findings []Finding) {
	if f.result.Posterior == nil {
		return nil
	}
	if f.result.Game.Others != nil {
		return f.populationFindings()
	}
	for _, found := range f.result.Posterior.Findings {
		if findings = append(findings, f.finding(found)); found.Aspect == unknown.CouplingRise {
			findings = append(findings, f.beyondAnyData()...)
		}
	}
	return findings
}

// finding puts one in words.
func (f *Fit) finding(found posterior.Finding) Finding {
	finding := Finding{Key: string(found.Aspect), Status: statuses[found.Status], Detail: f.detail(found)}
	for _, part := range f.result.Space.Parts {
		for _, aspect := range f.entire().result.Derivative(part.Key).Aspects(f.result.Game, f.result.State) {
			if aspect.Key == found.Aspect {
				finding.Subject = aspect.Subject
			}
		}
	}
	for _, block := range found.With {
		finding.With = append(finding.With, unknown.KindOf(block).Symbol)
	}
	return finding
}

// beyondAnyData lists the parts of an unknown F that no density reveals.
func (f *Fit) beyondAnyData() []Finding {
	m, beyond := f.result.State.M, "a smooth continuation"
	if f.result.Space.Expansion == nil {
		beyond = "the power law"
	}
	affine := Finding{Key: string(unknown.CouplingLevel), Subject: "F's affine part", Status: StillPrior, Detail: "the mass is fixed, so c₀ + c₁m changes no density"}
	outside := Finding{Key: "coupling_beyond", Subject: "F beyond the densities that occur", Status: StillPrior, Detail: fmt.Sprintf("outside %.3g to %.3g it is only %s", slices.Min(m), slices.Max(m), beyond)}
	if f.result.Game.Mesh.Exits == nil {
		return []Finding{affine, outside}
	}
	if f.result.Space.Expansion != nil { // then the data have judged it
		return []Finding{outside}
	}
	affine.Detail = "a power law has none; c₁m would act as V's level does"
	return []Finding{affine, outside}
}

func (f *Fit) detail(found posterior.Finding) string {
	scalars, g := f.Parameters().named(), f.result.Game
	if len(g.Couplings) == 1 && f.result.Space.Expansion == nil {
		scalars[string(unknown.CouplingRise)] = scalars["alpha"]
	}
	estimate, isScalar := scalars[string(found.Aspect)]
	ofMotion := slices.Contains([]unknown.Key{unknown.Exponent, unknown.Viscosity, unknown.MetricScale, unknown.MetricShape}, found.Aspect)
	switch {
	case found.Aspect == unknown.CostShape && f.Interpolated():
		return "it only makes the crowd follow the interpolation, and is no real cost"
	case found.Status == posterior.Determined && isScalar:
		return estimate.String()
	case found.Status == posterior.Combined && found.With == nil && isScalar:
		return "the data tell how strong the interaction is, but a larger scale makes up for a shorter length"
	case found.Status == posterior.Partly && isScalar:
		return f.bound(found.Aspect, estimate)
	case found.Status == posterior.Prior && ofMotion && g.Motionless():
		return "nobody moves in a stationary game without viscosity"
	case found.Status <= posterior.Partly && found.Aspect == unknown.ExitCost:
		return f.premiums()
	case found.Status == posterior.Partly && found.Aspect == unknown.Drift && g.Stationary() && f.record.MotionData == nil:
		return "a steady density hardly shows a flow that circulates, and the band may miss one; observe the velocity too"
	case found.Status == posterior.Combined && found.Aspect == unknown.Drift && slices.Contains(found.With, unknown.Cost):
		return "a drift along a gradient moves agents as a cost does, so the bands of both may be too narrow; more observations of V would tell them apart"
	case found.Status == posterior.Prior && found.Aspect == unknown.CostLevel && g.Mesh.Exits == nil:
		return "a constant cost moves nobody, and V was never observed"
	case found.Status == posterior.Combined && (found.Aspect == unknown.CostShape || slices.Contains(found.With, unknown.Cost)):
		return "more observations of V would tell them apart"
	case found.Status == posterior.Partly && found.Aspect == unknown.MetricShape:
		return "some entries are open, as MetricSD shows"
	}
	return cmp.Or(f.crossDetail(found), f.covariateDetail(found))
}

// bound says on which side the data limit a scalar that they have moved, and about where.
func (f *Fit) bound(aspect unknown.Key, estimate Estimate) string {
	if aspect == unknown.CouplingRise {
		aspect = unknown.Coupling
	}
	entry, side, sign := f.result.Space.Part(aspect).From, "above", 1.0
	if f.result.X[entry] > 0 {
		side, sign = "below", -1
	}
	distance := estimate.SD // from the least value that it could have, since it is undetermined
	limit := estimate.Value + distance*math.Expm1(2*sign*f.result.Posterior.Root.SD(append(make([]float64, entry), 1)))
	return fmt.Sprintf("the data only bound it from %s, at about %.2g", side, limit)
}

// String reports in words how the fit ended, what the data determine, what was taken as
// known, and any warnings.
func (f *Fit) String() string {
	data := f.mainData()
	level := data.Noise[0]
	noise := fmt.Sprintf("The noise of %s is %.3g", strings.Replace(data.title(), "m", "the density", 1), level)
	if data.readings[0].Counted() {
		noise = fmt.Sprintf("The noise of the counts is %.2f times Poisson's", level)
	}
	if stated := data.readings[0].Noise; level > stated && stated > 0 && len(f.record.Settings.Weights) == 0 {
		noise += fmt.Sprintf(" (raised from %.3g, since V varies by far more between the observations)", stated)
	}
	if left, err := f.LeaveOneOutError(); err == nil {
		noise += fmt.Sprintf(", and one observation left out is missed by %.3g", left)
	}
	noise = fmt.Sprintf("%s. The misfit, which should be near 1, is %.2f.", noise, f.Misfit())
	if f.record.Tracks != nil {
		noise = f.describeTracks()
	}
	lines := append(f.Choices(), f.Summary().String(), noise)
	for _, fit := range f.Populations() {
		if kernel := fit.Kernel(); kernel != "" {
			lines = append(lines, fmt.Sprintf("Prior of %s: %s.", observe.FieldName("V", fit.population()), kernel))
		}
	}
	for _, finding := range f.Findings() {
		lines = append(lines, finding.String())
	}
	lines = append(lines, f.assumptionLines()...)
	for _, warning := range f.Warnings() {
		lines = append(lines, "Warning: "+warning+".")
	}
	return strings.Join(lines, "\n")
}
