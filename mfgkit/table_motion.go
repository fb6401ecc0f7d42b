package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Velocity reads the file as observations for [Problem.VelocityData]. The columns of the
// components, one an axis, are by default vx and vy.
func (t Table) Velocity(game Game, columns ...string) (components []Observations, warnings []string, err error) {
	return t.components("Velocity", game, observe.VelocityNames, columns)
}

// Flux is Velocity for [Problem.FluxData], with the default columns jx and jy.
func (t Table) Flux(game Game, columns ...string) (components []Observations, warnings []string, err error) {
	return t.components("Flux", game, observe.FluxNames, columns)
}

func (t Table) components(caller string, game Game, defaults, columns []string) (components []Observations, warnings []string, err error) {
	if game.usable("ReadTable"); !t.inherit("ReadTable", game.err) {
		return nil, nil, t.err
	}
	axes := len(game.spec.Mesh.Axes)
	if len(columns) == 0 {
		columns = defaults[:axes]
	}
	t.require(len(columns) == axes && !slices.Contains(columns, ""), caller, "got the columns %q; name one for each of the %d axes", columns, axes)
	t.require(t.source.Kind == observe.Measured, caller, "counts and positions are of the density")
	t.require(!t.source.Matrix, caller, "a matrix holds one component; give a table with a column for each")
	var notes note.List
	for _, column := range columns {
		data, _, err := t.read(game, t.Columns("", "", "", column).source.Field)
		if !t.inherit(caller, err) {
			return nil, notes.Strings(), t.err
		}
		components, notes = append(components, data), slices.Concat(notes, data.notes).Distinct()
	}
	return components, notes.Strings(), nil
}
