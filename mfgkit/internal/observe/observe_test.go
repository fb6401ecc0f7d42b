package observe_test

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const count = 12

func likelihoods() map[string]observe.Likelihood {
	values := testkit.Normals(1, count)
	plain := observe.NewGaussian(values, slices.Repeat([]float64{0.1, 0, 0.3}, count/3), 2)
	return map[string]observe.Likelihood{
		"Gaussian":                     plain,
		"trimmed":                      observe.Trimmed{Gaussian: plain, Outliers: []int{2, 7}},
		"Poisson":                      observe.NewPoisson(slices.Repeat([]float64{0, 3, 5000}, count/3), slices.Repeat([]float64{1, 2.5}, count/2), 1, true),
		"Poisson of a known intensity": observe.NewPoisson(slices.Repeat([]float64{0, 3, 50}, count/3), slices.Repeat([]float64{1, 2.5}, count/2), 1, true).WithIntensity(7),
	}
}

// Each operator meets each likelihood that suits it, in a game with several unknowns.
func TestEveryOperatorAndLikelihood(t *testing.T) {
	g := games.Rough([]mesh.Axis{{Size: 5, Length: 1}, {Size: 6, Length: 2, Walls: true}}, 3, 0.2)
	probes := games.Points(g, count, 1)
	probes[0].Stencil, _ = g.Mesh.Average([2]float64{0.1, 0.2}, [2]float64{0.6, 1.5})
	probes[0].Point = false
	spec := unknown.Spec{CostInTime: true, Covariates: []unknown.Covariate{{Name: "a", Values: testkit.Normals(1, g.Mesh.Nodes)}}}
	space := testkit.OK(unknown.NewSpace(g, spec.With(unknown.Cost).With(unknown.Covariates).With(unknown.Viscosity)))(t)
	for name, operator := range map[string]observe.Operator{
		"density":             observe.Density(probes),
		"cost":                observe.Cost(probes),
		"velocity":            observe.Motion[observe.Velocity]{Density: probes, Of: observe.Velocity{Axis: 1}},
		"flux":                observe.Motion[observe.Flux]{Density: probes},
		"current":             observe.Motion[observe.Current]{Density: probes, Of: observe.Current{Axis: 1}},
		"current over a step": observe.Motion[observe.Current]{Density: probes, Of: observe.Current{OverStep: true}},
		"passage":             observe.Motion[observe.Passage]{Density: probes},
	} {
		for noise, likelihood := range likelihoods() {
			if !strings.HasPrefix(noise, "Poisson") || name == "density" {
				t.Run(name+", "+noise, func(t *testing.T) { checkSet(t, space, observe.Set{Operator: operator, Likelihood: likelihood}) })
			}
		}
	}
}

func checkSet(t *testing.T, space *unknown.Space, set observe.Set) {
	const h = 1e-6
	o := testkit.OK(objective.New(space, []observe.Set{set}, objective.Weights{}))(t)
	x, dx := testkit.Normals(2, space.Size()), testkit.Normals(3, space.Size())
	floats.Scale(0.02, x)
	point := func(step float64) *objective.Point {
		return testkit.OK(o.Evaluate(t.Context(), floats.AddScaledTo(slices.Clone(x), x, step, dx), nil))(t)
	}
	up, down, at := point(h), point(-h), point(0)
	jacobian := testkit.OK(o.Differentiate(t.Context(), at))(t)
	pushed, info := testkit.OK(jacobian.Push(t.Context(), dx))(t)[0], jacobian.Information[set.Source()]

	want := floats.SubTo(make([]float64, count), up.Comparisons[0].Predicted, down.Comparisons[0].Predicted)
	floats.Scale(1/(2*h), floats.DivTo(want, want, at.Comparisons[0].SD))
	testkit.Close(t, "Push", pushed, want, 1e-5)
	testkit.Close(t, "the gradient", []float64{2 * floats.Dot(info.Gradient, dx)}, []float64{(o.Misfit(up) - o.Misfit(down)) / (2 * h)}, 1e-5)

	weights := testkit.Normals(4, count)
	pulled := testkit.OK(jacobian.Pull(t.Context(), objective.Residuals{weights}))(t)
	testkit.Close(t, "Pull", []float64{floats.Dot(pulled, dx)}, []float64{floats.Dot(weights, pushed)}, 1e-9)
	image := make([]float64, len(dx))
	dense.MulVec(image, info.Gram, dx)
	testkit.Close(t, "the rows", image, testkit.OK(jacobian.Pull(t.Context(), objective.Residuals{pushed}))(t), 1e-9)
}

func TestDataOfVReadOnlyV(t *testing.T) {
	g := games.Plain(true, 2, 0.1, 8)
	space := testkit.OK(unknown.NewSpace(g, unknown.Spec{}.With(unknown.Cost).With(unknown.Terminal).With(unknown.Kernel)))(t)
	x, probe := testkit.Normals(1, space.Size()), observe.Probe{Stencil: mesh.Stencil{{Node: 3, Weight: 1}}}
	got := observe.Cost([]observe.Probe{probe}).For(space).Predict(observe.Fields{X: x})
	testkit.Close(t, "V", got, testkit.OK(space.Place(x))(t).Game.Cost[3:4], 1e-12)
}

func TestDevianceAndNormaliserMakeTheLogProbability(t *testing.T) {
	values, counts, sds := []float64{0.5, 2, 1}, []float64{0, 7, 3}, []float64{0.1, 0.2, 3}
	gaussian, poisson := observe.NewGaussian(counts, sds, 1), observe.NewPoisson(counts, []float64{1, 1, 2}, 1, false)
	var ofGaussian, ofPoisson float64
	for i, mean := range []float64{10 * 0.5 / 4.5, 10 * 2 / 4.5, 10 * 2 / 4.5} {
		ofGaussian += distuv.Normal{Mu: values[i], Sigma: sds[i]}.LogProb(counts[i])
		ofPoisson += distuv.Poisson{Lambda: mean}.LogProb(counts[i])
	}
	logProbability := func(l observe.Likelihood) float64 {
		return -(l.Compare(slices.Clone(values)).Deviance + l.Normaliser()) / 2
	}
	testkit.Close(t, "the log probability", []float64{logProbability(gaussian), logProbability(poisson)}, []float64{ofGaussian, ofPoisson}, 1e-8)
}

func TestOnlyUnstatedNoiseIsRescaledAndWithinBounds(t *testing.T) {
	all := likelihoods()
	testkit.Close(t, "the noise", all["trimmed"].Rescaled(0.5).Noise()[:3], []float64{0.1, 0.1, 0.3}, 1e-12)
	if values, counts := all["Gaussian"].Rescaled(1e-20).Noise()[1], all["Poisson"].Rescaled(1e-20).Noise()[0]; values != 2e-5 || counts != 1 {
		t.Errorf("the least noises are %g and %g", values, counts)
	}
}

func TestNeighboursAreNearlyTheNearest(t *testing.T) {
	probes, ratios := games.Points(games.Plain(false, 0, 0, 8, 8), 500, 1), 0.0
	for i, neighbours := range observe.Neighbours(probes) {
		distance := func(other int) float64 { return floats.Distance(probes[i].Place[:], probes[other].Place[:], 2) }
		var all []float64
		for other := range probes {
			all = append(all, distance(other))
		}
		slices.Sort(all)
		ratios += distance(int(neighbours[observe.Near-1])) / all[observe.Near] / float64(len(probes))
	}
	if !(ratios >= 0.99 && ratios < 1.25) {
		t.Errorf("the last neighbour is %g times as far as the true one", ratios)
	}
}
