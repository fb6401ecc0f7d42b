package mfgkit

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"fit-1", "fit-2", "fit-3-slowing", "fit-3-experiments", "game-1", "game-2", "game-3"} {
		f.Add(Must(os.ReadFile("testdata/formats/" + name + ".json")))
	}
	f.Add([]byte(`{"format":1,"grid":{"size":[3],"walls":[true]},"nu":0,"coupling":{"kind":"table","m":[1,2],"slopes":[1,1]},"time":{"T":1,"steps":2,"m0":[1,0,1]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		path := writeFile(t, "saved.json", string(data))
		if game, err := LoadGame(path); err == nil && game.spec.Sites() < 1000 {
			if text, err := game.MarshalJSON(); err == nil && new(Game).UnmarshalJSON(text) != nil {
				t.Errorf("the game was read, and its own file is not: %s", text)
			}
		}
		if fit, _ := LoadFit(path); fit != nil && (fit.String() == "" || len(fit.Density().Values()) == 0 || len(fit.CostSD().Values())%fit.game.spec.Mesh.Cells != 0) {
			t.Error("the fit was read, and is not whole")
		}
	})
}

func TestAGameOfFormat2OpensWhole(t *testing.T) {
	game := Must(LoadGame("testdata/formats/game-2.json"))
	keys := map[string]bool{}
	for _, population := range game.spec.Populations() {
		for _, term := range population.Terms() {
			keys[term.Key()] = true
		}
	}
	if len(keys) != 10 {
		t.Errorf("it has only the terms %v", keys)
	}
	solution := Must(game.Solve())
	near(t, "the first population's final density", Must(solution.Populations()[0].Density().At(Point{X: 0.25, T: 9})), 0.75, 1e-12)
	checkRoundTrip(t, game, solution)
}

func TestFilesOfFormat3OpenWhole(t *testing.T) {
	game := Must(LoadGame("testdata/formats/game-3.json"))
	solution := Must(game.Solve())
	near(t, "the social cost", solution.SocialCost(), 3.03543696, 1e-7)
	checkRoundTrip(t, game, solution)
	fit := Must(LoadFit("testdata/formats/fit-3-slowing.json"))
	near(t, "the discount", fit.Parameters().Discount.Value, 0.5034, 1e-4)
	near(t, "the speed's deviation", Must(fit.RelativeSpeed(1))[0].SD, 0.0023, 1e-4)
	snapshots := Must(LoadFit("testdata/formats/fit-3-snapshots.json"))
	near(t, "ν", snapshots.Parameters().Nu.Value, 1.5028, 1e-4)
	for fit, tolerance := range map[*Fit]float64{fit: 1e-7, snapshots: 1e-6} {
		near(t, "the change on solving again", Must(Must(fit.Game().Solve()).Density().Distance(fit.Density())), 0, tolerance)
	}
}

func TestSavedExperimentsOfFormat3StillForecast(t *testing.T) {
	fuller := Must(LoadFit("testdata/formats/fit-3-experiments.json")).Experiments()[1]
	near(t, "α", fuller.Parameters().Alpha.Value, 1.983, 1e-3)
	forecast := Must(fuller.WhatIf(func(g Game) Game { return g.Mass(4) }).Solve())
	near(t, "the density at the mass 4", Must(forecast.Predict(Point{X: 0.5}))[0].Density, 4.478048, 1e-5)
}

func TestASavedDescriptionOfFormat3StillPredicts(t *testing.T) {
	fit := Must(LoadFit("testdata/formats/fit-3-described.json"))
	if !fit.Described() {
		t.Error("the description passes for a game")
	}
	between := Must(fit.Predict(Point{X: 4, T: 1714694400}))[0]
	near(t, "the density", between.Density, 0.203037, 1e-5)
	near(t, "its deviation", between.DensitySD, 0.065643, 1e-5)
}

func TestANegativeScaleInAFileIsAnAttraction(t *testing.T) {
	var game Game
	if err := game.UnmarshalJSON([]byte(`{"format": 3, "grid": {"size": [4]}, "nu": 1, "coupling": {"kind": "log", "scale": -0.5}}`)); err != nil {
		t.Fatal(err)
	}
	near(t, "the social cost", Must(game.Mass(2).Solve()).SocialCost(), -math.Log(2), 1e-7)
}

func BenchmarkWideGames(b *testing.B) {
	for _, answer := range append(Must(filepath.Glob("testdata/wide/*.expected.json")), Must(filepath.Glob("testdata/general/*.expected.json"))...) {
		name := strings.TrimSuffix(answer, ".expected.json")
		game := Must(LoadGame(name + ".json"))
		b.Run(filepath.Base(name), func(b *testing.B) {
			for b.Loop() {
				Must(game.Solve())
			}
		})
	}
}
