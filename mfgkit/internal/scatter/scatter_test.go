package scatter

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func sampled(places [][2]float64, at func(x, y float64) float64) (samples []Sample) {
	for _, p := range places {
		samples = append(samples, Sample{p[0], p[1], at(p[0], p[1])})
	}
	return samples
}

func squarePlaces(side int, jitter float64, seed uint64) (places [][2]float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	for i := range side * side {
		x, y := float64(i%side)+0.5+jitter*(random.Float64()-0.5), float64(i/side)+0.5+jitter*(random.Float64()-0.5)
		places = append(places, [2]float64{x / float64(side), y / float64(side)})
	}
	return places
}

func TestItPassesThroughItsSamplesAndStaysInTheirRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		random := rand.New(rand.NewPCG(seed, 2))
		places := squarePlaces(rapid.IntRange(2, 6).Draw(t, "side"), rapid.SampledFrom([]float64{0, 1}).Draw(t, "jitter"), seed)
		samples := sampled(places, func(_, _ float64) float64 { return random.Float64() })
		f, err := New(samples, 2)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range samples {
			anywhere := f.At(3*random.Float64()-1, 3*random.Float64()-1)
			if math.Abs(f.At(s.X, s.Y)-s.Value) > 1e-12 || !f.Covers(s.X, s.Y) || !(0 <= anywhere && anywhere <= 1) || f.Covers(s.X+2, s.Y) {
				t.Fatalf("at %v it is %g, and elsewhere %g", s, f.At(s.X, s.Y), anywhere)
			}
		}
	})
}

func TestTheErrorIsOfSecondOrder(t *testing.T) {
	wave := func(x, y float64) float64 { return math.Sin(3*x) * math.Cos(2*y) }
	for _, jitter := range []float64{0, 1} {
		var misses []float64
		for _, side := range []int{10, 40} {
			f, err := New(sampled(squarePlaces(side, jitter, 1), wave), 2)
			if err != nil {
				t.Fatal(err)
			}
			miss := 0.0
			for _, p := range squarePlaces(15, 1, 2) {
				x, y := 0.1+0.8*p[0], 0.1+0.8*p[1]
				miss = math.Hypot(miss, (f.At(x, y)-wave(x, y))/15)
			}
			misses = append(misses, miss)
		}
		if misses[0] > 0.01 || misses[1] > misses[0]/10 {
			t.Errorf("with a jitter of %g the errors are %v", jitter, misses)
		}
	}
}

func TestALineNeedsNoOrderAndNoEvenSpacing(t *testing.T) {
	f, err := New([]Sample{{X: 4, Value: 0}, {X: 0, Value: 1}, {X: 1, Value: 3}, {X: 0, Value: 1}}, 1)
	if err != nil || f.At(0.5, 0) != 2 || f.At(2.5, 0) != 1.5 || f.At(-9, 0) != 1 {
		t.Errorf("got %v, %v", f, err)
	}
}

func TestSamplesThatMakeNoFunctionAreRefused(t *testing.T) {
	for name, samples := range map[string][]Sample{
		"none": nil, "one": {{1, 1, 1}}, "a row": {{0, 1, 1}, {1, 1, 1}, {2, 1, 1}}, "a diagonal": {{0, 0, 1}, {1, 1, 1}, {2, 2, 1}},
		"two values": {{0, 0, 1}, {0, 0, 2}, {1, 0, 1}, {0, 1, 1}},
	} {
		if _, err := New(samples, 2); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
