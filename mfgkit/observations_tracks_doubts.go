package mfgkit

import (
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// leastChange is the relative change of the density over time that calls for a game in time.
const leastChange = 0.3

// From the first share of contrary motion one flow describes the walkers badly, and from the
// second not at all, so they get no doors.
const (
	someContrary = 0.25
	mostContrary = 0.6
)

// longestStep is the share of the extent from which the steps of tracks no longer show their ways.
const longestStep = 0.4

// notes collects those that apply.
type notes []string

func (n *notes) add(applies bool, format string, args ...any) {
	if applies {
		*n = append(*n, fmt.Sprintf(format, args...))
	}
}

// doubts lists what was mended in the tracks, and what they show and their game cannot. That may
// or may not have a net flow.
func (t *trackSums) doubts(flows bool, u units) []string {
	all, motion := t.mends(u), t.motion
	const fewWalkers = 10
	all.add(t.Walkers < fewWalkers, "the bands rest on only %d walkers, so they are rough themselves", t.Walkers)
	if t.game.Stationary() {
		change := t.Change()
		all.add(change > leastChange, "the density changes by about %.0f%% over the recording, and a steady game fits only its mean; let the game run in time", 100*change)
	}
	leaks, leaving := t.leaks(), t.Count(t.Leaves)
	all.add(leaks, "the number in view changes, but the game has no doors, so trust neither its velocities nor its scenarios; its density is scaled to those in view at each step")
	switch {
	case t.Step >= longestStep*t.Extent():
		all.add(true, "a walker's rows lie %.0f%% of the domain apart and do not show the way between them, so trust neither the fit's velocities nor its scenarios; "+
			"it tells only where the rows were taken", 100*t.Step/t.Extent())
	case motion.Contrary >= someContrary:
		all.add(true, "walkers cross in different directions: %.0f%% of their motion is not shared by the others at the same place. The fit still tells where they are, "+
			"but one population's flow does not describe them, so trust neither its velocities nor its scenarios; fit each stream as a population of its own", 100*motion.Contrary)
	case t.game.Mesh.Exits == nil && !leaks && 2*(leaving-t.Count(t.Enters)) > len(t.Tracks):
		all.add(true, "%d of %d tracks end before the recording does, but the game has no exit, so the fit keeps everybody; if they leave, give the grid exits", leaving, len(t.Tracks))
	case !flows && motion.Streams:
		all.add(true, "the walkers share a flow of about %.3g, which a steady game without exits cannot have, so the fit tells only where they are; "+
			"give the game exits, or a drift (UnknownDrift, or --unknown drift)", motion.Speed)
	case flows && motion.Streams && t.readableShare() < 0.25:
		all.add(true, "most rows lie within a step of a door, where they do not show the velocity, so trust neither the fit's velocities nor its scenarios; "+
			"give the doors in a start file, or more frames")
	}
	return all
}

func (t *trackSums) mends(u units) (all notes) {
	all.add(t.Repeats > 0, "%d rows repeat the id and the time of another, and were skipped; if they are other walkers, give each an id of its own", t.Repeats)
	all.add(t.Glitches > 0, "%d rows were skipped, since their walker leaps to one spot and away again, as when a tracker loses its target", t.Glitches)
	all.add(t.Jumps > 0, "%d times a walker leaps across the domain, which is taken as leaving and entering again; if an axis wraps round, make it periodic", t.Jumps)
	all.add(t.Bridges > 0, "%d gaps in tracks were filled with straight ways, since their walkers kept their course", t.Bridges)
	all.add(t.Stitches > 0, "%d tracks begin just where and when another ends, and are taken for the same walker under a new id", t.Stitches)
	if len(t.pauses) == 0 {
		return all
	}
	first := fmt.Sprintf("nobody is seen from t = %s to %s (long gaps in all: %d)", u.describeTime(t.pauses[0].From), u.describeTime(t.pauses[0].To), len(t.pauses))
	all.add(t.game.Stationary(), "%s, which is taken for a pause of the recording and left out", first)
	all.add(!t.game.Stationary(), "%s, and the fit takes the domain as empty then; if the recording paused, fit a steady game, or each part by itself", first)
	return all
}

// readableShare is that of the walkers' time which they spend where their velocity is fitted.
func (t *trackSums) readableShare() float64 {
	var read, all float64
	readable := t.readable()
	for site, visits := range t.visits {
		time := tracks.Total(visits).Time
		if all += time; readable[site%len(readable)] {
			read += time
		}
	}
	return read / all
}
