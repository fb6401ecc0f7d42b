package mfgkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/course"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// rowsAtNodes returns a copy without the rows that no node of the grid stands for.
func rowsAtNodes(rows []row, grid *mesh.Mesh) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(at row) bool { return grid.Nearest(at.X, at.Y) == mesh.None })
}

// sumsByNode adds up a value of such rows at each node, and counts them.
func sumsByNode(rows []row, grid *mesh.Mesh, value func(row) float64) (sums, readings []float64) {
	sums, readings = make([]float64, grid.Nodes), make([]float64, grid.Nodes)
	for _, at := range rows {
		n := grid.Nearest(at.X, at.Y)
		sums[n], readings[n] = sums[n]+value(at), readings[n]+1
	}
	return sums, readings
}

// crowd smooths the rows of one time into the shape of a density, with a mean of about one.
func (t Table) crowd(rows []row, grid *mesh.Mesh) []float64 {
	rows = rowsAtNodes(rows, grid)
	sums, readings := sumsByNode(rows, grid, t.source.Weight)
	if floats.Sum(sums) == 0 {
		return slices.Repeat([]float64{1}, grid.Nodes)
	}
	var widths [2]float64
	if t.source.Kind.Individual() {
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

// denoised replaces noisy values by those of a density. A start that followed the noise would hide it
// from the fit.
func (t Table) denoised(rows []row, grid *mesh.Mesh) []row {
	if t.source.Kind != observe.Measured {
		return rows
	}
	rows = rowsAtNodes(rows, grid)
	noise := noiseOf(rows, grid)
	if noise == 0 {
		return rows
	}
	sums, readings := sumsByNode(rows, grid, func(at row) float64 { return max(at.Value, -4*noise) }) // a lower one is an outlier
	density := course.Denoised(grid, sums, readings, noise)
	for i, at := range rows {
		rows[i].Value = density[grid.Nearest(at.X, at.Y)]
	}
	return rows
}

// noiseOf estimates the standard deviation of one snapshot's values, or returns 0 if it cannot. Where
// the values lie close, their second differences show it. Elsewhere those only bound it, and it takes
// negative values to tell noise from detail.
func noiseOf(rows []row, grid *mesh.Mesh) float64 {
	const fewestClose, fewestNegative, quartile = 30, 3, 0.6745 // of the standard normal
	node := func(at row) int { return grid.Nearest(at.X, at.Y) }
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b row) int { return node(a) - node(b) })
	var depths, bends []float64
	for i, at := range rows {
		if at.Value < 0 {
			depths = append(depths, -at.Value)
		}
		if i > 1 {
			bends = append(bends, math.Abs(at.Value-2*rows[i-1].Value+rows[i-2].Value)/math.Sqrt(6))
		}
	}
	deviation := func(sizes []float64) float64 { return slices.Sorted(slices.Values(sizes))[len(sizes)/2] / quartile }
	switch {
	case len(depths) >= fewestNegative:
		return min(deviation(depths), deviation(bends))
	case len(rows) >= max(fewestClose, grid.Nodes*3/4):
		return deviation(bends)
	}
	return 0
}

// members returns the rows that stand for some of the crowd.
func (t Table) members(rows []row) (crowd course.Crowd) {
	for _, at := range rows {
		if weight := t.source.Weight(at); weight > 0 {
			crowd = append(crowd, course.Member{Place: course.Place{at.X, at.Y}, Weight: weight})
		}
	}
	return crowd
}

// withFirstCrowd takes m0 from the rows at the first time.
func (t Table) withFirstCrowd(guess Game) Game {
	rows, units, err := t.source.Rows(&guess.spec, guess.units)
	if t.err = err; !t.require(len(rows) > 0, t.source.Path, "no row is left to give m0") {
		return Game{firstError: t.firstError}
	}
	first := ingest.InstantsOf(rows)[0]
	rows = slices.DeleteFunc(rows, func(at row) bool { return at.T >= first+guess.spec.Dt/2 })
	if guess = guess.withInitial("Guess", t.crowd(rows, guess.spec.Mesh), 1); t.source.Kind == observe.Measured {
		if mean := observe.MeanValue([]observe.Data{t.source.Data(rows)}, false); mean > 0 {
			guess = guess.Mass(mean * guess.spec.Mesh.Volume())
		}
	}
	return guess.chose("The start file has no m0, so it is the %d rows at the first time, %s, smoothed.", len(rows), units.DescribeTime(first))
}
