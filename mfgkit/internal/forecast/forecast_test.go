package forecast

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/scatter"
)

const nodes = 20

var line = mesh.New([]mesh.Axis{{Size: nodes, Length: 1, Walls: true}}, nil)

func onLine(at func(x float64) float64) []float64 {
	values := make([]float64, nodes)
	for n := range values {
		x, _ := line.Position(n)
		values[n] = at(x)
	}
	return values
}

func wave(x float64) float64 { return math.Cos(math.Pi * x) }

// resting has no noise and f = m, so its density is its mass less its V, whose mean is zero.
func resting(amplitude float64) *model.Game {
	kinetic, _ := model.NewKinetic(2, model.Mat{{1}, {1: 1}}, 2)
	cost := onLine(func(x float64) float64 { return amplitude * wave(x) })
	return &model.Game{Mesh: line, Kinetic: kinetic, Cost: cost, Couplings: []model.Coupling{model.Power{Scale: 1, Alpha: 1}}}
}

func moving(amplitude float64) *model.Game {
	g := resting(amplitude)
	g.Nu, g.Steps, g.Dt, g.Initial = 0.1, 4, 0.25, onLine(func(x float64) float64 { return 1 + wave(x)/2 })
	return g
}

func edit(change func(*model.Game)) func(int, *model.Game) (*model.Game, error) {
	return func(_ int, g *model.Game) (*model.Game, error) {
		changed := *g
		change(&changed)
		return &changed, nil
	}
}

func addToll(g *model.Game) {
	g.Cost = floats.AddScaledTo(make([]float64, nodes), g.Cost, 0.2, onLine(wave))
}

func solved(t *testing.T, s Scenario) *Forecast {
	t.Helper()
	f, err := s.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestSharedErrorsCancelInTheChangeAtAnyPoint(t *testing.T) {
	f := solved(t, Scenario{Games: []*model.Game{resting(0.3), resting(0.2), resting(0.4)}, Change: edit(addToll)})
	points := []Point{{X: 0.111}, {X: 0.5}, {X: 0.93}}
	values, sds := f.Read(append(points, Point{X: 2}), model.Everybody)
	for i, at := range points {
		got := []float64{values.Density[i], sds.Density[i], values.Change[i], sds.Change[i], values.Cost[i], sds.Cost[i]}
		w := wave(at.X)
		if want := []float64{1 - 0.5*w, math.Abs(0.1 * w), -0.2 * w, 0, 0.5 * w, math.Abs(0.1 * w)}; !floats.EqualApprox(got, want, 1e-4) {
			t.Errorf("at %v got %.5f, want %.5f", at, got, want)
		}
	}
	if values.Density[3] != 0 || sds.Change[3] != 0 {
		t.Errorf("beyond the wall got %v ± %v", values, sds)
	}
}

func TestEachKindOfEndKeepsTheFitAndSaysWhetherTheEndMoves(t *testing.T) {
	fixed, pinned := moving(0.3), moving(0.3)
	fixed.Final = onLine(func(x float64) float64 { return 1 - wave(x)/2 })
	pinned.TerminalCoupling = slices.Repeat([]model.Coupling{model.Log{Scale: 1000}}, nodes)
	attracted, other := *fixed, *moving(-0.3)
	attracted.Others, attracted.Cross = []*model.Game{&other}, model.Cross{{0, 0.5}, {0.5, 0}}
	heat := func(g model.Game) *model.Game {
		g.Scheme = model.HeatKernel
		return &g
	}
	for name, c := range map[string]struct {
		game  *model.Game
		end   End
		moves bool
	}{
		"free": {moving(0.3), KeepCost, true}, "free, kept": {moving(0.3), KeepDensity, false},
		"fixed": {fixed, KeepCost, true}, "fixed, kept": {fixed, KeepDensity, false}, "fixed, of two": {&attracted, KeepCost, true},
		"heat, fixed": {heat(*fixed), KeepCost, true}, "heat, kept": {heat(*moving(0.3)), KeepDensity, false}, "heat, pinned": {heat(*pinned), Unpin, true},
		"own terminal coupling": {pinned, KeepCost, false}, "pinned": {pinned, Unpin, true},
	} {
		scenario := Scenario{Games: slices.Repeat([]*model.Game{c.game}, 3), End: c.end, Change: edit(func(*model.Game) {})}
		if change := floats.Norm(solved(t, scenario).Estimate.Change(model.Everybody), math.Inf(1)); change > 1e-6 {
			t.Errorf("%s: no change moves the density by %g", name, change)
		}
		scenario.Change = edit(addToll)
		change := solved(t, scenario).Estimate.Change(0)
		if last := floats.Norm(change[len(change)-nodes:], math.Inf(1)); (last > 0.01) != c.moves || floats.Max(change) < 0.01 {
			t.Errorf("%s: the end moves by %g, and the rest by %g", name, last, floats.Max(change))
		}
	}
}

// Such a toll moves nobody, so under either scheme only the toll is added to what they pay.
func TestAnEvenTollCostsItsValueOverTheHorizon(t *testing.T) {
	for _, discretisation := range []model.Scheme{model.Upwind, model.HeatKernel} {
		g := moving(0.3)
		g.Scheme = discretisation
		f := solved(t, Scenario{Games: []*model.Game{g, g, g}, Change: edit(func(g *model.Game) {
			g.Cost = slices.Clone(g.Cost)
			floats.AddConst(0.7, g.Cost)
		})})
		if got := f.Estimate.SocialCostChange(); math.Abs(got-0.7) > 1e-6 {
			t.Errorf("%v: the social cost changes by %g", discretisation, got)
		}
	}
}

func TestADrawThatCannotBeSolvedIsCountedAndNamed(t *testing.T) {
	f := solved(t, Scenario{Games: slices.Repeat([]*model.Game{moving(0.3)}, 4), Change: func(i int, g *model.Game) (*model.Game, error) {
		changed := *g
		if i == 2 {
			changed.Cost = onLine(func(float64) float64 { return math.NaN() })
		}
		return &changed, nil
	}})
	if f.Unsolved != 1 || len(f.Draws) != 2 || !f.Tails().Has(Incomplete) {
		t.Errorf("%d draws were solved, and %d not", len(f.Draws), f.Unsolved)
	}
}

func TestOneWildDrawGetsAWarningAndDoesNotSetTheBand(t *testing.T) {
	const draws, sd = 40, 0.01
	for _, wild := range []float64{0, 100} {
		f := solved(t, Scenario{Games: slices.Repeat([]*model.Game{resting(0.1)}, 1+draws), Change: func(i int, g *model.Game) (*model.Game, error) {
			changed := *g
			if changed.Mass = 2; i > 0 {
				changed.Mass += sd * distuv.UnitNormal.Quantile((float64(i)-0.5)/draws)
			}
			if i == draws {
				changed.Mass += wild
			}
			return &changed, nil
		}})
		_, sds := f.Read([]Point{{X: 0.5}}, model.Everybody)
		if math.Abs(sds.Change[0]/sd-1) > 0.05 || f.Tails().Has(HeavyTail) != (wild > 0) {
			t.Errorf("with a draw %g off, the deviation is %g and the notes are %v", wild, sds.Change[0], f.Tails())
		}
	}
}

func TestALongerScenarioIsComparedWithALongerGame(t *testing.T) {
	longer := func(_ int, g *model.Game) (*model.Game, error) { return g.Over(2, 6), nil }
	change := solved(t, Scenario{Games: []*model.Game{moving(0.3), moving(0.2), moving(0.4)}, Change: longer}).Estimate.Change(model.Everybody)
	if len(change) != 6*nodes || floats.Norm(change, math.Inf(1)) > 1e-7 {
		t.Errorf("the change is %v", change)
	}
}

func TestFailuresAreToldFromMistakes(t *testing.T) {
	scenario := Scenario{Games: []*model.Game{moving(0.3), moving(0.2), moving(0.4)}, Change: edit(addToll)}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := scenario.Solve(ctx); !errors.Is(err, ErrUnsolved) {
		t.Errorf("cancelled: got %v", err)
	}
	scenario.Change = func(i int, g *model.Game) (*model.Game, error) { return g.Over(1, 4+i), nil }
	if _, err := scenario.Solve(t.Context()); err == nil || errors.Is(err, ErrUnsolved) {
		t.Errorf("different times: got %v", err)
	}
}

func TestReachNamesWhatWasNotSeen(t *testing.T) {
	for want, c := range map[note.Key]struct {
		amplitude float64
		change    func(*model.Game)
	}{
		"":           {0.3, func(g *model.Game) { g.Mass = 1.1 }},
		Denser:       {0.3, func(g *model.Game) { g.Mass = 2 }},
		Thinner:      {0.1, func(g *model.Game) { g.Mass = 0.3 }},
		UnseenPlaces: {4, func(g *model.Game) { g.Cost = floats.ScaleTo(make([]float64, nodes), -1, g.Cost) }},
	} {
		f := solved(t, Scenario{Games: slices.Repeat([]*model.Game{resting(c.amplitude)}, 3), Change: edit(c.change)})
		if notes := f.Reach(f.Estimate.Before); notes.Gravest().Key != want || len(notes) > 1 {
			t.Errorf("want %q, got %v", want, notes)
		}
		if notes := f.Reach(f.Estimate.Before, f.Estimate.After); notes != nil {
			t.Errorf("%q was seen in a second experiment, but got %v", want, notes)
		}
	}
}

func TestAResponseWithinOneStepIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*model.Game)
		want   note.Key
	}{
		"a mild toll":    {addToll, ""},
		"a larger crowd": {func(g *model.Game) { g.Initial = floats.ScaleTo(make([]float64, nodes), 3, g.Initial) }, ""},
		"a huge toll":    {func(g *model.Game) { g.Cost = floats.AddScaledTo(make([]float64, nodes), g.Cost, 50, onLine(wave)) }, Sudden},
	} {
		f := solved(t, Scenario{Games: slices.Repeat([]*model.Game{moving(0.3)}, 3), Change: edit(c.change)})
		if notes := f.Pace(); notes.Gravest().Key != c.want {
			t.Errorf("%s: want %q, got %v", name, c.want, notes)
		}
	}
}

func TestOnlyPremisesThatDecideTheResponseWarn(t *testing.T) {
	if notes := (Premises{Untested: []Premise{{Key: "metric"}, {Key: "mass@1"}}, Undetermined: []Premise{{Key: "V_level"}}}).Notes(); notes != nil {
		t.Errorf("conventions gave %v", notes)
	}
	for want, premises := range map[note.Key]Premises{
		RestsOnGuess: {Untested: []Premise{{Key: "scale"}}}, RestsOnRejected: {Rejected: []Premise{{Key: "mass"}}},
		RestsOnPrior: {Undetermined: []Premise{{Key: "nu"}}}, RestsOnFreeCost: {CostInTime: true},
	} {
		if notes := premises.Notes(); len(notes) != 1 || !notes.Has(want) {
			t.Errorf("want %q, got %v", want, notes)
		}
	}
}

func TestATollKeepsItsValuesItsTotalAndItsExtent(t *testing.T) {
	even := Equilibrium{resting(0), &model.State{M: onLine(func(float64) float64 { return 1 })}}
	table := func(from, to float64, count int, at func(float64) float64) (samples []scatter.Sample) {
		for _, x := range floats.Span(make([]float64, count), from, to) {
			samples = append(samples, scatter.Sample{X: x, Value: at(x)})
		}
		return samples
	}
	one := func(float64) float64 { return 1 }
	spike := func(x float64) float64 { return max(0, 1-math.Abs(x-0.5)/0.02) }
	for name, c := range map[string]struct {
		samples []scatter.Sample
		want    func(x float64) float64
		partial bool
	}{
		"at the nodes":         {table(0.025, 0.975, nodes, wave), wave, false},
		"short of the walls":   {table(0.04, 0.96, 200, one), one, false},
		"a zone":               {table(0.5, 0.725, 2, one), func(x float64) float64 { return min(max(0, (0.75-x)/0.05), 1) * math.Round(x) }, true},
		"narrower than a cell": {table(0, 1, 1001, spike), func(x float64) float64 { return 0.2 * max(0, math.Round(1.4-math.Abs(x-0.5)/0.05)) }, false},
	} {
		toll, notes, err := Toll(c.samples, even)
		if err != nil {
			t.Fatal(name, err)
		}
		if got := onLine(func(x float64) float64 { return toll(x, 0) }); !floats.EqualApprox(got, onLine(c.want), 0.01) || notes.Has(PartialToll) != c.partial {
			t.Errorf("%s: got %.3f, %v", name, got, notes)
		}
	}
	if _, _, err := Toll(table(100, 200, 5, one), even); err == nil {
		t.Error("a toll in other units gave no error")
	}
}
