package mfgkit

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
)

var recordGolden = flag.Bool("record", false, "write testdata/golden.json anew")

// golden is what a fit told when it was recorded.
type golden struct {
	Density, DensitySD, Cost, CostSD []float64
	Parameters                       Parameters
	Findings                         []string
	LogEvidence                      float64
}

func goldenProblems() map[string]Problem {
	power, _ := smallProblem(1)
	ring := Stationary(Torus(48)).Viscosity(0.1).Coupling(Power(1.5, 1))
	onRing := Must(ring.Cost(wave).Coupling(Power(2, 1)).Solve())
	readings, costs := onRing.Density().Scatter(60, 1e-2, 1), onRing.Cost().Scatter(20, 1e-2, 1)
	both := Infer(ring).DensityData(readings).CostData(costs).UnknownCost(gp.Auto())
	timed := TimeDependent(Torus(20).Walls(true), 1, 5).Viscosity(0.15).Coupling(Log(1))
	inTime := Must(timed.Cost(wave).Viscosity(0.1).Exponent(2.3).Solve())
	still := Stationary(Torus(12, 10)).Coupling(Log(1))
	atRest := Must(still.Cost(wave).Solve())
	video := ReadTable("testdata/cases/through-flow/obs.csv").Tracks().StartFile("testdata/cases/through-flow/start.json")
	line := TimeDependent(Box(20).Origin(-6).Length(20), 4, 4).Viscosity(0.2).Coupling(Log(0.5))
	herd, _, _ := ReadTable("testdata/tables/herd.csv").Positions().Density(line)
	return map[string]Problem{
		"table of tracks": problemOf(video),
		"table of dates":  Infer(line).DensityData(herd).UnknownInitial().UnknownTerminal(),
		"power law":       power,
		"convex":          both.UnknownCoupling(AnyConvex()),
		"L-BFGS":          both.UnknownCoupling(PowerLaw()).Optimiser(LBFGS(500)),
		"unobserved V":    Infer(ring).DensityData(readings).UnknownCost(gp.Auto()).UnknownCoupling(PowerLaw()).UnknownViscosity(),
		"unstated noise":  Infer(ring).DensityData(Values(readings.Points(), readings.Values(), 0)).UnknownCost(gp.Auto()),
		"in time": Infer(timed).DensityData(inTime.Density().Sample(80, 1e-3, 1)).CostData(inTime.Cost().Scatter(10, 1e-3, 1)).
			UnknownCost(gp.Auto()).UnknownExponent().UnknownViscosity(),
		"metric":    Infer(timed.Cost(wave).Exponent(2.3)).DensityData(inTime.Density().Sample(80, 1e-3, 1)).UnknownMetric().UnknownViscosity(),
		"positions": Infer(still).DensityData(Must(atRest.Simulate(2000, 1)).Positions()).UnknownCost(gp.Auto()),
		"inf-sup": Infer(still).DensityData(atRest.Density().Sample(20, 1e-3, 1)).CostData(atRest.Cost().Scatter(40, 1e-3, 1)).
			UnknownCost(gp.Auto()).InfSup(),
	}
}

func goldenOf(fit *Fit) golden {
	g := golden{Density: fit.Density().Values(), DensitySD: fit.DensitySD().Values(), Cost: fit.Cost().Values(), CostSD: fit.CostShapeSD().Values(), Parameters: fit.Parameters()}
	for _, finding := range fit.Findings() {
		g.Findings = append(g.Findings, fmt.Sprint(finding.Subject, " ", finding.Status, " ", finding.With))
	}
	g.LogEvidence, _ = fit.LogEvidence() // zero for inf-sup
	return g
}

// A change of the fit that moves these results must be meant. Then run with -record.
func TestFitsKeepTheirRecordedResults(t *testing.T) {
	const path, shift, stretch = "testdata/golden.json", 0.1, 0.03 // in deviations, and of them
	fits, recorded := map[string]golden{}, map[string]golden{}
	for name, problem := range goldenProblems() {
		fits[name] = goldenOf(Must(problem.Fit()))
	}
	if *recordGolden {
		if err := os.WriteFile(path, Must(json.Marshal(fits)), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := json.Unmarshal(Must(os.ReadFile(path)), &recorded); err != nil {
		t.Fatal(err)
	}
	for name, got := range fits {
		want := recorded[name]
		compare := func(what string, values, sds, wantValues, wantSDs []float64) {
			size := math.Max(floats.Norm(wantSDs, 2), 1e-12)
			near(t, name+": the shift of "+what, floats.Distance(values, wantValues, 2)/size, 0, shift)
			near(t, name+": the change in the deviations of "+what, floats.Distance(sds, wantSDs, 2)/size, 0, stretch)
		}
		compare("m", got.Density, got.DensitySD, want.Density, want.DensitySD)
		compare("V", got.Cost, got.CostSD, want.Cost, want.CostSD)
		for what, pair := range map[string][2]Estimate{
			"α": {got.Parameters.Alpha, want.Parameters.Alpha}, "q": {got.Parameters.Q, want.Parameters.Q}, "ν": {got.Parameters.Nu, want.Parameters.Nu},
		} {
			compare(what, []float64{pair[0].Value}, []float64{pair[0].SD}, []float64{pair[1].Value}, []float64{pair[1].SD})
		}
		near(t, name+": the log evidence", got.LogEvidence, want.LogEvidence, 0.3)
		if !slices.Equal(got.Findings, want.Findings) {
			t.Errorf("%s: the findings are %q, and were %q", name, got.Findings, want.Findings)
		}
	}
}
