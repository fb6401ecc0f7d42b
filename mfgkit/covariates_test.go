package mfgkit

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func lawn(x, y float64) float64 {
	if math.Hypot(x-0.4, y-0.6) < 0.25 {
		return 1
	}
	return 0
}

func furrows(x, y float64) float64 { return math.Abs(math.Sin(3 * math.Pi * (x + 2*y))) }

func hill(x, y float64) float64 { return math.Cos(2*math.Pi*x) + math.Sin(2*math.Pi*y) }

// parkProblem has V = -0.5 lawn + 0.3 furrows + rest, and data on the density.
func parkProblem(rest func(x, y float64) float64) (Problem, *Solution) {
	guess := Stationary(Torus(18, 16)).Viscosity(0.05).Coupling(Log(1))
	truth := Must(guess.Cost(func(x, y float64) float64 { return -0.5*lawn(x, y) + 0.3*furrows(x, y) + rest(x, y) }).Solve())
	return Infer(guess).DensityData(truth.Density().Sample(200, 0.005, 1)).Covariate("lawn", lawn).Covariate("furrows", furrows), truth
}

func findingOf(fit *Fit, key string) Finding {
	findings := fit.Findings()
	return findings[slices.IndexFunc(findings, func(f Finding) bool { return f.Key == key })]
}

func checkParkCoefficients(t *testing.T, fit *Fit) {
	t.Helper()
	for name, want := range map[string]float64{"lawn": -0.5, "furrows": 0.3} {
		if got := fit.Coefficients()[name]; math.Abs(got.Value-want) > 3*got.SD || got.SD > 0.02 || findingOf(fit, "covariate:"+name).Status != Determined {
			t.Errorf("%s is %v, want %v:\n%v", name, got, want, fit)
		}
	}
}

func TestCovariatesAloneAreLeastSquaresWhereTheGameIsLinear(t *testing.T) {
	// With f = m and ν = 0, m = 1 - β (map - its mean).
	guess := Stationary(Torus(20, 20)).Coupling(Power(1, 1))
	truth := Must(guess.Cost(func(x, y float64) float64 { return 0.4 * furrows(x, y) }).Solve())
	data := truth.Density().Sample(400, 0.01, 1)
	var values []float64
	for _, r := range data.data.Regions {
		values = append(values, furrows(r.Min.X, r.Min.Y))
	}
	_, slope := stat.LinearRegression(values, data.data.Values, nil, false)
	got := Must(Infer(guess).DensityData(data).Covariate("furrows", furrows).Fit()).Coefficients()["furrows"]
	near(t, "the deviation", got.SD, 0.01/(20*stat.PopStdDev(values, nil)), 1e-7)
	near(t, "the coefficient", got.Value, -slope, got.SD/5)
}

func TestCovariatesBesideAProcessAreRecoveredSampledAndSaved(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	problem, truth := parkProblem(func(x, y float64) float64 { return 2 + 0.4*wave(x, y) })
	problem = problem.CostData(truth.Cost().Scatter(20, 0.01, 1)).UnknownCost(gp.Auto()).Cached()
	fit := Must(problem.Fit())
	checkParkCoefficients(t, fit)
	if coverage := Must(fit.Cost().Coverage(fit.CostSD(), truth.Cost())); coverage < 0.85 || findingOf(fit, "V_shape").Status != Determined {
		t.Errorf("the band holds %v of V:\n%v", coverage, fit)
	}
	var draws []float64
	for _, game := range Must(fit.Samples(400, 1)) {
		draws = append(draws, game.spec.Cost[7])
	}
	near(t, "the samples' deviation over the band's", stat.StdDev(draws, nil)/fit.CostSD().values[7], 1, 0.15)
	for _, check := range Must(problem.CheckGradient(Adjoint())) {
		near(t, "the error of the gradient in "+check.Unknown, check.Error, 0, 1e-4)
	}
	path := filepath.Join(t.TempDir(), "fit.json")
	if err := fit.Save(path); err != nil || fit.record.Version() != 2 {
		t.Fatalf("saved as version %d: %v", fit.record.Version(), err)
	}
	for _, again := range []*Fit{Must(LoadFit(path)), Must(problem.Fit())} {
		if again.String() != fit.String() || !reflect.DeepEqual(again.Coefficients(), fit.Coefficients()) || !slices.Equal(again.Cost().values, fit.Cost().values) {
			t.Errorf("reopened as\n%v\nfrom\n%v", again, fit)
		}
	}
	if problem.Covariate("more", hill).cacheEntry() == problem.Covariate("more", wave).cacheEntry() {
		t.Error("two maps share an entry of the cache")
	}
}

func TestAMapsUnitAndOffsetChangeOnlyItsCoefficient(t *testing.T) {
	problem, truth := parkProblem(func(x, y float64) float64 { return 1 + 0.2*hill(x, y) })
	problem = problem.CostData(truth.Cost().Scatter(5, 0.01, 1))
	plain := Must(problem.Covariate("hill", hill).Fit())
	other := Must(problem.Covariate("hill", func(x, y float64) float64 { return 1e6 * (hill(x, y) + 300) }).Fit())
	checkParkCoefficients(t, plain)
	near(t, "the error of V", Must(plain.Cost().Distance(truth.Cost())), 0, 0.02)
	near(t, "the change of V", Must(plain.Cost().Distance(other.Cost())), 0, 1e-8)
	near(t, "the change of the evidence", Must(plain.LogEvidence()), Must(other.LogEvidence()), 1e-6)
	near(t, "the deviation", 1e6*other.Coefficients()["hill"].SD, plain.Coefficients()["hill"].SD, 1e-9)
}

func TestFindingsSayWhyACoefficientIsOpen(t *testing.T) {
	problem, _ := parkProblem(func(x, y float64) float64 {
		return 0.3*hill(x, y) + 0.6*math.Cos(2*math.Pi*(x+y)) + 0.5*math.Sin(2*math.Pi*x)
	})
	still := problem.guess.Viscosity(0)
	scaled := Infer(still).DensityData(Must(still.Cost(furrows).Solve()).Density().Sample(200, 0.005, 1)).Covariate("map", furrows)
	problem = problem.UnknownCost(gp.Auto())
	for name, c := range map[string]struct {
		problem Problem
		status  Status
		words   string
	}{
		"collinear": {problem.Covariate("map", func(x, y float64) float64 { return lawn(x, y) - 2*furrows(x, y) }), InCombination, "from lawn and furrows"},
		"smooth":    {problem.Covariate("map", hill), Partly, "the Gaussian process"},
		"F's scale": {scaled.UnknownCoupling(AnyConvex()), InCombination, "with F"},
		"beside F":  {problem.Covariate("map", hill).UnknownCoupling(AnyConvex()), InCombination, "with F"},
	} {
		fit := Must(c.problem.Fit())
		found, estimate := findingOf(fit, "covariate:map"), fit.Coefficients()["map"]
		if found.Status != c.status || !strings.Contains(found.String(), c.words) || estimate.Undetermined != (c.status != Partly) {
			t.Errorf("%s: %v %+v", name, found, estimate)
		}
		if c.status == Partly && math.Abs(estimate.Value-0.3) > 3*estimate.SD {
			t.Errorf("%s: the coefficient is %v, want 0.3", name, estimate)
		}
	}
}

func TestBadMapsAreRefused(t *testing.T) {
	problem, _ := parkProblem(hill)
	moving := Must(TimeDependent(problem.guess.Grid(), 1, 2).Solve()).Density()
	path := filepath.Join(t.TempDir(), "map.csv")
	if err := os.WriteFile(path, []byte("x,y,value\n0,0,1\n0.5,0.5,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	sparse, _, _ := ReadTable(path).Field(problem.guess)
	for words, bad := range map[string]Problem{
		"taken":            problem.Covariate("lawn", hill),
		"is constant":      problem.Covariate("flat", func(_, _ float64) float64 { return 0 }),
		"finite":           problem.Covariate("pole", func(x, _ float64) float64 { return 1 / x }),
		"nil":              problem.Covariate("none", nil),
		"field is empty":   problem.CovariateField("none", Field{}),
		"another grid":     problem.CovariateField("small", Torus(4, 4).Field(hill)),
		"with time":        problem.CovariateField("crowd", moving),
		"every free cell":  problem.CovariateField("sparse", sparse),
		"start with Infer": Problem{}.Covariate("hill", hill),
	} {
		if _, err := bad.Fit(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
