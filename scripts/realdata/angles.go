package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit"
)

const size, spacing = 72, 360.0 / 72

// angles compares mean log densities, per square degree, of the cells that hold the held-out rows.
func angles(path string) func(seed uint64) string {
	game := entropic(mfgkit.Torus(size, size).Origin(-180, -180).Length(360, 360))
	points := read(mfgkit.ReadTable(path).Columns("phi", "psi", "", "").Positions(), game).Points()
	index := func(angle float64) int { return int(math.Round((angle+180)/spacing)) % size }
	return func(seed uint64) string {
		train, test := split(len(points), seed)
		seen, histogram := make([]mfgkit.Point, len(train)), mat.NewDense(size, size, nil)
		for k, i := range train {
			seen[k] = points[i]
			histogram.RawRowView(index(points[i].X))[index(points[i].Y)] += 1 / (float64(len(train)) * spacing * spacing)
		}
		score := func(density mat.Matrix) (sum float64) {
			for _, i := range test {
				sum += math.Log(density.At(index(points[i].X), index(points[i].Y)))
			}
			return sum / float64(len(test))
		}
		best := math.Inf(-1) // the bandwidths are chosen on the held-out rows, which flatters the baseline
		for _, inPhi := range floats.LogSpan(make([]float64, 30), 1.5, 15) {
			for _, inPsi := range floats.LogSpan(make([]float64, 30), 1.5, 15) {
				var smooth mat.Dense
				smooth.Product(vonMises(inPhi), histogram, vonMises(inPsi))
				best = max(best, score(&smooth))
			}
		}
		result := fit(game, mfgkit.Positions(seen))
		return fmt.Sprintf("angles, log-likelihood a row: ours %.4f in %.2g s, the best kernel density estimate %.4f", score(result.Density().Dense()), result.Summary().Seconds, best)
	}
}

// vonMises returns the matrix that smooths a periodic axis with a bandwidth in degrees.
func vonMises(bandwidth float64) *mat.Dense {
	weights, radians := make([]float64, size), bandwidth*math.Pi/180
	for lag := range weights {
		weights[lag] = math.Exp((math.Cos(2*math.Pi*float64(lag)/size) - 1) / (radians * radians))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	smoother := mat.NewDense(size, size, nil)
	smoother.Apply(func(i, j int, _ float64) float64 { return weights[(i-j+size)%size] }, smoother)
	return smoother
}
