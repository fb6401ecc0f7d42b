package tracks

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func recordOf(t *testing.T, sightings []walks.Row) *Record {
	var rows []Row
	for _, s := range sightings {
		rows = append(rows, Row{Place{s.X, s.Y}, s.T, s.ID})
	}
	return testkit.OK(New(rows, Place{}))(t)
}

func hall() *mesh.Mesh {
	return mesh.New([]mesh.Axis{{Size: 40, Length: walks.Length, Walls: true}, {Size: 16, Length: walks.Width, Walls: true}}, nil)
}

// Whatever the cells and the windows, the visits hold all of the time and all of the way.
func TestVisitsAddUpToTheTracks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var rows []Row
		var way float64
		frames := rapid.IntRange(2, 12).Draw(t, "frames")
		for walker := range rapid.IntRange(1, 4).Draw(t, "walkers") {
			x, speed := rapid.Float64Range(0, 1).Draw(t, "x"), rapid.Float64Range(0.1, 0.4).Draw(t, "speed")
			for frame := range frames {
				rows = append(rows, Row{Place{math.Mod(x+speed*float64(frame), 1)}, float64(frame), 7 * walker})
			}
			way += speed * float64(frames-1)
		}
		r, _ := New(rows, Place{1})
		ring := mesh.New([]mesh.Axis{{Size: rapid.IntRange(2, 9).Draw(t, "cells"), Length: 1}}, nil)
		total, time := Total(slices.Concat(r.Tally(ring, r.Whole(rapid.IntRange(1, 5).Draw(t, "windows")))...)), float64(r.Walkers*(frames-1))
		if math.Abs(total.Time-time)+math.Abs(total.Followed-time)+math.Abs(total.Way[0]-way)+math.Abs(r.Heads()-float64(r.Walkers)) > 1e-9 {
			t.Fatalf("the visits hold %+v, for a time of %g and a way of %g", total, time, way)
		}
	})
}

func TestTracksBreakAtGapsAndLeaps(t *testing.T) {
	var rows []Row
	for _, at := range [][2]float64{{0, 0}, {1, 0.1}, {1, 0.7}, {2, 0.2}, {3, 9}, {4, 9.1}, {5, 9.2}, {50, 9.3}, {51, 9.4}} {
		rows = append(rows, Row{Place{at[1]}, at[0], 3})
	}
	r := testkit.OK(New(rows, Place{}))(t)
	if len(r.Tracks) != 3 || r.Walkers != 1 || r.Jumps != 1 || r.Repeats != 1 || r.AtStart() != 1 || r.Count(r.Leaves) != 2 || math.Abs(r.Step-0.1) > 1e-9 {
		t.Errorf("the record is %+v", r)
	}
}

func TestScenesAreToldApart(t *testing.T) {
	for name, want := range map[string]struct {
		walks.Scene
		changes, streams bool
		contrary         float64
		exits, entrances int
	}{
		"stream":      {walks.Stream(), false, true, 0, 1, 1},
		"fork":        {walks.Fork(), false, true, 0, 2, 1},
		"counterflow": {walks.Counterflow(), false, false, 1, 0, 0},
		"huddle":      {walks.Huddle(), false, false, 0, 0, 0},
		"carousel":    {walks.Carousel(), false, true, 0, 0, 0},
		"evacuation":  {walks.Evacuation(), true, true, 0, 1, 0},
	} {
		for seed := range uint64(2) {
			r := recordOf(t, want.Rows(seed))
			m, grid := r.Motion(2, want.changes), r.WithExits(hall(), true)
			if changes := r.Change() > 0.3; changes != want.changes || m.Streams != want.streams || math.Abs(m.Contrary-want.contrary) > 0.1 {
				t.Errorf("%s, seed %d: a change of %.2f, and %+v", name, seed, r.Change(), m)
			}
			if math.Abs(m.Viscosity-want.Viscosity) > 0.1*want.Viscosity+1e-3 {
				t.Errorf("%s, seed %d: ν is %g for %g", name, seed, m.Viscosity, want.Viscosity)
			}
			entrances := mesh.NewWithExits(grid.Axes, nil, r.Entrances(grid)).Doors()
			if want.contrary == 0 && (len(grid.Doors()) != want.exits || len(entrances) != want.entrances) {
				t.Errorf("%s, seed %d: %d exits and %d entrances", name, seed, len(grid.Doors()), len(entrances))
			}
		}
	}
}

func TestLostTracksMakeNoDoors(t *testing.T) {
	rows, random, losses := walks.Stream().Rows(1), rand.New(rand.NewPCG(1, 1)), 0
	for i := range rows {
		if random.Float64() < 0.04 {
			losses++
		}
		rows[i].ID += 1000 * losses
	}
	r := recordOf(t, rows)
	grid := r.WithExits(hall(), true)
	entrances := r.Entrances(grid)
	for cell, isEntrance := range entrances {
		if x, _ := grid.CellPosition(cell); isEntrance && x > 1 || grid.IsExit(cell) && x < walks.Length-1 {
			t.Errorf("there is a door at x = %g", x)
		}
	}
	testkit.Close(t, "the arrivals", r.Arrivals(grid, entrances, r.Whole(1)), []float64{walks.Stream().Rate}, 0.25)
}

func TestOnlyWhatWalkersAvoidIsAWall(t *testing.T) {
	grid := hall()
	if r := recordOf(t, walks.Huddle().Rows(1)[:1000]); r.Walled(grid).Blocked != nil {
		t.Error("a few walkers are walled in")
	}
	walled := recordOf(t, walks.Fork().Rows(1)).Walled(grid)
	if walled.Nearest(9, 2) != mesh.None || walled.Nearest(1, 3.8) != mesh.None {
		t.Error("the space between the branches, or beside the stem, is free")
	}
	further := walks.Fork().Rows(2)
	if all, kept := len(further), slices.DeleteFunc(further, func(r walks.Row) bool { return walled.Nearest(r.X, r.Y) == mesh.None }); 1000*(all-len(kept)) > 2*all {
		t.Errorf("%d of %d rows of other walkers lie in the walls", all-len(kept), all)
	}
}

func TestOnlyOpposedStreamsAreNamed(t *testing.T) {
	streams := recordOf(t, walks.Counterflow().Rows(1)).Opposed()
	if len(streams) != 2 || math.Abs(streams[0].dot(streams[1])+1.5) > 0.15 || recordOf(t, walks.Fork().Rows(1)).Opposed() != nil {
		t.Errorf("the streams are %v", streams)
	}
}

func TestJoinedRecordingsKeepTheirWalkersAndTheirTime(t *testing.T) {
	first, second := recordOf(t, walks.Stream().Rows(1)), recordOf(t, walks.Stream().Rows(2))
	all := Join([]*Record{first, second})
	testkit.Close(t, "the walkers, the time and those who leave", []float64{float64(all.Walkers), all.Duration(), float64(all.Count(all.Leaves))},
		[]float64{float64(first.Walkers + second.Walkers), first.Duration() + second.Duration(), float64(first.Count(first.Leaves) + second.Count(second.Leaves))}, 1e-9)
}

func TestFewWalkersAreCutIntoStretches(t *testing.T) {
	scene := walks.Carousel()
	many := recordOf(t, scene.Rows(1))
	scene.Initial = 3
	if units := recordOf(t, scene.Rows(1)).InUnits().Walkers; units < FewWalkers || many.InUnits().Walkers != many.Walkers {
		t.Errorf("three walkers give %d units", units)
	}
}
