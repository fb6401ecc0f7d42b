// Package guess finds the game that a bare table shows, or finds that it shows none.
//
//  1. [FromTables] surveys the table, and lays out a game: its units, grid, times and doors, and
//     starting values of the size that was measured.
//  2. [Usual] lists a few candidates about such a game, the simplest first. What the data cannot
//     measure is an unknown of each, and not a constant.
//  3. [Choose] fits them, prefers the simplest that package heldout cannot tell from the best, and
//     checks it. If none holds, the result is a description.
//
// Every choice depends on ratios alone, so it follows a change of units.
package guess

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/fault"
	"example.org/surrogate-mfg/mfgkit/internal/floorplan"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
)

// Guess is a game from which to fit a table.
type Guess struct {
	Game  *model.Game
	Units format.Units
	Plan  format.Plan
	Notes note.List // on what was chosen
}

// OfTheGame are the keys of the choices that are void if the fit ends in a description.
var OfTheGame = []note.Key{"game", "steps", "nearest_step", "stray_ends"}

func (g *Guess) chose(key note.Key, format string, args ...any) {
	g.Notes.Add(true, note.New(key, note.Choice, format, args...))
}

// Options overrule parts of a guess.
type Options struct {
	Steady, InTime bool
	FloorPlan      *floorplan.Plan // in the data's units, or nil
}

// survey is what was measured of some tables, and the guess that is being made from it.
type survey struct {
	Guess
	Options
	fault.First
	source        ingest.Source // the first
	ingest.Survey               // of all rows, in the game's coordinates
	dimensions    int
	tables        [][]ingest.Row
}

// FromTables returns a guess for each recording of one place. They differ only in their crowds.
func FromTables(sources []ingest.Source, options Options) ([]Guess, error) {
	s := &survey{Options: options, source: sources[0]}
	if s.read(sources); s.Err != nil {
		return nil, s.Err
	}
	s.Plan.Kind = format.Guessed
	if s.source.Kind == observe.Tracked {
		return s.ofWalkers()
	}
	timed := s.changes()
	if timed {
		s.throughSnapshots()
	} else {
		s.atRest()
	}
	var guesses []Guess
	for i := 0; i < len(sources) && s.Err == nil; i++ {
		guess, rows := s.own(), s.tables[i]
		if timed {
			s.withSnapshots(&guess, rows)
		}
		if s.source.Kind == observe.Measured {
			mean := observe.MeanValue([]observe.Data{s.source.Data(rows)}, timed)
			s.Require(mean > 0, sources[i].Path, "its values average %.3g, which no density does; check the column of values", mean)
			setMass(guess.Game, mean*guess.Game.Mesh.Volume())
		}
		guesses = append(guesses, guess)
	}
	return suitSizes(guesses), s.Err
}

// own returns a copy of the guess, for one of the tables.
func (s *survey) own() Guess {
	guess := s.Guess
	guess.Game = new(*s.Game)
	return guess
}

// read pools the rows, and puts them in the game's coordinates.
func (s *survey) read(sources []ingest.Source) {
	for i, source := range sources {
		own, err := source.Survey(s.Steady && source.Kind != observe.Tracked)
		if s.Err = err; i == 0 {
			s.Survey = own
		}
		if !s.Require(own.Plane == s.Plane && own.Timed == s.Timed && own.Scale == s.Scale, source.Path, "its coordinates or its times are not of the kind in %s", s.source.Path) {
			return
		}
		s.tables = append(s.tables, own.Rows)
	}
	if s.Rows, s.dimensions = slices.Concat(s.tables...), 1; s.Plane {
		s.dimensions = 2
	}
	s.Units, s.Guess.Notes, s.Err = s.source.ChooseUnits(s.Survey)
	if s.FloorPlan != nil {
		s.Guess.Notes = slices.Concat(s.Guess.Notes, s.FloorPlan.Notes)
	}
	ingest.Place(s.Units, s.Rows)
	for i := range s.tables {
		ingest.Place(s.Units, s.tables[i])
	}
	// A few far rows must not stretch the domain. The reading then warns of them.
	for axis := range s.dimensions {
		bulk := extent.Bulk(ingest.Coordinates(s.Rows, axis))
		for i, rows := range s.tables {
			s.tables[i] = slices.DeleteFunc(rows, func(at ingest.Row) bool { return !bulk.Holds(at.Along(axis)) })
			s.Require(len(s.tables[i]) > 0, sources[i].Path, "its rows lie far from those of the other tables")
		}
		s.Rows = slices.Concat(s.tables...)
	}
}

// changes reports whether positions, counts or values call for a game in time. A steady game has no clock.
func (s *survey) changes() bool {
	const cells, mostSlices = 24, 64
	times := ingest.InstantsOf(s.Rows)
	timed := s.Timed && len(times) > 1
	s.Require(timed || !s.InTime, "InTime", "%s has no column of times, or only one time; name it with Columns (--t), or drop InTime (--in-time)", s.source.Path)
	stride := 1
	if timed && s.source.Kind == observe.Positioned && s.Headings[ingest.RoleTime].Name != "" && len(s.tables) == 1 {
		stride = ingest.FramesApart(s.Rows)
	}
	if sides := s.sides(); timed && !s.InTime && s.Err == nil {
		for axis := range sides {
			sides[axis].cells = min(cells, cmp.Or(sides[axis].lattice, cells))
		}
		count, grid := min(len(times), mostSlices), s.box(sides)
		timed = slices.ContainsFunc(s.tables, func(rows []ingest.Row) bool {
			rows = ingest.Thinned(rows, stride)
			data := s.source.Data(rows)
			for i := range data.Regions {
				rank, _ := slices.BinarySearch(times, rows[i].T)
				slice := float64(rank * count / len(times))
				data.Regions[i].Min.T, data.Regions[i].Max.T = slice, slice
			}
			return heldout.Changes(data, grid, count-1)
		})
		s.Guess.Notes.Add(!timed, note.New("steady", note.Choice, "The crowd's shape shows no change over its %d times, so those are pooled; InTime (--in-time) would let it change.", len(times)))
	}
	s.Guess.Notes.Add(timed && stride > 1, note.New("dependent_rows", note.Warning, "the times show the same individuals, but positions are taken to be independent, so the bands will be too narrow").
		Advise("give the rows ids, and read them with Tracks (--kind tracks)"))
	if !timed && stride > 1 {
		s.Plan.Stride = stride
		s.chose("stride", "Each time shows the same individuals as the one before, so only one in %d of the times counts as a fresh sample.", stride)
	}
	if !timed {
		s.noteGrowth(times)
		s.Units.Clock, s.Units.FrameRate = format.Clock{}, 0
	}
	s.sayClock()
	return timed
}

// noteGrowth tells of counts whose total changes, which a steady game would pool in silence.
func (s *survey) noteGrowth(times ingest.Instants) {
	if s.source.Kind != observe.Counted || !s.Timed || len(s.tables) > 1 {
		return
	}
	var heads, bins [2]float64
	for _, at := range s.Rows {
		if end := slices.Index([]float64{times[0], times.Last()}, at.T); end >= 0 {
			heads[end], bins[end] = heads[end]+at.Value, bins[end]+1
		}
	}
	if bins[0] == bins[1] {
		s.Guess.Notes = slices.Concat(s.Guess.Notes, observe.HeadCountChange(heads, [2]float64{times[0], times.Last()}, s.Units))
	}
}

func (s *survey) sayClock() {
	if s.Units.Clock.Unit > 0 {
		s.chose("clock", "The game's time counts %s from %s.", s.Units.TimeUnitName(), s.Units.DescribeTime(0))
	}
}

// newGame returns a steady one with no cost, f = log m and no viscosity.
func newGame(grid *mesh.Mesh) *model.Game {
	kinetic, _ := model.NewKinetic(2, model.Mat{{1}, {1: 1}, {2: 1}, {3: 1}}, grid.Directions) // the identity is sound
	return &model.Game{Mesh: grid, Kinetic: kinetic, Cost: make([]float64, grid.Nodes), Couplings: []model.Coupling{model.Log{Scale: 1}}}
}

// setMass sets that of a closed game, or that at the start of one in time.
func setMass(g *model.Game, mass float64) {
	if g.Mass = mass; g.Stationary() {
		return
	}
	if floats.Sum(g.Initial) == 0 {
		g.Initial = slices.Repeat([]float64{1}, g.Mesh.Nodes)
	}
	if g.Initial = withMass(g.Mesh, g.Initial, mass); g.Final != nil {
		g.Final = withMass(g.Mesh, g.Final, mass)
	}
}

// withMass returns a multiple of a density.
func withMass(grid *mesh.Mesh, shape []float64, mass float64) []float64 {
	return floats.ScaleTo(make([]float64, len(shape)), mass/(floats.Sum(shape)*grid.CellVolume()), shape)
}

// crowdOf smooths the rows of one time into the shape of a density, which is nowhere empty.
func crowdOf(source ingest.Source, rows []ingest.Row, grid *mesh.Mesh) []float64 {
	yardstick, _ := heldout.New(source.Data(rows), newGame(grid)) // only tracks can fail
	shape, errors := yardstick.Density(), yardstick.DensityErrors()
	// Clipping noisy values at zero would fill the empty places with the noise's positive half.
	for n := range shape {
		if source.Kind == observe.Measured && shape[n] < 2*math.Sqrt(errors[n]) {
			shape[n] = 0
		}
	}
	floats.AddConst(cmp.Or(smooth.Trace*stat.Mean(shape, nil), 1), shape)
	return withMass(grid, shape, grid.Volume())
}
