package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// term returns a field of the recovered game, which is zero if the game lacks it.
func (f *Fit) term(name string, values []float64) Field {
	if f.result.Game.Others != nil {
		return f.solution.ownField(name, name, nil)
	}
	if values == nil {
		values = make([]float64, f.game.spec.Mesh.Nodes)
	}
	if len(values) > f.game.spec.Mesh.Nodes {
		return f.solution.field(name, values)
	}
	return Field{name: name, mesh: f.game.spec.Mesh, values: values, units: f.guess.units}
}

// termInTime is term for one that a stationary game cannot have.
func (f *Fit) termInTime(caller, name string, values []float64) Field {
	var m firstError
	if !m.require(!f.game.spec.Stationary(), caller, "a stationary game has no start and no end") {
		return Field{firstError: m}
	}
	return f.term(name, values)
}

// band returns the standard deviation of a block's field, which is zero if it is known.
func (f *Fit) band(caller string, field Field, key unknown.Key) Field {
	if field.err != nil {
		return field
	}
	return f.deviations(caller, field.Named("sd of "+field.name), func(*posterior.Laplace) []float64 {
		if !f.result.Space.Has(key) {
			return []float64{0}
		}
		return f.result.FieldSD(key)
	})
}

// Initial returns the density at the start of a game in time, known or recovered.
func (f *Fit) Initial() Field {
	return f.summed(func(f *Fit) Field { return f.scaled(f.termInTime("Initial", "m0", f.game.spec.Initial), 0) })
}

// InitialSD returns the standard deviation of m0 at the recovered mass. Of several populations
// it is the sum of theirs, which is a bound from above if more than one is unknown.
func (f *Fit) InitialSD() Field {
	return f.summed(func(f *Fit) Field {
		return f.widened(f.band("InitialSD", f.Initial(), unknown.Initial), f.game.spec.Initial, 0)
	})
}

// Terminal returns g in the terminal cost g(x)·m, known or recovered.
func (f *Fit) Terminal() Field {
	return f.termInTime("Terminal", "terminal cost", f.game.spec.Terminal)
}

// TerminalSD returns the standard deviation of g, and without exits that of g less its mean.
func (f *Fit) TerminalSD() Field { return f.band("TerminalSD", f.Terminal(), unknown.Terminal) }

// Inflow returns the mass that enters in a unit of time and of length or area, known or recovered.
func (f *Fit) Inflow() Field { return f.term("inflow", f.game.spec.Inflow) }

// InflowSD returns the standard deviation of the inflow.
func (f *Fit) InflowSD() Field { return f.band("InflowSD", f.Inflow(), unknown.Inflow) }

// Effort returns the factor on Λ at each place, known or recovered.
func (f *Fit) Effort() Field {
	if f.game.spec.Effort == nil {
		return f.term("effort", slices.Repeat([]float64{1}, f.game.spec.Mesh.Nodes))
	}
	return f.term("effort", f.game.spec.Effort)
}

// EffortSD returns the standard deviation of the effort.
func (f *Fit) EffortSD() Field { return f.band("EffortSD", f.Effort(), unknown.Effort) }

// Drift returns the drift along each axis, known or recovered.
func (f *Fit) Drift() []Field {
	components := make([]Field, len(f.game.spec.Mesh.Axes))
	for d, axis := range f.game.Grid().Axes() {
		var values []float64
		if f.game.spec.Drift != nil {
			values = f.game.spec.Drift[d]
		}
		components[d] = f.term("drift along "+axis.Name, values)
	}
	return components
}

// DriftSD returns the standard deviation of each component of the drift.
func (f *Fit) DriftSD() []Field {
	components := f.Drift()
	all := f.band("DriftSD", Field{values: make([]float64, len(components)*f.game.spec.Mesh.Nodes)}, unknown.Drift)
	for d, component := range components {
		if components[d] = all; all.err == nil {
			components[d] = f.term("sd of "+component.name, all.values[d*len(component.values):][:len(component.values)])
			components[d].deviation = true
		}
	}
	return components
}

// Interaction returns the kernel K, known or recovered, as a field over the displacements.
func (f *Fit) Interaction() Field {
	lattice := mesh.Displacements(f.game.spec.Mesh.Axes)
	kernel := Field{name: "interaction kernel", mesh: lattice, values: make([]float64, lattice.Nodes)}
	if k := f.game.spec.Interaction; k != nil {
		kernel.values = k.Table
	}
	return kernel
}

// InteractionSD returns the standard deviation of K. For a kernel of any form in a game
// without exits, it is that of K less its mean.
func (f *Fit) InteractionSD() Field {
	key := unknown.Interaction
	if f.result.Space.Has(unknown.Kernel) {
		key = unknown.Kernel
	}
	return f.band("InteractionSD", f.Interaction(), key)
}

// bands returns the deviations of the recovered fields other than V, under their names in files.
func (f *Fit) bands() map[string][]float64 {
	bands := map[string][]float64{}
	for key, deviations := range map[unknown.Key]func() Field{
		unknown.Terminal: f.TerminalSD, unknown.Inflow: f.InflowSD, unknown.Effort: f.EffortSD, unknown.Kernel: f.InteractionSD,
	} {
		if f.result.Space.Has(key) {
			bands[string(key)] = deviations().Values()
		}
	}
	if f.result.Space.Has(unknown.Drift) && f.result.Posterior != nil {
		for d, component := range f.DriftSD() {
			bands["drift_"+"xy"[d:d+1]] = component.Values()
		}
	}
	return bands
}
