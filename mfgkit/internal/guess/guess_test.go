package guess

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// requestOf guesses the game of some tracks.
func requestOf(t *testing.T, rows []walks.Row) Request {
	source := ingest.Source{Path: filepath.Join(t.TempDir(), "tracks.csv"), Kind: observe.Tracked}
	testkit.OK(0, os.WriteFile(source.Path, []byte(walks.CSV(rows)), 0o600))(t)
	guess := testkit.OK(FromTables([]ingest.Source{source}, Options{}))(t)[0]
	data := source.Data(testkit.OK(source.Survey(false))(t).Rows)
	return Request{Game: guess.Game, Plan: guess.Plan, Data: observe.Observed{Density: []observe.Data{data}}}
}

func TestEachSceneGetsTheCandidateOfItsKind(t *testing.T) {
	for name, want := range map[string]struct {
		scene           walks.Scene
		doors           int
		free            []unknown.Key
		timed, hopeless bool
	}{
		"stream":      {scene: walks.Stream(), doors: 1, free: []unknown.Key{unknown.Inflow, unknown.Slowing}},
		"fork":        {scene: walks.Fork(), doors: 2, free: []unknown.Key{unknown.ExitCost}},
		"carousel":    {scene: walks.Carousel(), free: []unknown.Key{unknown.Drift}},
		"huddle":      {scene: walks.Huddle(), free: []unknown.Key{unknown.Scale}},
		"evacuation":  {scene: walks.Evacuation(), doors: 1, timed: true},
		"counterflow": {scene: walks.Counterflow(), hopeless: true},
	} {
		candidates, hopeless, err := Usual(requestOf(t, want.scene.Rows(1)))
		c := testkit.OK(candidates, err)(t)[0]
		lacks := slices.ContainsFunc(want.free, func(key unknown.Key) bool { return !c.Unknowns.Has(key) })
		if doors := len(c.Game.Mesh.Doors()); lacks || doors != want.doors || c.Game.Stationary() == want.timed || (hopeless != "") != want.hopeless {
			t.Errorf("%s: %s has %d doors and the unknowns %v; %s", name, c.Name, doors, c.Unknowns.Free, hopeless)
		}
	}
}

func TestTheSimplestThatHoldsWinsWithinTheNoise(t *testing.T) {
	simple, level, ahead := smooth.Score{1, 2, 3, 4}, smooth.Score{2, 1, 4, 4}, smooth.Score{2, 3.1, 4, 5}
	for want, entrants := range [][]entrant{
		{{score: simple}, {score: level}, {score: ahead, objections: []string{"misses"}}},
		{{score: simple}, {score: ahead}, {score: level}},
		{{score: ahead, objections: []string{"misses"}}, {score: level, objections: []string{"misses"}}, {score: simple}},
	} {
		for i := range entrants {
			entrants[i].place = i
		}
		if got := winner(entrants).place; got != want {
			t.Errorf("candidate %d wins, and not %d", got, want)
		}
	}
}

func TestAFailureEndsInADescriptionAndAnErrorIsReturned(t *testing.T) {
	requests := []Request{requestOf(t, walks.Huddle().Rows(1))}
	v, err := Choose(requests, func([]Candidate) ([]heldout.Fitted, string, error) { return nil, "did not converge", nil })
	if err != nil || v.Description == nil || !v.Notes.Has(NoGame) {
		t.Errorf("the notes are %v, and the error %v", v.Notes, err)
	}
	v, err = Choose(requests, func([]Candidate) ([]heldout.Fitted, string, error) { return nil, "", context.Canceled })
	if !errors.Is(err, context.Canceled) || v.Description != nil {
		t.Errorf("the error is %v", err)
	}
}

func TestAJamIsSetApartFromOpenRuns(t *testing.T) {
	run := func(rate, speed float64) Request {
		scene := walks.Stream()
		scene.Rate, scene.Frame = rate, 0.4/speed
		scene.Appear = func(random *rand.Rand) walks.Walker {
			return walks.Walker{Y: walks.Width * random.Float64(), VX: speed}
		}
		return requestOf(t, scene.Rows(1))
	}
	open, jam := run(3, 1), run(1.5, 0.25)
	jam.Game = open.Game
	candidates, _, err := Together([]Request{open, jam})
	if c := testkit.OK(candidates, err)(t)[0]; c[0].Apart || !c[1].Apart || !c[1].Notes.Has("jam") {
		t.Errorf("the notes are %v and %v", c[0].Notes, c[1].Notes)
	}
}
