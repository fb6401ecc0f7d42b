package unknown

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// axisMetric is the logarithm of Λ² along each axis over the guess's, which is all that the
// heat-kernel scheme lets vary.
type axisMetric struct{ axes int }

func (m axisMetric) Size() int { return m.axes }

func (m axisMetric) Set(g *model.Game, x []float64) (_ Derivative, err error) {
	var gram model.Mat
	d := axisMetricDerivative{MetricDerivative{directions: 2 * m.axes, grams: make([]model.Mat, m.axes)}}
	for c := range d.directions {
		gram[c][c] = g.Kinetic.Gram[c][c] * math.Exp(x[c/2])
		d.grams[c/2][c][c] = gram[c][c]
	}
	g.Kinetic, err = model.NewKinetic(g.Kinetic.Q, gram, d.directions)
	return d, err
}

type axisMetricDerivative struct{ MetricDerivative }

func (axisMetricDerivative) Push(_ *model.Game, _ *model.State, dx []float64, f *model.Forcing) {
	floats.Add(f.Gram[:len(dx)], dx)
}

func (axisMetricDerivative) Pull(_ *model.Game, _ *model.State, f *model.Forcing, gradient []float64) {
	floats.Add(gradient, f.Gram[:len(gradient)])
}

// Aspects probes the mean of log Λ over the axes, and in the plane half their difference.
func (d axisMetricDerivative) Aspects(*model.Game, *model.State) []Aspect {
	if len(d.grams) == 1 {
		return []Aspect{{MetricScale, "Λ's scale", [][]float64{{0.5}}}}
	}
	return []Aspect{{MetricScale, "Λ's scale", [][]float64{{0.25, 0.25}}}, {MetricShape, "Λ's shape", [][]float64{{0.25, -0.25}}}}
}
