package objective

import (
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// One reading tells θ + v, where v has the prior N(0, 1). Along the ridge v follows θ by the
// share 4/5, so the data alone leave θ the information 4/25.
func TestTheDataAloneLeaveOutTheFieldsPrior(t *testing.T) {
	const precision, spread = 4.0, 1e4
	o := &Objective{Deviations: []float64{spread, 1}, occam: []Occam{{Entry: 0}}}
	q := &Quadratic{Jacobian: &Jacobian{objective: o, point: &Point{Point: &unknown.Point{X: []float64{1, 0.5}}}}}
	q.Curvature.Gram = dense.Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float64{precision, precision, precision, precision}}
	model, entries, err := q.DataAlone()
	root, _, _ := gaussian.NewRoot(model.Gram, o.Deviations)
	testkit.Close(t, "the deviation of θ", []float64{root.SD([]float64{1})}, []float64{2.5}, 1e-6)
	testkit.Close(t, "the pull on θ", model.Projected, []float64{-0.8 * 0.5, 0}, 1e-12)
	if o.occam = nil; err != nil || len(entries) != 1 {
		t.Fatal(entries, err)
	}
	if _, entries, _ = q.DataAlone(); entries != nil {
		t.Errorf("without factors the entries are %v", entries)
	}
}
