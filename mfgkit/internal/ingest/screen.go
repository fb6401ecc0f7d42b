package ingest

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// strayShare is the share of a file's rows that may lie beyond a wall, as errors of
// tracking do. More point to wrong units or a wrong grid.
const strayShare = 0.05

func (r *reader) refuseTime(at Row) {
	start, end := r.timed.Interval()
	r.refuse(at, "t = %.6g lies outside the game's time, %.6g to %.6g; change that, or set TimeOrigin (--time-origin), "+
		"TimeUnit (--time-unit) or FrameRate (--fps)", at.T, start, end)
}

// screen refuses faulty rows, and drops those that can tell nothing.
func (r *reader) screen(rows []Row) []Row {
	// A constant V may be a guess at one for each step, which the start does not have.
	stepwise := r.shape.Dt > 0 || slices.ContainsFunc(rows, func(at Row) bool { return r.onSteps(at.T) })
	kept := rows[:0]
	var early, blocked, wrapped int
	for _, at := range rows {
		switch timely := r.onSteps(at.T); {
		case r.Err != nil:
			return nil
		case stepwise && !timely && at.T >= r.timed.Start && at.T < r.timed.Start+r.timed.Dt:
			early++
		case r.shape.Dt > 0 && !timely:
			r.refuseTime(at)
		case at.SD <= 0:
			r.refuse(at, "sd is %v; give a positive number, or none", at.SD)
		case r.Kind == observe.Counted && !observe.IsCount(at.Value):
			r.refuse(at, "the count is %v; give numbers from zero up, or read the file as values", at.Value)
		case r.Kind == observe.Positioned && at.Value < 0:
			r.refuse(at, "the weight is %v; give numbers from zero up", at.Value)
		case r.shape.Mesh.Nearest(at.X, at.Y) == mesh.None:
			blocked++
		default:
			if kept = append(kept, at); r.wraps(at.Point) {
				wrapped++
			}
		}
	}
	r.note(early > 0, note.New("before_first_step", note.Mild, "skipped %d observations before the first step, where the game's initial density holds", early))
	r.note(blocked > 0, note.New("in_obstacles", note.Mild, "skipped %d of %d observations inside obstacles", blocked, len(rows)))
	r.note(wrapped > 0, note.New("wrapped", note.Mild, "wrapped %d observations round a periodic axis", wrapped).Advise("if that is a surprise, check the grid's origin and length"))
	return kept
}

// screenTracks keeps the rows in obstacles and exits, since the steps to them are displacements too.
func (r *reader) screenTracks(rows []Row) {
	grid, blocked := r.shape.Mesh, 0
	for _, at := range rows {
		if cell := grid.CellOf(at.X, at.Y); cell != mesh.None && grid.IsBlocked(cell) {
			blocked++
		}
	}
	r.note(blocked > 0, note.New("in_obstacles", note.Mild, "%d of %d rows lie inside obstacles, and add nothing to the density", blocked, len(rows)))
	if i := slices.IndexFunc(rows, func(at Row) bool { return !r.onSteps(at.T) }); i >= 0 {
		r.refuseTime(rows[i])
	}
}

// onSteps reports whether the game has a step for a time. A position goes to the nearest, or
// to the start, where it may inform m0.
func (r *reader) onSteps(t float64) bool {
	index, inside := r.timed.Step(t)
	if r.Kind.Individual() && r.timed.Dt > 0 {
		return index > -1.5 && index < float64(r.timed.Slices)-0.5
	}
	return inside || r.longSteps && !r.ofCost && index > -1-1e-4 && index < 0
}

// withinWalls drops a few rows beyond a wall, and refuses many.
func (r *reader) withinWalls(rows []Row) []Row {
	axes, all := r.shape.Mesh.Axes, len(rows)
	beyond := func(at Row) bool {
		return !at.Sound() || !axes[0].Contains(at.X) || len(axes) == 2 && !axes[1].Contains(at.Y)
	}
	i := slices.IndexFunc(rows, beyond)
	if i < 0 {
		return rows
	}
	first := rows[i]
	rows = slices.DeleteFunc(rows, beyond)
	if strays := all - len(rows); float64(strays) > strayShare*float64(all) {
		r.refuse(first, "x = %v, y = %v lies beyond a wall, as %d of the %d rows do; check the units, or the grid's origin and length", first.X, first.Y, strays, all)
	} else {
		r.note(true, note.New("beyond_walls", note.Mild, "skipped %d of %d observations beyond a wall (first on %v, at x = %v, y = %v)", strays, all, first, first.X, first.Y))
	}
	return rows
}

// wraps reports whether a point lies more than a cell past the end of a periodic axis.
func (r *reader) wraps(p observe.Point) bool {
	for d, axis := range r.shape.Mesh.Axes {
		if x := p.Along(d); x < axis.Origin-axis.Spacing() || x > axis.Origin+axis.Length+axis.Spacing() {
			return true
		}
	}
	return false
}

// checkIndependence warns of positions that follow the same walkers.
func (r *reader) checkIndependence(rows []Row, column string) {
	walkers, named := map[int]bool{}, 0
	for _, at := range rows {
		if at.Walker != Nobody {
			walkers[at.Walker] = true
			named++
		}
	}
	r.note(named > len(walkers), note.New("dependent_rows", note.Warning, "the id column %q gives %d rows to %d walkers; rows of one walker are not independent, "+
		"but positions are taken to be, so the bands will be too narrow", column, named, len(walkers)).Advise("read them with Tracks (--kind tracks)"))
}

// checkSteps warns of a crowd that moves much among the times that share one step of the game.
func (r *reader) checkSteps(rows []Row) {
	if r.timed.Dt == 0 || r.Kind == observe.Measured {
		return
	}
	byStep := map[float64][]Row{}
	for _, at := range rows {
		step, _ := r.timed.Step(at.T)
		byStep[math.Round(step)] = append(byStep[math.Round(step)], at)
	}
	for _, step := range slices.Sorted(maps.Keys(byStep)) {
		own := byStep[step]
		slices.SortStableFunc(own, func(a, b Row) int { return cmp.Compare(a.T, b.T) })
		from, to := own[0].T, own[len(own)-1].T
		if later := slices.IndexFunc(own, func(at Row) bool { return at.T > (from+to)/2 }); later > 0 && r.apart(own[:later], own[later:]) {
			r.note(true, note.New("pooled_times", note.Grave, "the rows from t = %s to %s share one step of the game, but the crowd moves much between them, so trust neither the density nor its bands at such times",
				r.units.DescribeTime(from), r.units.DescribeTime(to)).Advise("fit that stretch by itself, or give the start more steps"))
			return
		}
	}
}

// apart reports whether the means of two samples differ clearly, and by half their width or more.
func (r *reader) apart(first, second []Row) bool {
	const leastShift, leastSigma, leastSize = 0.5, 5, 10
	for axis := range r.shape.Mesh.Axes {
		var means [2]float64
		var variance, noise float64
		for i, rows := range [2][]Row{first, second} {
			places, weights := make([]float64, len(rows)), make([]float64, len(rows))
			var size, squares float64
			for j, at := range rows {
				places[j], weights[j] = at.Along(axis), r.Weight(at)
				size, squares = size+weights[j], squares+weights[j]*weights[j]
			}
			if r.Kind.Individual() {
				size *= size / squares // Kish's
			}
			if !(size >= leastSize) {
				return false
			}
			mean, own := stat.PopMeanVariance(places, weights)
			means[i], variance, noise = mean, variance+own/2, noise+own/size
		}
		if shift := math.Abs(means[1] - means[0]); shift > leastShift*math.Sqrt(variance) && shift > leastSigma*math.Sqrt(noise) {
			return true
		}
	}
	return false
}
