package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
)

// snapshots are the positions of each time.
type snapshots map[float64][]mfgkit.Point

func readSnapshots(table mfgkit.Table) snapshots {
	all := snapshots{}
	for _, p := range read(table, mfgkit.Must(table.Guess())).Points() {
		all[p.T] = append(all[p.T], p)
	}
	return all
}

// fitWithout writes all but some times to a file, and fits that with the defaults. The seconds
// include the reading and the choices.
func (s snapshots) fitWithout(plane bool, held ...float64) (result *mfgkit.Fit, seconds float64, err error) {
	var text strings.Builder
	text.WriteString(map[bool]string{true: "t,x,y\n", false: "t,x,unused\n"}[plane])
	for _, t := range slices.Sorted(maps.Keys(s)) {
		for _, p := range s[t] {
			if !slices.Contains(held, t) {
				fmt.Fprintf(&text, "%v,%v,%v\n", t, p.X, p.Y)
			}
		}
	}
	return fitText(text.String(), mfgkit.Table.Positions)
}

// bins tile the box round all positions, so many along each axis that the positions span.
type bins struct {
	low, width [2]float64
	size       [2]int
}

func (s snapshots) bins(size int) (b bins) {
	for d := range b.size {
		low, high := math.Inf(1), math.Inf(-1)
		for _, points := range s {
			for _, p := range points {
				low, high = min(low, [2]float64{p.X, p.Y}[d]), max(high, [2]float64{p.X, p.Y}[d])
			}
		}
		b.low[d], b.width[d], b.size[d] = low, (high-low)/float64(size), size
		if low == high {
			b.low[d], b.width[d], b.size[d] = low-0.5, 1, 1
		}
	}
	return b
}

func (b bins) centres(t float64) (centres []mfgkit.Point) {
	for i := range b.size[0] {
		for j := range b.size[1] {
			centres = append(centres, mfgkit.Point{X: b.low[0] + (float64(i)+0.5)*b.width[0], Y: b.low[1] + (float64(j)+0.5)*b.width[1], T: t})
		}
	}
	return centres
}

// score is the mean log density of some points over the uniform one. The density is given at the
// centres, normalised, and mixed with 0.1% of the uniform.
func (b bins) score(density []float64, points []mfgkit.Point) (mean float64) {
	average := floats.Sum(density) / float64(len(density))
	for _, p := range points {
		i, j := min(int((p.X-b.low[0])/b.width[0]), b.size[0]-1), min(int((p.Y-b.low[1])/b.width[1]), b.size[1]-1)
		mean += math.Log(0.999*density[i*b.size[1]+j]/average+0.001) / float64(len(points))
	}
	return mean
}

// bestSmoothed scores a Gaussian kernel estimate, at the bandwidth that suits the held-out points best.
func (b bins) bestSmoothed(sample, held []mfgkit.Point) float64 {
	best, centres := math.Inf(-1), b.centres(0)
	for _, bandwidth := range floats.LogSpan(make([]float64, 16), 0.3, 8) { // in bins
		density := make([]float64, len(centres))
		for _, p := range sample {
			for i, c := range centres {
				if dx, dy := (c.X-p.X)/b.width[0]/bandwidth, (c.Y-p.Y)/b.width[1]/bandwidth; dx*dx+dy*dy < 50 {
					density[i] += math.Exp(-(dx*dx + dy*dy) / 2)
				}
			}
		}
		best = max(best, b.score(density, held))
	}
	return best
}

func densityAt(result *mfgkit.Fit, points []mfgkit.Point) (density []float64) {
	for _, p := range mfgkit.Must(result.Predict(points...)) {
		density = append(density, p.Density)
	}
	return density
}

// holdOutEachTime predicts each time but the first and the last from all the others.
func holdOutEachTime(name string, table mfgkit.Table) {
	all := readSnapshots(table.Positions())
	times, b := slices.Sorted(maps.Keys(all)), all.bins(40)
	means := make([]float64, 3)
	for k := 1; k < len(times)-1; k++ {
		before, held, after := all[times[k-1]], all[times[k]], all[times[k+1]]
		result, seconds, err := all.fitWithout(b.size[1] > 1, times[k])
		mfgkit.Must(0, err)
		scores := []float64{
			b.score(densityAt(result, b.centres(times[k])), held),
			b.bestSmoothed(slices.Concat(before, after), held),
			b.bestSmoothed(midpoints(before, after), held),
		}
		fmt.Printf("%s at %v: ours %.3f in %.2g s, pooled neighbours %.3f, optimal matching %.3f\n", name, times[k], scores[0], seconds, scores[1], scores[2])
		floats.AddScaled(means, 1/float64(len(times)-2), scores)
	}
	fmt.Printf("%s, mean: ours %.4f, pooled neighbours %.4f, optimal matching %.4f\n", name, means[0], means[1], means[2])
}
