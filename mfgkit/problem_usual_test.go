package mfgkit

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/guess"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// swaying is a crowd that no fixed V explains, so its fit has a second candidate.
func swaying(t *testing.T) Problem {
	t.Helper()
	game := TimeDependent(Box(16).Origin(-4).Length(8), 4, 4).Viscosity(0.3).Coupling(Log(1))
	data, _, _ := generated(t, "t,x", 2000, func(i int, random *rand.Rand) string {
		return fmt.Sprint(i%5, ",", []float64{0, 1, 0, -1, 0}[i%5]+0.7*random.NormFloat64())
	}).Positions().Density(game)
	return Infer(game).DensityData(data).UsualUnknowns()
}

func TestAnEndDuringAnyCandidateIsReported(t *testing.T) {
	for candidate := 1; candidate <= 2; candidate++ {
		ctx, cancel := context.WithCancel(t.Context())
		begun := 0
		during := func(act func()) func(Progress) {
			begun = 0
			return func(p Progress) {
				if p.Iteration == 0 && !p.Done {
					if begun++; begun == candidate {
						act()
					}
				}
			}
		}
		fit, err := swaying(t).Progress(during(cancel)).FitContext(ctx)
		if !errors.Is(err, context.Canceled) || !errors.Is(err, ErrNotConverged) || fit.Summary().Termination != Interruption {
			t.Errorf("cancelling candidate %d gives %v", candidate, err)
		}
		cancel()
	}
}

func TestLimitsHoldForAllCandidatesTogether(t *testing.T) {
	const limit = 300 * time.Millisecond
	// Each candidate alone would stay within the limit.
	fit, err := swaying(t).Limits(Limits{Time: limit}).Progress(func(p Progress) {
		if p.Iteration == 1 && !p.Done {
			time.Sleep(limit * 6 / 10)
		}
	}).Fit()
	if !errors.Is(err, ErrNotConverged) || fit.Summary().Termination != TimeLimit || fit.record.Settings.Limits.Tolerance != 0.5 {
		t.Errorf("the error is %v, under %+v", err, fit.record.Settings.Limits)
	}
	if fit, err := swaying(t).Limits(Limits{Iterations: 1}).Fit(); err == nil || fit.Summary().Termination != IterationLimit {
		t.Errorf("one iteration gives %v", err)
	}
}

func TestWhatIsSaidOfVIsWhatWasFitted(t *testing.T) {
	for changes, problem := range map[bool]Problem{true: swaying(t), false: swaying(t).UnknownCost(gp.Auto())} {
		fit := Must(problem.Fit())
		if says := strings.Contains(fit.String(), "Chosen: a game whose V changes"); says != changes || (fit.Cost().Times() != nil) != changes {
			t.Errorf("V should change: %v\n%s", changes, fit)
		}
	}
}

func TestEverySettingEntersTheCachesKey(t *testing.T) {
	problem, keys := swaying(t).resolved(), map[string]string{}
	change := func(name string, apply func(*Problem)) {
		changed := problem
		apply(&changed)
		if other, seen := keys[changed.cacheEntry()]; seen {
			t.Errorf("%s and %s share a key", name, other)
		}
		keys[changed.cacheEntry()] = name
	}
	change("nothing", func(*Problem) {})
	for _, field := range reflect.VisibleFields(reflect.TypeFor[unknown.Spec]()) {
		if kind := field.Type.Kind(); field.IsExported() && (kind == reflect.Bool || kind == reflect.Int || kind == reflect.Float64) {
			change(field.Name, func(p *Problem) {
				if value := reflect.ValueOf(&p.spec.Unknowns).Elem().FieldByIndex(field.Index); kind == reflect.Bool {
					value.SetBool(!value.Bool())
				} else {
					value.Set(reflect.ValueOf(12345).Convert(field.Type))
				}
			})
		}
	}
	change("m0's series", func(p *Problem) {
		p.spec.Unknowns = p.spec.Unknowns.WithSeries(unknown.Initial, unknown.Series{Count: 7})
	})
	change("the outliers", func(p *Problem) {
		p.observed.Density = slices.Clone(p.observed.Density)
		p.observed.Density[0].KeepOutliers = true
	})
}

func TestASavedGuessGivesTheSameFit(t *testing.T) {
	for name, table := range map[string]Table{
		"a description": ReadTable("testdata/tables/herd.csv").Positions(),
		"a game":        generated(t, "x", 300, func(_ int, random *rand.Rand) string { return fmt.Sprint(random.NormFloat64()) }).Positions(),
	} {
		start := t.TempDir() + "/start.json"
		Must(0, Must(table.Guess()).Save(start))
		want, got := Must(table.Infer().Fit()), reloaded(t, Must(table.StartFile(start).Infer().Fit()))
		testkit.Close(t, name+": m", got.Density().Values(), want.Density().Values(), 1e-6)
		testkit.Close(t, name+": its band", got.DensitySD().Values(), want.DensitySD().Values(), 1e-6)
		if got.record.Plan != want.record.Plan || got.Described() != (name == "a description") {
			t.Errorf("%s: the plan is %+v, and was %+v", name, got.record.Plan, want.record.Plan)
		}
	}
}

// A game of the user's own is fitted as it stands, whatever it has in common with a table's guess.
func TestUsualUnknownsAreOnlyUnknowns(t *testing.T) {
	game := TimeDependent(Box(16), 1, 4).Viscosity(0.1).Coupling(Log(1)).Initial(func(x, _ float64) float64 { return 1 + x })
	truth := Must(game.Cost(wave).Solve()).Density()
	var points []Point
	for i := range 48 {
		points = append(points, Point{X: (float64(i/3) + 0.5) / 16, T: []float64{0.25, 0.5, 1}[i%3]})
	}
	data := truth.Measure(points, 0.01, 1)
	named := Must(Infer(game).DensityData(data).UnknownCost(gp.Auto()).UnknownInitial().UnknownTerminal().UnknownViscosity().UnknownMass().Fit())
	for name, guess := range map[string]Game{"plain": game, "with a terminal coupling": game.TerminalCoupling(func(_, _ float64) Coupling { return Log(1e-6) })} {
		usual := Must(Infer(guess).DensityData(data).UsualUnknowns().Fit())
		band := floats.Norm(named.DensitySD().values, 2)
		near(t, name+": the ratio of the bands", floats.Norm(usual.DensitySD().values, 2)/band, 1, 0.25)
		near(t, name+": the shift of m", floats.Distance(usual.Density().values, named.Density().values, 2)/band, 0, 0.7)
	}
	still := game.Viscosity(0).CostInTime(func(x, _, t float64) float64 { return x * t }).TerminalCoupling(func(_, _ float64) Coupling { return Log(1e-6) })
	fit, _ := Infer(still).DensityData(Must(still.Solve()).Density().Measure(points, 0.01, 1)).UsualUnknowns().Fit()
	if err := fit.WhatIf(func(g Game) Game { return g }).Err(); err != nil || fit.Described() {
		t.Errorf("the user's own game is refused: %v", err)
	}
}

func TestAFolderCannotHideAWarning(t *testing.T) {
	path := filepath.Join(t.TempDir(), "UnknownMass")
	Must(0, os.Mkdir(path, 0o700))
	path = filepath.Join(path, "m.csv")
	Must(0, os.WriteFile(path, []byte("x,value\n0,500\n1,600\n2,\n3,700\n4,650\n"), 0o600))
	data, _, _ := ReadTable(path).Density(Stationary(Box(5).Origin(-0.5).Length(5)))
	notes := Must(Infer(Stationary(Box(5).Origin(-0.5).Length(5))).DensityData(data).UsualUnknowns().Fit()).notes()
	if notes.Has(ingest.WrongMass) || !slices.ContainsFunc(notes.Warnings(), func(n note.Note) bool { return n.Source == path }) {
		t.Errorf("the notes are %q", notes.Strings())
	}
}

func TestADescriptionHasNoCostAndNoForecast(t *testing.T) {
	for _, table := range []Table{ReadTable("testdata/tables/herd.csv").Positions(), walked(t, walks.Counterflow().Rows(1))} {
		fit := reloaded(t, Must(table.Infer().Fit()))
		_, forecast := fit.WhatIf(func(g Game) Game { return g }).Solve()
		_, samples := fit.Samples(2, 1)
		_, draws := fit.MCMC().Run()
		_, solved := fit.Game().Solve()
		_, refitted := Infer(fit.Game()).DensityData(Positions([]Point{{X: 1, T: 1}})).UnknownCost(gp.Auto()).Fit()
		if i := slices.Index([]error{fit.Cost().Err(), fit.CostSD().Err(), forecast, samples, draws, solved, refitted}, nil); i >= 0 || fit.Findings() != nil {
			t.Errorf("call %d treats a description as a game", i)
		}
		if found, _, _ := fit.Synopsis(); !strings.HasPrefix(found, "No game was found") || !fit.notes().Has(guess.NoGame) {
			t.Error(found)
		}
		Must(0, fit.SaveFields(t.TempDir()+"/fields.csv"))
	}
}

func TestPositionsAtTheStartAreRestoredForMCMC(t *testing.T) {
	fit := Must(swaying(t).UnknownCost(gp.Auto()).Fit())
	sets := Must(observe.Restore(fit.result.Space.Guess, fit.record))
	start := sets[0].For(fit.result.Space).Predict(observe.Fields{Initial: fit.result.Game.Initial, Density: fit.result.State.M})
	testkit.Close(t, "the counts at the start", sets[0].Compare(start).Predicted, fit.record.Result.Density.Values[:16], 1e-9)
}
