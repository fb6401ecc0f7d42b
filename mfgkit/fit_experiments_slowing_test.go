package mfgkit

import (
	"math"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func TestExperimentsShareASlowingLawThatTheGuessLacks(t *testing.T) {
	guess := Stationary(Box(30).Length(10).Exits(func(x, _ float64) bool { return x > 9.7 })).Viscosity(0.05).Coupling(Power(1, 0.05)).
		Cost(level(1)).Inflow(func(x, _ float64) float64 { return max(1-x, 0) })
	var runs []Problem
	for k, inflow := range []float64{0.5, 1.5, 3} {
		truth, seed := Must(guess.ScaleInflow(inflow).Slowing(SlowingLaw(1.5, 0.8, 2)).Solve()), uint64(k)
		runs = append(runs, Infer(guess).DensityData(truth.Density().Sample(25, 0.01, seed)).VelocityData(truth.Velocity()[0].Sample(25, 0.01, 10+seed)))
	}
	fit := Must(Experiments(runs...).UnknownSlowing().UnknownInflow().UnknownCost(gp.Auto()).Fit())
	for _, run := range fit.Experiments() {
		speed, want := Must(run.RelativeSpeed(1.5))[0], math.Pow(2, -0.4)
		if speed.Undetermined || math.Abs(speed.Value-want) > 3*speed.SD || speed.SD > 0.02 || fit.Warnings() != nil {
			t.Errorf("at a density of 1.5 the speed is %+v, and not %v: %v", speed, want, fit.Warnings())
		}
	}
}
