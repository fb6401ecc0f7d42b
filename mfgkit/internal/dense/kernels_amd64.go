package dense

import "golang.org/x/sys/cpu"

func detect() instructionSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ:
		return avx2
	}
	return avx512
}

func multiply(s *strip) {
	switch instructions {
	case avx512:
		multiplyAVX512(s)
	case avx2:
		for first := 0; first < s.rows; first += 4 {
			multiplyAVX2(s, first)
		}
	default:
		multiplyGo(s)
	}
}

func substitute(t triangle, x []float64, first, stride, rows, cols int) {
	if instructions == portable {
		substituteGo(t, x, first, stride, rows, cols)
		return
	}
	substituteAVX2(&t[0], &x[first], stride, rows, cols)
}

func dotRows(y []float64, alpha float64, a []float64, stride int, x []float64) {
	if instructions == portable {
		dotRowsGo(y, alpha, a, stride, x)
		return
	}
	dotRowsAVX2(y, alpha, a, stride, x)
}

func addRows(y []float64, alpha float64, a []float64, stride int, x []float64) {
	if instructions == portable {
		addRowsGo(y, alpha, a, stride, x)
		return
	}
	addRowsAVX2(y, alpha, a, stride, x)
}

func transposeFour(to []float64, toStride int, from []float64, fromStride, length int) {
	if instructions == portable {
		transposeFourGo(to, toStride, from, fromStride, length)
		return
	}
	transposeFourAVX2(to, toStride, from, fromStride, length)
}

func dot(x, y []float64) float64 {
	if instructions == portable {
		return dotGo(x, y)
	}
	return dotAVX2(x, y)
}

func axpy(y []float64, alpha float64, x []float64) {
	if instructions == portable {
		axpyGo(y, alpha, x)
		return
	}
	axpyAVX2(y, alpha, x)
}

func extendAdd(front, update Matrix, e *Embedding, lo, hi int) {
	if instructions < avx512 {
		extendAddGo(front, update, e, lo, hi)
		return
	}
	extendAddAVX512(&front.Data[0], front.Stride, e.into.indent(), &update.Data[lo*(update.Stride+1)], update.Stride, e.Index[lo:hi], e.lanes)
}

// prefetch starts to bring values into the cache.
//
//go:noescape
func prefetch(values []float64)

//go:noescape
func multiplyAVX512(s *strip)

// multiplyAVX2 does at most four rows of the strip, from the given one.
//
//go:noescape
func multiplyAVX2(s *strip, first int)

//go:noescape
func substituteAVX2(t, x *float64, stride, rows, cols int)

//go:noescape
func dotRowsAVX2(y []float64, alpha float64, a []float64, stride int, x []float64)

//go:noescape
func addRowsAVX2(y []float64, alpha float64, a []float64, stride int, x []float64)

//go:noescape
func transposeFourAVX2(to []float64, toStride int, from []float64, fromStride, length int)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(y []float64, alpha float64, x []float64)

//go:noescape
func extendAddAVX512(front *float64, frontStride, indent int, diagonal *float64, updateStride int, index []int32, lanes []uint8)

// peakAVX2 and peakAVX512 run rounds of twelve independent fused multiply-adds:
// the rate against which the benchmarks judge the kernels.
func peakAVX2(rounds int)
func peakAVX512(rounds int)
