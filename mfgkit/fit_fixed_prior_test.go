package mfgkit

import (
	"math"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func TestAFixedPriorIsNotSaidToHaveBecomeRough(t *testing.T) {
	guess := Stationary(Torus(100)).Viscosity(0.05)
	cost := func(x, _ float64) float64 { return math.Sin(2*math.Pi*x) + math.Sin(6*math.Pi*x+1)/3 }
	truth := Must(guess.Cost(cost).Coupling(Power(2, 1)).Solve())
	fit := Must(Infer(guess).DensityData(truth.Density().Sample(60, 0.02, 1)).CostData(truth.Cost().Scatter(20, 0.02, 1)).
		UnknownCost(gp.Gaussian().Length(0.2).Amplitude(1)).Fit())
	if got := strings.Join(fit.Warnings(), "\n"); !strings.Contains(got, "fixed prior") || strings.Contains(got, "rough") || strings.Contains(got, "sharper") {
		t.Errorf("the warnings are %q", got)
	}
}
