package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
)

func hardTable(name string) Table { return ReadTable("testdata/tables/" + name + ".csv.gz") }

func expectSaid(t *testing.T, fit fmt.Stringer, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fit.String(), part) {
			t.Errorf("nothing is said of %q in\n%s", part, fit)
		}
	}
}

func TestAFewAnimalsKeepToTheirHomes(t *testing.T) {
	t.Parallel()
	m := Must(hardTable("home-ranges").Tracks().Infer().Fit()).Density().Values()
	m = slices.DeleteFunc(m, math.IsNaN)
	if peak := floats.Max(m) * float64(len(m)) / floats.Sum(m); peak < 3 {
		t.Errorf("the peak is %.2g times the mean", peak)
	}
}

func TestWalkersOnARingCirculateAtTheirSpeed(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	for name, want := range map[string]float64{"ring-few": 1, "ring-no-convergence": 0.8} {
		table, speed := hardTable(name).Tracks(), 0.0
		fit := Must(table.Infer().Fit())
		data, _, _ := table.Density(fit.Game())
		way := data.Paths()[0]
		for _, p := range Must(fit.Predict(way...)) {
			speed += math.Hypot(p.Velocity[0], p.Velocity[1]) / float64(len(way))
		}
		near(t, name+": the speed", speed, want, 0.1*want)
	}
}

func TestADoorThatFewTakeIsFound(t *testing.T) {
	if doors := Must(hardTable("third-door-missed").Tracks().Guess()).spec.Mesh.Doors(); len(doors) != 3 {
		t.Errorf("there are %d doors", len(doors))
	}
}

func TestAGrowingTotalIsNamed(t *testing.T) {
	expectWarning(t, Must(hardTable("growing-counts").Counts().Infer().Fit()), "from 181")
}

func TestRepeatedSitesGiveTheirNoise(t *testing.T) {
	t.Parallel()
	fit := Must(hardTable("sites-by-hour").Infer().Fit())
	expectSaid(t, fit, "hour")
	if m := fit.Density().Values(); floats.Max(m) > 2.3*stat.Mean(m, nil) {
		t.Errorf("the peak is %g and the mean %g", floats.Max(m), stat.Mean(m, nil))
	}
}

func TestTheFramesOfAFilmAreNoFlow(t *testing.T) {
	t.Parallel()
	if game := Must(hardTable("video-frames-no-ids").Positions().Guess()); !game.spec.Stationary() || game.plan.Stride < 20 {
		t.Errorf("the game has %d steps, and takes one frame in %d", game.spec.Steps, game.plan.Stride)
	}
}

// The walkers of each recording keep the speed that their number allows.
func TestRecordingsOfSeveralSizesGiveTheSlowing(t *testing.T) {
	t.Parallel()
	recording := func(rate, speed float64) Table {
		scene, text := walks.Stream(), "id,t,x\n"
		scene.Rate, scene.Duration, scene.Frame = rate, 150/rate, 0.5
		scene.Appear = func(random *rand.Rand) walks.Walker { return walks.Walker{VX: speed * (0.9 + 0.2*random.Float64())} }
		for _, r := range scene.Rows(uint64(10 * rate)) {
			text += fmt.Sprintf("%d,%g,%g\n", r.ID, r.T, r.X)
		}
		return ReadTable(writeFile(t, "run.csv", text)).Tracks()
	}
	together := func(tables ...Table) *Fit {
		var problems []Problem
		for k, game := range Must(GuessTogether(tables...)) {
			data, _, _ := tables[k].Density(game)
			problems = append(problems, Infer(game).DensityData(data))
		}
		return Must(Experiments(problems...).UsualUnknowns().Fit())
	}
	speedAt := func(fit *Fit, rate float64) float64 {
		forecast := Must(fit.Game().TotalInflow(rate).Solve())
		middle := len(forecast.Density().Values()) / 2
		return forecast.NetFlux()[0].Values()[middle] / forecast.Density().Values()[middle]
	}
	sparse, full := recording(0.5, 1.35), recording(3, 0.95)
	near(t, "the speed between the recordings", speedAt(together(sparse, recording(1.2, 1.3), full), 2), 1.17, 0.1)
	alone := Must(sparse.Infer().Fit())
	if speedAt(alone, 1.5) > speedAt(alone, 0.5) {
		t.Error("the walkers of one recording speed up as the hall fills")
	}
	seen, _, _ := Must(alone.WhatIf(func(g Game) Game { return g.TotalInflow(0.6) }).Solve()).Compare((*Solution).MeanSpeed)
	near(t, "the deviation of the speed that was seen, whatever the law", seen.SD, 0, 0.05)
}
