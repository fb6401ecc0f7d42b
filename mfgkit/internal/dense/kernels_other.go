//go:build !amd64

package dense

func detect() instructionSet { return portable }

func multiply(s *strip) { multiplyGo(s) }

func substitute(t triangle, x []float64, first, stride, rows, cols int) {
	substituteGo(t, x, first, stride, rows, cols)
}

func dotRows(y []float64, alpha float64, a []float64, stride int, x []float64) {
	dotRowsGo(y, alpha, a, stride, x)
}

func addRows(y []float64, alpha float64, a []float64, stride int, x []float64) {
	addRowsGo(y, alpha, a, stride, x)
}

func transposeFour(to []float64, toStride int, from []float64, fromStride, length int) {
	transposeFourGo(to, toStride, from, fromStride, length)
}

func prefetch([]float64) {}

func dot(x, y []float64) float64 { return dotGo(x, y) }

func axpy(y []float64, alpha float64, x []float64) { axpyGo(y, alpha, x) }

func extendAdd(front, update Matrix, e *Embedding, lo, hi int) {
	extendAddGo(front, update, e, lo, hi)
}

func exponentials(y, x []float64) { exponentialsGo(y, x) }

func logarithms(y, x []float64) { logarithmsGo(y, x) }

func products(z, x, y []float64) { productsGo(z, x, y) }
