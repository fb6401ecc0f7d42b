package primaldual

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// Along a short axis a product with the transform's matrix beats the FFT, and it
// is as quick at prime sizes, where the FFT takes quadratic time.
const (
	leastFFTSize  = 1024
	maxMatrixSize = 2048
	maxRadix      = 61
)

// Transformable reports whether an axis of this size has a quick transform.
func Transformable(size int) bool { return size <= maxMatrixSize || smooth(size) }

func smooth(size int) bool {
	for radix := 2; radix <= maxRadix; radix++ {
		for size%radix == 0 {
			size /= radix
		}
	}
	return size == 1
}

// hartley is the real Fourier transform along one axis, scaled to be its own inverse.
type hartley struct {
	matrix   dense.Matrix
	fft      *fourier.FFT // instead of the matrix
	line     []float64
	spectrum []complex128
}

func newHartley(size int) *hartley {
	if size >= leastFFTSize && smooth(size) {
		return fftHartley(size)
	}
	return matrixHartley(size)
}

func fftHartley(size int) *hartley {
	return &hartley{fft: fourier.NewFFT(size), line: make([]float64, size), spectrum: make([]complex128, size/2+1)}
}

func matrixHartley(size int) *hartley {
	h := &hartley{matrix: dense.New(size, size)}
	for i := range size * size {
		sin, cos := math.Sincos(2 * math.Pi * float64(i/size*(i%size)%size) / float64(size))
		h.matrix.Set(i/size, i%size, (sin+cos)/math.Sqrt(float64(size)))
	}
	return h
}

// columns and rows write the transform of each column, or row, of from.
func (h *hartley) columns(to, from dense.Matrix) {
	if h.fft == nil {
		to.Zero()
		dense.Mul(to, 1, h.matrix, from)
		return
	}
	for j := range from.Cols {
		h.strided(to.Data[j:], from.Data[j:], from.Stride)
	}
}

func (h *hartley) rows(to, from dense.Matrix) {
	if h.fft == nil {
		to.Zero()
		dense.Mul(to, 1, from, h.matrix)
		return
	}
	for i := range from.Rows {
		h.strided(to.Row(i), from.Row(i), 1)
	}
}

func (h *hartley) strided(to, from []float64, stride int) {
	size := len(h.line)
	for i := range h.line {
		h.line[i] = from[i*stride] / math.Sqrt(float64(size))
	}
	for k, c := range h.fft.Coefficients(h.spectrum, h.line) {
		to[(size-k)%size*stride], to[k*stride] = real(c)+imag(c), real(c)-imag(c)
	}
}
