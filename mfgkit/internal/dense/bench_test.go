package dense

import (
	"fmt"
	"testing"
)

// rate times an operation of the given arithmetic. With GOMAXPROCS=1 it compares with BenchmarkPeak.
func rate(b *testing.B, flops int, run func()) {
	for b.Loop() {
		run()
	}
	b.ReportMetric(float64(flops)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
}

func sample(rows, cols int) Matrix { return fenced(seeded(1), rows, cols).Clone() }

func eachSize(b *testing.B, sizes []int, run func(b *testing.B, n int)) {
	for _, n := range sizes {
		b.Run(fmt.Sprint(n), func(b *testing.B) { run(b, n) })
	}
}

func BenchmarkKernel(b *testing.B) {
	x, y, c := sample(block, 96), sample(96, tile), New(block, tile)
	s := strip{
		c: c.Data, cRow: tile, rows: block, cols: tile, depth: 96, alpha: 1,
		a: x.Data, aRow: 96, aDepth: 1, b: y.Data, bDepth: tile, bTile: tile,
	}
	eachSet(b, func(b *testing.B) { rate(b, 2*s.rows*s.cols*s.depth, func() { multiply(&s) }) })
}

func benchmarkProduct(b *testing.B, add func(c Matrix, alpha float64, a, b Matrix)) {
	eachSize(b, []int{32, 200, 1024}, func(b *testing.B, n int) {
		x, y, c := sample(n, n), sample(n, n), New(n, n)
		eachSet(b, func(b *testing.B) { rate(b, 2*n*n*n, func() { add(c, 1, x, y) }) })
	})
}

func BenchmarkMul(b *testing.B)   { benchmarkProduct(b, Mul) }
func BenchmarkMulNT(b *testing.B) { benchmarkProduct(b, MulNT) }

func BenchmarkGram(b *testing.B) {
	eachSize(b, []int{64, 400, 1500}, func(b *testing.B, n int) {
		a, c := sample(4096, n), New(n, n)
		rate(b, a.Rows*n*n, func() { Gram(c, a) })
	})
}

// benchmarkInPlace includes restoring the matrix.
func benchmarkInPlace(b *testing.B, run func(b *testing.B, a Matrix)) {
	eachSize(b, []int{64, 400, 1500}, func(b *testing.B, n int) {
		original, a := sample(n, n), New(n, n)
		for i := range n {
			original.Set(i, i, float64(n))
		}
		rate(b, n*n*n/3, func() {
			copy(a.Data, original.Data)
			run(b, a)
		})
	})
}

func BenchmarkCholesky(b *testing.B) {
	benchmarkInPlace(b, func(b *testing.B, a Matrix) {
		if err := Cholesky(a); err != nil {
			b.Fatal(err)
		}
	})
}

func BenchmarkInvertLower(b *testing.B) {
	benchmarkInPlace(b, func(_ *testing.B, a Matrix) { InvertLower(a) })
}

func BenchmarkVectors(b *testing.B) {
	eachSize(b, []int{16, 64, 1000}, func(b *testing.B, n int) {
		a, x, y := sample(n, n), sample(1, n).Data, make([]float64, n)
		for i := range n {
			a.Set(i, i, float64(n))
		}
		b.Run("Dot", func(b *testing.B) { rate(b, 2*n, func() { Dot(x, y) }) })
		b.Run("Axpy", func(b *testing.B) { rate(b, 2*n, func() { Axpy(y, 1, x) }) })
		b.Run("MulVec", func(b *testing.B) { rate(b, 2*n*n, func() { MulVec(y, a, x) }) })
		b.Run("MulVecT", func(b *testing.B) { rate(b, 2*n*n, func() { MulVecT(y, a, x) }) })
		b.Run("SolveLower", func(b *testing.B) { rate(b, n*n, func() { copy(y, x); SolveLower(a, y) }) })
		b.Run("SolveLowerT", func(b *testing.B) { rate(b, n*n, func() { copy(y, x); SolveLowerT(a, y) }) })
	})
}
