package inverse

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

func TestTheOptimisersFindOneOptimum(t *testing.T) {
	problem, truth := ringProblem(t)
	problem.Unknowns = problem.Unknowns.WithSeries(unknown.Cost, unknown.Series{Open: spectral.Kernel{Smoothness: 2.5, Lengths: [3]float64{0.3, 0.3}, Amplitude: 1}})
	problem.Data[0].Likelihood = games.Readings(truth.M, problem.Data[0].Probes(), 0.03, 1)
	best := testkit.OK(problem.Solve(t.Context(), silent))(t)
	problem.Optimiser = Optimiser{Method: LBFGS, Iterations: 300}
	if r := testkit.OK(problem.Solve(t.Context(), silent))(t); !r.Converged() || floats.Distance(r.State.M, best.State.M, 2) > 0.1*floats.Norm(best.Posterior.DensitySD, 2) {
		t.Errorf("L-BFGS ends with %+v, at %v from Gauss-Newton's density", r.Stop, floats.Distance(r.State.M, best.State.M, 2))
	}
	problem.Optimiser = Optimiser{Method: Adam, Iterations: 3, Rate: 0.01}
	if r := testkit.OK(problem.Solve(t.Context(), silent))(t); r.Status != optimise.IterationLimit || r.Posterior != nil {
		t.Errorf("three steps of Adam end with %+v", r.Stop)
	}
}

// A discount makes the linearised game asymmetric, so the adjoint is no longer the tangent.
func TestAGameWithNoPotentialIsFittedWithExactSlopes(t *testing.T) {
	guess := games.Plain(false, 0, 0.1, 30)
	guess.Discount, guess.Cost = 1, games.Wave(guess.Mesh, 0.8)
	truth, probes := *guess, games.Points(guess, 60, 1)
	truth.Nu = 0.15
	state, _ := new(scheme.Solver).Solve(t.Context(), &truth, nil)
	problem := Problem{Guess: guess, Unknowns: unknown.Spec{}.With(unknown.Viscosity).With(unknown.Scale)}
	problem.Data = []observe.Set{{Operator: observe.Density(probes), Likelihood: games.Readings(state.M, probes, 1e-3, 1)}}
	for _, slope := range testkit.OK(problem.Slopes(t.Context()))(t) {
		testkit.Close(t, "the slope in "+slope.Symbol, []float64{slope.Analytic}, []float64{slope.Numeric}, 1e-5)
	}
	r := testkit.OK(problem.Solve(t.Context(), silent))(t)
	if sd := r.Game.Nu * r.Posterior.Root.SD([]float64{1}); math.Abs(r.Game.Nu-0.15) > 3*sd || sd > 0.002 || !r.Explained {
		t.Errorf("ν is %v ± %v, with the misfit %v", r.Game.Nu, sd, r.Misfit)
	}
}

func TestUnstatedNoiseIsEstimatedAndAnOutlierLeftOut(t *testing.T) {
	problem, truth := ringProblem(t)
	probes := games.Points(problem.Guess, 200, 2)
	values := games.Readings(truth.M, probes, 0.01, 2).Values
	values[17] += 0.5
	problem.Data = []observe.Set{{Operator: observe.Density(probes), Likelihood: observe.Trimmed{Gaussian: observe.NewGaussian(values, make([]float64, len(values)), 1)}}}
	fitted := testkit.OK(problem.Solve(t.Context(), silent))(t).Predictions[observe.Equilibrium]
	if math.Abs(fitted.Noise[0]/0.01-1) > 0.15 || !slices.Equal(fitted.Outliers, []int{17}) {
		t.Errorf("the noise is %v, and the outliers are %v", fitted.Noise[0], fitted.Outliers)
	}
}

func TestAResultSurvivesItsRecordAndDamageIsRefused(t *testing.T) {
	problem, _ := ringProblem(t)
	fresh := testkit.OK(problem.Solve(t.Context(), silent))(t)
	record := func() *format.Record {
		return &format.Record{Settings: problem.Encode(), DensityData: make([]format.Reading, 60), Result: fresh.Encode()}
	}
	back := testkit.OK(Decode(problem.Guess, record()))(t)
	if !reflect.DeepEqual(back.Encode(), fresh.Encode()) || !slices.Equal(back.Game.Cost, fresh.Game.Cost) || !reflect.DeepEqual(back.Posterior.Findings, fresh.Posterior.Findings) {
		t.Error("the result changed")
	}
	for what, damage := range map[string]func(*format.Result){
		"x":           func(r *format.Result) { r.X = r.X[1:] },
		"state":       func(r *format.Result) { r.State.U = nil },
		"root":        func(r *format.Result) { r.Posterior.Root = r.Posterior.Root[1:] },
		"band":        func(r *format.Result) { r.Posterior.DensitySD = nil },
		"status":      func(r *format.Result) { r.Posterior.Findings[0].Status = 9 },
		"outlier":     func(r *format.Result) { r.Density.Outliers = []int{60} },
		"correction":  func(r *format.Result) { r.Correction = r.State.M },
		"grid errors": func(r *format.Result) { r.Edges = -1 },
	} {
		damaged := record()
		damage(damaged.Result)
		if _, err := Decode(problem.Guess, damaged); err == nil {
			t.Errorf("a damaged %s was read", what)
		}
	}
}
