package sparse

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

// applyWithSkew multiplies by the symmetric part plus a multiple of the antisymmetric one.
func applyWithSkew(p Pattern, symmetric, skew []float64, sign float64, x []float64) []float64 {
	y := apply(p, symmetric, x)
	eachValue(p, func(k int, row, col int32, diagonal bool) {
		if !diagonal {
			y[row] += sign * skew[k] * x[col]
			y[col] -= sign * skew[k] * x[row]
		}
	})
	return y
}

func TestLUSolvesASystemAndItsTranspose(t *testing.T) {
	check := func(t rapid.TB, g grid, seed uint64, columns int) {
		random := seeded(seed)
		p := g.pattern(random)
		symmetric := definiteValues(p, random)
		skew, lu := gaussians(random, len(symmetric)), Analyse(p).NewLU()
		if err := lu.Factorise(context.Background(), symmetric, skew); err != nil {
			t.Fatal(err)
		}
		for _, sign := range []float64{1, -1} {
			b := dense.Matrix{Rows: len(p.Coords), Cols: columns, Stride: columns, Data: gaussians(random, len(p.Coords)*columns)}
			x := b.Clone()
			lu.SolveMany(x, sign < 0)
			got, want := applyWithSkew(p, symmetric, skew, sign, x.Transposed().Row(columns-1)), b.Transposed().Row(columns-1)
			if miss := floats.Distance(got, want, 2); !(miss <= 1e-9*floats.Norm(want, 2)) {
				t.Errorf("with the sign %v the residual is %g", sign, miss)
			}
		}
	}
	check(t, torus(60, 50, 1), 1, 80)
	rapid.Check(t, func(rt *rapid.T) {
		g := torus(rapid.Int32Range(2, 9).Draw(rt, "nx"), rapid.Int32Range(1, 9).Draw(rt, "ny"), rapid.Int32Range(1, 4).Draw(rt, "steps"))
		g.walls[0] = rapid.Bool().Draw(rt, "walls")
		check(rt, g, rapid.Uint64().Draw(rt, "seed"), rapid.IntRange(1, 3).Draw(rt, "columns"))
	})
}

func TestASkewChainSolvesASystemAndItsTranspose(t *testing.T) {
	random := seeded(1)
	p := torus(7, 6, 5).pattern(random)
	symmetric := definiteValues(p, random)
	skew, chain := gaussians(random, len(symmetric)), NewSkewChain(p, 42)
	if err := chain.Factorise(t.Context(), symmetric, skew, nil); err != nil {
		t.Fatal(err)
	}
	for _, sign := range []float64{1, -1} {
		b := gaussians(random, len(p.Coords))
		x := slices.Clone(b)
		if err := chain.Solve(t.Context(), x, 1e-11, sign < 0); err != nil {
			t.Fatal(err)
		}
		testkit.Close(t, "the product", applyWithSkew(p, symmetric, skew, sign, x), b, 1e-8)
	}
}

func TestOneKrylovSpaceServesEveryShiftAndFindsAnInstability(t *testing.T) {
	const size = 30
	diagonal := floats.Span(make([]float64, size), 1, 3)
	diagonal[4] = -0.5
	bidiagonal := func(x []float64) ([]float64, error) {
		y := floats.MulTo(make([]float64, size), diagonal, x)
		floats.AddScaled(y[1:], 0.3, x[:size-1])
		return y, nil
	}
	b := gaussians(seeded(2), size)
	space := NewKrylov(bidiagonal, b)
	for _, shift := range []float64{2, 0} {
		x, _, _ := space.Solve(t.Context(), shift, 1e-10, size)
		image, _ := bidiagonal(x)
		testkit.Close(t, "the product", floats.AddScaledTo(image, image, shift, x), b, 1e-9)
	}
	if value, vector := space.Negative(); math.Abs(value+0.5) > 1e-6 || math.Abs(vector[4]) < 0.9 {
		t.Errorf("got the eigenvalue %v", value)
	}
	image, _ := bidiagonal(testkit.OK(GMRES(t.Context(), bidiagonal, b, 1e-10, 8))(t))
	testkit.Close(t, "the product after restarts", image, b, 1e-9)
}
