package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// strayShare is the share of a file's rows that may lie beyond a wall, as errors of
// tracking do. More point to wrong units or a wrong grid.
const strayShare = 0.05

// tableReader turns a file into observations of a field of some shape.
type tableReader struct {
	Table
	ofCost   bool
	shape    Field
	timed    Field // the shape with the game's times, which that of a constant V lacks
	units    units // the game's, and then what the file adds to them
	warnings []string
}

func (r *tableReader) warn(count int, format string, args ...any) {
	if count > 0 {
		r.warnings = append(r.warnings, r.path+": "+fmt.Sprintf(format, args...))
	}
}

func (r *tableReader) refuse(at row, format string, args ...any) {
	r.require(false, r.path+", "+at.String(), format, args...)
}

func (r *tableReader) refuseTime(at row) {
	start, end := r.timed.interval()
	r.refuse(at, "t = %.6g lies outside the game's time, %.6g to %.6g; change that, or set TimeOrigin (--time-origin), "+
		"TimeUnit (--time-unit) or FrameRate (--fps)", at.T, start, end)
}

// placed returns the file's rows in the game's coordinates.
func (r *tableReader) placed() survey {
	axes := r.shape.mesh.Axes
	r.matrix = r.isMatrix()
	r.require(len(r.bin) == 0 || len(r.bin) == len(axes), "Counts", "got %d widths; give one for each of the %d axes", len(r.bin), len(axes))
	r.require(r.kind == measured || r.noise == 0, "Noise", "counts and positions have Poisson's noise; state none")
	r.require(r.kind == positioned && !r.matrix || r.names[roleWeight]+r.names[roleID] == "", r.path,
		"weights and ids go with columns of positions; call Positions (--kind positions), and not Matrix")
	if r.kind == counted && len(r.bin) == 0 && r.units.Bin[0] > 0 {
		r.bin = []float64{r.units.Bin[0], r.units.Bin[1]}[:len(axes)]
	}
	r.require(!r.tracked || !r.matrix && r.names[roleWeight] == "", r.path, "tracks need a table with a column of ids, and take no weights")
	var s survey
	switch {
	case r.err != nil:
	case r.matrix:
		s = survey{rows: r.matrixRows(), timed: r.kind == positioned && r.shape.dt > 0, frameRate: r.frameRate}
	default:
		s = r.columns()
	}
	switch {
	case r.err != nil || !s.timed || len(s.rows) == 0:
		units{Projection: r.units.Projection}.place(s.rows)
	case r.tracked && r.timed.dt == 0:
		r.placeSteadyTimes(s)
	default:
		r.placeTimes(s)
	}
	return s
}

func (r *tableReader) read() Observations {
	s := r.placed()
	if r.tracked {
		return r.readTracks(s.rows)
	}
	rows := r.screen(s.rows)
	if !r.require(len(rows) > 0, r.path, "no row is left to fit; check the coordinates against the game's grid and times") {
		return Observations{firstError: r.firstError}
	}
	r.checkIndependence(rows, s.headings[roleID].Name)
	r.checkSteps(rows)
	data := r.observations(rows)
	if data.units = r.units; data.err != nil {
		data.err = fmt.Errorf("%s: %w", r.path, data.err)
	}
	return data
}

// columns surveys the columns that the game calls for.
func (r *tableReader) columns() survey {
	need := needsOf(r.shape)
	if r.shape.dt == 0 && r.timed.dt > 0 {
		need.time = optional
	}
	need.ofCost = r.ofCost
	s, err := r.survey(need)
	r.err, r.warnings = err, s.warnings
	if latitude, inDegrees := s.latitude(); inDegrees && !r.units.projects() && math.Abs(latitude) > 10 { // nearer the equator they differ by under 2%
		r.warn(1, "the coordinates are degrees, which the game takes for equal lengths, but at a latitude of %.0f° a degree of longitude "+
			"is %.2f of one of latitude; project the data and the grid to metres, or fit with no start file", latitude, math.Cos(latitude*math.Pi/180))
	}
	return s
}

func (r *tableReader) observations(rows []row) (data Observations) {
	points, values := make([]Point, len(rows)), make([]float64, len(rows))
	for i, at := range rows {
		points[i], values[i] = at.Point, at.value
	}
	switch {
	case r.names[roleWeight] != "":
		data = WeightedPositions(points, values)
	case r.kind == positioned:
		data = Positions(points)
	case r.kind == counted:
		bins := pointRegions(points)
		for i := 0; len(r.bin) > 0 && i < len(bins); i++ {
			bins[i] = around(points[i], r.bin[0], r.bin[len(r.bin)-1])
		}
		data = Counts(bins, values)
	default:
		data = Values(points, values, r.noise)
		for i, at := range rows {
			if at.sd > 0 {
				data.noise[i] = at.sd
			}
		}
	}
	if rows[0].number > 0 {
		data.lines = make([]int, len(rows))
		for i, at := range rows {
			data.lines[i] = at.number
		}
	}
	return data
}

// screen refuses faulty rows, and drops those that can tell nothing.
func (r *tableReader) screen(rows []row) []row {
	rows = r.withinWalls(rows)
	// A constant V may be a guess at one for each step, which the start does not have.
	stepwise := r.shape.dt > 0 || slices.ContainsFunc(rows, func(at row) bool { return r.onSteps(at.T) })
	start, _ := r.timed.interval()
	kept := rows[:0]
	var early, blocked, wrapped int
	for _, at := range rows {
		switch timely := r.onSteps(at.T); {
		case r.err != nil:
			return nil
		case stepwise && !timely && at.T >= start && at.T < start+r.timed.dt:
			early++
		case r.shape.dt > 0 && !timely:
			r.refuseTime(at)
		case at.sd <= 0:
			r.refuse(at, "sd is %v; give a positive number, or none", at.sd)
		case r.kind == counted && !isCount(at.value):
			r.refuse(at, "the count is %v; give numbers from zero up, or read the file as values", at.value)
		case r.kind == positioned && at.value < 0:
			r.refuse(at, "the weight is %v; give numbers from zero up", at.value)
		case r.shape.mesh.Nearest(at.X, at.Y) == mesh.None:
			blocked++
		default:
			if kept = append(kept, at); r.wraps(at.Point) {
				wrapped++
			}
		}
	}
	r.warn(early, "skipped %d observations before the first step, where the game's initial density holds", early)
	r.warn(blocked, "skipped %d of %d observations inside obstacles", blocked, len(rows))
	r.warn(wrapped, "wrapped %d observations round a periodic axis; if that is a surprise, check the grid's origin and length", wrapped)
	return kept
}

// onSteps reports whether the game has a step for a time. A position goes to the nearest, or
// to the start, where it may inform m0.
func (r *tableReader) onSteps(t float64) bool {
	index, inside := r.timed.step(t)
	if r.kind == positioned && r.timed.dt > 0 {
		return index > -1.5 && index < float64(r.timed.slices())-0.5
	}
	return inside
}

// withinWalls drops a few rows beyond a wall, and refuses many.
func (r *tableReader) withinWalls(rows []row) []row {
	axes, all := r.shape.mesh.Axes, len(rows)
	beyond := func(at row) bool {
		return !(Region{Min: at.Point}).sound() || !axes[0].Contains(at.X) || len(axes) == 2 && !axes[1].Contains(at.Y)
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
		r.warn(strays, "skipped %d of %d observations beyond a wall (first on %v, at x = %v, y = %v)", strays, all, first, first.X, first.Y)
	}
	return rows
}

// wraps reports whether a point lies more than a cell past the end of a periodic axis.
func (r *tableReader) wraps(p Point) bool {
	for d, axis := range r.shape.mesh.Axes {
		if x := [2]float64{p.X, p.Y}[d]; x < axis.Origin-axis.Spacing() || x > axis.Origin+axis.Length+axis.Spacing() {
			return true
		}
	}
	return false
}

// checkIndependence warns of positions that follow the same walkers.
func (r *tableReader) checkIndependence(rows []row, column string) {
	walkers, named := map[int]bool{}, 0
	for _, at := range rows {
		if at.walker != nobody {
			walkers[at.walker] = true
			named++
		}
	}
	r.warn(named-len(walkers), "the id column %q gives %d rows to %d walkers; rows of one walker are not independent, "+
		"but positions are taken to be, so the bands will be too narrow; read them with Tracks (--kind tracks)", cmp.Or(column, r.names[roleID]), named, len(walkers))
}

// checkMass warns of values that no population of the game's mass is likely to give.
func (r *tableReader) checkMass(data Observations, mean float64) {
	if data.err != nil || data.kind != measured {
		return
	}
	if average := meanDensity(data.values, data.Points(), r.shape.dt > 0); average > 3*mean || average < mean/3 {
		r.warn(1, "the values average %.3g, and the game's density %.3g; unless the mass is unknown (UnknownMass, or --unknown mass), scale them to the game's, or read them as counts", average, mean)
	}
}
