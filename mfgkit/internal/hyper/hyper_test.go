package hyper

import (
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// oneByOne returns the regression in which every coefficient is observed with this noise.
func oneByOne(basis *spectral.Basis, coefficients []float64, noise float64) regression {
	size := len(coefficients)
	r := regression{Linear: gaussian.Linear{Gram: dense.New(size, size), Projected: testkit.Normals(9, size)}, deviations: slices.Repeat([]float64{1}, size), basis: basis}
	for j, value := range coefficients {
		r.Gram.Set(j, j, 1/(noise*noise))
		r.Projected[j] = (value + noise*r.Projected[j]) / (noise * noise)
	}
	return r
}

func drawn(kernel spectral.Kernel, count int) (*spectral.Basis, []float64) {
	domain := spectral.Domain{Mesh: games.Plain(false, 0, 0, 30, 30).Mesh}
	basis := spectral.NewBasis(domain, domain.Slowest(count))
	x := testkit.Normals(1, len(basis.Modes))
	return basis, floats.MulTo(x, x, kernel.Deviations(domain, basis.Modes, len(x)))
}

func TestTuningFindsTheKernelOfADraw(t *testing.T) {
	truth := spectral.Kernel{Smoothness: 2.5, Lengths: [3]float64{0.05, 0.15}, Amplitude: 3, Interaction: 0.5}
	basis, x := drawn(truth, 600)
	search := tuner{scale: 1}
	search.tune(t.Context(), oneByOne(basis, x, 1e-4))
	got := search.current()
	for _, ratio := range []float64{got.Smoothness / 2.5, got.Lengths[0] / 0.05, got.Lengths[1] / 0.15, got.Amplitude / 3, got.Interaction / 0.5} {
		if !(ratio > 0.7 && ratio < 1.4) {
			t.Fatalf("got %+v, want about %+v", got, truth)
		}
	}
}

func TestTheLossHasItsGradient(t *testing.T) {
	basis, x := drawn(spectral.Kernel{Smoothness: 1, Lengths: [3]float64{0.1, 0.1}, Amplitude: 1, Interaction: 1}, 60)
	r := oneByOne(basis, x, 0.05)
	r.Gram, r.Tail, r.Redundancy, r.stiffness = r.Gram.Slice(0, 30, 0, 30), slices.Repeat([]float64{400}, len(x)-30), 0.5, 0.1
	search, logs := tuning{&tuner{scale: 2}, r, t.Context()}, []float64{-0.3, 0.2, -1, 0.4, 0.3, 0.1, 0.5}
	got, _ := search.try(logs).Derivatives()
	testkit.Close(t, "the gradient", got, fd.Gradient(nil, func(logs []float64) float64 { return search.try(logs).Value }, logs, &fd.Settings{Formula: fd.Central}), 1e-4)
}

// A strong slow wave beside a faint fast one suits a smooth kernel that misses the second.
func TestExploringFindsABetterOptimumThanTuning(t *testing.T) {
	basis, x := drawn(spectral.Kernel{Family: spectral.Gaussian, Lengths: [3]float64{0.3, 0.3}, Amplitude: 1, Interaction: 1}, 160)
	floats.AddScaled(x[100:], 0.03, testkit.Normals(2, len(x)-100))
	r, search := oneByOne(basis, x, 0.01), tuner{scale: 1, logs: []float64{length: 0.4, smoothness: 4, tiltT: 0}}
	search.tune(t.Context(), r)
	if gain := search.explore(t.Context(), r, floats.Norm(x, 2)); !(gain > 20 && search.current().Smoothness < 2) {
		t.Errorf("gained %g with %+v", gain, search.current())
	}
}

func TestAveragingWidensThePriorOnlyWhereTheDataLeaveItOpen(t *testing.T) {
	basis, x := drawn(spectral.Kernel{Family: spectral.Gaussian, Lengths: [3]float64{0.2, 0.2}, Amplitude: 1, Interaction: 1}, 160)
	r, search := oneByOne(basis, x, 0.01), tuner{scale: 1}
	search.tune(t.Context(), r)
	r.deviations = search.mixedSpectrum(basis.Domain, basis.Modes, len(x))
	search.average(t.Context(), r, testkit.OK(r.Mean(r.deviations))(t))
	ratios := floats.DivTo(x, search.mixedSpectrum(basis.Domain, basis.Modes, len(x)), r.deviations)
	if slow, fast := ratios[1], ratios[len(x)-1]; !(slow < 2 && fast > 1.5*slow) {
		t.Errorf("a slow mode's deviation changes %g-fold, and a fast one's %g-fold", slow, fast)
	}
}

// fitted returns the objective of a linear game at its optimum under tuned priors.
func fitted(t *testing.T, g *model.Game, spec unknown.Spec, data ...observe.Set) (*Priors, *objective.Point) {
	o := testkit.OK(objective.New(testkit.OK(unknown.NewSpace(g, spec.With(unknown.Cost)))(t), data, objective.Weights{}))(t)
	priors, at := NewPriors(o), testkit.OK(o.Evaluate(t.Context(), make([]float64, o.Space.Size()), nil))(t)
	testkit.OK(priors.Tune(t.Context(), at))(t)
	step := testkit.OK(testkit.OK(o.Quadratic(t.Context(), at))(t).Step(t.Context(), 0, 1e-6))(t)
	return priors, testkit.OK(o.Evaluate(t.Context(), step.Move, nil))(t)
}

func densityData(g *model.Game, count int, noise float64) ([]observe.Probe, observe.Gaussian) {
	m, probes := games.Wave(g.Mesh, 0.3), games.Points(g, count, uint64(count))
	floats.AddConst(1, m)
	return probes, games.Readings(m, probes, noise, 1)
}

func TestTheGaugeCountsFactsAndNotRows(t *testing.T) {
	g := games.Plain(false, 0, 0.1, 64)
	probes, readings := densityData(g, 30, 0.01)
	spec := unknown.Spec{Free: []unknown.Key{unknown.Scale, unknown.Viscosity, unknown.Mass}}
	for _, c := range []struct {
		places []float64
		want   Gauge
	}{
		{[]float64{0.3, 0.3, 0.301, 0.3}, Gauge{Held: []int{0, 1}, Unobserved: true, Mimics: true}},
		{[]float64{0.1, 0.6}, Gauge{Held: []int{1}, Mimics: true}},
		{[]float64{0.1, 0.4, 0.7}, Gauge{}},
		{[]float64{0.1, 0.3, 0.5, 0.7}, Gauge{Spare: true}},
	} {
		var costs []observe.Probe
		for _, x := range c.places {
			costs = append(costs, observe.Probe{Stencil: g.Mesh.Interpolation(x, 0), Place: spectral.Place{x}, Point: true})
		}
		priors, _ := fitted(t, g, spec, observe.Set{Operator: observe.Density(probes), Likelihood: readings}, observe.Set{Operator: observe.Cost(costs), Likelihood: games.Readings(g.Cost, costs, 0.01, 1)})
		if !reflect.DeepEqual(priors.Gauge, c.want) {
			t.Errorf("V read at %v: got %+v, want %+v", c.places, priors.Gauge, c.want)
		}
	}
}

func TestLargeDataSetsHaveTheirOwnNoiseAndSmallOnesShare(t *testing.T) {
	unstated := func(count int) observe.Set {
		return observe.Set{Operator: observe.Density{}, Likelihood: observe.NewGaussian(make([]float64, count), make([]float64, count), 1)}
	}
	stated := observe.Set{Operator: observe.Density{}, Likelihood: observe.NewGaussian([]float64{1}, []float64{1}, 1)}
	if got := noiseGroups([]observe.Set{unstated(2), unstated(20), stated, unstated(3), unstated(30)}, false); !reflect.DeepEqual(got, [][]int{{0, 3}, {1}, {4}}) {
		t.Errorf("got %v", got)
	}
}

func TestTheScreenSetsAsideGrossValuesAndThenJudgesTheRest(t *testing.T) {
	g := games.Plain(false, 0, 0, 16, 16)
	probes, readings := densityData(g, 300, 0.005)
	readings.Values[7], readings.Values[100] = -999, readings.Values[100]+0.06
	screen, data := NewScreen([]observe.Set{{Operator: observe.Density(probes), Likelihood: observe.Trimmed{Gaussian: readings}}})
	priors, at := fitted(t, g, unknown.Spec{}, data...)
	if got := at.Comparisons[0].Outliers; !slices.Contains(got, 7) || slices.Contains(got, 100) {
		t.Errorf("without a model, the suspects are %v", got)
	}
	if changed := testkit.OK(screen.Revise(t.Context(), priors.objective, at))(t); !changed || !slices.Equal(at.Comparisons[0].Outliers, []int{7, 100}) {
		t.Errorf("the outliers are %v", at.Comparisons[0].Outliers)
	}
}

func TestABasisGrowsToEveryModeWhateverTheGrid(t *testing.T) {
	g := games.Plain(false, 0, 0, 60, 60)
	probes, readings := densityData(g, 700, 0.01)
	priors, at := fitted(t, g, unknown.Spec{}, observe.Set{Operator: observe.Density(probes), Likelihood: readings})
	var sizes [][2]int
	for before := at; at != nil; at = testkit.OK(priors.Grow(at, unknown.Cost))(t) {
		testkit.Close(t, "V after growth", at.Game.Cost, before.Game.Cost, 1e-12)
		sizes = append(sizes, [2]int{at.Space.Head(), at.Space.Size()})
	}
	if last := sizes[len(sizes)-1]; last[0] > wholeModes || last[1] != 61*61 {
		t.Errorf("the heads and the sizes are %v", sizes)
	}
}

func TestAProcessThatCannotGrowDoesNotHideAnother(t *testing.T) {
	g := games.Plain(false, 4, 0.1, 40)
	m, probes := slices.Repeat(games.Wave(g.Mesh, 0.3), g.Steps), games.Points(g, 300, 1)
	floats.AddConst(1, m)
	spec := unknown.Spec{}.With(unknown.Initial).WithSeries(unknown.Initial, unknown.Series{Count: 3, Fixed: true}).WithSeries(unknown.Cost, unknown.Series{Count: 3})
	priors, at := fitted(t, g, spec, observe.Set{Operator: observe.Density(probes), Likelihood: games.Readings(m, probes, 0.001, 1)})
	if keys := testkit.OK(priors.NeedsModes(t.Context(), at))(t); !slices.Equal(keys, []unknown.Key{unknown.Initial, unknown.Cost}) {
		t.Errorf("more modes are wanted for %v", keys)
	}
}
