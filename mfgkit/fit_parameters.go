package mfgkit

import (
	"reflect"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

// Estimate is a number with its standard deviation, which is zero if it is known.
type Estimate struct {
	Value float64 `json:"value"`
	SD    float64 `json:"sd"`
	// Undetermined marks a value that the data fix only together with other
	// unknowns, or not at all. SD is then the prior's.
	Undetermined bool `json:"undetermined"`
}

// String rounds the value to the second digit of its deviation. It gives no number for an
// undetermined value, and no deviation for a known one.
func (e Estimate) String() string { return narrate.Estimate(posterior.Estimate(e)) }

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
	// Discount is the rate ρ.
	Discount Estimate `json:"discount,omitzero"`
	// SlowingDensity, SlowingPower and SlowingSharpness are those of a [SlowingLaw], and otherwise zero.
	SlowingDensity   Estimate `json:"slowing_density,omitzero"`
	SlowingPower     Estimate `json:"slowing_power,omitzero"`
	SlowingSharpness Estimate `json:"slowing_sharpness,omitzero"`
}

// byName points to the scalars, under their names in files.
func (p *Parameters) byName() map[string]*Estimate {
	fields, value := map[string]*Estimate{}, reflect.ValueOf(p).Elem()
	for i := range value.NumField() {
		name, _, _ := strings.Cut(value.Type().Field(i).Tag.Get("json"), ",")
		fields[name] = value.Field(i).Addr().Interface().(*Estimate)
	}
	return fields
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
func (f *Fit) Parameters() (parameters Parameters) {
	f = f.Populations()[0]
	fields := parameters.byName()
	for _, scalar := range f.result.Scalars() {
		*fields[scalar.Name] = Estimate(f.result.Posterior.Estimate(scalar))
	}
	return parameters
}

// massOf returns the mass of a closed game, or that at the start of one in time.
func massOf(g *model.Game) float64 { return g.InitialMass() }
