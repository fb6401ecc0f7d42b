package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit"
)

// cell is an hour of a month.
type cell struct {
	mfgkit.Point
	counts []float64 // one a day
}

func (c cell) logMean() float64 { return math.Log(stat.Mean(c.counts, nil)) }

// bikes compares root mean square errors of the logarithm of a cell's mean count.
func bikes(path string) func(seed uint64) string {
	game := entropic(mfgkit.Torus(24, 12).Origin(0, 1).Length(24, 12))
	data, cells := read(mfgkit.ReadTable(path).Columns("hr", "mnth", "", "cnt").Counts(), game), make([]cell, 24*12)
	points := data.Points()
	for i, count := range data.Values() {
		c := &cells[int(points[i].X)*12+int(points[i].Y)-1]
		c.Point, c.counts = points[i], append(c.counts, count)
	}
	return func(seed uint64) string {
		train, test := split(len(cells), seed)
		var bins []mfgkit.Region
		var counts []float64
		var seen []cell
		for _, i := range train {
			bins = append(bins, slices.Repeat([]mfgkit.Region{{Min: cells[i].Point, Max: cells[i].Point}}, len(cells[i].counts))...)
			counts, seen = append(counts, cells[i].counts...), append(seen, cells[i])
		}
		result := fit(game, mfgkit.Counts(bins, counts))
		density := func(c cell) float64 { return mfgkit.Must(result.Density().At(c.Point)) }
		intensity := result.DensityResiduals()[0].Predicted / float64(len(seen[0].counts)) / density(seen[0])
		score := func(predict func(cell) float64) (squares float64) {
			for _, i := range test {
				squares += math.Pow(predict(cells[i])-cells[i].logMean(), 2)
			}
			return math.Sqrt(squares / float64(len(test)))
		}
		return fmt.Sprintf("bikes, error of the log count: ours %.4f in %.2g s, GP regression %.4f with the periodic kernel and %.4f with Matérn 3/2", score(func(c cell) float64 { return math.Log(intensity * density(c)) }),
			result.Summary().Seconds, score(regress(seen, func(r float64) float64 { return math.Exp(-r * r / 2) })), score(regress(seen, func(r float64) float64 { return (1 + r) * math.Exp(-r) })))
	}
}

// regress is GP regression on the log counts, with a kernel of the chordal distance. Its
// two lengths, amplitude and noise maximise the marginal likelihood, from three starts.
func regress(cells []cell, profile func(r float64) float64) func(cell) float64 {
	y := mat.NewVecDense(len(cells), nil)
	for i, c := range cells {
		y.SetVec(i, c.logMean())
	}
	mean := stat.Mean(y.RawVector().Data, nil)
	y.SubVec(y, mat.NewVecDense(len(cells), slices.Repeat([]float64{mean}, len(cells))))
	kernel := func(logs []float64, a, b cell) float64 {
		return math.Exp(logs[2]) * profile(math.Hypot(math.Sin(math.Pi*(a.X-b.X)/24)/math.Exp(logs[0]), math.Sin(math.Pi*(a.Y-b.Y)/12)/math.Exp(logs[1])))
	}
	var weights mat.VecDense
	loss := func(logs []float64) float64 {
		covariance := mat.NewSymDense(len(cells), nil)
		for i, a := range cells {
			for j, b := range cells[:i+1] {
				covariance.SetSym(i, j, kernel(logs, a, b))
			}
			covariance.SetSym(i, i, covariance.At(i, i)+math.Exp(logs[3]))
		}
		var factor mat.Cholesky
		if !factor.Factorize(covariance) || factor.SolveVecTo(&weights, y) != nil {
			return math.MaxFloat64
		}
		return mat.Dot(y, &weights) + factor.LogDet()
	}
	best := &optimize.Result{Location: optimize.Location{F: math.Inf(1)}}
	for _, length := range []float64{-2, -1, 0} {
		settings := &optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e-2, Iterations: 30}}
		if result := mfgkit.Must(optimize.Minimize(optimize.Problem{Func: loss}, []float64{length, 0, 0, -4}, settings, &optimize.NelderMead{SimplexSize: 0.5})); result.F < best.F {
			best = result
		}
	}
	loss(best.X)
	return func(at cell) float64 {
		sum := mean
		for i, c := range cells {
			sum += weights.AtVec(i) * kernel(best.X, at, c)
		}
		return sum
	}
}
