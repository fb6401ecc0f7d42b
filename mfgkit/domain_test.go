package mfgkit

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

func room(door float64) Grid {
	return Torus(16, 12).Walls(true, true).Obstacles(func(x, y float64) bool { return math.Abs(x-0.5) < 0.05 && y > door })
}

func TestNothingCrossesAWall(t *testing.T) {
	shut := TimeDependent(room(0), 1, 4).Viscosity(0.1).Initial(func(x, _ float64) float64 { return x }).Cost(wave)
	m := Must(shut.Solve()).Density().Values()
	last := m[len(m)-16*12:]
	near(t, "the mass", floats.Sum(last)/(16*12), 1, 1e-9)
	near(t, "the mass on the left", floats.Sum(last[:8*12])/(16*12), 7./32, 1e-9)
	for _, broken := range []Game{Stationary(room(0)), shut.Initial(func(x, _ float64) float64 { return max(x-0.5, 0) })} {
		if _, err := broken.Solve(); err == nil || !strings.Contains(err.Error(), "Obstacles") {
			t.Errorf("got %v", err)
		}
	}
}

func TestARoomIsFittedFromItsFilesAndSavedAgain(t *testing.T) {
	guess, folder := TimeDependent(room(0.4), 1, 4).Viscosity(0.1), t.TempDir()
	truth := Must(guess.Cost(func(x, y float64) float64 { return y - 2*x }).Solve())
	csv, npy, game := filepath.Join(folder, "m.csv"), filepath.Join(folder, "m.npy"), filepath.Join(folder, "game.json")
	if truth.Density().Save(csv) != nil || truth.Density().Save(npy) != nil {
		t.Fatal("cannot save the density")
	}
	if array := Must(table.ReadMatrix(npy, table.Options{})); !slices.Equal(array.Shape, []int{4, 16, 12}) {
		t.Errorf("the array has the shape %v", array.Shape)
	}
	data, _, err := ReadTable(csv).Noise(1e-3).Density(guess)
	if err != nil {
		t.Fatal(err)
	}
	fit := Must(Infer(guess).DensityData(data).CostData(truth.Cost().Scatter(5, 1e-3, 1)).UnknownCost(gp.Auto()).Fit())
	near(t, "the error of V", Must(fit.Cost().Distance(truth.Cost())), 0, 5e-3)
	if err := os.WriteFile(game, Must(json.Marshal(fit.Game())), 0o600); err != nil {
		t.Fatal(err)
	}
	near(t, "the change on loading", Must(Must(Must(LoadGame(game)).Solve()).Density().Distance(fit.Density())), 0, 1e-8)
}

func TestAnEvenTollAddsToTheSocialCost(t *testing.T) {
	game := Stationary(Torus(9)).Viscosity(0.1).Cost(wave)
	tolled := game.AddCost(func(_, _ float64) float64 { return 3 })
	near(t, "the rise", Must(tolled.Solve()).SocialCost()-Must(game.Solve()).SocialCost(), 3, 1e-9)
}
