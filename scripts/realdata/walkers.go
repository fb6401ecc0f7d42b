package main

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
)

// juelichRate is the number of frames a second in the recordings from Jülich.
const juelichRate = 25

// A half is every other walker of a recording, with the fit of their tracks.
type half struct {
	rows       []mfgkit.Point
	velocities [][2]float64 // from each row to the next of its walker, or 0 at the last
	fit        *mfgkit.Fit
}

// sides deals the ids of a file out at random, half to each side.
func sides(path string, seed uint64) map[int]int {
	side := map[int]int{}
	for line := range strings.Lines(string(mfgkit.Must(os.ReadFile(path)))) {
		var id int
		if _, err := fmt.Sscan(line, &id); err == nil {
			side[id] = 0
		}
	}
	ids := slices.Sorted(maps.Keys(side))
	for place, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(ids)) {
		side[ids[i]] = place % 2
	}
	return side
}

// halves parts a file of the columns id, frame, x and y by the parity of the id, and fits each
// part under the file's own header.
func halves(path string, seed uint64) (parts [2]half) {
	side := sides(path, seed)
	var texts [2]strings.Builder
	previous := -1
	for line := range strings.Lines(string(mfgkit.Must(os.ReadFile(path)))) {
		var id int
		var p mfgkit.Point
		if _, err := fmt.Sscan(line, &id, &p.T, &p.X, &p.Y); err != nil {
			texts[0].WriteString(line)
			texts[1].WriteString(line)
			continue
		}
		h := &parts[side[id]]
		if p.T /= juelichRate; id == previous {
			last := h.rows[len(h.rows)-1]
			h.velocities[len(h.rows)-1] = [2]float64{(p.X - last.X) / (p.T - last.T), (p.Y - last.Y) / (p.T - last.T)}
		}
		h.rows, h.velocities, previous = append(h.rows, p), append(h.velocities, [2]float64{}), id
		texts[side[id]].WriteString(line)
	}
	for i := range parts {
		file := mfgkit.Must(os.CreateTemp("", "tracks*.txt"))
		mfgkit.Must(file.WriteString(texts[i].String()))
		fit, err := mfgkit.ReadTable(file.Name()).Tracks().Infer().Fit()
		_, _ = file.Close(), os.Remove(file.Name()) // a leftover does no harm
		if *verbose && fit != nil {
			fmt.Println(fit)
		}
		parts[i].fit = mfgkit.Must(fit, err)
	}
	return parts
}

func (h half) interval() (start, end float64) {
	start, end = math.Inf(1), math.Inf(-1)
	for _, p := range h.rows {
		start, end = min(start, p.T), max(end, p.T)
	}
	return start, end
}

// times returns the middles of so many equal parts of the half's recording.
func (h half) times(count int) []float64 {
	start, end := h.interval()
	step := (end - start) / float64(count)
	return floats.Span(make([]float64, count), start+step/2, end-step/2)
}

func (h half) meanDensity(b bins) []float64 {
	sum := make([]float64, len(b.centres(0)))
	for _, t := range h.times(40) {
		floats.Add(sum, densityAt(h.fit, b.centres(t)))
	}
	return sum
}

// walkers scores each half's fit on the other half, and compares the two fits.
func walkers(name, path string) [2]half {
	parts := halves(path, uint64(mfgkit.Seed()))
	b := snapshots{0: parts[0].rows, 1: parts[1].rows}.bins(40)
	for i, h := range parts {
		held := parts[1-i].rows
		fmt.Printf("%s, half %d: ours %.3f in %.2g s, kernel density %.3f\n", name, i, b.score(h.meanDensity(b), held), h.fit.Summary().Seconds, b.bestSmoothed(thinned(h.rows, 4000), held))
	}
	fmt.Printf("%s: the halves agree in %.1f%% of the bins that either has free\n", name, 100*agreement(parts, b))
	return parts
}

// agreement is the share of the bins and times at which two densities differ by less than the 95%
// band of their difference.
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

// corridor also compares the speed at the held-out rows with theirs.
func corridor(path string) {
	parts := walkers("corridor", path)
	for i, h := range parts {
		var fitted, walked, count float64
		held := parts[1-i]
		for r, p := range mfgkit.Must(h.fit.Predict(held.rows...)) {
			if v := held.velocities[r]; v != [2]float64{} {
				fitted, walked, count = fitted+p.Velocity[0], walked+v[0], count+1
			}
		}
		fmt.Printf("corridor, half %d: %.3f m/s along x at the held-out rows, which move at %.3f\n", i, fitted/count, walked/count)
	}
}

// bottleneck also compares the number of people in view with the fit's mass.
func bottleneck(path string) {
	for i, h := range walkers("bottleneck", path) {
		b, report := snapshots{0: h.rows}.bins(120), ""
		for _, t := range h.times(6) {
			frame := math.Round(t * juelichRate)
			heads := len(slices.DeleteFunc(slices.Clone(h.rows), func(p mfgkit.Point) bool { return math.Round(p.T*juelichRate) != frame }))
			report += fmt.Sprintf(" %.1f for %d at %.0f s;", floats.Sum(densityAt(h.fit, b.centres(t)))*b.width[0]*b.width[1], heads, t)
		}
		fmt.Printf("bottleneck, half %d, people in view:%s\n", i, strings.TrimSuffix(report, ";"))
	}
}
