package mfgkit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// dependsOnTime is Pearson's test of independence between the quartiles of each coordinate and
// ever finer classes of t, since a coarse class can hold whole periods of a cycle.
func (c *chooser) dependsOnTime() bool {
	const quartiles, leastRows, level = 4, 20, 1e-3
	rows, times := c.survey.rows, c.column(func(at row) float64 { return at.T })
	tests := 1 + int(math.Log(max(float64(len(rows))/(quartiles*leastRows), 1))/math.Log(quartiles))
	for axis := range c.dimensions {
		places := c.column(along(axis))
		for test, periods := 0, quartiles; test < tests; test, periods = test+1, periods*quartiles {
			joint := make([][quartiles]float64, periods)
			for _, at := range rows {
				joint[classOf(at.T, times, periods)][classOf(along(axis)(at), places, quartiles)]++
			}
			if chanceOfTable(joint) < level/float64(tests) {
				return true
			}
		}
	}
	return false
}

// classOf finds a value among so many classes of equal shares of sorted values. Ties stay together.
func classOf(value float64, sorted []float64, classes int) int {
	rank, _ := slices.BinarySearch(sorted, value)
	return rank * classes / len(sorted)
}

// chanceOfTable is the p-value of a table of counts, if its rows and columns are independent.
func chanceOfTable(joint [][4]float64) float64 {
	var columns [4]float64
	var total, squares, rows float64
	for _, counts := range joint {
		for j, count := range counts {
			columns[j], total = columns[j]+count, total+count
		}
	}
	for _, counts := range joint {
		sum := counts[0] + counts[1] + counts[2] + counts[3]
		for j, count := range counts {
			if expected := sum * columns[j] / total; expected > 0 {
				squares += (count - expected) * (count - expected) / expected
			}
		}
		rows += min(sum, 1)
	}
	return distuv.ChiSquared{K: max(rows-1, 1) * 3}.Survival(squares)
}

// checkSteps warns of a crowd that moves much among the times that share one step of the game.
func (r *tableReader) checkSteps(rows []row) {
	if r.timed.dt == 0 || r.kind == measured {
		return
	}
	byStep := map[float64][]row{}
	for _, at := range rows {
		step, _ := r.timed.step(at.T)
		byStep[math.Round(step)] = append(byStep[math.Round(step)], at)
	}
	for _, step := range slices.Sorted(maps.Keys(byStep)) {
		own := byStep[step]
		slices.SortStableFunc(own, func(a, b row) int { return cmp.Compare(a.T, b.T) })
		middle := (own[0].T + own[len(own)-1].T) / 2
		if later := slices.IndexFunc(own, func(at row) bool { return at.T > middle }); later > 0 && r.apart(own[:later], own[later:]) {
			r.warn(1, "the rows from t = %s to %s share one step of the game, but the crowd moves much between them, so trust neither the density nor its bands at such times; "+
				"fit that stretch by itself, or give the start more steps", r.units.describeTime(own[0].T), r.units.describeTime(own[len(own)-1].T))
			return
		}
	}
}

// apart reports whether the means of two samples differ clearly, and by half their width or more.
func (r *tableReader) apart(first, second []row) bool {
	const leastShift, leastSigma, leastSize = 0.5, 5, 10
	for axis := range r.shape.mesh.Axes {
		var means [2]float64
		var variance, noise float64
		for i, rows := range [2][]row{first, second} {
			places, weights := make([]float64, len(rows)), make([]float64, len(rows))
			var size, squares float64
			for j, at := range rows {
				places[j], weights[j] = along(axis)(at), r.weight(at)
				size, squares = size+weights[j], squares+weights[j]*weights[j]
			}
			if r.kind == positioned {
				size *= size / squares // Kish's
			}
			if !(size >= leastSize) {
				return false
			}
			mean, own := stat.PopMeanVariance(places, weights)
			means[i], variance, noise = mean, variance+own/2, noise+own/size
		}
		if shift := math.Abs(means[1] - means[0]); shift > leastShift*math.Sqrt(variance) && shift > leastSigma*math.Sqrt(noise) {
			return true
		}
	}
	return false
}
