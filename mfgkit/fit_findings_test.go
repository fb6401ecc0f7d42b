package mfgkit

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func TestAFindingNamesTheUntestedAssumptionUnderIt(t *testing.T) {
	const folder = "testdata/untestable-scale/"
	guess := Must(LoadGame(folder + "start.json"))
	density, _, _ := ReadTable(folder + "data.csv").Density(guess)
	cost, _, _ := ReadTable(folder + "V.csv").Cost(guess)
	fitFrom := func(guess Game) *Fit {
		return Must(Infer(guess).DensityData(density).CostData(cost).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).Fit())
	}
	fit, path := fitFrom(guess), filepath.Join(t.TempDir(), "fit.json")
	if err := fit.Save(path); err != nil {
		t.Fatal(err)
	}
	found := findingOf(Must(LoadFit(path)), "coupling_rise")
	if found.Status != Conditional || found.RestsOn[0] != "scale" {
		t.Fatalf("got %+v", found)
	}
	// What it says α would be otherwise is what a fit from that scale finds.
	elasticity := fit.result.Posterior.Findings[0].RestsOn[0].Elasticity
	said, refitted := fit.Parameters().Alpha.Value*math.Pow(1.5, -elasticity), fitFrom(guess.ScaleCoupling(1/1.5)).Parameters().Alpha
	if math.Abs(said-refitted.Value) > 2*refitted.SD || !strings.Contains(found.Detail, fmt.Sprintf("about %.2g or", said)) {
		t.Errorf("%v, and the smaller scale gives %v", found, refitted)
	}
}

func TestVIsDeterminedOnlyOnceTheDataTestWhatItRestsOn(t *testing.T) {
	guess := Stationary(Torus(24)).Viscosity(0.1)
	truth := Must(guess.Cost(func(x, _ float64) float64 { return math.Cos(2 * math.Pi * x) }).Solve())
	problem := Infer(guess).DensityData(truth.Density().Sample(24, 0.003, 1)).UnknownCost(gp.Auto())
	if found := findingOf(Must(problem.Fit()), "V_shape"); found.Status != Conditional || !slices.Contains(found.RestsOn, "nu") || !slices.Contains(found.RestsOn, "scale") {
		t.Errorf("from the density alone, %+v", found)
	}
	if found := findingOf(Must(problem.CostData(truth.Cost().Sample(24, 0.003, 2)).Fit()), "V_shape"); found.Status != Determined || found.RestsOn != nil {
		t.Errorf("with V observed, %+v", found)
	}
}
