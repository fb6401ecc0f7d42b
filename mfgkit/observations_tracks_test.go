package mfgkit

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
)

// However odd a few rows are, they give a finite fit or an error.
func TestAnyTracksGiveAFitOrAnError(t *testing.T) {
	skipUnlessSlow(t)
	t.Parallel()
	rapid.Check(t, func(r *rapid.T) {
		text := "id,t,x\n"
		for range rapid.IntRange(1, 12).Draw(r, "rows") {
			text += fmt.Sprintf("%d,%d,%d\n", rapid.IntRange(0, 3).Draw(r, "id"), rapid.SampledFrom([]int{0, 1, 2, 3, 4, 500}).Draw(r, "t"), rapid.SampledFrom([]int{0, 1, 2, 3, 90}).Draw(r, "x"))
		}
		fit, err := ReadTable(writeFile(t, "odd.csv", text)).Tracks().Steady().Infer().Fit()
		if err == nil && slices.ContainsFunc(slices.Concat(fit.Density().Values(), fit.DensitySD().Values()), func(m float64) bool { return !finite(m) }) {
			r.Fatal(fit)
		}
	})
}

func TestOppositeStreamsAreFittedAsTwoPopulations(t *testing.T) {
	var paths [2][][]Point
	byWalker := map[int][]Point{}
	for _, r := range walks.Counterflow().Rows(1) {
		byWalker[r.ID] = append(byWalker[r.ID], Point{X: r.X, T: r.T})
	}
	for _, id := range slices.Sorted(maps.Keys(byWalker)) {
		path := byWalker[id]
		if way := path[len(path)-1].X - path[0].X; way != 0 {
			westward := int(0.5 - math.Copysign(0.5, way))
			paths[westward] = append(paths[westward], path)
		}
	}
	hall := Stationary(Box(22).Origin(-0.5).Length(walks.Length + 1).Exits(func(x, _ float64) bool { return math.Abs(x-5) > 5 })).Viscosity(0.001).Coupling(Log(0.3)).Cost(level(1))
	from := func(entrance float64) Game {
		return hall.Inflow(func(x, _ float64) float64 { return max(0.5-math.Abs(x-entrance), 0) * 6 }).ExitCost(func(x, _ float64) float64 { return 5 * max(10-math.Abs(x-entrance), 0) })
	}
	problem := Infer(Populations(from(0), from(walks.Length)))
	for p, own := range paths {
		problem = problem.ForPopulation(p, func(q Problem) Problem { return q.DensityData(Tracks(own)).UnknownCost(gp.Auto()).UnknownInflow() })
	}
	for p, fit := range Must(problem.Fit()).Populations() {
		at := Must(fit.Predict(Point{X: 5}))[0]
		near(t, "the velocity", at.Velocity[0], float64(1-2*p)/(2*math.Log(1.5)), 0.1)
		near(t, "the density", at.Density, walks.Stream().Rate*math.Log(1.5), 3*at.DensitySD)
	}
}
