package posterior_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// fitOnARing fits readings of m = 1 - V/c, which f = c·m gives without viscosity, and so many of V.
func fitOnARing(t *testing.T, unknowns unknown.Spec, costReadings int) *inverse.Result {
	g := games.Plain(false, 0, 0, 24)
	cost, probes := games.Wave(g.Mesh, 0.4), games.Points(g, 60, 1)
	m := floats.ScaleTo(make([]float64, len(cost)), -0.5, cost) // so c is 2
	floats.AddConst(1, m)
	problem := inverse.Problem{Guess: g, Unknowns: unknowns, Data: []observe.Set{{Operator: observe.Density(probes), Likelihood: games.Readings(m, probes, 0.003, 1)}}}
	if probes = games.Points(g, costReadings, 2); costReadings > 0 {
		problem.Data = append(problem.Data, observe.Set{Operator: observe.Cost(probes), Likelihood: games.Readings(cost, probes, 0.003, 2)})
	}
	fit := testkit.OK(problem.Solve(t.Context(), func(int, float64) {}))(t)
	if !fit.Converged() {
		t.Fatal(fit.Reason)
	}
	return fit
}

func expectStatuses(t *testing.T, fit *inverse.Result, want ...posterior.Status) {
	t.Helper()
	if !slices.EqualFunc(fit.Posterior.Findings, want, func(f posterior.Finding, s posterior.Status) bool { return f.Status == s }) {
		t.Errorf("got %+v, want %v", fit.Posterior.Findings, want)
	}
}

func TestOnlyReadingsOfVSeparateItFromFsScale(t *testing.T) {
	both := unknown.Spec{}.With(unknown.Cost).With(unknown.Scale)
	observed := fitOnARing(t, both, 20)
	expectStatuses(t, observed, posterior.Determined, posterior.Determined, posterior.Determined)
	if sd := observed.Posterior.Root.SD([]float64{1}); math.Abs(observed.X[0]-math.Ln2) > 3*sd || sd > 0.01 {
		t.Errorf("log c is %v ± %v", observed.X[0], sd)
	}

	// Unobserved, c keeps its unit prior in the logarithm, and V's band holds the V = c (1 - m) that goes with it.
	hidden := fitOnARing(t, both, 0)
	expectStatuses(t, hidden, posterior.Combined, posterior.Combined, posterior.Prior)
	sds := make([]float64, len(hidden.State.M))
	for n, m := range hidden.State.M {
		sds[n] = math.Abs(1 - m)
	}
	testkit.Close(t, "the band of V's shape", hidden.Posterior.CostShapeSD, sds, 0.01)
	sample := testkit.OK(testkit.OK(hidden.Posterior.Sampler(hidden.Point))(t).Draw(rand.New(rand.NewPCG(1, 1))))(t)
	state, _ := new(scheme.Solver).Solve(t.Context(), sample, nil)
	if testkit.Close(t, "a sample's density", state.M, hidden.State.M, 0.01); sample.Coupling(0) == hidden.Game.Coupling(0) {
		t.Error("the sample kept the guess's scale")
	}
}

func TestCovariatesAreDeterminedUnlessCollinear(t *testing.T) {
	wave := games.Wave(games.Plain(false, 0, 0, 24).Mesh, 1)
	spec := unknown.Spec{Covariates: []unknown.Covariate{{Name: "wave", Values: wave}}}.With(unknown.Covariates)
	alone := fitOnARing(t, spec, 0)
	if got := alone.Posterior.Coefficient(alone.Point, 0); got.Undetermined || math.Abs(got.Value-0.2) > 3*got.SD || got.SD > 0.002 {
		t.Errorf("the coefficient is %+v, and should be 0.4 over the true c", got)
	}
	twin := slices.Clone(wave)
	twin[0] += 1e-4
	spec.Covariates = append(spec.Covariates, unknown.Covariate{Name: "twin", Values: twin})
	both := fitOnARing(t, spec, 0)
	if got := both.Posterior.Coefficient(both.Point, 0); !got.Undetermined || !slices.Equal(both.Posterior.Collinear(both.Point, 0), []string{"twin"}) {
		t.Errorf("beside its twin the coefficient is %+v", got)
	}
}

func TestAFieldIsJudgedAgainstItsPrior(t *testing.T) {
	g := games.Plain(false, 4, 0.01, 16)
	truth := *g
	truth.Initial = games.Wave(g.Mesh, 0.3)
	floats.AddConst(1, truth.Initial)
	state, _ := new(scheme.Solver).Solve(t.Context(), &truth, nil)
	for noise, want := range map[float64]posterior.Status{0.001: posterior.Determined, 30: posterior.Prior} {
		probes := games.Points(g, 80, 1)
		problem := inverse.Problem{Guess: g, Unknowns: unknown.Spec{}.With(unknown.Initial)}
		problem.Data = []observe.Set{{Operator: observe.Density(probes), Likelihood: games.Readings(state.M, probes, noise, 1)}}
		fit := testkit.OK(problem.Solve(t.Context(), func(int, float64) {}))(t)
		expectStatuses(t, fit, want)
		if miss, band := floats.Distance(fit.Game.Initial, truth.Initial, 2), floats.Norm(fit.FieldSD(unknown.Initial), 2); miss > 3*band {
			t.Errorf("under a noise of %v, m0 is off by %v and its band is %v", noise, miss, band)
		}
	}
}
