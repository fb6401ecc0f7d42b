package heldout

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/smooth"
)

// The least losses of score that count against a game. The first is that of a density which is wrong
// by a fifth. Tracks also resolve the sharp edges of a stream, which a grid and a smooth V blur, so
// that even the true game loses up to half of the second.
const (
	material          = 0.02
	materialForTracks = 0.1
)

// tolerance is the share by which a game may miss the head count, the speed or a door's flow.
const tolerance = 0.2

// Loss says in a clause that a game's lead over the smoother is clearly and materially negative, or is empty.
func (y *Yardstick) Loss(lead smooth.Lead) string {
	least := material
	if y.record != nil {
		least = materialForTracks
	}
	if lead.Size = -lead.Size; lead.Size > least && lead.Clear() {
		return fmt.Sprintf("predicts held-out data worse than a plain smoother, by %.2g ± %.2g in the log score", lead.Size, lead.Error)
	}
	return ""
}

// Miss says in a clause what a fitted game gets wrong of the tracks' own head count, speed and flows, or is empty.
func (y *Yardstick) Miss(f Fitted) string {
	if y.record == nil {
		return ""
	}
	return cmp.Or(y.checkHeads(f), y.checkSpeed(f), y.checkDoors(f))
}

// misses reports whether a number is off by more than the tolerance, and by more than the chance in
// so many walkers.
func misses(fitted, seen, walkers float64) bool {
	return math.Abs(fitted-seen) > seen*max(tolerance, 2/math.Sqrt(walkers))
}

func (y *Yardstick) checkHeads(f Fitted) string {
	_, weights := y.density.Totals()
	seen := y.record.Heads()
	if fitted := seen * floats.Dot(weights, slices.Concat(f.Game.Initial, f.State.M)) / y.sightings(); misses(fitted, seen, float64(y.record.Walkers)) {
		return fmt.Sprintf("has %.3g walkers in view where there are %.3g", fitted, seen)
	}
	return ""
}

// checkSpeed regresses the game's velocity on the walkers', where they share one. The smoother's
// velocity from the other walkers is the instrument, which keeps their jitter out of it.
func (y *Yardstick) checkSpeed(f Fitted) string {
	var fitted, seen, frames float64
	for axis, velocity := range y.currents(f) {
		for fold, instrument := range y.flow[axis].HeldOut {
			instrument = y.readable(instrument)
			seen += floats.Dot(instrument, y.flow[axis].Sums[fold])
			fitted += floats.Dot(floats.MulTo(instrument, instrument, velocity), y.flow[axis].Weights[fold])
			frames += floats.Sum(y.flow[axis].Weights[fold]) / float64(len(y.flow))
		}
	}
	if speed := math.Sqrt(seen / frames); seen > 2*material*y.flowScale() && misses(fitted, seen, float64(y.record.Walkers)) {
		return fmt.Sprintf("moves at %.2g where the walkers flow at %.2g", speed*fitted/seen, speed)
	}
	return ""
}

func (y *Yardstick) checkDoors(f Fitted) string {
	counts, _ := y.record.Departures(y.Mesh)
	for d, door := range y.Mesh.Doors() {
		leaving := 0.0
		for _, cell := range door {
			for site := cell; site < len(f.Outflow); site += y.Mesh.Cells {
				leaving += f.Outflow[site] * y.record.Duration() / float64(y.Slices)
			}
		}
		if seen := max(counts[d], 1); misses(leaving, seen, seen) {
			return fmt.Sprintf("sends %.0f walkers through a door that %.0f took", leaving, counts[d])
		}
	}
	return ""
}
