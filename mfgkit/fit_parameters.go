package mfgkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Estimate is a number with its standard deviation, which is zero if it is known.
type Estimate struct {
	Value float64 `json:"value"`
	SD    float64 `json:"sd"`
	// Undetermined marks a value that the data fix only together with other
	// unknowns, or not at all. SD is then the prior's.
	Undetermined bool `json:"undetermined"`
}

// String gives no number for an undetermined value.
func (e Estimate) String() string {
	if e.Undetermined {
		return "not determined by the data"
	}
	return fmt.Sprintf("%.5g ± %.2g", e.Value, e.SD)
}

// Parameters are the scalars of a game.
type Parameters struct {
	// Alpha is the exponent of a power coupling, at the first step, and otherwise zero.
	Alpha Estimate `json:"alpha,omitzero"`
	Q     Estimate `json:"q"`
	Nu    Estimate `json:"nu"`
	// Scale is that of a power or log coupling, at the first step. For another coupling it
	// is zero, or if it was unknown the factor on the guess's.
	Scale Estimate `json:"scale,omitzero"`
	// Mass is the size of the population, in a game in time at its start.
	Mass Estimate `json:"mass,omitzero"`
	// InteractionScale and InteractionLength are those of a Gaussian interaction, and otherwise zero.
	InteractionScale  Estimate `json:"interaction_scale,omitzero"`
	InteractionLength Estimate `json:"interaction_length,omitzero"`
}

// byName points to the scalars, under their names in files.
func (p *Parameters) byName() map[string]*Estimate {
	return map[string]*Estimate{
		"alpha": &p.Alpha, "q": &p.Q, "nu": &p.Nu, "scale": &p.Scale, "mass": &p.Mass, "interaction_scale": &p.InteractionScale, "interaction_length": &p.InteractionLength,
	}
}

// named returns those that the game has.
func (p Parameters) named() map[string]Estimate {
	named := map[string]Estimate{"nu": p.Nu} // which may be zero
	for name, estimate := range p.byName() {
		if *estimate != (Estimate{}) {
			named[name] = *estimate
		}
	}
	return named
}

// Parameters returns the scalars, known or recovered. If the fit did not converge, its
// unknowns are marked as undetermined.
func (f *Fit) Parameters() Parameters {
	f = f.Populations()[0]
	power, _ := f.game.spec.Couplings[0].(model.Power)
	scale, length := f.interaction()
	return Parameters{
		Alpha: f.estimate(power.Alpha, 0, unknown.Coupling, unknown.CouplingRise),
		Q:     f.estimate(f.game.q, 1, unknown.Exponent, unknown.Exponent),
		Nu:    f.estimate(f.game.spec.Nu, 0, unknown.Viscosity, unknown.Viscosity),
		Scale: f.scale(),
		Mass:  f.estimate(massOf(f.result.Game), 0, unknown.Mass, unknown.Mass),

		InteractionScale:  scale,
		InteractionLength: length,
	}
}

// massOf returns the mass of a closed game, or that at the start of one in time.
func massOf(g *model.Game) float64 {
	if g.Closed() {
		return g.ClosedMass()
	}
	return floats.Sum(g.Initial) * g.Mesh.CellVolume()
}

func (f *Fit) scale() Estimate {
	value, part := 0.0, f.result.Space.Part(unknown.Scale)
	switch curve := f.result.Game.Coupling(0).(type) {
	case model.Power:
		value = curve.Scale
	case model.Log:
		value = curve.Scale
	default:
		if part.Block != nil {
			value = math.Exp(f.result.X[part.From])
		}
	}
	estimate := f.estimate(value, 0, unknown.Scale, unknown.Scale)
	if power, ok := f.result.Derivative(unknown.Coupling).(unknown.CouplingDerivative); ok && estimate.SD > 0 && !estimate.Undetermined {
		slopes := make([]float64, part.To) // the block sets f at the mean density, so the scale also moves with α
		slopes[0], slopes[part.From] = value*power.ScaleSlope(f.result.Game), value
		estimate.SD = f.result.Posterior.Root.SD(slopes)
	}
	return estimate
}

func (f *Fit) interaction() (scale, length Estimate) {
	k, part := f.game.spec.Interaction, f.result.Space.Part(unknown.Interaction)
	if k == nil {
		return scale, length
	}
	block, isUnknown := part.Block.(unknown.GaussianKernel)
	if !isUnknown {
		return Estimate{Value: k.Scale}, Estimate{Value: k.Length}
	}
	return f.along(k.Scale, part.From, block.Unit, unknown.InteractionScale), f.along(k.Length, part.From+1, k.Length, unknown.InteractionLength)
}

// estimate describes a value whose distance from a floor is the exponential of a block's first entry.
func (f *Fit) estimate(value, floor float64, block, aspect unknown.Key) Estimate {
	if !f.result.Space.Has(block) || value == 0 {
		return Estimate{Value: value}
	}
	return f.along(value, f.result.Space.Part(block).From, value-floor, aspect)
}

// along describes a value that changes with one entry, at this slope.
func (f *Fit) along(value float64, entry int, slope float64, aspect unknown.Key) Estimate {
	if !f.determined(aspect) {
		return Estimate{value, slope, true}
	}
	return Estimate{value, f.result.Posterior.Root.SD(append(make([]float64, entry), slope)), false}
}

func (f *Fit) determined(aspect unknown.Key) bool {
	p := f.result.Posterior
	return p != nil && slices.ContainsFunc(p.Findings, func(found posterior.Finding) bool {
		return found.Aspect == aspect && found.Status == posterior.Determined
	})
}
