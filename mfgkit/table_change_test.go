package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestACycleIsNotTakenForASteadyCrowd(t *testing.T) {
	for swing, inTime := range map[float64]bool{0: false, 1: true} {
		table := generated(t, "t,x", 192*10, func(i int, random *rand.Rand) string {
			return fmt.Sprintf("%d,%g", i/10, swing*math.Sin(2*math.Pi*float64(i/10)/24)+random.NormFloat64())
		})
		if guess := Must(table.Positions().Guess()); guess.spec.Stationary() == inTime {
			t.Errorf("with a swing of %g: %q", swing, guess.choices)
		}
	}
}

func TestTimesThatShareAStepWarnOnlyIfTheCrowdMoves(t *testing.T) {
	guess := TimeDependent(Box(16).Origin(-6).Length(16), 10, 2).Viscosity(0.1).Coupling(Log(1))
	for _, leap := range []float64{0, 4} {
		table := generated(t, "t,x", 4*200, func(i int, random *rand.Rand) string {
			return fmt.Sprintf("%g,%g", []float64{4.9, 5, 5.1, 10}[i/200], leap*float64(min(i/400, 1))+random.NormFloat64())
		})
		data, warnings, _ := table.Positions().Density(guess)
		fit := Must(Infer(guess).DensityData(data).UnknownTerminal().Fit())
		all := strings.Join(slices.Concat(warnings, fit.Warnings()), "\n")
		if strings.Contains(all, "from t = 4.9 to 5.1 share one step") != (leap > 0) || strings.Contains(all, "head count") {
			t.Errorf("with a leap of %g: %s", leap, all)
		}
	}
}

func TestATimeWithoutWeightIsNoSnapshot(t *testing.T) {
	table := generated(t, "t,x,w", 3*50, func(i int, random *rand.Rand) string {
		return fmt.Sprintf("%d,%g,%d", i/50, random.NormFloat64()+float64(3*(i/50)), 1-i/100)
	}).Positions().WeightColumn("w")
	guess := Must(table.Guess())
	_, warnings, err := table.Density(guess)
	expectWarnings(t, "weights", warnings, err, "skipped 50 rows at times when nobody has any weight")
	near(t, "the horizon", guess.horizon(), 1, 1e-9)
}
