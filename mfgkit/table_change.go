package mfgkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// dependsOnTime is Pearson's test of independence between the quartiles of each coordinate and
// ever finer classes of t, since a coarse class can hold whole periods of a cycle.
func (c *chooser) dependsOnTime() bool {
	const quartiles, leastRows, level = 4, 20, 1e-3
	rows, times := c.survey.Rows, c.column(func(at row) float64 { return at.T })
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
