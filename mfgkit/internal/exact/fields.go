package exact

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// fields are the vectors that describe a draw.
type fields [fieldCount][]float64

const (
	entries = iota
	density
	cost
	costShape
	fieldCount
)

// newFields takes a solved point, and the correction of its density if it has one. Several
// populations lie one after another, and the density of their sum first.
func newFields(at *unknown.Point, correction []float64) fields {
	m, v := at.State.Densities(), costs(at.Game)
	if correction != nil {
		floats.Add(m, correction)
	}
	m = posterior.WithSum(at.Game, m)
	return fields{entries: at.X, density: m, cost: v, costShape: shape(v, at.Game.Mesh.Nodes)}
}

// costs returns V of each population, over every step if that of any changes with time.
func costs(g *model.Game) (all []float64) {
	length := 0
	for _, population := range g.Populations() {
		length = max(length, len(population.Cost))
	}
	for _, population := range g.Populations() {
		all = append(all, slices.Repeat(population.Cost, length/len(population.Cost))...)
	}
	return all
}

// shape returns a field less its mean over the nodes of each step.
func shape(field []float64, nodes int) []float64 {
	field = slices.Clone(field)
	for step := range slices.Chunk(field, nodes) {
		floats.AddConst(-stat.Mean(step, nil), step)
	}
	return field
}
