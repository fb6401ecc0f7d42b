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

// A half is that of the walkers of a recording, with the fit of their tracks.
type half struct {
	rows       []mfgkit.Point
	velocities []float64 // along x, from each row to the next of its walker, or 0 at the last
	fit        *mfgkit.Fit
	seconds    float64
}

// dealt gives each id of some lines a side at random, half to each.
func dealt(lines []string, seed uint64) map[int]int {
	side := map[int]int{}
	for _, line := range lines {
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

// halves parts a file of the columns id, frame, x and y, and fits each part under the file's own header.
func halves(path string, seed uint64) (parts [2]half) {
	lines := slices.Collect(strings.Lines(string(mfgkit.Must(os.ReadFile(path)))))
	var texts [2]strings.Builder
	side, previous := dealt(lines, seed), -1
	for _, line := range lines {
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
			h.velocities[len(h.rows)-1] = (p.X - last.X) / (p.T - last.T)
		}
		h.rows, h.velocities, previous = append(h.rows, p), append(h.velocities, 0), id
		texts[side[id]].WriteString(line)
	}
	for i := range parts {
		fit, seconds, err := fitText(texts[i].String(), mfgkit.Table.Tracks)
		parts[i].fit, parts[i].seconds = mfgkit.Must(fit, err), seconds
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
