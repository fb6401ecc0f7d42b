package mfgkit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// VelocityData adds values or averages of [Solution.Velocity], with one set of observations
// for each axis. The zero Observations stands for an axis that was not observed.
func (p Problem) VelocityData(components ...Observations) Problem {
	return p.withComponents("VelocityData", observe.VelocityNames, components)
}

// FluxData is VelocityData for [Solution.NetFlux].
func (p Problem) FluxData(components ...Observations) Problem {
	return p.withComponents("FluxData", observe.FluxNames, components)
}

func (p Problem) withComponents(setter string, names []string, components []Observations) Problem {
	if !p.usable(setter) {
		return p
	}
	axes, before := len(p.spec.Guess.Mesh.Axes), len(p.observed.Motion)
	p.require(len(components) == axes, setter, "got %d components; give one for each of the %d axes, and Observations{} for one that was not observed", len(components), axes)
	for axis, data := range components {
		p.inherit(setter, data.err)
		if p.require(data.data.Kind == observe.Measured, setter, "it takes values and averages, not counts or positions") && len(data.data.Regions) > 0 {
			p.observed.Motion = append(slices.Clip(p.observed.Motion), observe.Component{Data: data.data, Setter: setter, Name: names[axis]})
			p.notes = slices.Concat(p.notes, data.notes)
		}
	}
	p.require(len(p.observed.Motion) > before, setter, "there are no observations")
	return p
}

// suitMotion refuses what cannot go with observations of the motion, and notes what they reveal.
func (p *Problem) suitMotion(spec *inverse.Problem, motion []observe.Component) {
	if len(motion) == 0 {
		return
	}
	setter := motion[0].Setter
	moves := func(g *model.Game) bool { return !g.Motionless() }
	p.require(slices.ContainsFunc(spec.Guess.Populations(), moves), setter, "nobody moves in a stationary game without viscosity, exits or drift; give the guess one of them")
	p.require(!spec.InfSup, "InfSup", "it takes no observations of the motion; drop it or %s", setter)
	p.require(spec.Optimiser.Unrolled == 0, "Unrolled", "it has no gradient for %s; use Adjoint", setter)
	p.require(!spec.Unknowns.Has(unknown.Continuum), "Continuum", "it corrects only the density, and not what %s observes; drop it, and use a finer grid", setter)
	// The flow begins where agents enter, and falls along the value function to the doors' prices.
	spec.Unknowns.Revealed = []unknown.Key{unknown.Inflow, unknown.ExitCost}
	// The density and the velocity obey the Fokker-Planck equation, in which V has no part.
	for _, data := range motion {
		if data.Name == observe.JitterName || slices.Contains(observe.VelocityNames, data.Name) && slices.ContainsFunc(p.observed.Density, func(d observe.Data) bool { return d.Owner == data.Owner }) {
			spec.Unknowns.Revealed = append(spec.Unknowns.Revealed, unknown.Viscosity, unknown.Viscosity.Of(data.Population()))
		}
	}
}

// NetFlux returns the mass that passes along each axis in a unit of time and width, by choice,
// drift and noise: m (a + b) - ν ∇m, as the mean over the two faces of each cell.
func (s *Solution) NetFlux() []Field {
	if s.described {
		fields := s.Velocity()
		for axis, velocity := range fields {
			fields[axis] = s.field(observe.FluxNames[axis], floats.MulTo(make([]float64, len(velocity.values)), velocity.values, s.state.M))
		}
		return fields
	}
	fields, crowd := make([]Field, len(s.game.Mesh.Axes)), observe.NewCrowd(s.game, s.state)
	for axis := range fields {
		fields[axis] = s.field(observe.FluxNames[axis], crowd.Values(observe.Flux{Population: model.Everybody, Axis: axis}))
	}
	return fields
}

// MotionResiduals returns the residuals of the observations of the motion, under the names
// "vx" and "vy" for the velocity, "jx" and "jy" for the flux, and "crossings"; of tracks, "net_vx" and
// "net_vy" for the walkers' mean velocity in each cell, "heads" for the number in view, and "jitter" for the ν of their steps. Those
// of a single population end in its number, as in "vx@1".
func (f *Fit) MotionResiduals() map[string][]Residual {
	named := map[string][]Residual{}
	for name, list := range f.own(diagnose.MotionData(f.record)) {
		named[name] = append(named[name], list...)
	}
	return named
}
