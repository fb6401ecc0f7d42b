package mfgkit

import (
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// A recovery is a game, and a guess that is wrong in one term.
type recovery struct {
	name         string
	truth, guess Game
	free         func(Problem) Problem
	// read returns the term as recovered, its deviations, and the truth.
	read func(fit, truth *Fit) (got, sd, want []float64)
}

// ofField reads a field and its band. Where the level cannot be told, it is left out.
func ofField(value, sd func(*Fit) Field, centred bool) func(fit, truth *Fit) (_, _, _ []float64) {
	return func(fit, truth *Fit) (got, _, want []float64) {
		if centred {
			return value(fit).Centred().values, sd(fit).values, value(truth).Centred().values
		}
		return value(fit).values, sd(fit).values, value(truth).values
	}
}

func ofEstimates(estimates func(*Fit) []Estimate) func(fit, truth *Fit) (_, _, _ []float64) {
	return func(fit, truth *Fit) (got, sd, want []float64) {
		for i, e := range estimates(fit) {
			got, sd, want = append(got, e.Value), append(sd, e.SD), append(want, estimates(truth)[i].Value)
		}
		return got, sd, want
	}
}

func recoveries() []recovery {
	wave := func(x, y float64) float64 { return math.Sin(2*math.Pi*x) + math.Cos(2*math.Pi*y)/2 }
	hall, line := steadyHall(12), TimeDependent(Box(24), 1, 8).Viscosity(0.05).Coupling(Power(1, 0.3)).Initial(bumpAt(0.3))
	corridor := TimeDependent(Box(24).Exits(func(x, _ float64) bool { return x > 0.96 }), 1, 8).Viscosity(0.05).Cost(level(1)).Mass(0)
	entrance := func(x, _ float64) float64 { return 30 * max(0.25-x, 0) }
	ring := Stationary(Torus(32)).Viscosity(0.05).Coupling(Power(1, 0.3)).Cost(func(x, _ float64) float64 { return math.Exp(4*math.Cos(2*math.Pi*x) - 4) })
	oscillators := TimeDependent(Torus(24).Length(2*math.Pi), 4, 8).Viscosity(0.3).Coupling(NoCoupling()).Initial(func(x, y float64) float64 { return bumpAt(0.3)(x/(2*math.Pi), y) })
	return []recovery{
		{"terminal cost", line.Terminal(func(x, _ float64) float64 { return (x - 0.7) * (x - 0.7) }), line, Problem.UnknownTerminal, ofField((*Fit).Terminal, (*Fit).TerminalSD, true)},
		{"inflow", hall.Inflow(func(x, y float64) float64 { return 20 * max(0.3-x, 0) * (0.5 + 2*y*y) }), hall, Problem.UnknownInflow, ofField((*Fit).Inflow, (*Fit).InflowSD, false)},
		{"inflow in time", corridor.InflowInTime(func(x, y, t float64) float64 { return entrance(x, y) * (1.5 + math.Sin(5*t)) }), corridor.Inflow(entrance), Problem.UnknownInflowInTime, ofField((*Fit).Inflow, (*Fit).InflowSD, false)},
		{"exit prices", hall, hall.ExitCost(level(0)), Problem.UnknownExitCost, ofEstimates(func(f *Fit) []Estimate { return []Estimate{f.Doors()[1].Premium} })},
		{"drift", line.Drift(func(x, y float64) (_, _ float64) { return 0.3 + 0.2*wave(x, y), 0 }), line, Problem.UnknownDrift, ofField(func(f *Fit) Field { return f.Drift()[0] }, func(f *Fit) Field { return f.DriftSD()[0] }, false)},
		{"effort", hall.Effort(func(x, y float64) float64 { return math.Exp(0.3 * wave(x, y)) }), hall, Problem.UnknownEffort, ofField((*Fit).Effort, (*Fit).EffortSD, false)},
		{"Gaussian interaction", ring.Interaction(GaussianInteraction(0.07, 3)), ring, Problem.UnknownInteraction, ofEstimates(func(f *Fit) []Estimate {
			return []Estimate{f.Parameters().InteractionScale, f.Parameters().InteractionLength}
		})},
		{"Kuramoto's kernel", oscillators.Interaction(CustomInteraction(func(dx, _ float64) float64 { return 0.5 * (1 - math.Cos(dx)) })), oscillators, Problem.UnknownInteractionKernel, ofField((*Fit).Interaction, (*Fit).InteractionSD, true)},
	}
}

// fit observes 200 places, with a noise of 1% of the mean density.
func (r recovery) fit(seed uint64) (*Fit, error) {
	density := Must(r.truth.Solve()).Density()
	noise := 0.01 * floats.Sum(density.values) / float64(len(density.values))
	return r.free(Infer(r.guess)).DensityData(density.Scatter(200, noise, seed)).Fit()
}

// MFGKIT_SEEDS=20 go test -v -run TermsAreRecovered gives the figures of docs/games.md.
func TestTermsAreRecoveredWithinTheirBands(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("MFGKIT_SEEDS"))
	for _, r := range recoveries() {
		t.Run(r.name, func(t *testing.T) {
			truth := &Fit{game: r.truth, solution: Must(r.truth.Solve())}
			var misses, squares []float64
			covered := 0.0
			for seed := range uint64(max(seeds, 1)) {
				fit, err := r.fit(seed + 1)
				if err != nil {
					t.Fatal(err)
				}
				truth.result, truth.record = fit.result, fit.record
				got, sd, want := r.read(fit, truth)
				misses = append(misses, floats.Distance(got, want, 2)/floats.Norm(want, 2))
				for i := range got {
					if z := (got[i] - want[i]) / sd[i]; sd[i] > 0 {
						if squares = append(squares, z*z); math.Abs(z) < 1.96 {
							covered++
						}
					}
				}
			}
			slices.Sort(misses)
			miss, rms := misses[len(misses)/2], math.Sqrt(floats.Sum(squares)/float64(len(squares)))
			t.Logf("median error %.3f, coverage %.2f, rms of error over sd %.2f", miss, covered/float64(len(squares)), rms)
			if !(miss < 0.2 && rms < 2.5) {
				t.Error("the error is too large, or too far outside the band")
			}
		})
	}
}
