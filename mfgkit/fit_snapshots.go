package mfgkit

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// headCountWarnings tells of counts or positions that dwindle in a game that nobody can leave.
// Their likelihood sees only shares of each snapshot, so no residual would show it.
func (f *Fit) headCountWarnings() []string {
	heads, areas := map[float64]float64{}, map[float64]float64{}
	for _, reading := range f.record.DensityData {
		if reading.Exposure > 0 && !reading.Tracked {
			heads[reading.T] += reading.Value
			areas[reading.T] += reading.Exposure
		}
	}
	times := slices.Sorted(maps.Keys(heads))
	if len(times) < 2 || f.game.spec.Mesh.Exits != nil {
		return nil
	}
	deviations := func(from, to float64) float64 { return (heads[to] - heads[from]) / math.Sqrt(heads[to]+heads[from]) }
	first, last := times[0], times[len(times)-1]
	if deviations(first, times[1]) > 0 { // the first step may hold only half a step's rows
		first = times[1]
	}
	for k := slices.Index(times, first) + 1; k < len(times); k++ {
		if deviations(times[k-1], times[k]) > 2 || math.Abs(areas[times[k]]/areas[first]-1) > 0.01 {
			return nil
		}
	}
	if !(deviations(first, last) < -3) {
		return nil
	}
	return []string{fmt.Sprintf("the head count falls from %.0f at t = %s to %.0f at t = %s, but the game has no exit, so the fit keeps everybody; "+
		"that is right for samples of different sizes, but if people leave, give the grid exits",
		heads[first], f.guess.units.describeTime(first), heads[last], f.guess.units.describeTime(last))}
}

// blurWarnings tells of a crowd that outruns the grid which was chosen for it. Carried a distance D
// in n implicit upwind steps over cells of width h, a crowd gains a variance of D²/n + D h.
func (f *Fit) blurWarnings() []string {
	if f.record.Choices == nil || f.game.spec.Stationary() {
		return nil
	}
	snapshots := map[float64][]row{}
	for _, reading := range f.record.DensityData {
		if reading.Exposure > 0 && reading.Value > 0 && !reading.Tracked {
			snapshots[reading.T] = append(snapshots[reading.T], row{Point: Point{X: reading.X, Y: reading.Y}, value: reading.Value})
		}
	}
	times, count := slices.Sorted(maps.Keys(snapshots)), func(at row) float64 { return at.value }
	for k := 1; k < len(times); k++ {
		from, _ := moments(snapshots[times[k-1]], count)
		to, widths := moments(snapshots[times[k]], count)
		steps := (times[k] - times[k-1]) / f.game.spec.Dt
		for d, axis := range f.game.spec.Mesh.Axes {
			way := math.Abs(to[d] - from[d])
			if blur := math.Sqrt(way*way/steps + way*axis.Spacing()); axis.Walls && blur > max(widths[d], axis.Spacing()) {
				return []string{fmt.Sprintf("from t = %s to %s the crowd moves so far that the grid blurs it by %.2g, more than its width of %.2g; V is bent to undo that, "+
					"so trust neither V nor the bands between snapshots, and give the start more steps and cells",
					f.guess.units.describeTime(times[k-1]), f.guess.units.describeTime(times[k]), blur, widths[d])}
			}
		}
	}
	return nil
}
