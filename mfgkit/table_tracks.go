package mfgkit

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Tracks reads the rows of one id as the path of one walker; see [Tracks]. It needs a column of
// ids and one of times or frames, also for a steady game.
func (t Table) Tracks() Table {
	t.kind, t.tracked = positioned, true
	return t
}

// placeSteadyTimes gives tracks their unit of time in a game that has no times of its own.
func (r *tableReader) placeSteadyTimes(s survey) {
	s.frameRate = s.frameRateUnder(r.units)
	if r.units.FrameRate = s.frameRate; r.units.Clock == (format.Clock{}) || r.units.timeScale() != s.scale || r.timeUnit > 0 {
		c := chooser{Table: r.Table, survey: s}
		c.chooseClock()
		r.err, r.units.Clock = c.err, c.guess.units.Clock
		if r.timeUnit == 0 && s.scale != table.PlainNumbers {
			r.warn(1, "the game's time is taken to count %s; TimeUnit (--time-unit) sets another unit", r.units.timeUnitName())
		}
	}
	r.units.place(s.rows)
}

// readTracks keeps the rows in obstacles and exits, since the steps to them are displacements too.
func (r *tableReader) readTracks(rows []row) Observations {
	rows = r.withinWalls(rows)
	grid, blocked := r.shape.mesh, 0
	for _, at := range rows {
		if cell := grid.CellOf(at.X, at.Y); cell != mesh.None && grid.IsBlocked(cell) {
			blocked++
		}
	}
	r.warn(blocked, "%d of %d rows lie inside obstacles, and add nothing to the density", blocked, len(rows))
	if i := slices.IndexFunc(rows, func(at row) bool { return !r.onSteps(at.T) }); i >= 0 {
		r.refuseTime(rows[i])
	}
	data := tracksOf(rows)
	if r.require(len(rows) > 0, r.path, "no row is left to fit; check the coordinates against the game's grid"); r.err == nil && data.err != nil {
		r.err = fmt.Errorf("%s: %w", r.path, data.err)
	}
	data.units, data.err = r.units, cmp.Or(r.err, data.err)
	return data
}

// tracksOf takes each row without an id for a walker who was seen once.
func tracksOf(rows []row) Observations {
	points, walkers := make([]Point, len(rows)), make([]int, len(rows))
	for i, at := range rows {
		if points[i], walkers[i] = at.Point, at.walker; at.walker == nobody {
			walkers[i] = -1 - i
		}
	}
	return trackedRows(points, walkers)
}
