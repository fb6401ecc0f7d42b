package mfgkit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func centre(x, y float64) bool { return math.Hypot(x-0.25, y-0.25) < 0.15 }

func TestScenariosHoldTheTruthWithinTheirBands(t *testing.T) {
	problem, _ := smallProblem(1)
	fit, truth := Must(problem.Fit()), problem.guess.Cost(wave).Coupling(Power(2, 1))
	for name, change := range map[string]func(Game) Game{
		"toll":       func(g Game) Game { return g.AddCost(func(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }) },
		"closure":    func(g Game) Game { return g.Close(centre) },
		"congestion": func(g Game) Game { return g.ScaleCoupling(2) },
		"viscosity":  func(g Game) Game { return g.ScaleViscosity(3) },
		"new start":  func(g Game) Game { return g.Evolve(0.5, 4).Initial(func(x, _ float64) float64 { return 0.2 + x }) },
	} {
		forecast, want := Must(fit.WhatIf(change).Solve()), Must(change(truth).Solve())
		miss := forecast.Density.Minus(want.Density()).values
		if ratio := floats.Norm(miss, 2) / floats.Norm(forecast.DensitySD.values, 2); !(ratio > 0.3 && ratio < 2) {
			t.Errorf("%s: the error is %g deviations", name, ratio)
		}
		span := 1.0
		if !want.game.Stationary() {
			span = 0.5
		}
		social := forecast.SocialCostChange
		near(t, name+": the change in social cost", social.Value, want.SocialCost()-span*Must(truth.Solve()).SocialCost(), 4*social.SD)
		near(t, name+": the change in mass", floats.Sum(forecast.Change.values), 0, 1e-7)
	}
	if _, err := fit.WhatIf(func(Game) Game { return Stationary(Torus(5)) }).Solve(); err == nil || !strings.Contains(err.Error(), "same grid") {
		t.Errorf("got %v", err)
	}
}

func TestAClosedAreaEmptiesAndKeepsTheMass(t *testing.T) {
	open := Stationary(Torus(12, 12)).Viscosity(0.1).Cost(wave)
	closed := open.Evolve(1, 3).StartFrom(Must(open.Solve()).Density()).Close(centre)
	m := Must(closed.Solve()).Density().Values()
	near(t, "the density inside", m[3*12+3], 0, 0)
	near(t, "the mass", floats.Sum(m)/(3*144), 1, 1e-9)
}

func TestChosenSensorsBeatRandomOnes(t *testing.T) {
	t.Parallel()
	const noise = 1e-2
	guess := Stationary(Torus(20, 20)).Viscosity(0.1).Coupling(Log(1))
	truth := Must(guess.Cost(func(x, y float64) float64 {
		return -2*math.Exp(2*(math.Cos(2*math.Pi*(x-0.3))+math.Cos(2*math.Pi*(y-0.6))-2)) + math.Sin(2*math.Pi*(x+y))/2
	}).Solve()).Density()
	var chosen, random []float64
	for seed := range uint64(20) {
		problem := Infer(guess).UnknownCost(gp.Auto()).DensityData(truth.Sample(30, noise, seed))
		var points []Point
		for _, sensor := range Must(Must(problem.Fit()).NextSensors(20, noise)) {
			points = append(points, sensor.Point)
		}
		errorWith := func(points []Point) float64 {
			return Must(Must(problem.DensityData(truth.Measure(points, noise, seed)).Fit()).Density().Distance(truth))
		}
		chosen, random = append(chosen, errorWith(points)), append(random, errorWith(truth.Sample(20, noise, 1000+seed).Points()))
	}
	slices.Sort(chosen)
	slices.Sort(random)
	better, worse := stat.Mean(chosen[9:11], nil), stat.Mean(random[9:11], nil)
	if t.Logf("the median error is %.3g with chosen sensors and %.3g with random ones", better, worse); !(better < worse) {
		t.Fail()
	}
}

// In a linear game with a fixed kernel the expected drop is the drop.
func TestSensorsRemoveTheVarianceThatTheyPromise(t *testing.T) {
	guess := Stationary(Torus(40))
	truth := Must(guess.Cost(func(x, y float64) float64 { return wave(x, y) / 4 }).Solve()).Density()
	problem := Infer(guess).UnknownCost(gp.Gaussian().Length(0.1).Amplitude(0.2)).DensityData(truth.Sample(5, 0.01, 1))
	before, promised := Must(problem.Fit()), 0.0
	sensors := Must(before.NextSensors(3, 0.02))
	for _, sensor := range sensors {
		problem, promised = problem.DensityData(truth.Measure([]Point{sensor.Point}, 0.02, 1)), promised+sensor.Drop
	}
	left := floats.Norm(Must(problem.Fit()).DensitySD().values, 2) / floats.Norm(before.DensitySD().values, 2)
	near(t, "the drop", 1-left*left, promised, 1e-6)
	near(t, "the best of the map", floats.Max(before.SensorValue(0.02).values), sensors[0].Drop, 1e-12)
}

func TestTheAgentsHistogramTendsToTheDensity(t *testing.T) {
	for _, game := range []Game{Stationary(Torus(10, 8)), TimeDependent(room(0.4), 1, 4).Initial(func(x, _ float64) float64 { return x * x })} {
		solution := Must(game.Viscosity(0.1).Exponent(2.5).Cost(wave).Solve())
		for _, count := range []int{1000, 100_000} {
			multinomial := math.Sqrt(float64(solution.game.Mesh.Cells) / float64(count))
			miss := Must(Must(solution.Simulate(count, 1)).Density().Distance(solution.Density()))
			near(t, fmt.Sprint("the error of ", count, " agents over that of sampling"), miss/multinomial, 1, 0.3)
		}
		clear(solution.state.A)
		if miss := Must(Must(solution.Simulate(20_000, 1)).Density().Distance(solution.Density())); miss < 0.3 {
			t.Errorf("agents without the control miss by only %g", miss)
		}
	}
}

func TestWithoutDataOnVSamplesAgreeOnTheCrowdAndNotOnAToll(t *testing.T) {
	guess := Stationary(Torus(40)).Coupling(Log(1))
	data := Must(guess.Cost(wave).Solve()).Density().Sample(40, 1e-3, 1)
	fit := Must(Infer(guess).DensityData(data).UnknownCost(gp.Auto()).UnknownCoupling(AnyConvex()).Fit())
	var misses []float64
	for _, game := range Must(fit.Samples(21, 1)) {
		misses = append(misses, Must(Must(game.Solve()).Density().Distance(fit.Density())))
	}
	slices.Sort(misses)
	near(t, "the median distance of a sample's density", misses[10], 0, 0.02)
	if forecast := Must(fit.WhatIf(toll).Solve()); floats.Norm(forecast.ChangeSD.values, 2) < floats.Norm(forecast.Change.values, 2)/2 {
		t.Error("the forecast is sure of an effect that rests on the guess of F")
	}
}
