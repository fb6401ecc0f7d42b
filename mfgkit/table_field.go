package mfgkit

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Field reads the file as a map over a game's grid, such as one for
// [Problem.CovariateField]. Each free cell needs a row, and takes the mean of those in it.
func (t Table) Field(game Game) (field Field, warnings []string, err error) {
	still := Stationary(game.Grid())
	still.units = game.units
	data, warnings, err := t.Cost(still)
	if field.err = err; err != nil {
		return field, warnings, err
	}
	grid := game.spec.Mesh
	means, counts := make([]float64, grid.Nodes), make([]float64, grid.Nodes)
	for i, region := range data.data.Regions {
		if n := grid.Nearest(region.Min.X, region.Min.Y); n != mesh.None {
			counts[n]++
			means[n] += (data.data.Values[i] - means[n]) / counts[n]
		}
	}
	if n := slices.Index(counts, 0); n >= 0 {
		x, y := grid.Position(n)
		field.require(false, t.source.Path, "no row lies in the cell at x = %g, y = %g; a map needs a value in every free cell", x, y)
		return field, warnings, field.err
	}
	return Field{mesh: grid, values: means, units: game.units}, warnings, nil
}
