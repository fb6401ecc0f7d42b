package posterior

import (
	"slices"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Each walker's error stands in several readings of V. The sandwich must then give the
// covariance of one reading each, here for more walkers than there are rows of scores.
func TestCopiesOfAReadingCountOnce(t *testing.T) {
	const walkers, copies = 6000, 3
	g := games.Plain(true, 0, 0.1, 4)
	space := testkit.OK(unknown.NewSpace(g, unknown.Spec{}.With(unknown.Cost).WithSeries(unknown.Cost, unknown.Series{Count: 3})))(t)
	covariance := func(times int, tracked bool) []float64 {
		var probes []observe.Probe
		var values []float64
		var set observe.Set
		for walker, miss := range testkit.Normals(1, walkers) {
			node := walker % g.Mesh.Nodes
			for range times {
				probes, values = append(probes, observe.Probe{Stencil: mesh.Stencil{{Node: node, Weight: 1}}}), append(values, g.Cost[node]+miss)
				if tracked {
					set.Shares = append(set.Shares, []observe.Share{{Walker: walker, Weight: 1, Amount: g.Cost[node] + miss}})
				}
			}
		}
		set.Operator, set.Likelihood = observe.Cost(probes), observe.NewGaussian(values, slices.Repeat([]float64{1}, len(values)), 1)
		o := testkit.OK(objective.New(space, []observe.Set{set}, objective.Weights{}))(t)
		o.Deviations = slices.Repeat([]float64{1}, space.Size())
		q, root, _, err := o.Approximate(t.Context(), testkit.OK(o.Evaluate(t.Context(), make([]float64, space.Size()), nil))(t))
		root = testkit.OK(sandwiched(t.Context(), o, q, testkit.OK(root, err)(t)))(t)
		if len(root.Trimmed(0)) != 1 {
			t.Error("the root is not triangular")
		}
		return gaussian.Gram(root.Matrix).Data
	}
	testkit.Close(t, "the covariance", covariance(copies, true), covariance(1, false), 0.15)
}
