package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func TestElementwiseFunctionsAreExactToRounding(t *testing.T) {
	property(t, func(t *rapid.T, random *rand.Rand) {
		count, reach := rapid.IntRange(0, 40).Draw(t, "count"), rapid.SampledFrom([]float64{1e-3, 1, 680}).Draw(t, "reach")
		x, exps, logs, squares := make([]float64, count), make([]float64, count+1), make([]float64, count+1), make([]float64, count+1)
		for i := range x {
			x[i] = reach * (2*random.Float64() - 1)
		}
		Exp(exps, x)
		Log(logs, exps[:count])
		Times(squares, x, logs)
		for i, v := range x {
			if log := math.Log(exps[i]); math.Abs(exps[i]/math.Exp(v)-1) > 1e-15 || math.Abs(logs[i]-log) > 1e-15*math.Abs(log) || squares[i] != v*logs[i] {
				t.Fatalf("at %v: exp %v, its log %v, and their product %v", v, exps[i], logs[i], squares[i])
			}
		}
		if exps[count] != 0 || logs[count] != 0 || squares[count] != 0 {
			t.Fatal("a kernel wrote beyond its end")
		}
	})
}

func TestExpBeyondItsRange(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		y := []float64{math.Inf(-1), -1e300, -700, 1e300, math.NaN()}
		if Exp(y, y); y[0] != 0 || y[1] != 0 || y[2] != 0 || !(y[3] > 1e307 && y[3] < math.Inf(1)) || !math.IsNaN(y[4]) {
			t.Errorf("got %v", y)
		}
	})
}
