package mfgkit

import (
	"maps"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// headCountWarnings tells of counts or positions that dwindle in a game that nobody can leave.
// Their likelihood sees only shares of each snapshot, so no residual would show it.
func (f *Fit) headCountWarnings() note.List {
	heads, areas := map[float64]float64{}, map[float64]float64{}
	for _, reading := range f.record.DensityData {
		switch {
		case !reading.Counted() || reading.Tracked:
		case reading.Kind == format.Headcount: // positions, of as many surveys as the exposure says
			heads[reading.T], areas[reading.T] = heads[reading.T]+reading.Value/reading.Exposure, 1
		default:
			heads[reading.T], areas[reading.T] = heads[reading.T]+reading.Value, areas[reading.T]+reading.Exposure
		}
	}
	times := slices.Sorted(maps.Keys(heads))
	if len(times) < 2 || f.game.spec.Mesh.Exits != nil {
		return nil
	}
	deviations := func(from, to float64) float64 { return (heads[to] - heads[from]) / math.Sqrt(heads[to]+heads[from]) }
	first, last := times[0], times[len(times)-1]
	for k := 1; k < len(times); k++ {
		if deviations(times[k-1], times[k]) > 2 || math.Abs(areas[times[k]]/areas[first]-1) > 0.01 {
			return nil
		}
	}
	if !(deviations(first, last) < -3) {
		return nil
	}
	return note.List{note.New("head_count_falls", note.Grave, "the head count falls from %.0f at t = %s to %.0f at t = %s, but the game has no exit, so the fit keeps everybody",
		heads[first], f.guess.units.DescribeTime(first), heads[last], f.guess.units.DescribeTime(last)).
		Advise("that is right for samples of different sizes, but if people leave, give the grid exits")}
}
