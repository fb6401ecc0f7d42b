package mfgkit

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// tally counts how often 95% intervals hold the truth.
type tally map[string][]float64

func (c tally) add(name string, got, sd, want []float64) {
	for i := range want {
		c[name] = append(c[name], map[bool]float64{true: 1}[math.Abs(got[i]-want[i]) <= 1.96*sd[i]])
	}
}

func (c tally) addFit(fit *Fit, truth *Solution) {
	c.add("m", fit.Density().values, fit.DensitySD().values, truth.state.M)
	if fit.result.Space.Has(unknown.Cost) {
		c.add("V", fit.Cost().values, fit.CostSD().values, truth.game.Cost)
	}
	if fit.result.Space.Has(unknown.Coupling) {
		sorted, want := slices.Sorted(slices.Values(truth.state.M)), Coupling{curve: truth.game.Coupling(0)}
		ms := floats.Span(make([]float64, 10), sorted[len(sorted)/50]+1e-3, sorted[len(sorted)*49/50])
		for i, sd := range Must(fit.CouplingSD(ms))[0] {
			c.add("f", []float64{fit.Coupling().Marginal(ms[i]) - fit.Coupling().Marginal(1)}, []float64{sd}, []float64{want.Marginal(ms[i]) - want.Marginal(1)})
		}
	}
	got := fit.Parameters()
	for name, pair := range map[string]struct {
		Estimate
		want float64
	}{"q": {got.Q, truth.game.Kinetic.Q}, "ν": {got.Nu, truth.game.Nu}, "α": {got.Alpha, math.Log2(Coupling{curve: truth.game.Coupling(0)}.Marginal(2))}} {
		if pair.SD > 0 && !pair.Undetermined {
			c.add(name, []float64{pair.Value}, []float64{pair.SD}, []float64{pair.want})
		}
	}
}

// drawFromPrior returns a game from the prior of a problem whose kernel is fixed.
func drawFromPrior(template *Fit, seed uint64) Game {
	random, x := rand.New(rand.NewPCG(seed, 99)), slices.Repeat([]float64{1}, len(template.record.Result.X))
	space := template.result.Space
	basis := space.Basis(unknown.Cost)
	copy(space.Part(unknown.Cost).Of(x), template.result.Kernels[unknown.Cost].Deviations(basis.Domain, basis.Modes, len(basis.Modes)))
	for j := range x {
		x[j] *= random.NormFloat64()
	}
	return template.public(Must(space.Place(x)).Game)
}

func TestIntervalsCoverGamesDrawnFromThePrior(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	kernel := gp.Gaussian().Length(0.2).Amplitude(0.5)
	for name, problem := range map[string]Problem{
		"stationary": Infer(Stationary(Torus(32)).Viscosity(0.1).Coupling(Power(1, 1))).UnknownCost(kernel).UnknownCoupling(PowerLaw()).UnknownViscosity(),
		"in time":    Infer(TimeDependent(Torus(16), 1, 5).Viscosity(0.1).Coupling(Log(1))).UnknownCost(kernel).UnknownViscosity().UnknownExponent(),
		"convex F":   Infer(Stationary(Torus(10, 10)).Coupling(Log(1))).UnknownCost(kernel).UnknownCoupling(AnyConvex().Over(0.1, 4)),
	} {
		fitTo := func(truth *Solution, seed uint64) (*Fit, error) {
			return problem.DensityData(truth.Density().Sample(30, 1e-3, seed)).CostData(truth.Cost().Sample(min(30, truth.game.Mesh.Nodes), 1e-3, seed+1000)).Fit()
		}
		template, _ := fitTo(Must(problem.guess.Cost(wave).Solve()), 0)
		covered, failed := tally{}, 0
		for seed := range uint64(100) {
			truth := Must(drawFromPrior(template, seed).Solve())
			if fit, err := fitTo(truth, seed); err != nil {
				failed++
			} else {
				covered.addFit(fit, truth)
			}
		}
		if failed > 3 {
			t.Errorf("%s: %d fits did not converge", name, failed)
		}
		for unknown, hits := range covered {
			t.Logf("%s: %s is covered %.3f of %d times; %d fits failed", name, unknown, stat.Mean(hits, nil), len(hits), failed)
			near(t, name+": the coverage of "+unknown, stat.Mean(hits, nil), 0.945, 0.04501)
		}
	}
}

func TestSamplesSpreadAsTheDeviationsSay(t *testing.T) {
	problem, _ := smallProblem(1)
	fit := Must(problem.UnknownMetric().Fit())
	games := Must(fit.Samples(2000, 1))
	var costs, rises, entries []float64
	for _, game := range games {
		f := Coupling{curve: game.spec.Couplings[0]}
		costs, rises, entries = append(costs, game.spec.Cost[5]), append(rises, f.Marginal(1.5)-f.Marginal(1)), append(entries, model.Root(game.gram, 4).At(0, 2))
	}
	near(t, "the spread of V", stat.StdDev(costs, nil)/fit.CostSD().values[5], 1, 0.06)
	near(t, "the spread of f", stat.StdDev(rises, nil)/Must(fit.CouplingSD([]float64{1.5}))[0][0], 1, 0.06)
	near(t, "the spread of Λ", stat.StdDev(entries, nil)/Must(fit.MetricSD()).At(0, 2), 1, 0.06)
	if again := Must(fit.Samples(1, 1))[0]; !slices.Equal(again.spec.Cost, games[0].spec.Cost) {
		t.Error("one seed gave two samples")
	}
}

func TestFindingsFollowTheProblem(t *testing.T) {
	findings := func(guess Game, observeCost bool, unknown func(Problem) Problem) string {
		truth := Must(guess.Cost(wave).Coupling(Power(2, 1)).Solve())
		problem := unknown(Infer(guess).DensityData(truth.Density().Sample(100, 1e-3, 1)).UnknownCost(gp.Auto()))
		if observeCost {
			problem = problem.CostData(truth.Cost().Scatter(60, 1e-3, 1))
		}
		return Must(problem.Fit()).String()
	}
	still := Stationary(Torus(14, 12)).Coupling(Power(2, 1))
	motion := func(p Problem) Problem { return p.UnknownMetric().UnknownViscosity() }
	convex := func(p Problem) Problem { return p.UnknownCoupling(AnyConvex()) }
	for report, wanted := range map[string][]string{
		findings(still, true, convex):                                                                 {"F's curvature is determined.", "affine part is still the prior", "F beyond the densities that occur is still the prior", "V's level is determined"},
		findings(still, false, convex):                                                                {"F's curvature is determined only in combination with V", "V's shape is determined only in combination with F", "V's level is still the prior"},
		findings(still.Viscosity(0.1), true, motion):                                                  {"ν is determined only in combination with Λ.", "Λ's scale is determined only in combination with ν."},
		findings(still.Viscosity(0.1), false, func(p Problem) Problem { return p }):                   {"V's shape is known only if an assumption holds: it rests on F's scale = 1, ν = 0.1 and q = 2"},
		findings(TimeDependent(Torus(30), 1, 10).Coupling(Power(2, 1)).Viscosity(0.1), true, motion):  {"ν is determined: ", "Λ's scale is determined."},
		findings(still, true, func(p Problem) Problem { return p.UnknownMetric().UnknownExponent() }): {"q is still the prior", "Λ's scale is still the prior", "Λ's shape is still the prior"},
	} {
		for _, sentence := range wanted {
			if !strings.Contains(report, sentence) || strings.Contains(report, "Warning") {
				t.Errorf("want %q and no warning in\n%s", sentence, report)
			}
		}
	}
}

func TestWarningsNameWhatTheResidualsContradict(t *testing.T) {
	guess := Stationary(Torus(200)).Coupling(Power(1.5, 1))
	data := Must(guess.Cost(wave).Solve()).Density().Sample(200, 1e-2, 1)
	warnings := func(known Game, noise float64) string {
		return strings.Join(Must(Infer(known).DensityData(Values(data.Points(), data.data.Values, noise)).UnknownCoupling(PowerLaw()).Fit()).Warnings(), "\n")
	}
	right, wrong := guess.Cost(wave), guess.Cost(func(x, y float64) float64 { return wave(x+0.02, y) })
	if got := warnings(right, 1e-2); got != "" {
		t.Errorf("a sound fit warns: %s", got)
	}
	for want, got := range map[string]string{"too small": warnings(right, 3e-3), "only": warnings(right, 1e-1), "misses a pattern": warnings(wrong, 0)} {
		if !strings.Contains(got, want) {
			t.Errorf("want %q in %q", want, got)
		}
	}
}

// With f = m and no motion, m = 1 - V + mean V is linear in V, and the fit is plain regression.
func TestEvidenceAndLeftOutErrorMatchRegression(t *testing.T) {
	const count, noise, length, amplitude = 12, 0.02, 0.12, 0.2
	guess := Stationary(Torus(64))
	data := Must(guess.Cost(func(x, y float64) float64 { return wave(x, y) / 4 }).Solve()).Density().Sample(count, noise, 1)
	fit := Must(Infer(guess).DensityData(data).UnknownCost(gp.Gaussian().Length(length).Amplitude(amplitude)).Fit())
	covariance, y := mat.NewSymDense(count, nil), mat.NewVecDense(count, nil)
	for i, a := range data.Points() {
		for j, b := range data.Points() {
			sum := -math.Sqrt(2*math.Pi) * length
			for image := -2.0; image <= 2; image++ {
				r := (a.X - b.X + image) / length
				sum += math.Exp(-r * r / 2)
			}
			covariance.SetSym(i, j, amplitude*amplitude*sum+map[bool]float64{true: noise * noise}[i == j])
		}
		y.SetVec(i, data.data.Values[i]-1)
	}
	var precision mat.Dense
	var weights mat.VecDense
	if err := precision.Inverse(covariance); err != nil {
		t.Fatal(err)
	}
	weights.MulVec(&precision, y)
	near(t, "the evidence", Must(fit.LogEvidence()), -(mat.Dot(y, &weights)+math.Log(mat.Det(covariance))+count*math.Log(2*math.Pi))/2, 1e-3)
	squares := 0.0
	for i := range count {
		squares += math.Pow(weights.AtVec(i)/precision.At(i, i), 2)
	}
	near(t, "the left-out error", Must(fit.LeaveOneOutError()), math.Sqrt(squares/count), 1e-5)
}

func TestEvidencePrefersTheSimplestModelThatFits(t *testing.T) {
	guess := Stationary(Torus(60)).Cost(wave)
	lead := func(truth Coupling) float64 {
		problem := Infer(guess).DensityData(Must(guess.Coupling(truth).Solve()).Density().Sample(60, 1e-3, 1))
		return Must(Must(problem.UnknownCoupling(PowerLaw()).Fit()).LogEvidence()) - Must(Must(problem.UnknownCoupling(AnyConvex()).Fit()).LogEvidence())
	}
	if power, logarithm := lead(Power(2, 1)), lead(Log(1)); !(power > 3 && logarithm < -3) {
		t.Errorf("the power law leads by %g on a power law, and by %g on a logarithm", power, logarithm)
	}
}

func TestAnUnderstatedNoiseIsNoticedWhenVAbsorbsIt(t *testing.T) {
	t.Parallel()
	guess := Stationary(Torus(20, 20)).Viscosity(0.1)
	data := Must(guess.Cost(wave).Solve()).Density().Sample(150, 1e-2, 1)
	fit := Must(Infer(guess).DensityData(Values(data.Points(), data.data.Values, 1e-3)).UnknownCost(gp.Auto()).Fit())
	if got := strings.Join(fit.Warnings(), "\n"); fit.Misfit() > 1 || !strings.Contains(got, "about 10 times") {
		t.Errorf("the misfit is %g, and the warnings are %q", fit.Misfit(), got)
	}
}

// With few readings, a small ν and a small V are more probable than the truth, but have less room.
func TestAVagueViscosityIsNotOverconfident(t *testing.T) {
	guess := TimeDependent(Box(16), 0.5, 3).Initial(func(x, _ float64) float64 { return 0.3 + math.Exp(-6*x*x) }).Viscosity(0.2).Coupling(Power(1, 1))
	truth, squares := Must(guess.Cost(valley).Viscosity(0.25).Solve()), 0.0
	const runs = 20
	for seed := range uint64(runs) {
		nu := Must(Infer(guess).DensityData(truth.Density().Scatter(50, 0.01, seed)).UnknownCost(gp.Auto()).UnknownViscosity().Fit()).Parameters().Nu
		miss := math.Log(nu.Value/0.25) * nu.Value / nu.SD
		squares += miss * miss
	}
	near(t, "the root mean square miss of log ν, in deviations", math.Sqrt(squares/runs), 1, 0.5)
}
