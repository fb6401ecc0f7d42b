package guess

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// trackCells are the free ones of a steady game for tracks, on a line and in the plane.
var trackCells = [2]int{64, 1000}

// trackSites are the most of a game in time. A site of tracks costs more than one of snapshots.
const trackSites = 6000

// ofWalkers lays out the floor, the doors and the costs from all recordings together.
func (s *survey) ofWalkers() ([]Guess, error) {
	s.sayClock()
	var records []*tracks.Record
	paused := false // several recordings in one table have no course in common
	for _, rows := range s.tables {
		record, err := s.source.Data(rows).RecordOn(slices.Repeat([]mesh.Axis{{Walls: true}}, s.dimensions))
		if !s.Inherit(s.source.Path, err) {
			return nil, s.Err
		}
		paused = !s.InTime && len(record.CutPauses()) > 0 || paused
		records = append(records, record)
	}
	all, inTime := tracks.Join(records), s.InTime || !s.Steady && !paused && s.walkersChange(records)
	motion, cells := all.Motion(s.dimensions, inTime), trackCells[s.dimensions-1]
	start, span, steps := s.clockOf(records, all)
	if inTime {
		cells = s.cellsFor(noiseOf(motion, span/float64(steps)), span, steps, trackSites)
	}
	if s.dimensions == 2 { // several recordings share the work that a fit can afford
		cells /= min(len(records), 3)
	}
	// A crowd that only travels across the place does not show where it could have gone.
	doors := haveDoors(all, motion)
	walls := !inTime || doors && all.Count(all.Leaves) > 0
	grid := s.floor(all.InUnits(), float64(cells), walls)
	if s.Err == nil && !inTime { // more cells where fewer are free
		grid = s.floor(all.InUnits(), float64(cells)*min(float64(grid.Cells)/float64(grid.Nodes), 4), walls)
	}
	if s.Err != nil {
		return nil, s.Err
	}
	walled := grid.Blocked != nil && s.FloorPlan == nil
	if doors {
		grid = all.WithExits(grid, true)
	}
	s.sayDomain(grid)
	if s.Game = newGame(grid); walled {
		s.chose("walls", "The cells that all walkers keep out of are obstacles; a floor plan (--geometry) would replace them.")
	}
	if s.sayExits(all); inTime {
		s.Game.Start, s.Game.Steps, s.Game.Dt = start, steps, span/float64(steps)
		s.throughRecordings(all, motion)
	} else {
		s.keepingPace(all, motion)
	}
	var guesses []Guess
	for i, record := range records {
		guess := s.own()
		if inTime {
			guess.Game.Initial = s.momentsOf(near(s.tables[i], record.Start, guess.Game.Dt/2)).bell(grid)
			setMass(guess.Game, float64(record.AtStart()))
		}
		if doors {
			guess.openEntrances(record, all.Entrances(grid))
		}
		if guess.Game.Closed() || observe.Sealed(guess.Game) {
			setMass(guess.Game, record.Heads())
		}
		guesses = append(guesses, guess)
	}
	return guesses, nil
}

// walkersChange reports whether every recording calls for a game in time.
func (s *survey) walkersChange(records []*tracks.Record) bool {
	size := math.Inf(1)
	for _, record := range records {
		size = min(size, record.Change())
	}
	if size > 0 {
		s.chose("in_time", "The game runs in time, since the density changes by about %.0f%% over the recording; Steady (--steady) would fit its mean.", 100*size)
	} else {
		s.chose("steady", "The game is steady, since the density shows no clear change; InTime (--in-time) would let it change.")
	}
	return size > 0
}

// floor divides the walkers' range into about so many square cells, with the obstacles of the floor
// plan or else, if it is to have walls, those that the walkers avoid.
func (s *survey) floor(record *tracks.Record, cells float64, walls bool) *mesh.Mesh {
	sides := s.sides()
	if s.Err != nil {
		return nil
	}
	for axis := 0; s.FloorPlan == nil && axis < len(sides); axis++ {
		sides[axis].Low, sides[axis].High = record.Span(axis)
	}
	for axis := range sides {
		sides[axis].cells = squareCells(sides, axis, cells)
	}
	switch {
	case s.FloorPlan != nil:
		return record.Ungated(s.furnished(s.box(sides)))
	case walls:
		return record.Walled(s.box(sides))
	}
	return s.box(sides)
}

// forWalkers frees what tracks tell besides V: who enters, the doors' prices, and how they are carried.
func (r Request) forWalkers(c Candidate, data observe.Data) (candidates []Candidate, hopeless string, err error) {
	g := c.Game
	record, _, err := data.RecordFor(g)
	if err != nil {
		return nil, "", fmt.Errorf("DensityData: %w", err)
	}
	if c.hurry(4 * unknown.FirstModes); g.Scheme == model.Upwind {
		c.Limits.Tolerance *= 4 // a stream has kinks wherever it runs along an axis
	}
	if floats.Sum(g.Inflow) > 0 && !g.Balanced() && !c.Unknowns.Has(unknown.Inflow) {
		c.free(unknown.Inflow)
		c.Unknowns.InflowInTime = !g.Stationary() && len(g.Inflow) == g.Mesh.Nodes // else it has its course already
	}
	if len(g.Mesh.Doors()) > 1 {
		c.free(unknown.ExitCost)
	}
	motion := record.Motion(len(g.Mesh.Axes), !g.Stationary())
	switch {
	case record.Step >= observe.LongestStep*record.Extent():
		hopeless = fmt.Sprintf("a walker's rows lie %.0f%% of the domain apart and do not show the way between them", 100*record.Step/record.Extent())
	case motion.Contrary >= observe.MostContrary || record.Opposed() != nil:
		hopeless = "one population's flow does not describe walkers who cross in different directions"
	}
	if !g.Stationary() {
		return r.walkersInTime(c), hopeless, nil
	}
	c, err = r.steadyWalkers(c, data, motion)
	return []Candidate{c}, hopeless, err
}
