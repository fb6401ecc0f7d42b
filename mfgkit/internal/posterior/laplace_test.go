package posterior

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// regression returns the posterior covariance of m in a linear fit, and the log evidence, by the
// textbook formulas of Gaussian process regression.
func (f linearFit) regression(t *testing.T) (covariance *mat.Dense, evidence float64) {
	basis, set := f.Space.Basis(unknown.Cost), f.Data[0]
	nodes, count := basis.Sites(), len(set.Probes())
	features, reads := mat.NewDense(nodes, len(basis.Modes), nil), mat.NewDense(count, nodes, nil)
	for n := range nodes {
		basis.AtSite(features.RawRowView(n), n)
		floats.Mul(features.RawRowView(n), f.Deviations)
		features.Set(n, 0, 0) // V's level moves nobody
	}
	for i, probe := range set.Probes() {
		for _, tap := range probe.Stencil {
			reads.Set(i, tap.Node, reads.At(i, tap.Node)+tap.Weight)
		}
	}
	var prior, cross, marginal, gain, learnt mat.Dense
	prior.Mul(features, features.T())
	cross.Mul(reads, &prior)
	marginal.Mul(&cross, reads.T())
	for i, sd := range set.Noise() {
		marginal.Set(i, i, marginal.At(i, i)+sd*sd)
	}
	if err := gain.Solve(&marginal, &cross); err != nil {
		t.Fatal(err)
	}
	learnt.Mul(cross.T(), &gain)
	prior.Sub(&prior, &learnt)
	normal, _ := distmv.NewNormal(slices.Repeat([]float64{1}, count), mat.NewSymDense(count, marginal.RawMatrix().Data), nil)
	return &prior, normal.LogProb(set.Likelihood.(observe.Gaussian).Values)
}

func TestALinearGameGivesGaussianProcessRegression(t *testing.T) {
	g := games.Plain(false, 0, 0, 24)
	f := fitLinear(t, g, unknown.Series{}, fromPrior(g, 1), 15, 1)
	l := f.laplace(t)
	covariance, evidence := f.regression(t)
	sds := make([]float64, g.Mesh.Nodes)
	for n := range sds {
		sds[n] = math.Sqrt(covariance.At(n, n))
	}
	testkit.Close(t, "the band of m", l.DensitySD, sds, 1e-6)
	testkit.Close(t, "the band of V's shape", l.CostShapeSD, sds, 1e-6)
	testkit.Close(t, "the log evidence", []float64{l.LogEvidence}, []float64{evidence}, 1e-6)

	// A sensor at node n removes |C e|² / (e·C e + noise²) of the summed variance.
	const noise = 0.05
	var candidates []mesh.Stencil
	var drops []float64
	for n := range sds {
		column := covariance.ColView(n)
		candidates, drops = append(candidates, mesh.Stencil{{Node: n, Weight: 1}}), append(drops, mat.Dot(column, column)/(sds[n]*sds[n]+noise*noise)/mat.Trace(covariance))
	}
	design := testkit.OK(NewDesign(t.Context(), f.at.Point, model.Everybody, l, candidates, noise))(t)
	testkit.Close(t, "the sensors' worth", design.Drops(), drops, 1e-6)
	if design.Take(3); !(design.Drops()[3] < drops[3]) {
		t.Error("a second reading at one place is worth as much as the first")
	}
}

// With f = c·m the density is 1 - V/c, so V's estimate is in proportion to the assumed c.
func TestVRestsOnTheScaleOfFThatItCanOffset(t *testing.T) {
	g := games.Plain(false, 0, 0, 24)
	f := fitLinear(t, g, unknown.Series{}, fromPrior(g, 1), 2000, 1)
	l, checks := f.laplace(t), testkit.OK(CheckHeld(t.Context(), f.Objective, f.at, f.priors.Gauge))(t)
	scale := checks[slices.IndexFunc(checks, func(c Check) bool { return c.Key == unknown.Scale })]
	testkit.Close(t, "the response to log c", scale.responses[0], f.at.X, 0.02)
	l.Qualify(f.at.Point, checks)
	shape, level := l.Findings[0], l.Findings[1]
	if scale.Verdict != Untested || shape.Status != Determined || !slices.Equal(shape.RestsOn, []Reliance{{Key: unknown.Scale}}) || level.Status != Prior || level.RestsOn != nil {
		t.Errorf("the scale is %v, and the findings are %+v", scale.Verdict, l.Findings)
	}
}

func TestAnEstimateHasTheDeviationThatItsFindingAllows(t *testing.T) {
	l := &Laplace{Root: gaussian.Root{Matrix: dense.Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float64{3, 0, 4, 1}}}}
	l.Findings = []Finding{{Aspect: "a"}, {Aspect: "b", Status: Combined}}
	for _, c := range []struct{ got, want Estimate }{
		{l.Estimate(unknown.Scalar{Aspect: "a", Value: 7, Slopes: []float64{2}}), Estimate{7, 10, false}},
		{l.Estimate(unknown.Scalar{Aspect: "b", Value: 7, Slopes: []float64{0, 2}}), Estimate{7, 2, true}},
		{l.Estimate(unknown.Scalar{Aspect: "c", Value: 7}), Estimate{7, 0, false}},
		{(*Laplace)(nil).Estimate(unknown.Scalar{Aspect: "a", Value: 7, Slopes: []float64{2}}), Estimate{7, 2, true}},
	} {
		if math.Abs(c.got.SD-c.want.SD) > 1e-12 || c.got.Value != c.want.Value || c.got.Undetermined != c.want.Undetermined {
			t.Errorf("got %+v, want %+v", c.got, c.want)
		}
	}
}

func TestWideningAddsVariances(t *testing.T) {
	m, sd := []float64{8, 8}, []float64{1.5, 1.5}
	w := Widening{Nodes: 1, Shares: []Estimate{{Value: 9}, {Value: 2, SD: 0.5}, {Value: 1}}, ModelSD: []float64{9, 12, 2}}
	testkit.Close(t, "the density", w.Density(m, 1), []float64{16, 8}, 1e-15)
	testkit.Close(t, "its deviation", w.SD(sd, m, 1), []float64{13, 2.5}, 1e-15)
	if none := (Widening{Nodes: 1}); !slices.Equal(none.SD(sd, m, 1), []float64{1.5, 1.5}) || !slices.Equal(none.Density(m, 1), []float64{8, 8}) {
		t.Error("the zero widening, or an earlier one, changed its input")
	}
}

// Walkers at a speed of 2 pay 2 for each unit of the way, so a door within ±0.3 has a price within ±0.6.
func TestADoorThatMayBeMisplacedHasAWiderPrice(t *testing.T) {
	g := games.Plain(true, 0, 0, 3)
	g.Mesh = mesh.NewWithExits(g.Mesh.Axes, nil, []bool{true, false, true})
	at := &unknown.Point{Game: g, State: &model.State{M: []float64{5}, A: []model.Vec{{2, 0}}}}
	doors := []Door{{Cells: []int{0}, Price: Estimate{SD: 0.1}}, {Cells: []int{2}, Premium: Estimate{SD: 0.1}}}
	wide := Widening{DoorReach: 0.3}.Doors(doors, at)
	testkit.Close(t, "the deviations", []float64{wide[0].Price.SD, wide[0].Premium.SD, wide[1].Price.SD, wide[1].Premium.SD}, []float64{0.1, 0, 0, math.Hypot(0.1, 0.6/math.Sqrt(3))}, 1e-12)
}
