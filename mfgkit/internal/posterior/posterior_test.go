package posterior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

var rough = spectral.Kernel{Smoothness: 0.5, Lengths: [3]float64{0.1, 0.1, 1}, Amplitude: 0.1}

// linearFit is a fit of V in a game where m = 1 - V + mean V, so one step reaches the optimum.
type linearFit struct {
	*objective.Objective
	at     *objective.Point
	priors *hyper.Priors
}

func fitLinear(t *testing.T, g *model.Game, series unknown.Series, m []float64, count int, seed uint64) linearFit {
	series.Open = rough
	probes, space := games.Points(g, count, seed), testkit.OK(unknown.NewSpace(g, unknown.Spec{}.With(unknown.Cost).WithSeries(unknown.Cost, series)))(t)
	o := testkit.OK(objective.New(space, []observe.Set{{Operator: observe.Density(probes), Likelihood: games.Readings(m, probes, 0.02, seed)}}, objective.Weights{}))(t)
	f := linearFit{o, testkit.OK(o.Evaluate(t.Context(), make([]float64, space.Size()), nil))(t), hyper.NewPriors(o)}
	testkit.OK(f.priors.Tune(t.Context(), f.at))(t)
	step := testkit.OK(testkit.OK(o.Quadratic(t.Context(), f.at))(t).Step(t.Context(), 0, 1e-6))(t)
	f.at = testkit.OK(o.Evaluate(t.Context(), step.Move, nil))(t)
	return f
}

func (f linearFit) laplace(t *testing.T) *Laplace {
	l, _, err := New(t.Context(), f.Objective, f.at, f.priors)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// fromPrior returns the density of a V that is drawn from the rough kernel.
func fromPrior(g *model.Game, seed uint64) []float64 {
	domain := spectral.Domain{Mesh: g.Mesh}
	basis, kernel, m := spectral.NewBasis(domain, domain.Slowest(domain.Resolved())), rough, make([]float64, g.Mesh.Nodes)
	kernel.Interaction = 1
	x := testkit.Normals(1000+seed, len(basis.Modes))
	basis.Synthesise(m, floats.MulTo(x, x, kernel.Deviations(domain, basis.Modes, len(x))))
	floats.AddConst(1-stat.Mean(m, nil), m)
	return m
}

func TestATailGivesAboutTheBandsAndEvidenceOfDenseAlgebra(t *testing.T) {
	for _, walls := range []bool{false, true} {
		g := games.Plain(walls, 0, 0, 16, 16)
		m, all := fromPrior(g, 1), spectral.Domain{Mesh: g.Mesh}.Resolved()
		dense := fitLinear(t, g, unknown.Series{Count: all}, m, 300, 1).laplace(t)
		tailed := fitLinear(t, g, unknown.Series{Count: all, Tail: all * 3 / 4}, m, 300, 1).laplace(t)
		size := func(l *Laplace) []float64 {
			return []float64{floats.Norm(l.DensitySD, 2), floats.Norm(l.CostShapeSD, 2)}
		}
		testkit.Close(t, "the size of the bands", size(tailed), size(dense), 0.15)
		if miss := (tailed.LogEvidence - dense.LogEvidence) / 300; !(math.Abs(miss) < 0.15) {
			t.Errorf("the log evidence is off by %g for each observation", miss)
		}
	}
}

func TestModesThatWereNotFittedAreInTheBandsAndTheSamples(t *testing.T) {
	g := games.Plain(false, 0, 0, 24, 24)
	f := fitLinear(t, g, unknown.Series{}, fromPrior(g, 1), 40, 1)
	l, random := f.laplace(t), rand.New(rand.NewPCG(1, 0))
	sampler, spread := testkit.OK(l.Sampler(f.at.Point))(t), make([]float64, g.Mesh.Nodes)
	const samples = 400
	for range samples {
		for n, cost := range testkit.OK(sampler.Draw(random))(t).Cost {
			spread[n] = math.Hypot(spread[n], (cost-f.at.Game.Cost[n])/math.Sqrt(samples))
		}
	}
	if testkit.Close(t, "the samples' spread", spread, l.CostSD, 0.05); len(l.Tail) != 25*25-81 {
		t.Errorf("the tail has %d modes", len(l.Tail))
	}
}

func TestAScoreTestIsCalibratedAndHasPower(t *testing.T) {
	g := games.Plain(false, 0, 0, 40)
	check := func(mass float64, seed uint64) Check {
		m := fromPrior(g, seed)
		floats.AddConst(mass-1, m)
		f := fitLinear(t, g, unknown.Series{}, m, 60, seed)
		checks := testkit.OK(CheckHeld(t.Context(), f.Objective, f.at, f.priors.Gauge))(t)
		if checks = slices.DeleteFunc(checks, func(c Check) bool { return c.Verdict == Untested }); len(checks) != 1 || checks[0].Key != unknown.Mass {
			t.Fatalf("V can offset all but the mass, yet the checks are %+v", checks)
		}
		return checks[0]
	}
	var squares []float64
	for seed := range uint64(200) {
		squares = append(squares, math.Pow(check(1, seed).Sigma, 2))
	}
	if mean, wrong := stat.Mean(squares, nil), check(1.05, 1); math.Abs(mean-1) > 0.25 || wrong.Verdict != Rejected {
		t.Errorf("the mean square of a true mass's score is %g, and a false one gives %+v", mean, wrong)
	}
}

func TestAFeatureIsFoundWhereItIsAndOnlyThen(t *testing.T) {
	g := games.Plain(false, 0, 0, 64)
	m := fromPrior(g, 1)
	if found := fitLinear(t, g, unknown.Series{}, m, 400, 1).laplace(t).Feature; found != nil {
		t.Errorf("a draw from the prior has the feature %+v", found)
	}
	m[20] += 0.6
	floats.AddConst(-0.6/64, m)
	if found := fitLinear(t, g, unknown.Series{}, m, 400, 1).laplace(t).Feature; found == nil || found.Site != 20 {
		t.Errorf("got %+v", found)
	}
}

func TestOnlyTheBestRejectionsStand(t *testing.T) {
	checks := ranked([]Check{{Verdict: Rejected, support: 40}, {Verdict: Rejected, support: 38}, {Verdict: Rejected, support: 20}, {Verdict: Consistent}})
	if want := []Verdict{Rejected, Rejected, Overshadowed, Consistent}; !slices.EqualFunc(checks, want, func(c Check, v Verdict) bool { return c.Verdict == v }) {
		t.Errorf("got %+v", checks)
	}
}
