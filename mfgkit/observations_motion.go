package mfgkit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The names of what can be observed of the motion, also in files.
var (
	velocityNames = []string{"vx", "vy"}
	fluxNames     = []string{"jx", "jy"}
)

const crossingsName = "crossings"

// motionData are observations of one component of the motion.
type motionData struct {
	Observations
	setter, name string
	axis         int
}

// VelocityData adds values or averages of [Solution.Velocity], with one set of observations
// for each axis. The zero Observations stands for an axis that was not observed.
func (p Problem) VelocityData(components ...Observations) Problem {
	return p.withComponents("VelocityData", velocityNames, components)
}

// FluxData is VelocityData for [Solution.NetFlux].
func (p Problem) FluxData(components ...Observations) Problem {
	return p.withComponents("FluxData", fluxNames, components)
}

func (p Problem) withComponents(setter string, names []string, components []Observations) Problem {
	if !p.usable(setter) {
		return p
	}
	axes, before := len(p.spec.Guess.Mesh.Axes), len(p.motion)
	p.require(len(components) == axes, setter, "got %d components; give one for each of the %d axes, and Observations{} for one that was not observed", len(components), axes)
	for axis, data := range components {
		p.inherit(setter, data.err)
		if p.require(data.kind == measured, setter, "it takes values and averages, not counts or positions") && len(data.regions) > 0 {
			p.motion = append(slices.Clip(p.motion), motionData{data, setter, names[axis], axis})
		}
	}
	p.require(len(p.motion) > before, setter, "there are no observations")
	return p
}

// operator returns the one that reads the data's quantity.
func (d motionData) operator(probes []observe.Probe) observe.Operator {
	population := d.population()
	switch {
	case slices.Contains(velocityNames, d.name):
		return observe.Motion[observe.Velocity]{Density: probes, Of: observe.Velocity{Population: population, Axis: d.axis}}
	case d.name == headsName:
		return observe.Total{Density: observe.DensityOf(d.sums.whole, population, probes)}
	case slices.Contains(currentNames, d.name):
		return observe.Motion[observe.Current]{Density: probes, Of: observe.Current{Population: population, Axis: d.axis, OverStep: d.sums.overStep}}
	case slices.Contains(fluxNames, d.name):
		return observe.Motion[observe.Flux]{Density: probes, Of: observe.Flux{Population: population, Axis: d.axis}}
	}
	return observe.Motion[observe.Passage]{Density: probes, Of: observe.Passage{Population: population}}
}

// locateMotion turns all observations of the motion into data sets.
func (p *Problem) locateMotion(screens bool) *locator {
	all := &locator{firstError: &p.firstError}
	for set, data := range p.motion {
		// A game at rest has no scale of motion, so it comes from the data.
		scale := cmp.Or(floats.Norm(data.values, 2)/math.Sqrt(float64(len(data.values))), 1)
		l := p.locate(observedField{data.setter, fieldName(data.name, data.population()), p.guess.densityShape(), scale, 0, screens, data.operator, data.name}, []Observations{data.Observations})
		all.absorb(l, string(unknown.Key(data.name).Of(data.population())), set)
	}
	return all
}

// suitMotion refuses what cannot go with observations of the motion, and notes what they reveal.
func (p *Problem) suitMotion(spec *inverse.Problem) {
	if len(p.motion) == 0 {
		return
	}
	setter := p.motion[0].setter
	moves := func(g *model.Game) bool { return !g.Motionless() }
	p.require(slices.ContainsFunc(spec.Guess.Populations(), moves), setter, "nobody moves in a stationary game without viscosity, exits or drift; give the guess one of them")
	p.require(!spec.InfSup, "InfSup", "it takes no observations of the motion; drop it or %s", setter)
	p.require(spec.Optimiser.Unrolled == 0, "Unrolled", "it has no gradient for %s; use Adjoint", setter)
	p.require(!spec.Unknowns.Has(unknown.Continuum), "Continuum", "it corrects only the density, and not what %s observes; drop it, and use a finer grid", setter)
	// The flow begins where agents enter, and falls along the value function to the doors' prices.
	spec.Unknowns.Revealed = []unknown.Key{unknown.Inflow, unknown.ExitCost}
	// The density and the velocity obey the Fokker-Planck equation, in which V has no part.
	for _, data := range p.motion {
		if slices.Contains(velocityNames, data.name) && slices.ContainsFunc(p.density, func(o Observations) bool { return o.owner == data.owner }) {
			spec.Unknowns.Revealed = append(spec.Unknowns.Revealed, unknown.Viscosity, unknown.Viscosity.Of(data.population()))
		}
	}
}

// NetFlux returns the mass that passes along each axis in a unit of time and width, by choice,
// drift and noise: m (a + b) - ν ∇m, as the mean over the two faces of each cell.
func (s *Solution) NetFlux() []Field {
	fields, crowd := make([]Field, len(s.game.Mesh.Axes)), observe.NewCrowd(s.game, s.state)
	for axis := range fields {
		fields[axis] = s.field(fluxNames[axis], crowd.Values(observe.Flux{Population: model.Everybody, Axis: axis}))
	}
	return fields
}

// MotionResiduals returns the residuals of the observations of the motion, under the names
// "vx" and "vy" for the velocity, "jx" and "jy" for the flux, and "crossings"; of tracks, "net_vx" and
// "net_vy" for the walkers' mean velocity in each cell, and "heads" for the number in view. Those
// of a single population end in its number, as in "vx@1".
func (f *Fit) MotionResiduals() map[string][]Residual {
	named := map[string][]Residual{}
	for name, list := range f.own(f.motionData()) {
		named[name] = append(named[name], list...)
	}
	return named
}

// motionData returns the observations of each component of the motion.
func (f *Fit) motionData() []fittedData {
	first := len(f.record.DensityData)
	return fittedData{"", f.record.MotionData, f.record.Result.Density.Slice(first, first+len(f.record.MotionData))}.split()
}
