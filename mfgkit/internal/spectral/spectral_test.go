package spectral

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

func TestModesSumToTheKernel(t *testing.T) {
	const lag, length = 0.07, 0.05
	domain := Domain{Mesh: mesh.New([]mesh.Axis{{Size: 400, Length: 1}}, nil)}
	modes, _ := domain.Slowest(400)
	basis := NewBasis(domain, modes)
	r := math.Sqrt(3) * lag / length
	for kernel, want := range map[Kernel]float64{
		{Gaussian, 0, [3]float64{length}, 2, 1}:   math.Exp(-lag * lag / (2 * length * length)),
		{Matern, 1.5, [3]float64{length}, 2, 1}:   (1 + r) * math.Exp(-r),
		{Periodic, 0, [3]float64{0.5, 0.5}, 2, 1}: math.Exp((math.Cos(2*math.Pi*lag) - 1) / 0.25),
	} {
		got, here, there := 0.0, make([]float64, len(modes)), make([]float64, len(modes))
		basis.At(here, [3]float64{0.3})
		basis.At(there, [3]float64{0.3 + lag})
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

func TestALongerListOfModesStartsWithAShorterOne(t *testing.T) {
	domain := Domain{mesh.New([]mesh.Axis{{Size: 40, Length: 1}, {Size: 9, Length: 1, Walls: true}}, nil), 12}
	short, complete := domain.Slowest(80)
	long, _ := domain.Slowest(1280)
	if complete || !slices.Equal(short, long[:len(short)]) {
		t.Error("the lists differ")
	}
}

// With every coefficient observed, the evidence is highest near the kernel that drew them.
func TestTuningFindsTheKernelOfADraw(t *testing.T) {
	domain := Domain{Mesh: mesh.New([]mesh.Axis{{Size: 30, Length: 1}, {Size: 30, Length: 1}}, nil)}
	modes, _ := domain.Slowest(600)
	basis, truth := NewBasis(domain, modes), Kernel{Matern, 2.5, [3]float64{0.05, 0.15}, 3, 0.5}
	model, random := Linear{dense.New(len(modes), len(modes)), truth.Deviations(basis)}, rand.New(rand.NewPCG(1, 0))
	for j := range modes {
		model.Gram.Set(j, j, 1e8)
		model.Projected[j] *= 1e8 * random.NormFloat64()
	}
	got := (&Tuner{Scale: 1}).Tune(basis, model, nil)
	for _, ratio := range []float64{got.Smoothness / 2.5, got.Lengths[0] / 0.05, got.Lengths[1] / 0.15, got.Amplitude / 3, got.Interaction / 0.5} {
		if !(ratio > 0.7 && ratio < 1.4) {
			t.Fatalf("got %+v, want about %+v", got, truth)
		}
	}
}
