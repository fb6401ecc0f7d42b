package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// movingValues are noisy readings, at three times, of a normal cloud that leaves most of a line empty.
func movingValues(t *testing.T, noise float64, mass func(t float64) float64, background float64) Table {
	t.Helper()
	const places = 40
	return generated(t, "t,x,value", 3*places, func(i int, random *rand.Rand) string {
		at, x := float64(i/places), float64(i%places)/2-9
		return fmt.Sprint(at, ",", x, ",", background+mass(at)*normalDensity(x, at/2, 1)+noise*random.NormFloat64())
	})
}

func TestNoisyValuesInTimeGiveTheirMassAndNoise(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ noise, background float64 }{{0.02, 0}, {0.06, 0}, {0.02, 0.1}} {
		fit := Must(movingValues(t, c.noise, func(float64) float64 { return 1 }, c.background).Infer().Fit())
		if mass, want := fit.Parameters().Mass, 1+20*c.background; math.Abs(mass.Value-want) > 3*mass.SD {
			t.Errorf("%+v: the mass is %v, want %g", c, mass, want)
		}
		if noise := fit.DensityNoises()[0]; math.Abs(noise/c.noise-1) > 0.2 {
			t.Errorf("%+v: the noise is %g", c, noise)
		}
		if warnings := fit.notes(); warnings.Has("total_changes") {
			t.Errorf("%+v: %v", c, warnings)
		}
	}
}

func TestTheStartingMassKeepsAPeakAndDropsASpike(t *testing.T) {
	table := generated(t, "t,x,value", 240, func(i int, _ *rand.Rand) string {
		at, x := float64(i/80), float64(i%80)/4-10
		if i == 90 {
			return fmt.Sprint(at, ",", x, ",1000")
		}
		return fmt.Sprint(at, ",", x, ",", normalDensity(x, at, 1))
	})
	if mass := massOf(table.Infer().resolved().spec.Guess); math.Abs(mass-1) > 0.05 {
		t.Errorf("the fit starts from a mass of %g", mass)
	}
}

func TestValuesWhoseTotalChangesGetAWarning(t *testing.T) {
	t.Parallel()
	for verb, rate := range map[string]float64{"grows": 0.5, "falls": -0.2} {
		fit := reloaded(t, Must(movingValues(t, 0.01, func(t float64) float64 { return 1 + rate*t }, 0).Infer().Fit()))
		if warnings := strings.Join(fit.Warnings(), "\n"); !strings.Contains(warnings, "the values' total "+verb) {
			t.Errorf("a total that %s gives %q", verb, warnings)
		}
	}
}
