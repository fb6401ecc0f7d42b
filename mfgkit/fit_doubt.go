package mfgkit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/course"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// addModelDoubt adds to a fit of snapshots what its posterior cannot know, since that takes the
// game and the guess as true: the crowd may have gone another way between the snapshots, the parts
// of the guess that follow them have the errors of a smoother, and the grid may not carry the crowd.
func (f *Fit) addModelDoubt() {
	way, game, record := f.course(), &f.game.spec, f.record
	if way == nil {
		return
	}
	smooth, interpolated := way.On(game.Mesh), interpolates(&f.guess.spec)
	if interpolated {
		if stride := smooth.Stride(game.Dt); stride > 1 {
			record.Notes = append(record.Notes, note.New("coarse_interpolation", note.Warning, "half a cell and the way of one step come to %.1f times the crowd's width, so its peaks are too low, "+
				"between steps it fades where it should move, and its velocities are unreliable", stride).Advise("fit a shorter stretch of time"))
		}
	} else if blur := smooth.Blur(game.Dt); blur > 1 && !game.Mesh.Periodic() { // round a torus the way may be shorter
		record.Notes = append(record.Notes, note.New("blur", note.Warning, "between snapshots the crowd moves so far that the grid blurs it by %.1f times its width; "+
			"V is bent to undo that, so do not trust it", blur).Advise("give the start more steps and cells"))
	}
	if f.result.Posterior == nil {
		return
	}
	for step, density := range slices.Collect(slices.Chunk(slices.Concat(game.Initial, f.result.State.M), game.Mesh.Nodes)) {
		t := f.game.timeOf(step - 1)
		errors := smooth.PathError(density, t)
		if !interpolated {
			floats.Add(errors, smooth.BlurError(density, t, game.Dt))
		}
		if interpolated || followsSnapshots(game) && (step == 0 || step == game.Steps) {
			floats.Add(errors, smooth.KernelError(density, t))
		}
		for _, square := range errors {
			record.ModelSD = append(record.ModelSD, math.Sqrt(square))
		}
	}
	if len(way.Snapshots) < game.Steps {
		record.Notes = append(record.Notes, note.New("band_between_snapshots", note.Choice, "Between snapshots the density's bands allow for a crowd that lies elsewhere, by a standard deviation of up to %.2g.", way.Stray()))
	}
}

// Interpolated reports whether the fit follows an interpolation of snapshots. It then learnt no
// game, and its V is no real cost.
func (f *Fit) Interpolated() bool { return len(f.record.ModelSD) > 0 && interpolates(&f.guess.spec) }

// course returns that of the density's data, or nil unless they are snapshots of one population.
func (f *Fit) course() *course.Course {
	crowds := map[float64]course.Crowd{}
	for _, reading := range f.record.DensityData {
		member := course.Member{Place: course.Place{reading.X, reading.Y}, Weight: reading.Value}
		if reading.Counted() {
			member.Count = reading.Value
		}
		if reading.Value > 0 && !reading.Tracked {
			crowds[reading.T] = append(crowds[reading.T], member)
		}
	}
	// Positions at the start have no readings if m0 is known, and it stands for them.
	if game := &f.guess.spec; followsSnapshots(game) && len(crowds) > 0 && slices.Min(slices.Collect(maps.Keys(crowds))) > game.Start+1.5*game.Dt {
		for n, m := range game.Initial {
			if x, y := game.Mesh.Position(n); m > 0 {
				crowds[game.Start] = append(crowds[game.Start], course.Member{Place: course.Place{x, y}, Weight: m})
			}
		}
	}
	if len(crowds) < 2 || len(crowds) > f.game.spec.Steps+1 || f.result.Game.Others != nil {
		return nil
	}
	var snapshots []course.Snapshot
	for _, t := range slices.Sorted(maps.Keys(crowds)) {
		snapshots = append(snapshots, course.Snapshot{Time: t, Crowd: crowds[t]})
	}
	return course.New(snapshots)
}
