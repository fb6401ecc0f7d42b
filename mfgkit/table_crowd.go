package mfgkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/course"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// crowd smooths the rows of one time into the shape of a density, with a mean of about one.
func (t Table) crowd(rows []row, grid *mesh.Mesh) []float64 {
	rows = slices.DeleteFunc(slices.Clone(rows), func(at row) bool { return grid.Nearest(at.X, at.Y) == mesh.None })
	sums, readings := make([]float64, grid.Nodes), make([]float64, grid.Nodes)
	for _, at := range rows {
		n := grid.Nearest(at.X, at.Y)
		sums[n], readings[n] = sums[n]+t.weight(at), readings[n]+1
	}
	if floats.Sum(sums) == 0 {
		return slices.Repeat([]float64{1}, grid.Nodes)
	}
	var widths [2]float64
	if t.kind == positioned {
		readings = slices.Repeat([]float64{1}, grid.Nodes) // every cell was surveyed
		widths = t.members(rows).Widths(grid)
	} else {
		for d, axis := range grid.Axes { // half the distance between readings
			widths[d] = axis.Length / math.Pow(float64(min(len(rows), grid.Nodes)), 1/float64(len(grid.Axes))) / 2
		}
	}
	mean := floats.Sum(sums) / floats.Sum(readings)
	sums, readings = grid.Blurred(sums, widths), grid.Blurred(readings, widths)
	const far = 1e-12 // from all readings, the mean holds
	for n := range sums {
		sums[n] = course.Trace + (sums[n]/mean+far)/(readings[n]+far)
	}
	return sums
}

// members returns the rows that stand for some of the crowd.
func (t Table) members(rows []row) (crowd course.Crowd) {
	for _, at := range rows {
		if weight := t.weight(at); weight > 0 {
			crowd = append(crowd, course.Member{Place: course.Place{at.X, at.Y}, Weight: weight})
		}
	}
	return crowd
}

// withFirstCrowd takes m0 from the rows at the first time.
func (t Table) withFirstCrowd(guess Game) Game {
	r := &tableReader{Table: t, shape: guess.densityShape(), timed: guess.densityShape(), units: guess.units}
	rows := r.withinWalls(r.placed().rows)
	if r.require(len(rows) > 0, t.path, "no row is left to give m0"); r.err != nil {
		return Game{firstError: r.firstError}
	}
	first := instantsOf(rows)[0]
	rows = slices.DeleteFunc(rows, func(at row) bool { return at.T >= first+guess.spec.Dt/2 })
	if guess = guess.withInitial("Guess", t.crowd(rows, guess.spec.Mesh), 1); t.kind == measured {
		if mean := trimmedMean(sortedColumn(rows, t.weight)); mean > 0 {
			guess = guess.Mass(mean * guess.spec.Mesh.Volume())
		}
	}
	return guess.chose("The start file has no m0, so it is the %d rows at the first time, %s, smoothed.", len(rows), r.units.describeTime(first))
}
