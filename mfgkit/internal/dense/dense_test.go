package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var setNames = [...]string{portable: "portable", avx2: "AVX2", avx512: "AVX-512"}

// eachSet runs a test or benchmark with every family of kernels that the machine has.
func eachSet[T interface{ Run(string, func(T)) bool }](t T, run func(T)) {
	defer func() { instructions = detect() }()
	for instructions = portable; instructions <= detect(); instructions++ {
		t.Run(setNames[instructions], run)
	}
}

func property(t *testing.T, check func(t *rapid.T, random *rand.Rand)) {
	eachSet(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) { check(t, seeded(rapid.Uint64().Draw(t, "seed"))) })
	})
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// fence surrounds test matrices. Reading it spoils a result, and adding to it shows.
const fence = 1e9

// fenced returns a random view inside a larger matrix.
func fenced(random *rand.Rand, rows, cols int) Matrix {
	around := New(rows+2, cols+1+random.IntN(9))
	for i := range around.Data {
		around.Data[i] = fence
	}
	m := around.Slice(1, rows+1, 1, cols+1)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, 2*random.Float64()-1)
		}
	}
	return m
}

func asRow(x []float64) Matrix { return Matrix{1, len(x), len(x), x} }

func asColumn(x []float64) Matrix { return Matrix{len(x), 1, 1, x} }

// plus returns c + alpha a b, by the definition.
func plus(c Matrix, alpha float64, a, b Matrix) Matrix {
	sum := c.Clone()
	for i := range c.Rows {
		for k := range a.Cols {
			row, weight := sum.Row(i), alpha*a.At(i, k)
			for j, v := range b.Row(k) {
				row[j] += weight * v
			}
		}
	}
	return sum
}

func times(a, b Matrix) Matrix { return plus(New(a.Rows, b.Cols), 1, a, b) }

// expect compares a region of two matrices, and checks the fence round the first if it has one.
func expect(t rapid.TB, name string, got, want Matrix, part region) {
	t.Helper()
	for i := range want.Rows {
		for j := range want.Cols {
			if (part != lower || j <= i) && (part != upper || j >= i) && !(math.Abs(got.At(i, j)-want.At(i, j)) < 1e-10) {
				t.Fatalf("%s, %d × %d: (%d, %d) is %g, want %g", name, got.Rows, got.Cols, i, j, got.At(i, j), want.At(i, j))
			}
		}
	}
	for k, v := range got.Data {
		if got.Stride > got.Cols && (k/got.Stride >= got.Rows || k%got.Stride >= got.Cols) && v != fence {
			t.Fatalf("%s, %d × %d: wrote outside the matrix", name, got.Rows, got.Cols)
		}
	}
}

func checkProducts(t rapid.TB, random *rand.Rand, rows, cols, depth int) {
	t.Helper()
	a, b, alpha := fenced(random, rows, depth), fenced(random, depth, cols), random.NormFloat64()
	for name, add := range map[string]func(c Matrix){
		"Mul":   func(c Matrix) { Mul(c, alpha, a, b) },
		"MulNT": func(c Matrix) { MulNT(c, alpha, a, b.Transposed()) },
	} {
		c := fenced(seeded(1), rows, cols)
		want := plus(c, alpha, a, b)
		add(c)
		expect(t, name, c, want, whole)
	}
	c := fenced(random, cols, cols)
	want := plus(c, 1, b.Transposed(), b)
	Gram(c, b)
	expect(t, "Gram", c, want, lower)
}

func TestSmallProducts(t *testing.T) {
	property(t, func(t *rapid.T, random *rand.Rand) {
		checkProducts(t, random, random.IntN(20), random.IntN(60), random.IntN(20))
	})
}

func TestLargeProducts(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, size := range [][3]int{{139, 261, 201}, {1001, 37, 45}, {21, 35, 3001}, {3, 530, 40}, {1100, 1, 1000}, {0, 9, 9}, {9, 0, 9}, {9, 9, 0}} {
			checkProducts(t, seeded(2), size[0], size[1], size[2])
		}
	})
}

func checkVectors(t rapid.TB, random *rand.Rand, rows, cols int) {
	t.Helper()
	a, x, y := fenced(random, rows, cols), fenced(random, 1, cols), fenced(random, 1, rows)
	want := plus(y, 1, x, a.Transposed())
	MulVec(y.Row(0), a, x.Row(0))
	expect(t, "MulVec", y, want, whole)
	want = plus(x, 1, y, a)
	MulVecT(x.Row(0), a, y.Row(0))
	expect(t, "MulVecT", x, want, whole)
	z := fenced(random, 1, cols)
	expect(t, "Dot", asRow([]float64{Dot(x.Row(0), z.Row(0))}), times(x, z.Transposed()), whole)
	want = plus(z, 1, asRow([]float64{0.3}), x)
	Axpy(z.Row(0), 0.3, x.Row(0))
	expect(t, "Axpy", z, want, whole)
}

func TestVectorProducts(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		random := seeded(1)
		for rows := range 18 {
			for cols := range 40 {
				checkVectors(t, random, rows, cols)
			}
		}
		checkVectors(t, random, 701, 203)
	})
}

// randomFactor returns a well-conditioned lower triangular L, and L Lᵀ.
func randomFactor(random *rand.Rand, n int) (l, a Matrix) {
	l, a = New(n, n), fenced(random, n, n)
	for i := range n {
		for j := range i {
			l.Set(i, j, random.NormFloat64()/float64(n))
		}
		l.Set(i, i, 1+random.Float64())
	}
	square := times(l, l.Transposed())
	for i := range n {
		copy(a.Row(i), square.Row(i))
	}
	return l, a
}

func spoilUpper(a Matrix) {
	for i := range a.Rows {
		for j := range i {
			a.Set(j, i, math.NaN())
		}
	}
}

func TestCholeskySolvesAndInverse(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		random := seeded(1)
		for _, n := range []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 33, 95, 96, 97, 193, 403} {
			l, a := randomFactor(random, n)
			spoilUpper(a)
			if err := Cholesky(a); err != nil {
				t.Fatal(err)
			}
			expect(t, "Cholesky", a, l, whole)

			spoilUpper(a)
			x := fenced(random, n, 1).Clone()
			b := times(l, x)
			SolveLower(a, b.Data)
			expect(t, "SolveLower", b, x, whole)
			b = times(l.Transposed(), x)
			SolveLowerT(a, b.Data)
			expect(t, "SolveLowerT", b, x, whole)

			InvertLower(a)
			expect(t, "InvertLower", times(a, times(l, x)), x, whole)
			expect(t, "InvertLower", a, a, whole)
		}
	})
}

func TestCholeskyRefusesBadMatrices(t *testing.T) {
	property(t, func(t *rapid.T, random *rand.Rand) {
		n := 1 + random.IntN(30)
		_, a := randomFactor(random, n)
		i := random.IntN(n)
		a.Set(i, random.IntN(i+1), rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), -100}).Draw(t, "entry"))
		if Cholesky(a) == nil {
			t.Fatal("no error")
		}
	})
}

func TestMismatchedShapesPanic(t *testing.T) {
	short := Matrix{3, 3, 3, make([]float64, 8)}
	for name, call := range map[string]func(){
		"Mul":        func() { Mul(New(2, 2), 1, New(2, 3), New(2, 2)) },
		"short data": func() { Mul(short, 1, New(3, 3), New(3, 3)) },
		"MulVec":     func() { MulVec(make([]float64, 2), New(2, 3), make([]float64, 2)) },
		"Slice":      func() { New(2, 2).Slice(0, 1, 0, 3) },
		"Dot":        func() { Dot(make([]float64, 3), make([]float64, 2)) },
		"Embed":      func() { FrontShape{1, 3}.Embed([]int32{1, 1}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestPanelsMatchTheFactor(t *testing.T) {
	property(t, func(t *rapid.T, random *rand.Rand) {
		n := 1 + random.IntN(50)
		shape := FrontShape{Pivots: random.IntN(n + 1), Size: n}
		l, a := randomFactor(random, n)
		panel, s := Panel{shape, make([]float64, 3+shape.Entries()), 3}, shape.Pivots
		if err := panel.Eliminate(a, make([]float64, s)); err != nil {
			t.Fatal(err)
		}
		rest := l.Slice(s, n, s, n)
		expect(t, "Schur complement", a.Slice(s, n, s, n).Clone(), times(rest, rest.Transposed()), upper)

		// The panel solves with L, its last columns replaced by the identity's.
		rest.Zero()
		for i := range rest.Rows {
			rest.Set(i, i, 1)
		}
		x := fenced(random, n, 1+random.IntN(40))
		want := x.Clone()
		panel.ForwardMany(x)
		expect(t, "ForwardMany", times(l, x), want, whole)
		want = x.Clone()
		panel.BackwardMany(x)
		expect(t, "BackwardMany", times(l.Transposed(), x), want, whole)
		expect(t, "the fence", x, x, whole)

		b := fenced(random, 1, n).Row(0)
		y := slices.Clone(b)
		panel.Forward(y)
		expect(t, "Forward", times(l, asColumn(y)), asColumn(b), whole)
		copy(y, b)
		panel.Backward(y)
		expect(t, "Backward", times(l.Transposed(), asColumn(y)), asColumn(b), whole)
	})
}

func TestEmbeddingSetsAndAdds(t *testing.T) {
	property(t, func(t *rapid.T, random *rand.Rand) {
		n := 1 + random.IntN(rapid.SampledFrom([]int{20, 150, 500}).Draw(t, "limit"))
		shape, share := FrontShape{Pivots: random.IntN(n + 1), Size: n}, random.Float64()
		var index []int32
		for i := range int32(n) {
			if random.Float64() < 2*share {
				index = append(index, i)
			}
		}
		memory, from, want := fenced(random, 1, shape.Memory()).Row(0), fenced(random, len(index)+2, len(index)+2), New(n, n)
		for i, row := range index {
			for j, col := range index {
				want.Set(int(row), int(col), 2*from.At(i+2, j+2))
			}
		}
		embedding := shape.Embed(index)
		embedding.Set(memory, from)
		embedding.Add(memory, from)
		expect(t, "Add", shape.In(memory).Clone(), want, upper)
	})
}
