package exact

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// sampled fits readings of a ring on which m = 1 - V/c for f = c·m, and runs the chains.
func sampled(t *testing.T, known []float64, unknowns unknown.Spec, noise float64) (*inverse.Result, []observe.Set, *Sample) {
	g := games.Plain(false, 0, 0, 8)
	probes, m := games.Points(g, 12, 1), games.Wave(g.Mesh, -0.2)
	floats.AddConst(1, m)
	copy(g.Cost, known)
	problem := inverse.Problem{Guess: g, Unknowns: unknowns, Data: []observe.Set{{Operator: observe.Density(probes), Likelihood: games.Readings(m, probes, noise, 1)}}}
	fit := testkit.OK(problem.Solve(t.Context(), func(int, float64) {}))(t)
	return fit, problem.Data, testkit.OK(testkit.OK(New(fit, problem.Data, objective.Weights{}))(t).Sample(t.Context(), Plan{Chains: 4, Draws: 1000, Seed: 1}))(t)
}

func TestChainsConfirmLaplaceWhereItIsExact(t *testing.T) {
	fit, data, s := sampled(t, nil, unknown.Spec{}.With(unknown.Cost), 0.02)
	if !s.Mixed() || s.Acceptance < 0.99 || s.Differences(Unclear) != nil || s.Failure > 0 {
		t.Errorf("acceptance %v, %+v, %+v", s.Acceptance, s.Diagnosis, s.Comparisons)
	}
	band := s.DensityOf(model.Everybody)
	testkit.Close(t, "the mean of m", band.Mean, fit.State.M, 2e-3)
	testkit.Close(t, "its deviation", band.SD, fit.Posterior.DensitySD, 0.05)
	testkit.Close(t, "that of V", s.CostOf(s.Cost, 0).SD, fit.Posterior.CostSD, 0.05)
	testkit.Close(t, "that of V's shape", s.CostShape.SD, fit.Posterior.CostShapeSD, 0.05)

	data[0].Likelihood.(observe.Gaussian).Values[0]++
	if _, err := testkit.OK(New(fit, data, objective.Weights{}))(t).Sample(t.Context(), Plan{Chains: 2, Draws: 20}); err == nil {
		t.Error("other data than the fit's were sampled")
	}
}

// Noisy readings bound c from below but hardly from above, so its logarithm is skew.
func TestChainsMatchQuadratureWhereLaplaceFails(t *testing.T) {
	cost := games.Wave(games.Plain(false, 0, 0, 8).Mesh, 0.2)
	fit, data, s := sampled(t, cost, unknown.Spec{}.With(unknown.Scale), 0.35)
	o := testkit.OK(objective.New(fit.Space, data, objective.Weights{}))(t)
	o.Deviations = []float64{1}
	logs, weights := floats.Span(make([]float64, 200), -3, 5), make([]float64, 200)
	for i, log := range logs {
		weights[i] = math.Exp(-o.Value(testkit.OK(o.Evaluate(t.Context(), []float64{log}, nil))(t)) / 2)
	}
	mean, sd := stat.PopMeanStdDev(logs, weights)
	var draws []float64
	for i := range s.Kept() {
		draws = append(draws, testkit.OK(s.Point(i))(t).X[0])
	}
	if gotMean, gotSD := stat.MeanStdDev(draws, nil); math.Abs(gotMean-mean) > 0.15*sd || math.Abs(gotSD/sd-1) > 0.12 {
		t.Errorf("log c is %v ± %v, and by quadrature %v ± %v", gotMean, gotSD, mean, sd)
	}
	if laplace := fit.Posterior.Root.At(0, 0); sd < mostRatio*laplace && math.Abs(mean-fit.X[0]) < mostShift*laplace || s.Differences(Unclear) == nil {
		t.Errorf("Laplace's %v ± %v against %v ± %v gives %+v", fit.X[0], laplace, mean, sd, s.Comparisons)
	}
}
