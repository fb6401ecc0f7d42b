package format

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

func TestEveryVersionIsReadWhole(t *testing.T) {
	for _, name := range []string{"game-1", "game-2", "game-3"} {
		saved, err := os.ReadFile("../../testdata/formats/" + name + ".json")
		if err != nil {
			t.Fatal(err)
		}
		game, err := DecodeGame(saved)
		if err != nil {
			t.Fatal(err)
		}
		var before, after any
		again, _ := json.Marshal(game)
		if json.Unmarshal(saved, &before) != nil || json.Unmarshal(again, &after) != nil || !reflect.DeepEqual(before, after) {
			t.Errorf("%s comes back as %s", name, again)
		}
	}
}

func TestDoubtfulJSONIsRefusedByName(t *testing.T) {
	for keys, cause := range map[string]string{
		`"nu": 1, "q": 2, "NU": 2`:                      `"NU" stands twice`,
		`"grid": {"size": [3],` + "\n" + `"size": [4]}`: `"grid.size" stands twice, the second time in line 2`,
		`"V": [0, 0.5, null]`:                           "V[2] is null",
		`"metric": [[1, 0], [null, 1]]`:                 "metric[1][0] is null",
		`"populations": [{}, {"time": {"m0": [null]}}]`: "populations[1].time.m0[0] is null",
		`"q": null`:               `"q" holds a JSON null; give a number`,
		`"V": ["1"]`:              `"V" holds a JSON string; give a number`,
		`"grid": {"size": [6.5]}`: "give a whole number",
		`"viscosity": 1`:          "viscosity",
	} {
		if _, err := DecodeGame([]byte(`{"format": 2, ` + keys + `}`)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", keys, err)
		}
	}
}

func TestOrdinaryJSONIsAccepted(t *testing.T) {
	f, err := DecodeGame([]byte(`{"format": 1.0, "grid": {"size": [6.0, 1e1], "names": ["null", "a\", [\"size"]}, "V": null, "coupling": {"kind": "POWER", "scale": null}}`))
	if err != nil || f.Grid.Size[0] != 6 || f.Grid.Size[1] != 10 || !f.Coupling.Is(KindPower) {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestAPopulationInheritsWhatItLeavesOut(t *testing.T) {
	f, err := DecodeGame([]byte(`{"format": 2, "nu": 1, "coupling": {"kind": "log"}, "time": {"T": 2, "steps": 1, "g": [1]},
		"populations": [{"nu": 0}, {"time": {"m0": [3], "couplings": [{"kind": "none"}]}}]}`))
	if err != nil {
		t.Fatal(err)
	}
	got, _ := json.Marshal(f.Members())
	if want := `[{"nu":0,"coupling":{"kind":"log"},"time":{"T":2,"steps":1,"g":[1]}},{"nu":1,"time":{"T":2,"steps":1,"m0":[3],"g":[1],"couplings":[{"kind":"none"}]}}]`; string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestGoFunctionsAreToldApartButNotSaved(t *testing.T) {
	encoded := func(slope func(float64) float64) *Game {
		g := &model.Game{Mesh: mesh.New([]mesh.Axis{{Size: 2, Length: 1}}, nil), Cost: []float64{0, 0}}
		g.Couplings = []model.Coupling{model.Custom{F: math.Exp, First: math.Exp, Second: slope}}
		g.Kinetic, _ = model.NewKinetic(2, model.Mat{{1}, {1: 1}}, 2)
		return EncodeGame(g)
	}
	if f := encoded(math.Exp); f.Savable() == nil || f.Format != 1 || !reflect.DeepEqual(f, encoded(math.Exp)) || reflect.DeepEqual(f, encoded(math.Exp2)) {
		t.Errorf("got %+v", f)
	}
}

func TestAKeyNeedsItsVersion(t *testing.T) {
	for keys, cause := range map[string]string{
		`"format": 1, "time": {"m1": [1]}`:                       `"time.m1" needs "format": 2`,
		`"format": 2, "populations": [{"discount": 1}]`:          `"populations.discount" needs "format": 3`,
		`"format": 2, "cross": [[0, 1], [2]]`:                    `not symmetric needs "format": 3`,
		`"format": 1, "grid": {"exits": [true]}`:                 `"grid.exits" needs "format": 2`,
		`"format": 1, "time": {"couplings": [{"kind": "none"}]}`: `the kind "none" needs "format": 2`,
	} {
		if _, err := DecodeGame([]byte("{" + keys + "}")); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", keys, err)
		}
	}
}
