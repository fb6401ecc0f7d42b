package spectral

import (
	"math"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

func TestModesSumToTheKernel(t *testing.T) {
	const lag, length = 0.07, 0.05
	basis := NewBasis(mesh.New([]mesh.Axis{{Size: 400, Length: 1}}, nil), 400)
	r := math.Sqrt(3) * lag / length
	for kernel, want := range map[Kernel]float64{
		{Gaussian, 0, length, 2}: math.Exp(-lag * lag / (2 * length * length)),
		{Matern, 1.5, length, 2}: (1 + r) * math.Exp(-r),
		{Periodic, 0, 0.5, 2}:    math.Exp((math.Cos(2*math.Pi*lag) - 1) / 0.25),
	} {
		got, here, there := 0.0, basis.At(0.3, 0), basis.At(0.3+lag, 0)
		for j, sd := range kernel.Deviations(basis) {
			got += sd * sd * here[j] * there[j]
		}
		if math.Abs(got-4*want) > 1e-4 {
			t.Errorf("%v: covariance %g, want %g", kernel, got, 4*want)
		}
	}
}

func TestPosteriorOfOneObservation(t *testing.T) {
	model := Linear{dense.New(1, 1), []float64{3}} // y = 3 with J = 1
	model.Gram.Set(0, 0, 1)
	x, evidence, err := model.Posterior([]float64{2})
	if want := -math.Log(5)/2 - 9.0/10 + 9.0/2; err != nil || math.Abs(x[0]-2.4)+math.Abs(evidence-want) > 1e-12 {
		t.Errorf("got %v, %v, %v; want 2.4 and %v", x, evidence, err, want)
	}
}
