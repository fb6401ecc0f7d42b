package mfgkit

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func ridge(x, y float64) float64 { return 0.6*math.Sin(5*x) + 0.4*math.Cos(4*y+x) }

// spreading is a crowd that starts in one corner.
func spreading(sizes ...int) Game {
	return TimeDependent(Box(sizes...), 0.5, 4).Viscosity(0.1).Coupling(Power(1, 1)).
		Initial(func(x, y float64) float64 { return 0.3 + math.Exp(-6*(x*x+y*y)) })
}

func scattered(fields []Field, count int, noise float64, seed uint64) (components []Observations) {
	for axis, field := range fields {
		components = append(components, field.Scatter(count, noise, 10*seed+uint64(axis)))
	}
	return components
}

// fences are lines of a lattice, each watched twice.
func fences() (gates []Gate) {
	for _, at := range []float64{0.2, 0.4, 0.6, 0.8} {
		for _, from := range []float64{0, 0.25, 0.5, 0.75} {
			for _, start := range []float64{0, 0.2} {
				gates = append(gates, Gate{Point{X: at, Y: from}, Point{X: at, Y: from + 0.25}, start, start + 0.3},
					Gate{Point{X: from, Y: at}, Point{X: from + 0.25, Y: at}, start, start + 0.3})
			}
		}
	}
	return gates
}

func withMotion(p Problem, kind string, truth *Solution, seed uint64) Problem {
	switch kind {
	case "velocity":
		return p.VelocityData(scattered(truth.Velocity(), 40, 0.02, seed)...)
	case "flux":
		return p.FluxData(scattered(truth.NetFlux(), 40, 0.02, seed)...)
	}
	return p.CrossingData(truth.MeasureCrossings(fences(), 1e-3, seed))
}

func TestCrossingsBalanceTheMassAndFluxSumsToThem(t *testing.T) {
	door := func(x, y float64) bool { return x > 0.9 && y > 0.5 }
	s := Must(TimeDependent(Box(10, 6).Exits(door), 1, 4).Viscosity(0.1).Cost(ridge).
		Drift(func(x, y float64) (float64, float64) { return y - 0.4, x - 0.5 }).Solve())
	const cell = 1.0 / 60
	left := func(step int) float64 { return cell * floats.Sum(s.Density().Values()[60*step:][:30]) }
	fence := func(x, start, end float64) Gate { return Gate{Point{X: x}, Point{X: x, Y: 1}, start, end} }
	counts := s.MeasureCrossings([]Gate{fence(0.5, 0.25, 1), fence(0.4, 0.3, 0.4), fence(0.5, 0.3, 0.4), fence(0.9, 0, 0.25)}, 0, 1).Values()
	near(t, "those who left the left half", counts[0], left(0)-left(3), 1e-7)
	near(t, "the flux between two fences", floats.Sum(s.NetFlux()[0].Values()[60+24:][:6])/6, (counts[1]+counts[2])/0.2, 1e-12)
	near(t, "those who crossed beside the door", counts[3], 0.25*Must(s.FlowAcross(Point{X: 0.9}, Point{X: 0.9, Y: 1}))[0], 1e-12)
}

func TestMotionAloneRecoversTheGameWithinItsBands(t *testing.T) {
	guess := spreading(10, 10)
	truth := Must(guess.Cost(ridge).Solve())
	for _, kind := range []string{"velocity", "flux", "crossings"} {
		seeds, covered, miss := seedsToRun(1), 0.0, 0.0
		for seed := range seeds {
			fit := Must(withMotion(Infer(guess), kind, truth, seed+1).UnknownCost(gp.Auto()).Fit())
			covered += Must(fit.Cost().Centred().Coverage(fit.CostShapeSD(), truth.Cost().Centred())) / float64(seeds)
			miss += Must(fit.Cost().Centred().Distance(truth.Cost().Centred())) / float64(seeds)
			if noise, _ := fit.Noise(); noise != 0 || len(fit.DensityResiduals()) > 0 || fit.Findings()[0].Status == StillPrior {
				t.Errorf("%s: %v", kind, fit)
			}
		}
		if t.Logf("%s: V is missed by %.3f, and covered at %.3f", kind, miss, covered); covered < 0.8 || miss > stat.StdDev(truth.Cost().Values(), nil)/4 {
			t.Fail()
		}
	}
}

// seedsToRun lets MFGKIT_SEEDS turn a test into a study.
func seedsToRun(seeds uint64) uint64 {
	_, _ = fmt.Sscan(os.Getenv("MFGKIT_SEEDS"), &seeds)
	return seeds
}

// The density alone cannot tell ν from an unobserved V.
func TestVelocityBesideTheDensityRevealsTheViscosity(t *testing.T) {
	guess := Stationary(Box(40)).Coupling(Power(1, 1))
	truth := Must(guess.Viscosity(0.15).Cost(ridge).Solve())
	fit := Must(Infer(guess.Viscosity(0.1)).DensityData(truth.Density().Scatter(30, 0.01, 1)).
		VelocityData(scattered(truth.Velocity(), 30, 0.01, 1)...).UnknownCost(gp.Auto()).UnknownViscosity().Fit())
	if nu := fit.Parameters().Nu; nu.Undetermined || nu.SD > 0.005 || math.Abs(nu.Value-0.15) > 3*nu.SD {
		t.Errorf("ν is %v", nu)
	}
}

func TestMotionIsReadSavedCachedAndJudged(t *testing.T) {
	t.Setenv("MFGKIT_CACHE", t.TempDir())
	guess, folder := spreading(24), t.TempDir()
	truth := Must(guess.Cost(ridge).Solve())
	drawn, text := truth.Velocity()[0].Scatter(60, 0.01, 1), "x,t,vx\n"
	drawn.data.Values[7] += 2
	for i, at := range drawn.Points() {
		text += fmt.Sprintf("%v,%v,%v\n", at.X, at.T, drawn.data.Values[i])
	}
	if err := os.WriteFile(filepath.Join(folder, "v.csv"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	components, _, err := ReadTable(filepath.Join(folder, "v.csv")).Velocity(guess)
	if err != nil {
		t.Fatal(err)
	}
	start := Infer(guess).DensityData(truth.Density().Sample(10, 0.01, 1)).UnknownCost(gp.Auto()).Cached()
	fit := Must(start.VelocityData(components...).Fit())
	if warnings := strings.Join(fit.Warnings(), "\n"); !strings.Contains(warnings, "1 of 60 observations of vx as outliers (line 9)") || len(fit.DensityResiduals()) != 10 {
		t.Errorf("the warnings are %q", warnings)
	}
	if start.VelocityData(components...).cacheEntry() == start.FluxData(components...).cacheEntry() {
		t.Error("the cache takes a flux for a velocity")
	}
	if err := fit.Save(filepath.Join(folder, "fit.json")); err != nil {
		t.Fatal(err)
	}
	for _, again := range []*Fit{Must(LoadFit(filepath.Join(folder, "fit.json"))), Must(start.VelocityData(components...).Fit())} {
		if again.String() != fit.String() || !reflect.DeepEqual(again.MotionResiduals(), fit.MotionResiduals()) || again.record.Version() != 2 {
			t.Errorf("got\n%v\nwant\n%v", again, fit)
		}
	}
}

func TestMisusedMotionIsRefused(t *testing.T) {
	start, value := Infer(spreading(6, 6)).UnknownCost(gp.Auto()), Values([]Point{{0.5, 0.5, 0.25}}, []float64{1}, 0.1)
	count := func(gate Gate) Observations { return Crossings([]Gate{gate}, []float64{1}, 0.1) }
	from, to := Point{X: 0.5}, Point{X: 0.5, Y: 1}
	for want, problem := range map[string]Problem{
		"each of the 2 axes":      start.VelocityData(value),
		"no observations":         start.FluxData(Observations{}, Observations{}),
		"not counts or positions": start.FluxData(value, Positions([]Point{{}})),
		"pass them to Crossing":   start.DensityData(count(Gate{from, to, 0, 0.5})),
		"make them with":          start.CrossingData(value),
		"an End after its Start":  start.CrossingData(count(Gate{From: from, To: to})),
		"outside the game's time": start.CrossingData(count(Gate{from, to, 0, 0.6})),
		"no two free nodes":       start.CrossingData(count(Gate{from, from, 0, 0.5})),
		"only the density":        start.VelocityData(value, value).Continuum(),
		"nobody moves":            Infer(Stationary(Torus(8)).Viscosity(0)).UnknownCost(gp.Auto()).VelocityData(value),
	} {
		if _, err := problem.Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
