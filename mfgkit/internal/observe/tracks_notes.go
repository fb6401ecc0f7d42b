package observe

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// The keys of the notes that hold of the tracks under any game, or under none.
const (
	FewWalkers  note.Key = "few_walkers"
	Unsteady    note.Key = "unsteady"
	Counterflow note.Key = "counterflow"
)

// From the first share of contrary motion one flow describes the walkers badly, and from the
// second not at all, so they get no doors.
const (
	SomeContrary = 0.25
	MostContrary = 0.6
)

// LongestStep is the share of the extent from which the steps of tracks no longer show their ways.
const LongestStep = 0.4

// doubts lists what the tracks show and their game cannot. That may or may not have a net flow.
func (t *trackSums) doubts(flows bool) (all note.List) {
	const distrust = "so trust neither the fit's velocities nor its scenarios"
	all.Add(t.walkers < tracks.FewWalkers, note.New(FewWalkers, note.Warning, "there are only %d walkers, so the bands take stretches of their time as independent, and hold for these walkers alone", t.walkers))
	all.Add(t.change > 0, note.New(Unsteady, note.Warning, "the density changes by about %.0f%% over the recording, and a steady game fits only its mean", 100*t.change).
		Advise("let the game run in time"))
	leaks, leaving := t.leaks(), t.Count(t.Leaves)
	all.Add(leaks, note.New("no_doors", note.Grave, "the number in view changes, but the game has no doors, %s", distrust).Advise("its density is scaled to those in view at each step"))
	switch motion, opposed := t.motion, t.Opposed(); {
	case t.Step >= LongestStep*t.Extent():
		all.Add(true, note.New("long_steps", note.Grave, "a walker's rows lie %.0f%% of the domain apart and do not show the way between them, %s", 100*t.Step/t.Extent(), distrust).
			Advise("it tells only where the rows were taken"))
	case opposed != nil && t.whole.Others == nil:
		speeds, x, y := [2]float64{math.Hypot(opposed[0][0], opposed[0][1]), math.Hypot(opposed[1][0], opposed[1][1])}, opposed[0][0], opposed[0][1]
		x, y = math.Round(10*x/speeds[0])/10+0, math.Round(10*y/speeds[0])/10+0 // adding zero drops the sign of −0
		all.Add(true, note.New(Counterflow, note.Grave, "two streams pass each other at the speeds %.2g and %.2g, and one population's flow does not describe them, %s", speeds[0], speeds[1], distrust).
			Advise("fit each by itself, with Towards(%g, %g) (--towards %[1]g,%[2]g) and then Towards(%g, %g) (--towards %[3]g,%[4]g)", x, y, 0-x, 0-y))
	case motion.Contrary >= SomeContrary:
		all.Add(true, note.New(Counterflow, note.Grave, "walkers cross in different directions: %.0f%% of their motion is not shared by the others at the same place; "+
			"one population's flow does not describe them, %s", 100*motion.Contrary, distrust).Advise("fit each stream by itself with Towards (--towards), or as a population of its own"))
	case t.game.Mesh.Exits == nil && !leaks && 2*(leaving-t.Count(t.Enters)) > len(t.Tracks):
		all.Add(true, note.New("no_exit", note.Grave, "%d of %d tracks end before the recording does, but the game has no exit, so the fit keeps everybody", leaving, len(t.Tracks)).
			Advise("if they leave, give the grid exits"))
	case !flows && motion.Streams:
		all.Add(true, note.New("no_flow", note.Grave, "the walkers share a flow of about %.3g, which a steady game without exits cannot have, so the fit tells only where they are", motion.Speed).
			Advise("give the game exits, or a drift (UnknownDrift, or --unknown drift)"))
	case flows && motion.Streams && t.readableShare() < 0.25:
		all.Add(true, note.New("rows_at_doors", note.Grave, "most rows lie within a step of a door, where they do not show the velocity, %s", distrust).
			Advise("give the doors in a start file, or more frames"))
	}
	return all
}

// mends lists what was mended in the tracks.
func (t *trackSums) mends(u format.Units) (all note.List) {
	all.Add(t.Repeats > 0, note.New("repeated_rows", note.Mild, "%d rows repeat the id and the time of another, and were skipped", t.Repeats).
		Advise("if they are other walkers, give each an id of its own"))
	all.Add(t.Glitches > 0, note.New("glitches", note.Mild, "%d rows were skipped, since their walker leaps to one spot and away again, as when a tracker loses its target", t.Glitches))
	all.Add(t.Jumps > 0, note.New("leaps", note.Mild, "%d times a walker leaps across the domain, which is taken as leaving and entering again", t.Jumps).
		Advise("if an axis wraps round, make it periodic"))
	all.Add(t.Bridges > 0, note.New("gaps", note.Mild, "%d gaps in tracks were filled with straight ways, since their walkers kept their course", t.Bridges))
	all.Add(t.Stitches > 0, note.New("new_ids", note.Mild, "%d tracks begin just where and when another ends, and are taken for the same walker under a new id", t.Stitches))
	if len(t.pauses) == 0 {
		return all
	}
	const gap = "nobody is seen from t = %s to %s (long gaps in all: %d), "
	from, to := u.DescribeTime(t.pauses[0].From), u.DescribeTime(t.pauses[0].To)
	all.Add(t.game.Stationary(), note.New("pause", note.Mild, gap+"which is taken for a pause of the recording and left out", from, to, len(t.pauses)))
	all.Add(!t.game.Stationary(), note.New("pause", note.Warning, gap+"and the fit takes the domain as empty then", from, to, len(t.pauses)).
		Advise("if the recording paused, fit a steady game, or each part by itself"))
	return all
}

// readableShare is that of the walkers' time which they spend where their velocity is fitted.
func (t *trackSums) readableShare() float64 {
	var read, all float64
	readable := Readable(t.game, t.Record)
	for site, visits := range t.visits {
		time := tracks.Total(visits).Time
		if all += time; readable[site%len(readable)] {
			read += time
		}
	}
	return read / all
}
