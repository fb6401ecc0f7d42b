package tracks

import "slices"

// FewWalkers is the number below which they are too few to be the independent units of a recording.
const FewWalkers = 16

// InUnits returns the record with its independent units numbered as its walkers. Where the walkers
// are few, each stretch of one's time is a unit.
func (r *Record) InUnits() *Record {
	if r.Walkers >= FewWalkers {
		return r
	}
	units, numbers := *r, map[[2]int]int{}
	units.Tracks = slices.Clone(r.Tracks)
	stretches := r.Whole(3 * FewWalkers / r.Walkers)
	for k, track := range r.Tracks {
		units.Tracks[k] = slices.Clone(track)
		for i, row := range track {
			unit := [2]int{row.Walker, stretches.index(row.T)}
			if _, seen := numbers[unit]; !seen {
				numbers[unit] = len(numbers)
			}
			units.Tracks[k][i].Walker = numbers[unit]
		}
	}
	units.Walkers = len(numbers)
	return &units
}

// Join lays recordings of one place end to end, each with walkers of its own.
func Join(records []*Record) *Record {
	if len(records) == 1 {
		return records[0]
	}
	all, shift := &Record{Frame: records[0].Frame, periods: records[0].periods}, 0.0
	for _, r := range records {
		for _, track := range r.Tracks {
			track = slices.Clone(track)
			for i := range track {
				track[i].T, track[i].Walker = track[i].T-r.Start+shift, track[i].Walker+all.Walkers
			}
			all.Tracks = append(all.Tracks, track)
		}
		all.Walkers, shift = all.Walkers+r.Walkers, shift+r.Duration()
		all.joints = append(all.joints, shift)
	}
	all.measure()
	return all
}
