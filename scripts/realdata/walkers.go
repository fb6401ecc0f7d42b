package main

import (
	"flag"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit"
)

var (
	firstSplit = flag.Uint64("first", 101, "the seed of the first split of walkers; the defaults were developed on seeds below 10")
	splits     = flag.Uint64("splits", 10, "the number of splits of walkers")
)

// overHalves fits both halves of each split, and scores each on the other. The miss is that of a
// further quantity.
func overHalves(name, path, quantity string, miss func(own, held half) float64) {
	var scores, kernels, leads, agreements, misses, seconds []float64
	for seed := *firstSplit; seed < *firstSplit+*splits; seed++ {
		parts := halves(path, seed)
		b := snapshots{0: parts[0].rows, 1: parts[1].rows}.bins(40)
		for i, h := range parts {
			held := parts[1-i]
			score, kernel := b.score(h.meanDensity(b), held.rows), b.bestSmoothed(thinned(h.rows, 4000), held.rows)
			scores, kernels, leads = append(scores, score), append(kernels, kernel), append(leads, score-kernel)
			misses, seconds = append(misses, miss(h, held)), append(seconds, h.seconds)
		}
		agreements = append(agreements, agreement(parts, b))
	}
	behind := len(slices.DeleteFunc(slices.Clone(leads), func(lead float64) bool { return lead >= -0.02 }))
	fmt.Printf("%s: %d of %d halves are more than 0.02 behind the kernel density\n", name, behind, len(leads))
	for i, values := range [][]float64{scores, kernels, leads, agreements, misses, seconds} {
		fmt.Printf("%s, %s: mean %.3f, from %.3f to %.3f\n", name, []string{"ours", "kernel density", "lead", "agreement", quantity, "seconds"}[i],
			stat.Mean(values, nil), floats.Min(values), floats.Max(values))
	}
}

func (h half) meanDensity(b bins) []float64 {
	sum := make([]float64, len(b.centres(0)))
	for _, t := range h.times(40) {
		floats.Add(sum, densityAt(h.fit, b.centres(t)))
	}
	return sum
}

// agreement is the share of the bins and times at which two densities differ by less than the 95%
// band of their difference. Bins that both fits block are left out.
func agreement(parts [2]half, b bins) float64 {
	start0, end0 := parts[0].interval()
	start1, end1 := parts[1].interval()
	var agreed, all float64
	for _, t := range floats.Span(make([]float64, 12), max(start0, start1), min(end0, end1)) {
		first, second := mfgkit.Must(parts[0].fit.Predict(b.centres(t)...)), mfgkit.Must(parts[1].fit.Predict(b.centres(t)...))
		for i, p := range first {
			if q := second[i]; p.Density+q.Density > 0 {
				if all++; math.Abs(p.Density-q.Density) <= 1.96*math.Hypot(p.DensitySD, q.DensitySD) {
					agreed++
				}
			}
		}
	}
	return agreed / all
}

func corridor(path string) {
	overHalves("corridor", path, "error of the mean velocity at the held-out rows", func(own, held half) float64 {
		var misses []float64
		for r, p := range mfgkit.Must(own.fit.Predict(held.rows...)) {
			if v := held.velocities[r]; v != 0 {
				misses = append(misses, p.Velocity[0]-v)
			}
		}
		return math.Abs(stat.Mean(misses, nil))
	})
}

func bottleneck(path string) {
	overHalves("bottleneck", path, "largest error of the number in view", func(own, _ half) (largest float64) {
		density, cell := own.fit.Density(), 1.0
		for _, axis := range density.Grid().Axes() {
			cell *= axis.Length / float64(len(axis.Nodes))
		}
		times, values := density.Times(), density.Values()
		for k, step := range slices.Collect(slices.Chunk(values, len(values)/len(times))) {
			heads := len(slices.DeleteFunc(slices.Clone(own.rows), func(p mfgkit.Point) bool { return math.Round(p.T*juelichRate) != math.Round(times[k]*juelichRate) }))
			largest = max(largest, math.Abs(floats.Sum(step)*cell-float64(heads)))
		}
		return largest
	})
}
