package mfgkit

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"fit-1", "fit-2", "game-1", "game-2"} {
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
