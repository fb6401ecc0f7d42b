package narrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Status is a [posterior.Status] as it is reported, from the best to the worst.
type Status int

// The statuses.
const (
	Determined  Status = iota
	Conditional        // determined if assumptions hold that the data could not test
	Partly
	Combined
	Prior
)

var statuses = map[posterior.Status]Status{posterior.Determined: Determined, posterior.Partly: Partly, posterior.Combined: Combined, posterior.Prior: Prior}

// Finding is a [posterior.Finding] with its words.
type Finding struct {
	Key     unknown.Key
	Subject string
	Status  Status
	With    []string // the symbols of the unknowns that it trades against
	Detail  string
	RestsOn []string // the keys of the untested assumptions
}

// Findings has one for each aspect of the unknowns. Of several populations, the shared ones come
// once, and each one's own under keys such as "nu@1".
func (f Fit) Findings() (findings []Finding) {
	if f.Posterior == nil {
		return nil
	}
	views := f.Populations()
	for _, found := range f.Posterior.Findings {
		key, own := found.Aspect, f
		aspect, population := key.Split()
		found.Aspect, own.Fit = aspect, views[max(population, 0)]
		finding := own.finding(found)
		finding.Key, finding.Subject = key, diagnose.ForPopulation(finding.Subject, population)
		if findings = append(findings, finding); aspect == unknown.CouplingRise {
			findings = append(findings, own.beyondAnyData()...)
		}
	}
	return findings
}

func (f Fit) finding(found posterior.Finding) Finding {
	finding := Finding{Key: found.Aspect, Status: statuses[found.Status], Detail: f.detail(found)}
	for _, part := range f.Space.Parts {
		for _, aspect := range f.Whole().Derivative(part.Key).Aspects(f.Game, f.State) {
			if aspect.Key == found.Aspect {
				finding.Subject = aspect.Subject
			}
		}
	}
	for _, block := range found.With {
		finding.With = append(finding.With, unknown.KindOf(block).Symbol)
	}
	if found.RestsOn = f.Reliances(found); found.RestsOn == nil {
		return finding
	}
	for _, reliance := range found.RestsOn {
		finding.RestsOn = append(finding.RestsOn, string(reliance.Key))
	}
	if finding.Status = max(finding.Status, Conditional); finding.Detail != "" {
		finding.Detail += "; "
	}
	finding.Detail += f.reliance(found)
	return finding
}

// reliance names the assumptions under a finding, and says what a scalar would be were the first one wrong.
func (f Fit) reliance(found posterior.Finding) string {
	assumptions := f.Assumptions()
	var subjects []string
	for _, reliance := range found.RestsOn {
		subject := unknown.KindOf(reliance.Key).Symbol + " of another experiment"
		if i := slices.IndexFunc(assumptions, func(a diagnose.Assumption) bool { return a.Key == reliance.Key || a.Key.Of(f.Index()) == reliance.Key }); i >= 0 {
			subject = assumptions[i].Subject
		}
		subjects = append(subjects, subject)
	}
	text, first := "it rests on "+listed(subjects, 4)+", which the data could not test", found.RestsOn[0]
	if scalar, isScalar := f.scalar(found.Aspect); isScalar && first.Elasticity != 0 && found.Status == posterior.Determined {
		factor := math.Pow(posterior.PlausibleError, first.Elasticity)
		text += fmt.Sprintf("; were %s smaller or larger by a factor of %g, it would be about %.2g or %.2g",
			unknown.KindOf(first.Key).Symbol, posterior.PlausibleError, scalar.Value/factor, scalar.Value*factor)
	}
	return text
}

// beyondAnyData lists the parts of an unknown F that no density reveals.
func (f Fit) beyondAnyData() []Finding {
	m, beyond := f.Whole().State.Densities(), "a smooth continuation"
	if f.Space.Expansion == nil {
		beyond = "the power law"
	}
	affine := Finding{Key: unknown.CouplingLevel, Subject: "F's affine part", Status: Prior, Detail: "the mass is fixed, so c₀ + c₁m changes no density"}
	outside := Finding{Key: "coupling_beyond", Subject: "F beyond the densities that occur", Status: Prior, Detail: fmt.Sprintf("outside %.3g to %.3g it is only %s", slices.Min(m), slices.Max(m), beyond)}
	if f.Game.Mesh.Exits == nil {
		return []Finding{affine, outside}
	}
	if f.Space.Expansion != nil { // then the data have judged it
		return []Finding{outside}
	}
	affine.Detail = "a power law has none; c₁m would act as V's level does"
	return []Finding{affine, outside}
}

// scalar returns the number that an aspect stands for, if there is just one.
func (f Fit) scalar(aspect unknown.Key) (_ unknown.Scalar, ok bool) {
	scalars := f.Scalars()
	i := slices.IndexFunc(scalars, func(s unknown.Scalar) bool { return s.Aspect == aspect && s.Slopes != nil })
	if i < 0 || aspect == unknown.CouplingRise && len(f.Game.Couplings) > 1 {
		return unknown.Scalar{}, false
	}
	return scalars[i], true
}

func (f Fit) detail(found posterior.Finding) string {
	g := f.Game
	scalar, isScalar := f.scalar(found.Aspect)
	ofMotion := slices.Contains([]unknown.Key{unknown.Exponent, unknown.Viscosity, unknown.MetricScale, unknown.MetricShape}, found.Aspect)
	switch {
	case found.Aspect == unknown.CostShape && f.Record.Plan.Describes(): // as earlier releases saved an interpolation
		return "it only makes the crowd follow the interpolation, and is no real cost"
	case found.Status == posterior.Determined && isScalar:
		return Estimate(f.Posterior.Estimate(scalar))
	case found.Status == posterior.Combined && found.With == nil && isScalar:
		return "the data tell how strong the interaction is, but a larger scale makes up for a shorter length"
	case found.Status == posterior.Partly && isScalar:
		return f.bound(scalar)
	case found.Status == posterior.Prior && ofMotion && g.Motionless():
		return "nobody moves in a stationary game without viscosity"
	case found.Status <= posterior.Partly && found.Aspect == unknown.ExitCost:
		return f.premiums()
	case found.Status == posterior.Partly && found.Aspect == unknown.Drift && g.Stationary() && f.Record.MotionData == nil:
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
func (f Fit) bound(scalar unknown.Scalar) string {
	entry, side, sign := len(scalar.Slopes)-1, "above", 1.0
	if f.X[entry] > 0 {
		side, sign = "below", -1
	}
	distance := scalar.Slopes[entry] // from its least value, since the entry is that distance's logarithm
	limit := scalar.Value + distance*math.Expm1(2*sign*f.Posterior.Root.SD(append(make([]float64, entry), 1)))
	return fmt.Sprintf("the data only bound it from %s, at about %.2g", side, limit)
}

// premiums compares the first few doors with the first.
func (f Fit) premiums() string {
	const mostNamed = 4
	doors := f.Doors()
	if len(doors) < 2 {
		return ""
	}
	place := func(d posterior.Door) string {
		if len(f.Game.Mesh.Axes) == 1 {
			return fmt.Sprintf("%.3g", d.X)
		}
		return fmt.Sprintf("(%.3g, %.3g)", d.X, d.Y)
	}
	var premiums []string
	for _, door := range doors[1:min(len(doors), 1+mostNamed)] {
		premiums = append(premiums, Estimate(door.Premium)+" at "+place(door))
	}
	return fmt.Sprintf("beyond the price at %s, leaving costs %s", place(doors[0]), strings.Join(premiums, ", "))
}

// crossDetail explains the finding of a pair's coupling. For any other it is empty.
func (f Fit) crossDetail(found posterior.Finding) string {
	_, pairs := f.Space.CrossPart()
	for _, pair := range pairs {
		switch whole := f.Whole(); {
		case pair.Aspect() != found.Aspect:
		case found.Status == posterior.Determined:
			return Estimate(whole.Posterior.Cross(whole.Point)[pair.First][pair.Second])
		default:
			return "it shows only where both are present, and best in data on each alone"
		}
	}
	return ""
}

// covariateDetail explains the finding of a coefficient. For any other it is empty.
func (f Fit) covariateDetail(found posterior.Finding) string {
	j := slices.IndexFunc(f.Space.Covariates, func(c unknown.Covariate) bool { return c.Aspect() == found.Aspect })
	switch {
	case j < 0:
		return ""
	case found.Status == posterior.Determined:
		return Estimate(f.Posterior.Coefficient(f.Point, j))
	case found.Status == posterior.Partly:
		return Estimate(f.Posterior.Coefficient(f.Point, j)) + ", which rests on the prior of V, since the Gaussian process could take the map's shape"
	case found.Status == posterior.Prior:
		return "the data hardly see the map"
	case slices.Contains(found.With, unknown.Covariates):
		return "the data cannot tell the map from " + cmp.Or(strings.Join(f.Posterior.Collinear(f.Point, j), " and "), "the rest of V")
	}
	return "more observations of V would tell them apart"
}
